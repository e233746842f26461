package grecs

import (
	"fmt"
	"strings"

	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/load/mailsyntax"
	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/internal/text/lexical"
	"github.com/grecs-go/grecs/internal/text/source"
)

// The grammar has no rules for errors: it gives up at the first token that it cannot accept. Then resume
//
//  1. explains the mistake, from that token, the token before it and the open brackets;
//  2. marks the statement as damaged, so that no later stage checks it;
//  3. skips to where the next statement probably starts;
//  4. opens or closes a block in the tree, if it has skipped a brace.
//
// The grammar then starts afresh, as if it were at the top of a file. So it also gives up at the '}' of a
// block that was open before. That is no mistake, and resume only closes the block.

// recovery is the state that lets the parser report each syntax error once and continue.
type recovery struct {
	unmatched    bool // the last closing bracket had nothing to close
	skipping     bool // the rest of a broken statement is being skipped, and its mistakes are not reported
	replay       bool // the grammar is to get the current token again
	truncated    bool // an unclosed token has taken the rest of the text, so open blocks are not reported
	quietUntil   int  // mistakes before this offset follow from an earlier mistake
	suspectUntil int  // statements before this offset may be pieces of a broken statement
	resumedAt    int  // the offset of the last keyword that was taken to start a statement with no ';' before it
}

// fail reports a mistake, unless it is likely to follow from an earlier mistake.
func (p *parser) fail(at ast.Cell, kind code.Code, hint, format string, args ...any) {
	if !p.skipping && int(at.Start) >= p.quietUntil {
		p.job.Log.Errorf(p.span(at), kind, hint, format, args...)
	}
}

// resume explains the token that the grammar refused and skips to the next
// statement. It reports whether there is more to parse.
func (p *parser) resume() bool {
	if p.token.kind != tInvalid { // the lexer has explained an invalid token
		p.explain()
	}
	if !endsStatement(p.prev.kind) {
		p.tree.AbandonLists()
		p.tree.Damage()
	}

	p.skipStatement()
	p.lists = p.lists[:0]
	p.suspectUntil = max(p.suspectUntil, p.quietUntil)

	// If the skipping has ended at a brace, the grammar has not acted on it.
	switch {
	case p.treeDepth > len(p.blocks):
		p.closeBlock()
	case p.treeDepth < len(p.blocks):
		// A damaged block stands in for the block whose head was broken.
		p.tree.Begin(p.token.cell)
		p.tree.Damage()
		p.openBlock()
	}
	return p.token.kind != endOfText
}

// skipStatement skips the rest of a broken statement. That ends at a ';' or a brace. Since its
// ';' may be missing, it also ends before a keyword that starts a line, outside any list.
func (p *parser) skipStatement() {
	p.skipping = true
	for !endsStatement(p.token.kind) {
		p.next()

		word := p.token.cell
		_, startsLine := source.Indent(p.data, int(word.Start))
		if startsLine && p.token.kind == tKeyword && len(p.lists) == 0 {
			p.replay = true
			p.resumedAt = int(word.Start)
			if p.indentAt(word) > p.indentAt(p.keyword) { // the line may well continue the broken statement
				p.suspectUntil = int(word.End)
			}
			break
		}
	}
	p.skipping = false
}

// indentAt returns the width of the blanks before word.
func (p *parser) indentAt(word ast.Cell) int {
	blanks, _ := source.Indent(p.data, int(word.Start))
	return source.Width(blanks)
}

// explain reports why the grammar has refused the current token.
func (p *parser) explain() {
	tok := p.token
	inList := len(p.lists) > 0

	switch {
	case p.continuesURL():
		p.fail(tok.cell, code.Syntax, report.QuotesHint, mailsyntax.URLWasCut)
		p.job.Log.MarkAdvisesQuotes(p.span(tok.cell))

	case endsStatement(p.prev.kind):
		p.explainStart()

	case p.isInMacroCall():
		p.stopAtMacroCall()

	case tok.kind == ')' && p.unmatched: // a 1);
		p.fail(tok.cell, code.Syntax, "if it is part of a value, put the value in quotes", "this ')' closes no list")

	case tok.kind == ',' && !inList: // a 1, 2;
		p.fail(tok.cell, code.Syntax,
			"write a list as (a, b), and put a value that holds a comma in quotes", "',' outside a list")

	case tok.kind == ',': // a (1,, 2);
		p.fail(tok.cell, code.Syntax, "", "a value is missing before this ','")

	case !inList && p.job.ExactMailutils() && mailsyntax.IsMailrcCommand(p.source(p.keyword)): // set askcc
		p.fail(p.keyword, code.UnknownKeyword, mailsyntax.MailrcHint, "%s is a command of mail's own", p.quote(p.keyword))

	case !inList: // a { b 1 }
		p.fail(p.prev.cell, code.MissingSemicolon, "end each statement with a semicolon",
			"missing ';' at the end of the %s statement", p.quote(p.keyword))
		p.fixSemicolon()

	case endsStatement(tok.kind): // a (1, 2;
		p.fail(p.lists[len(p.lists)-1], code.Unclosed, "end it with ')'", "this list is not closed")

	default: // a (1 2);
		p.fail(tok.cell, code.Syntax, "separate the items of a list with commas, and end it with ')'",
			"missing ',' or ')' before %s", p.describe(tok))
	}
}

// continuesURL reports whether the current token is a parameter of a Mailutils URL, as in smtp://host;from=ann.
func (p *parser) continuesURL() bool {
	if p.prev.kind != ';' || p.token.kind != tString || !p.flavor.Is(lexical.Mailutils) {
		return false
	}
	return mailsyntax.FollowsUnquotedURL(p.data, int(p.token.cell.Start))
}

// explainStart reports why the current token cannot start a statement.
func (p *parser) explainStart() {
	// These are no mistakes. They surprise the grammar only because it was restarted inside a block.
	tok := p.token
	closesBlock := tok.kind == '}' && !p.unmatched
	followsBlock := tok.kind == ';' && p.prev.kind == '}'
	if tok.kind == endOfText || closesBlock || followsBlock {
		return
	}

	text := p.source(tok.cell)
	keywordLength := assignmentKeyword(text)
	switch {
	case tok.kind == '}':
		p.fail(tok.cell, code.Syntax, "remove it, or look for a missing '{' above", "this '}' closes no block")

	case tok.kind == ';':
		p.fail(tok.cell, code.Syntax, "remove it; a comment starts with #", "this ';' ends no statement")

	case tok.kind == '{': // a; { b; }
		p.fail(tok.cell, code.Syntax, "write KEYWORD { ... }, with no ';' before the brace", "this block has no keyword")
		// Say no more about this block if it is not closed, nor about further braces right after it.
		p.blocks[len(p.blocks)-1].keyword = ast.Cell{}
		p.quietUntil = len(p.data) - len(strings.TrimLeft(p.data[p.off:], "{ \t\n"))

	case strings.HasPrefix(text, "*/"):
		p.fail(tok.cell, code.Syntax,
			"remove it, or look for an earlier */: comments do not nest", "this '*/' closes no comment")

	case keywordLength > 0: // port=80; in a flavor whose words may have '='
		p.fail(tok.cell, code.EqualsSign, equalsHint(text[:keywordLength]),
			"'=' does not belong between a keyword and its value")
		p.fixEquals(tok.cell, int(tok.cell.Start)+keywordLength)

	case tok.kind != tString:
		p.fail(tok.cell, code.Syntax, "", "a statement must start with a keyword, not %s", p.describe(tok))

	default:
		p.fail(tok.cell, code.Syntax, keywordHint(text), "a statement must start with a keyword, not %s", p.describe(tok))
	}
}

// keywordHint returns the advice for text, which stands where a keyword belongs but is none.
func keywordHint(text string) string {
	switch {
	case text[0] == '"' || text[0] == '<':
		return "a keyword takes no quotes; if this belongs to the statement before, remove that one's ';'"
	case text[0] == '$':
		return envHint
	case text[0] == '[':
		return "write a section as a block: NAME { ... }"
	case strings.HasSuffix(text, ":"):
		return "write KEYWORD VALUE; with no colon"
	}
	return "a keyword starts with a letter or '_' and holds letters, digits, '_' and '-'"
}

// describe returns what a message calls tok.
func (p *parser) describe(tok token) string {
	if strings.HasPrefix(p.source(tok.cell), "<<") {
		return "a here-document"
	}
	return p.quote(tok.cell)
}

// isMacro reports whether word has the prefix of m4's builtins.
func (p *parser) isMacro(word ast.Cell) bool { return strings.HasPrefix(p.source(word), "m4_") }

// hasMacroArguments reports whether m4's quotes follow word although m4 has not run, as
// in m4_define(`A', 1). Such a statement is certain to get an error, and needs no warning.
func (p *parser) hasMacroArguments(word ast.Cell) bool {
	return !p.job.Filtered() && strings.HasPrefix(p.data[word.End:], "(`")
}

// macroHint returns the advice for a macro that has not been expanded.
func (p *parser) macroHint() string {
	if p.job.Filtered() {
		return "the preprocessor does not know this macro"
	}
	return "this file seems to be written for m4: read it with --m4"
}

// isInMacroCall reports whether the current token is within a statement that is a call for m4, which has not run.
func (p *parser) isInMacroCall() bool {
	return !p.job.Filtered() && !endsStatement(p.prev.kind) && p.isMacro(p.keyword)
}

// stopAtMacroCall reports that the current statement is a call for m4. It stops
// the load, since any further errors in such a file would be misleading.
func (p *parser) stopAtMacroCall() {
	p.job.Log.Stopf(p.span(p.keyword), code.Macro, p.macroHint(),
		"%s is an m4 macro, but m4 has not been run", p.quote(p.keyword))
}

// reportUnclosedBlocks reports each block that is still open at the end of the text.
func (p *parser) reportUnclosedBlocks() {
	if p.truncated || len(p.blocks) == 0 || p.job.Log.Stopped() {
		return
	}

	// If an inner block lacks its '}', it takes the brace of the block around
	// it, and the outermost block is left open. So the first error gets a better hint.
	const plainHint = "end it with '}'"
	hint := plainHint
	if inner, ok := p.misindented(); ok {
		hint = fmt.Sprintf("by the indentation, it is the block at %s that lacks its '}'", diag.Span(inner).Start())
	}

	for _, block := range p.blocks {
		if block.keyword.End > 0 { // a block with no keyword has had its error
			p.job.Log.Errorf(p.span(block.brace), code.Unclosed, hint, "the %s block is not closed", p.quote(block.keyword))
			hint = plainHint
		}
	}
}

// misindented returns the '{' of the first block whose closing brace is indented less than its
// opening line. It scans the text again, so that a valid file does not pay for this.
func (p *parser) misindented() (source.Span, bool) {
	type opening struct {
		brace  ast.Cell
		indent int // of the line that the brace is on
	}
	var open []opening
	indent := 0 // of the current line

	scanner := newScanner(p.flavor, p.text)
	for scanner.next(); scanner.token.kind != endOfText; scanner.next() {
		tok := scanner.token
		blanks, startsLine := source.Indent(p.data, int(tok.cell.Start))
		if startsLine {
			indent = len(strings.ReplaceAll(blanks, "\t", "        "))
		}

		switch {
		case tok.kind == '{':
			open = append(open, opening{brace: tok.cell, indent: indent})
		case tok.kind == '}' && len(open) > 0:
			closed := open[len(open)-1]
			open = open[:len(open)-1]
			if startsLine && indent < closed.indent {
				return p.span(closed.brace), true
			}
		}
	}
	return source.Span{}, false
}
