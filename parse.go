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

// parser is the lexer's state, and what the grammar's actions build with.
type parser struct {
	job    *engine.Job
	text   *source.Text
	data   string
	flavor lexical.Flavor
	tree   *ast.Builder
	buffer []byte // for decoding strings

	emits    bool // tokens are wanted, by the job or by portable
	tokens   []engine.Token
	portable *lint.Portability

	off         int
	token, prev token
	keyword     ast.Cell   // of the statement being read
	blocks      []opening  // the open blocks
	depth       int        // how many of those the tree has open
	lists       []ast.Cell // the open lists
	heredocEnd  int32      // where the last here-document's value ends
	closingEnd  int        // and its closing word

	recovery
}

type token struct {
	kind int // a character, a token of the grammar, or 0 at the end
	cell ast.Cell
}

type opening struct{ keyword, brace ast.Cell }

// parse returns the tree of preprocessed text. Statements that have mistakes are marked as damaged.
func parse(job *engine.Job, text *source.Text) *ast.Node {
	room := workspaces.Get().(*workspace)
	defer room.release()
	p := room.parser(job, text)
	p.tree.Expect(estimate(p.data, job.Limits.Nodes))
	if job.ChecksPortability() {
		p.portable = lint.NewPortability(job)
	}
	p.emits = job.KeepTokens || p.portable != nil
	for more := true; more; {
		more = room.grammar.Parse(p) != 0 && p.resume()
	}
	p.unclosedBlocks()
	for ; p.depth > 0; p.depth-- { // what they hold may belong outside them
		p.tree.Close()
		p.tree.Damage()
	}
	if p.portable != nil {
		p.portable.End(text)
	}
	if job.KeepTokens {
		job.Result.Tokens[text] = p.tokens
	}
	if job.Variables != nil {
		p.tree.Resolve(lexical.Placeholder, func(text string) string { return job.Variables.Resolve(text, nil) })
	}
	return p.tree.Root()
}

// A workspace is the scratch memory of a parse, which is reused.
type workspace struct {
	state   parser
	tree    ast.Builder
	grammar yyParserImpl
	buffer  [256]byte
	blocks  [8]opening
	lists   [4]ast.Cell
}

var workspaces = sync.Pool{New: func() any { return new(workspace) }}

func (w *workspace) parser(job *engine.Job, text *source.Text) *parser {
	spelling := ast.Grecs
	switch isMailutils := job.Flavor().Is(lexical.Mailutils); {
	case isMailutils && job.LibgrecsValues:
		spelling = ast.Libmailutils
	case isMailutils:
		spelling = ast.Mailutils
	case job.LibgrecsValues:
		spelling = ast.Libgrecs
	}
	w.tree.Reset(text, spelling, job)
	w.state = parser{
		job: job, text: text, data: text.String(), flavor: job.Flavor(), heredocEnd: -1,
		tree: &w.tree, buffer: w.buffer[:0], blocks: w.blocks[:0], lists: w.lists[:0],
	}
	return &w.state
}

func (w *workspace) release() {
	w.state, w.tree = parser{}, ast.Builder{} // or the pool would keep the tree
	workspaces.Put(w)
}

// newScanner returns a parser that only reads tokens, and reports nothing.
func newScanner(flavor lexical.Flavor, text *source.Text) *parser {
	quiet := engine.NewJob(context.Background(), engine.Request{Language: engine.Language{Flavor: flavor}})
	p := new(workspace).parser(quiet, text)
	p.skipping = true
	return p
}

// scan returns the tokens and comments of a text, whatever mistakes it has.
func scan(flavor lexical.Flavor, text *source.Text) []engine.Token {
	p := newScanner(flavor, text)
	p.job.KeepTokens, p.emits = true, true
	for p.next(); p.token.kind != 0; {
		p.next()
	}
	return p.tokens
}

// estimate guesses the numbers of statements and values. Counting a byte is many times
// faster than parsing, and than growing an array.
func estimate(data string, limit int) (statements, values int) {
	statements = min(strings.Count(data, ";")+strings.Count(data, "{"), limit)
	return statements, min(statements+statements/4+2*strings.Count(data, ","), limit)
}

// build and the methods after it are the grammar's actions, each on the current token.
func build(lexer yyLexer) *parser { return lexer.(*parser) }

func (p *parser) value()     { p.tree.Add(p.token.cell) }
func (p *parser) openList()  { p.tree.OpenList(p.token.cell) }
func (p *parser) closeList() { p.tree.CloseList(p.token.cell) }

func (p *parser) openBlock() {
	p.tree.Open()
	p.depth++
}

func (p *parser) closeBlock() {
	p.tree.Close()
	p.depth--
	p.tree.Extend(p.token.cell)
}

func (p *parser) statement() {
	keyword := p.token.cell
	p.keyword = keyword
	p.tree.Begin(keyword)
	if int(keyword.Start) < p.suspectUntil {
		p.tree.Damage()
	}
	if p.data[keyword.Start] == 'm' && p.isMacro(keyword) && !p.hasMacroArguments(keyword) {
		p.job.Log.Warnf(p.span(keyword), code.Macro, p.macroHint(), "the keyword %s looks like an m4 macro", p.quote(keyword))
	}
}

func (p *parser) span(cell ast.Cell) source.Span { return p.text.Span(int(cell.Start), int(cell.End)) }

func (p *parser) source(cell ast.Cell) string { return p.data[cell.Start:cell.End] }

func (p *parser) quote(cell ast.Cell) string { return report.Quote(p.source(cell)) }
