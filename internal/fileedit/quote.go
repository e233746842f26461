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

// statement returns one that belongs to no file.
func statement(keyword string, values []pathexpr.Value) *ast.Node {
	b := ast.NewBuilder(source.Literal("", ""), ast.Grecs, nil)
	b.Begin(b.Store(keyword, 0, 0, false))
	pathexpr.Build(b, values, 0)
	return b.Last()
}

func (p *plan) spell(values ast.Values) *lexical.Run {
	return listing.Speller{Style: p.style}.Spell(values)
}

// respell spells the new values of a statement. Quotes that were there stay, where the flavor keeps them.
func (p *plan) respell(old *ast.Node) *lexical.Run {
	values := statement("", p.requoted(p.values, old.Values())).Values()
	return listing.Speller{Style: p.style, KeepQuotes: true}.Spell(values)
}

func (p *plan) requoted(values []pathexpr.Value, old ast.Values) []pathexpr.Value {
	values = slices.Clone(values)
	var before ast.Value // in the same place, or else the last
	for i := range values {
		if !old.Empty() {
			before, old = old.First(), old.Rest()
		}
		v := &values[i]
		v.Quoted = before.IsQuoted() && p.style.Flavor.KeepsQuotes(v.Text)
		v.Items = p.requoted(v.Items, before.Items())
	}
	return values
}

// onOwnLines formats a new statement, and the new blocks around it, one to a line.
func (p *plan) onOwnLines(n *ast.Node, indent, unit string) string {
	switch {
	case n == nil:
		return ""
	case n.IsBlock():
		return indent + n.Keyword() + p.spell(n.Values()).Before("{") +
			"\n" + p.onOwnLines(n.Child(), indent+unit, unit) + indent + "}\n"
	}
	return indent + n.Keyword() + p.spell(n.Values()).Before(";") + "\n" + p.onOwnLines(n.Next(), indent, unit)
}

// inline is onOwnLines for the middle of a line.
func (p *plan) inline(n *ast.Node) string {
	if n == nil {
		return ""
	}
	switch run := p.spell(n.Values()); {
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
