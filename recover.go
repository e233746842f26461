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

// recovery is the state that lets the parser report each syntax error once and continue.
type recovery struct {
	unmatched    bool // the last closing bracket had nothing to close
	skipping     bool // the rest of a broken statement is being skipped
	replay       bool // the grammar is to get the current token again
	truncated    bool // the end of the text says nothing about open blocks
	quietUntil   int  // mistakes before this offset follow from an earlier one
	suspectUntil int  // statements before this offset may be pieces of a broken one
	resumedAt    int  // the last keyword that was taken to start a statement with no ';' before it
}

// fail reports a mistake, unless it is likely to follow from an earlier one.
func (p *parser) fail(at ast.Cell, kind code.Code, hint, format string, args ...any) {
	if !p.skipping && int(at.Start) >= p.quietUntil {
		p.job.Log.Errorf(p.span(at), kind, hint, format, args...)
	}
}

// resume explains the token that the grammar refused and skips to the next
// statement. It reports whether there is more to parse.
func (p *parser) resume() bool {
	if p.token.kind != tInvalid { // the lexer has explained those
		p.explain()
	}
	if !endsStatement(p.prev.kind) {
		p.tree.AbandonLists()
		p.tree.Damage()
	}
	p.skipping = true
	for !endsStatement(p.token.kind) {
		p.next()
		if _, first := source.Indent(p.data, int(p.token.cell.Start)); first &&
			p.token.kind == tKeyword && len(p.lists) == 0 {
			p.replay, p.resumedAt = true, int(p.token.cell.Start)
			if p.indentAt(p.token.cell) > p.indentAt(p.keyword) {
				p.suspectUntil = int(p.token.cell.End)
			}
			break
		}
	}
	p.skipping, p.lists = false, p.lists[:0]
	p.suspectUntil = max(p.suspectUntil, p.quietUntil)
	switch {
	case p.depth > len(p.blocks):
		p.closeBlock()
	case p.depth < len(p.blocks):
		p.tree.Begin(p.token.cell)
		p.tree.Damage()
		p.openBlock()
	}
	return p.token.kind != 0
}

func (p *parser) indentAt(word ast.Cell) int {
	blanks, _ := source.Indent(p.data, int(word.Start))
	return source.Width(blanks)
}

func (p *parser) explain() {
	tok := p.token
	switch {
	case p.continuesURL():
		p.fail(tok.cell, code.Syntax, report.QuotesHint, "the ';' before this has ended the URL, since that has no quotes")
		p.job.Log.MarkAdvisesQuotes(p.span(tok.cell))
	case endsStatement(p.prev.kind):
		p.explainStart()
	case p.macroUnexpanded():
	case tok.kind == ')' && p.unmatched:
		p.fail(tok.cell, code.Syntax, "if it is part of a value, put the value in quotes", "this ')' closes no list")
	case tok.kind == ',' && len(p.lists) == 0:
		p.fail(tok.cell, code.Syntax,
			"write a list as (a, b), and put a value that holds a comma in quotes", "',' outside a list")
	case tok.kind == ',':
		p.fail(tok.cell, code.Syntax, "", "a value is missing before this ','")
	case len(p.lists) == 0 && p.job.ExactMailutils() && mailsyntax.IsMailrcCommand(p.source(p.keyword)):
		p.fail(p.keyword, code.UnknownKeyword, mailsyntax.MailrcHint, "%s is a command of mail's own", p.quote(p.keyword))
	case len(p.lists) == 0:
		p.fail(p.prev.cell, code.MissingSemicolon, "end each statement with a semicolon",
			"missing ';' at the end of the %s statement", p.quote(p.keyword))
		p.fixSemicolon()
	case endsStatement(tok.kind):
		p.fail(p.lists[len(p.lists)-1], code.Unclosed, "end it with ')'", "this list is not closed")
	default:
		p.fail(tok.cell, code.Syntax, "separate the items of a list with commas, and end it with ')'",
			"missing ',' or ')' before %s", p.describe(tok))
	}
}

var unquotedURL = lexical.Regexp(`[^"\s]+://[^"\s]*;$`)

// continuesURL reports whether the token is a parameter of a URL, as in smtp://host;from=ann.
func (p *parser) continuesURL() bool {
	start := int(p.token.cell.Start)
	return p.prev.kind == ';' && p.flavor.Is(lexical.Mailutils) && p.token.kind == tString &&
		unquotedURL().MatchString(p.data[max(source.LineStart(p.data, start), start-lookahead):start])
}

// explainStart handles a token that cannot start a statement.
func (p *parser) explainStart() {
	tok := p.token
	switch text := p.source(tok.cell); {
	case tok.kind == 0, tok.kind == '}' && !p.unmatched, tok.kind == ';' && p.prev.kind == '}':
		// Only the grammar, restarted inside a block, is surprised by these.
	case tok.kind == '}':
		p.fail(tok.cell, code.Syntax, "remove it, or look for a missing '{' above", "this '}' closes no block")
	case tok.kind == ';':
		p.fail(tok.cell, code.Syntax, "remove it; a comment starts with #", "this ';' ends no statement")
	case tok.kind == '{':
		p.fail(tok.cell, code.Syntax, "write KEYWORD { ... }, with no ';' before the brace", "this block has no keyword")
		p.blocks[len(p.blocks)-1].keyword = ast.Cell{}
		p.quietUntil = len(p.data) - len(strings.TrimLeft(p.data[p.off:], "{ \t\n"))
	case strings.HasPrefix(text, "*/"):
		p.fail(tok.cell, code.Syntax,
			"remove it, or look for an earlier */: comments do not nest", "this '*/' closes no comment")
	case assignmentKeyword(text) > 0:
		p.fail(tok.cell, code.EqualsSign, "write "+report.Truncate(text[:assignmentKeyword(text)])+" VALUE; with no '='",
			"'=' does not belong between a keyword and its value")
		p.fixEquals(tok.cell, int(tok.cell.Start)+assignmentKeyword(text))
	case tok.kind != tString:
		p.fail(tok.cell, code.Syntax, "", "a statement must start with a keyword, not %s", p.describe(tok))
	default:
		p.fail(tok.cell, code.Syntax, keywordHint(text), "a statement must start with a keyword, not %s", p.describe(tok))
	}
}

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

func (p *parser) describe(tok token) string {
	if strings.HasPrefix(p.source(tok.cell), "<<") {
		return "a here-document"
	}
	return p.quote(tok.cell)
}

func (p *parser) isMacro(word ast.Cell) bool { return strings.HasPrefix(p.source(word), "m4_") }

// hasMacroArguments reports whether m4's quotes follow a word, which is then certain
// to get an error of its own.
func (p *parser) hasMacroArguments(word ast.Cell) bool {
	return !p.job.Filtered() && strings.HasPrefix(p.data[word.End:], "(`")
}

func (p *parser) macroHint() string {
	if p.job.Filtered() {
		return "the preprocessor does not know this macro"
	}
	return "this file seems to be written for m4: read it with --m4"
}

// macroUnexpanded reports a statement that is an m4 call, and stops the load: any further errors in such a
// file would be misleading.
func (p *parser) macroUnexpanded() bool {
	if p.skipping || p.job.Filtered() || endsStatement(p.prev.kind) || !p.isMacro(p.keyword) {
		return false
	}
	p.job.Log.Stopf(p.span(p.keyword), code.Macro, p.macroHint(),
		"%s is an m4 macro, but m4 has not been run", p.quote(p.keyword))
	return true
}

func (p *parser) unclosedBlocks() {
	if p.truncated || len(p.blocks) == 0 || p.job.Log.Stopped() {
		return
	}
	hint := "end it with '}'"
	if inner, ok := p.misindented(); ok {
		hint = fmt.Sprintf("by the indentation, it is the block at %s that lacks its '}'", diag.Span(inner).Start())
	}
	for _, block := range p.blocks {
		if block.keyword.End > 0 {
			p.job.Log.Errorf(p.span(block.brace), code.Unclosed, hint, "the %s block is not closed", p.quote(block.keyword))
			hint = "end it with '}'"
		}
	}
}

// misindented finds the first block whose closing brace is indented less than its opening line. It scans
// the text again, so that a valid file does not pay for it.
func (p *parser) misindented() (source.Span, bool) {
	again := newScanner(p.flavor, p.text)
	var indents []int // of the lines on which the open blocks start
	indent := 0
	for again.next(); again.token.kind != 0; again.next() {
		blanks, first := source.Indent(p.data, int(again.token.cell.Start))
		if first {
			indent = len(strings.ReplaceAll(blanks, "\t", "        "))
		}
		switch depth := len(again.blocks); {
		case again.token.kind == '{':
			indents = append(indents[:depth-1], indent)
		case again.token.kind == '}' && !again.unmatched && first && indent < indents[depth]:
			return p.span(again.blocks[:depth+1][depth].brace), true
		}
	}
	return source.Span{}, false
}
