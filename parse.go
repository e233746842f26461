package grecs

import (
	"context"
	"strings"
	"sync"

	"github.com/grecs-go/grecs/internal/load/engine"
	"github.com/grecs-go/grecs/internal/load/lint"
	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/internal/text/lexical"
	"github.com/grecs-go/grecs/internal/text/source"
)

//go:generate go tool goyacc -l -v "" -o grammar.go grammar.y

// A parser turns one preprocessed text into a tree. It has three parts, which share this state:
//
//   - The lexer (lex.go, escape.go, heredoc.go) cuts the text into tokens. It explains a bad token
//     itself (lexerrors.go), and hands it on as tInvalid.
//   - The grammar (grammar.y) calls Lex for each token, and builds the tree with the actions in this file.
//   - When the grammar refuses a token, the recovery (recover.go) explains why, and skips to the next
//     statement. The grammar then starts afresh.
//
// A piece of the text is an ast.Cell, which has its offsets, and can go into the tree as it is.
type parser struct {
	job    *engine.Job
	text   *source.Text
	data   string // text.String()
	flavor lexical.Flavor
	tree   *ast.Builder
	buffer []byte // for decoding strings

	emitsTokens bool              // tokens are wanted, by the job or by portable
	tokens      []engine.Token    // the tokens so far, if the job keeps them
	portable    *lint.Portability // nil unless portability is checked

	off        int         // where the lexer goes on
	token      token       // the current token
	prev       token       // the token before it
	keyword    ast.Cell    // the keyword of the statement being read
	blocks     []openBlock // the blocks that are open, by the braces that the lexer has read
	treeDepth  int         // the number of blocks that the tree has open; it lags behind blocks after an error
	lists      []ast.Cell  // the '(' of each open list
	heredocEnd int32       // where the value of the last here-document ends, or -1
	closingEnd int         // where the closing word of that here-document ends

	recovery
}

// A token is what the lexer hands to the grammar.
type token struct {
	kind int // a punctuation character, tKeyword, tString, tInvalid or endOfText
	cell ast.Cell
}

// endOfText is the kind of the token after the last, as goyacc expects it.
const endOfText = 0

// An openBlock is a block whose '}' has not been read. Its keyword is zero if it has none.
type openBlock struct{ keyword, brace ast.Cell }

// parse returns the tree of preprocessed text. Statements that have mistakes are marked as damaged.
func parse(job *engine.Job, text *source.Text) *ast.Node {
	room := workspaces.Get().(*workspace)
	defer room.release()

	p := room.newParser(job, text)
	p.tree.Expect(estimate(p.data, job.Limits.Nodes))
	if job.ChecksPortability() {
		p.portable = lint.NewPortability(job)
	}
	p.emitsTokens = job.KeepTokens || p.portable != nil

	// The grammar gives up at each syntax error, and is started again after it.
	for room.grammar.Parse(p) != 0 {
		if more := p.resume(); !more {
			break
		}
	}

	// A block that is never closed is damaged, since what it holds may belong outside it.
	p.reportUnclosedBlocks()
	for ; p.treeDepth > 0; p.treeDepth-- {
		p.tree.Close()
		p.tree.Damage()
	}

	if p.portable != nil {
		p.portable.End(text)
	}
	if job.KeepTokens {
		job.Result.Tokens[text] = p.tokens
	}

	// The values of variables go in last, when they can no longer be read as syntax.
	if job.Variables != nil {
		p.tree.Resolve(lexical.Placeholder, func(text string) string { return job.Variables.Resolve(text, nil) })
	}
	return p.tree.Root()
}

// A workspace is the scratch memory of a parse. It is reused, so that a small file costs few allocations.
type workspace struct {
	state   parser
	tree    ast.Builder
	grammar yyParserImpl

	// The parser's slices of the same names start out in these.
	buffer [256]byte
	blocks [8]openBlock
	lists  [4]ast.Cell
}

// workspaces holds the workspaces that are not in use.
var workspaces = sync.Pool{New: func() any { return new(workspace) }}

// newParser returns a parser for text, which lives in w.
func (w *workspace) newParser(job *engine.Job, text *source.Text) *parser {
	w.tree.Reset(text, spellingFor(job), job)
	w.state = parser{
		job:        job,
		text:       text,
		data:       text.String(),
		flavor:     job.Flavor(),
		tree:       &w.tree,
		buffer:     w.buffer[:0],
		blocks:     w.blocks[:0],
		lists:      w.lists[:0],
		heredocEnd: -1,
	}
	return &w.state
}

// release returns w to the pool. It clears w first, or the pool would keep the tree alive.
func (w *workspace) release() {
	w.state = parser{}
	w.tree = ast.Builder{}
	workspaces.Put(w)
}

// spellingFor returns the rules by which the values in the job's tree are read as booleans and numbers.
func spellingFor(job *engine.Job) *ast.Spelling {
	isMailutils := job.Flavor().Is(lexical.Mailutils)
	switch {
	case isMailutils && job.LibgrecsValues:
		return ast.Libmailutils
	case isMailutils:
		return ast.Mailutils
	case job.LibgrecsValues:
		return ast.Libgrecs
	}
	return ast.Grecs
}

// newScanner returns a parser that only reads tokens. It has a job of its own, whose log nobody reads.
func newScanner(flavor lexical.Flavor, text *source.Text) *parser {
	quiet := engine.NewJob(context.Background(), engine.Request{Language: engine.Language{Flavor: flavor}})
	p := new(workspace).newParser(quiet, text)
	p.skipping = true
	return p
}

// scan returns the tokens and comments of a text, whatever mistakes it has.
func scan(flavor lexical.Flavor, text *source.Text) []engine.Token {
	p := newScanner(flavor, text)
	p.job.KeepTokens = true
	p.emitsTokens = true

	p.next()
	for p.token.kind != endOfText {
		p.next()
	}
	return p.tokens
}

// estimate guesses the numbers of statements and values in data, each at most limit.
// Counting a byte is many times faster than parsing, and than growing an array.
func estimate(data string, limit int) (statements, values int) {
	statements = min(strings.Count(data, ";")+strings.Count(data, "{"), limit)

	// Most statements have one value, and some have more. A comma stands for an item, and perhaps its list.
	values = min(statements+statements/4+2*strings.Count(data, ","), limit)
	return statements, values
}

// build returns the parser behind the grammar's lexer. The grammar's actions call
// it to reach the methods from here to statement, which act on the current token.
func build(lexer yyLexer) *parser { return lexer.(*parser) }

// value adds the current token to the statement, or to its innermost open list.
func (p *parser) value() { p.tree.Add(p.token.cell) }

// openList starts a list at the current '('.
func (p *parser) openList() { p.tree.OpenList(p.token.cell) }

// closeList ends the innermost list at the current ')'.
func (p *parser) closeList() { p.tree.CloseList(p.token.cell) }

// openBlock makes the current statement a block, and its values the tag.
func (p *parser) openBlock() {
	p.tree.Open()
	p.treeDepth++
}

// closeBlock ends the innermost block at the current '}'.
func (p *parser) closeBlock() {
	p.tree.Close()
	p.treeDepth--
	p.tree.Extend(p.token.cell)
}

// statement starts a statement whose keyword is the current token.
func (p *parser) statement() {
	keyword := p.token.cell
	p.keyword = keyword
	p.tree.Begin(keyword)
	if int(keyword.Start) < p.suspectUntil {
		p.tree.Damage()
	}

	// "m4_include(x);" parses, as a keyword and a list. Testing the first byte here spares most statements a call.
	if p.data[keyword.Start] == 'm' && p.isMacro(keyword) && !p.hasMacroArguments(keyword) {
		p.job.Log.Warnf(p.span(keyword), code.Macro, p.macroHint(), "the keyword %s looks like an m4 macro", p.quote(keyword))
	}
}

// span returns the position of cell.
func (p *parser) span(cell ast.Cell) source.Span { return p.text.Span(int(cell.Start), int(cell.End)) }

// source returns the text of cell as the parser sees it, with any quotes and escapes.
func (p *parser) source(cell ast.Cell) string { return p.data[cell.Start:cell.End] }

// quote returns the text of cell in quotes, for a message.
func (p *parser) quote(cell ast.Cell) string { return report.Quote(p.source(cell)) }
