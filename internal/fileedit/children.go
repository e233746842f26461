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

// isOneString goes by the keyword, if that is known, and then by the statements in the
// file that have it. Failing those, words with an option among them are a command line.
func (p *plan) isOneString(child pathexpr.Step, record *schema.Record) bool {
	if record != nil && record.Find(child.Keyword) != nil {
		_, most := record.Find(child.Keyword).Arity()
		return most < len(child.Tag)
	}
	for n := range p.root.Walk {
		if values := n.Values(); n.Keyword() == child.Keyword && !values.Empty() {
			if several := !values.Rest().Empty(); several || strings.Contains(values.First().Text(), " ") {
				return !several
			}
		}
	}
	return slices.ContainsFunc(child.Tag[1:], func(word pathexpr.Value) bool {
		return strings.HasPrefix(word.Text, "-") && lexical.IsKeyword(strings.TrimLeft(word.Text, "-"))
	})
}
