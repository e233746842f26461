package grecs

import (
	"strings"

	"github.com/grecs-go/grecs/internal/ast"
	"github.com/grecs-go/grecs/internal/engine"
	"github.com/grecs-go/grecs/internal/report"
	"github.com/grecs-go/grecs/internal/source"
)

//go:generate go tool goyacc -l -v "" -o grammar.go grammar.y

// parser is the lexer's state, and what the grammar's actions build with.
type parser struct {
	job     *engine.Job
	text    *source.Text
	data    string
	tree    *ast.Builder
	observe func(*source.Text, engine.Token)
	buffer  []byte // for decoding strings

	off         int
	token, prev token
	keyword     ast.Cell   // of the statement being read
	blocks      []opening  // the open blocks
	lists       []ast.Cell // the open lists
	heredocEnd  int32      // where the latest here-document's value ends

	recovery
}

type token struct {
	kind int // a character, a token of the grammar, or 0 at the end
	cell ast.Cell
}

type opening struct{ keyword, brace ast.Cell }

// parse returns the tree of preprocessed text. It is of no use if the log has errors.
func parse(job *engine.Job, text *source.Text) *ast.Node {
	p := &parser{job: job, text: text, data: text.String(), observe: job.Observe, heredocEnd: -1}
	p.tree, p.buffer, p.blocks = ast.NewBuilder(text, ast.Grecs, job.Budget()), make([]byte, 0, 256), make([]opening, 0, 8)
	p.tree.Expect(estimate(p.data, job.Limits.Nodes))
	var portable *portability
	if job.ChecksPortability() {
		portable = &portability{job: job, also: p.observe}
		p.observe = portable.token
	}
	grammar := yyNewParser()
	for grammar.Parse(p) != 0 && p.resume() {
		p.tree.Abandon()
	}
	p.unclosedBlocks()
	if portable != nil {
		portable.end(text)
	}
	return p.tree.Root()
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
func (p *parser) openBlock() { p.tree.Open() }

func (p *parser) closeBlock() {
	p.tree.Close()
	p.tree.Extend(p.token.cell)
}

func (p *parser) statement() {
	keyword := p.token.cell
	p.keyword = keyword
	p.tree.Begin(keyword)
	if p.data[keyword.Start] == 'm' && p.isMacro(keyword) && !p.calledAsMacro(keyword) {
		p.job.Log.Warnf(p.span(keyword), p.macroHint(), "the keyword %s looks like an m4 macro", p.quote(keyword))
	}
}

func (p *parser) span(cell ast.Cell) source.Span { return p.text.Span(int(cell.Start), int(cell.End)) }

func (p *parser) source(cell ast.Cell) string { return p.data[cell.Start:cell.End] }

func (p *parser) quote(cell ast.Cell) string { return report.Quote(p.source(cell)) }
