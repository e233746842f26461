package fileedit

import (
	"slices"
	"strings"

	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/internal/model/listing"
	"github.com/grecs-go/grecs/internal/model/pathexpr"
	"github.com/grecs-go/grecs/internal/text/lexical"
	"github.com/grecs-go/grecs/internal/text/source"
)

// statement returns a statement that belongs to no file.
func statement(keyword string, values []pathexpr.Value) *ast.Node {
	b := ast.NewBuilder(source.Literal("", ""), ast.Grecs, nil)
	beginNode(b, keyword, values)
	return b.Last()
}

// beginNode adds a node with keyword and values to b. It is a statement unless the caller opens it.
func beginNode(b *ast.Builder, keyword string, values []pathexpr.Value) {
	b.Begin(b.Store(keyword, 0, 0, false))
	pathexpr.Build(b, values, 0)
}

// spell returns values as they must be written in the plan's files, with quotes where they need them.
func (p *plan) spell(values ast.Values) *lexical.Run {
	return listing.Speller{Style: p.style}.Spell(values)
}

// respell spells the new values of the statement old. Quotes that were there stay, where the flavor keeps them.
func (p *plan) respell(old *ast.Node) *lexical.Run {
	values := statement("", p.requoted(p.values, old.Values())).Values()
	return listing.Speller{Style: p.style, KeepQuotes: true}.Spell(values)
}

// requoted returns a copy of values in which a value is quoted if the value of old that it replaces was.
func (p *plan) requoted(values []pathexpr.Value, old ast.Values) []pathexpr.Value {
	values = slices.Clone(values)
	var before ast.Value // the old value in the same place, or else the last old value
	for i := range values {
		if !old.Empty() {
			before = old.First()
			old = old.Rest()
		}
		v := &values[i]
		v.Quoted = before.IsQuoted() && p.style.Flavor.KeepsQuotes(v.Text)
		v.Items = p.requoted(v.Items, before.Items())
	}
	return values
}

// onOwnLines formats the new node n and the statements after it, one to a line.
// The lines start with indent, and each block adds unit to that.
func (p *plan) onOwnLines(n *ast.Node, indent, unit string) string {
	if n == nil {
		return ""
	}
	run := p.spell(n.Values())
	if n.IsBlock() {
		body := p.onOwnLines(n.Child(), indent+unit, unit)
		return indent + n.Keyword() + run.Before("{") + "\n" + body + indent + "}\n"
	}
	return indent + n.Keyword() + run.Before(";") + "\n" + p.onOwnLines(n.Next(), indent, unit)
}

// inline formats the new node n and the statements after it for the middle of a line, as in "a { b 1; }".
func (p *plan) inline(n *ast.Node) string {
	if n == nil {
		return ""
	}
	run := p.spell(n.Values())
	switch {
	case n.Child() != nil:
		return n.Keyword() + run.Before("{") + " " + p.inline(n.Child()) + " }"
	case n.IsBlock():
		return n.Keyword() + run.Before("{") + " }"
	case run.EndsInHeredoc():
		return strings.TrimSpace(n.Keyword() + run.Text() + "\n; " + p.inline(n.Next()))
	default:
		return strings.TrimSpace(n.Keyword() + run.Before(";") + " " + p.inline(n.Next()))
	}
}
