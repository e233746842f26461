package fileedit

import (
	"slices"
	"strings"

	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/internal/model/pathexpr"
	"github.com/grecs-go/grecs/internal/model/schema"
	"github.com/grecs-go/grecs/internal/text/lexical"
)

// joinChildren decides how to write a child of several words, as in .watcher[command=/bin/a -x].
// steps are those to create in parent. In the result, a child that is meant as one string has one value.
func (p *plan) joinChildren(parent *ast.Node, steps []pathexpr.Step) []pathexpr.Step {
	record := p.recordOf(parent)
	for _, step := range steps {
		if record != nil {
			record = record.BlockOf(step.Keyword)
		}
	}

	steps = slices.Clone(steps)
	last := &steps[len(steps)-1]
	last.Where = slices.Clone(last.Where)
	for i, child := range last.Where {
		if joined, ok := child.Joined(); ok && p.isOneString(child, record) {
			last.Where[i] = joined
		}
	}
	return steps
}

// isOneString reports whether the words of the condition child are meant as one
// string. record describes the block that will hold it, and may be nil.
func (p *plan) isOneString(child pathexpr.Step, record *schema.Record) bool {
	// A keyword that is known says how many values it takes.
	if record != nil {
		if entry := record.Find(child.Keyword); entry != nil {
			_, most := entry.Arity()
			return most < len(child.Tag)
		}
	}

	// Otherwise follow the first statement with that keyword which has several words.
	for n := range p.root.Walk {
		values := n.Values()
		if n.Keyword() != child.Keyword || values.Empty() {
			continue
		}
		if !values.Rest().Empty() {
			return false
		}
		if strings.Contains(values.First().Text(), " ") {
			return true
		}
	}

	// Failing that, words with an option such as -x among them are a command line.
	return slices.ContainsFunc(child.Tag[1:], func(word pathexpr.Value) bool {
		return strings.HasPrefix(word.Text, "-") && lexical.IsKeyword(strings.TrimLeft(word.Text, "-"))
	})
}
