// Package pathsyntax reads a path listing, which is what grecs-lint --dump=path prints.
// Each line is one statement, with the path of the blocks around it:
//
//	.user: "dicod"
//	.server="web".port: 80
//	.server="web".log: {}
//
// A path is made of steps, each a keyword with an optional tag. Consecutive lines whose paths start
// with the same steps go into the same blocks. The value {} stands for an empty block.
package pathsyntax

import (
	"slices"
	"strings"

	"github.com/grecs-go/grecs/internal/load/engine"
	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/internal/model/listing"
	"github.com/grecs-go/grecs/internal/model/pathexpr"
	"github.com/grecs-go/grecs/internal/text/lexical"
	"github.com/grecs-go/grecs/internal/text/source"
)

// A parser builds the tree of one listing.
type parser struct {
	job  *engine.Job
	text *source.Text
	tree *ast.Builder
	open []*ast.Node // the blocks around the previous statement, outermost first
}

// Parse returns the tree of a listing. It logs each line that has a mistake, and leaves that line out.
func Parse(job *engine.Job, text *source.Text) *ast.Node {
	p := parser{job: job, text: text, tree: ast.NewBuilder(text, ast.Grecs, job)}
	data := text.String()
	for off := 0; off < len(data) && !job.Log.Stopped(); off = source.NextLine(data, off) {
		start := lexical.SkipBlanks(data, off)
		line := data[start:source.LineEnd(data, start)]
		if line == "" || line[0] == '#' {
			continue
		}
		if st, ok := p.readLine(line, start); ok {
			p.add(st, start)
		}
	}
	return p.tree.Root()
}

// A statement is one line of a listing, taken apart. Its offsets count from the start of the line.
type statement struct {
	blocks       []pathexpr.Step
	last         pathexpr.Step
	values       []pathexpr.Value
	isEmptyBlock bool
}

// pathAllowance keeps a small limit on nodes from refusing an ordinary line.
const pathAllowance = 1000

// readLine takes apart the line that starts at the offset base. If it has a mistake, that is logged and ok is false.
func (p *parser) readLine(line string, base int) (st statement, ok bool) {
	// A line is held whole before it joins the tree, in a much larger
	// form. So it may have only a tenth of the values that the tree may.
	budget := p.job.Limits.Nodes/10 + pathAllowance
	s := pathexpr.Scanner{Text: line, Nesting: p.job.Limits.Nesting, Spend: func() bool {
		budget--
		return budget >= 0
	}}

	// The scanner keeps its first error, so the steps below need not stop at one.
	steps := s.Path(":")
	hasColon := len(steps) > 0 && s.Take(':')
	if !hasColon {
		s.Fail(s.Off, "a path, ':' and the values are expected")
	}
	for _, step := range steps {
		if dot := strings.IndexByte(step.Keyword, '.'); dot >= 0 { // possible after another delimiter: /a.b/c
			s.Fail(step.Start+dot, "a keyword cannot hold a dot")
		}
	}

	st.isEmptyBlock = strings.Trim(line[s.Off:], " \t") == listing.EmptyBlock
	st.values = s.Values("")
	if s.Err == nil {
		st.blocks = steps[:len(steps)-1]
		st.last = steps[len(steps)-1]
		if st.last.Tag != nil && !st.isEmptyBlock {
			s.Fail(st.last.End, "only a block can have a tag")
		}
	}
	if s.Err == nil {
		return st, true
	}

	at := p.text.Span(base+s.Err.Offset, base+s.Err.Offset)
	switch {
	case s.Err.TooDeep:
		p.job.TooDeep(p.job.Limits.Nesting+1, at)
	case budget < 0:
		p.job.Log.Stopf(at, code.Limit, "",
			"this line has more values than a tenth of the limit of %d statements and values", p.job.Limits.Nodes)
	default:
		p.job.Log.Errorf(at, code.Syntax, `a line looks like .block="tag".keyword: "value"`, "%s", s.Err.Message)
	}
	return statement{}, false
}

// add adds st, whose line starts at the offset base, to the tree.
func (p *parser) add(st statement, base int) {
	if p.job.TooDeep(len(st.blocks), p.text.Span(base+st.last.Start, base+st.last.End)) {
		return
	}
	p.enter(st.blocks, base)

	if st.isEmptyBlock {
		p.begin(st.last, base)
		p.tree.Open()
		p.tree.Close()
		return
	}

	// The position of the keyword is the whole path.
	const isQuoted = false
	p.tree.Begin(p.tree.Store(st.last.Keyword, base, base+st.last.End, isQuoted))
	pathexpr.Build(p.tree, st.values, base)
}

// enter makes blocks the open blocks. As far as the previous line has the same path, its blocks stay open.
func (p *parser) enter(blocks []pathexpr.Step, base int) {
	shared := 0
	for shared < min(len(blocks), len(p.open)) && isSameBlock(blocks[shared], p.open[shared]) {
		shared++
	}

	for range p.open[shared:] {
		p.tree.Close()
	}
	p.open = slices.Delete(p.open, shared, len(p.open))

	for _, step := range blocks[shared:] {
		p.begin(step, base)
		p.open = append(p.open, p.tree.Last())
		p.tree.Open()
	}
}

// begin starts a node with the keyword and the tag of step, which is on the line at the offset base.
func (p *parser) begin(step pathexpr.Step, base int) {
	p.tree.Begin(ast.Bare(base+step.Start, base+step.End))
	pathexpr.Build(p.tree, step.Tag, base)
}

// isSameBlock reports whether step names block. Unlike in a pattern, a step with no tag does not match every tag.
func isSameBlock(step pathexpr.Step, block *ast.Node) bool {
	return (step.Tag == nil) == block.Values().Empty() && step.Matches(block, 0)
}
