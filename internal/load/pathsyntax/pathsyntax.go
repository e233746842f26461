// Package pathsyntax reads a path listing, which has one statement to a line.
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

type parser struct {
	job  *engine.Job
	text *source.Text
	tree *ast.Builder
	open []*ast.Node
}

// Parse returns the tree of a listing.
func Parse(job *engine.Job, text *source.Text) *ast.Node {
	r := parser{job: job, text: text, tree: ast.NewBuilder(text, ast.Grecs, job)}
	data := text.String()
	for off := 0; off < len(data) && !job.Log.Stopped(); off = source.NextLine(data, off) {
		start := lexical.SkipBlanks(data, off)
		if line := data[start:source.LineEnd(data, start)]; line != "" && line[0] != '#' {
			r.line(line, start)
		}
	}
	return r.tree.Root()
}

func (r *parser) line(line string, base int) {
	// One line is held whole before it joins the tree, in a much larger form.
	left := r.job.Limits.Nodes / 10
	s := pathexpr.Scanner{Text: line, Nesting: r.job.Limits.Nesting, Spend: func() bool {
		left--
		return left >= -pathAllowance
	}}
	steps := s.Path(":")
	if len(steps) == 0 || !s.Take(':') {
		s.Fail(s.Off, "a path, ':' and the values are expected")
	}
	for _, step := range steps {
		if dot := strings.IndexByte(step.Keyword, '.'); dot >= 0 { // possible after another delimiter
			s.Fail(step.Start+dot, "a keyword cannot hold a dot")
		}
	}
	emptyBlock := strings.Trim(line[s.Off:], " \t") == listing.EmptyBlock
	values := s.Values("")
	if s.Err == nil && !emptyBlock && steps[len(steps)-1].Tag != nil {
		s.Fail(steps[len(steps)-1].End, "only a block can have a tag")
	}
	if s.Err != nil {
		r.fail(s.Err, base, left < -pathAllowance)
		return
	}
	last := steps[len(steps)-1]
	if r.job.TooDeep(len(steps)-1, r.text.Span(base+last.Start, base+last.End)) {
		return
	}
	r.enter(steps[:len(steps)-1], base)
	if emptyBlock {
		r.begin(last, base)
		r.tree.Open()
		r.tree.Close()
		return
	}
	r.tree.Begin(r.tree.Store(last.Keyword, base, base+last.End, false))
	pathexpr.Build(r.tree, values, base)
}

// pathAllowance keeps a small limit on nodes from refusing an ordinary line.
const pathAllowance = 1000

func (r *parser) fail(err *pathexpr.Error, base int, tooMany bool) {
	at := r.text.Span(base+err.Offset, base+err.Offset)
	switch {
	case err.TooDeep:
		r.job.TooDeep(r.job.Limits.Nesting+1, at)
	case tooMany:
		r.job.Log.Stopf(at, code.Limit, "",
			"this line has more values than a tenth of the limit of %d statements and values", r.job.Limits.Nodes)
	default:
		r.job.Log.Errorf(at, code.Syntax, `a line looks like .block="tag".keyword: "value"`, "%s", err.Message)
	}
}

// enter makes blocks the open ones, keeping those that are open already.
func (r *parser) enter(blocks []pathexpr.Step, base int) {
	shared := 0
	for shared < min(len(blocks), len(r.open)) && isSameBlock(blocks[shared], r.open[shared]) {
		shared++
	}
	for range r.open[shared:] {
		r.tree.Close()
	}
	r.open = slices.Delete(r.open, shared, len(r.open))
	for _, step := range blocks[shared:] {
		r.begin(step, base)
		r.open = append(r.open, r.tree.Last())
		r.tree.Open()
	}
}

func (r *parser) begin(step pathexpr.Step, base int) {
	r.tree.Begin(ast.Bare(base+step.Start, base+step.End))
	pathexpr.Build(r.tree, step.Tag, base)
}

func isSameBlock(step pathexpr.Step, block *ast.Node) bool {
	return (step.Tag == nil) == block.Values().Empty() && step.Matches(block, 0)
}
