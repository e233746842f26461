package keywords

import (
	"errors"
	"slices"
	"strings"

	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/internal/model/schema"
)

// The decoder's error messages. Advice goes into the message rather than the hint, since a daemon may log
// nothing but the error's text.

// nameOf names a statement. One that stands for a value given to Convert has no keyword.
func nameOf(n *ast.Node) string {
	if n.Keyword() == "" {
		return "this place"
	}
	return report.Quote(n.Keyword())
}

func (d *decoder) unknown(record *schema.Record, n *ast.Node) {
	if record.Open || d.log.Stopped() {
		return
	}
	var names, homes []string
	for _, entry := range record.Entries {
		if !entry.Hidden && !entry.Deprecated {
			names = append(names, entry.Names...)
		}
	}
	d.top.Visit(func(other *schema.Record, path []string) {
		if entry := other.Find(n.Keyword()); entry != nil && !entry.Hidden {
			homes = append(homes, placeName(path))
		}
	})
	if d.partial && len(homes) > 0 { // a brace may be missing
		d.suppressed++
		return
	}
	advice := report.Suggest(n.Keyword(), names)
	if len(homes) > 0 {
		advice = " here: it belongs " + report.JoinOr(homes) + advice
	}
	d.log.Errorf(n.KeywordSpan(), code.UnknownKeyword, "", "unknown keyword %s%s", nameOf(n), advice)
	d.log.AttachSuggestion(n.KeywordSpan(), n.Keyword(), names)
}

func placeName(path []string) string {
	if len(path) == 0 {
		return "at the top level"
	}
	return "in the " + report.Quote(strings.Join(path, ".")) + " block"
}

func (d *decoder) notBlock(n *ast.Node) {
	if d.lacksSemicolon[n] {
		return
	}
	d.log.Errorf(n.KeywordSpan(), code.WrongForm, "",
		"%s is a simple statement, not a block%s", nameOf(n), semicolonAdvice(n))
}

func (d *decoder) notStatement(n *ast.Node) {
	d.log.Errorf(n.KeywordSpan(), code.WrongForm, "",
		"%s is a block: write %s { ... }", report.Public(nameOf(n)), report.Public(n.Keyword()))
}

func semicolonAdvice(n *ast.Node) string {
	for v := range n.Values().All {
		if n.StartsLine(v) {
			return "; is a semicolon missing before " + report.Quote(v.Text()) + "?"
		}
	}
	return ""
}

// checkSemicolon reports a statement of several lines that has included the next one. It is
// certain where the block has such a keyword, and likely where another block does.
func (d *decoder) checkSemicolon(record *schema.Record, shape *schema.Shape, n *ast.Node) {
	single := shape.Form == schema.Simple && !shape.Arg.Variadic
	canSplit := func(v ast.Value) bool {
		first, second := record.Halves(n, v)
		return first && second
	}
	for v := range n.SuspectKeywords() {
		switch {
		case single && (n.IsBlock() || !n.Values().Rest().Empty()):
			return // that is an error anyway, which will give this advice
		case !canSplit(v):
		case record.Find(v.Text()) != nil && !single:
			d.log.MissingSemicolon(diag.Error, n, v)
			if d.lacksSemicolon == nil {
				d.lacksSemicolon = map[*ast.Node]bool{}
			}
			d.lacksSemicolon[n] = true
			return
		case d.anyBlockHas(v.Text()):
			d.log.MissingSemicolon(diag.Warning, n, v)
			return
		}
	}
	if single || n.Values().Empty() {
		return
	}
	for v := range n.Values().Rest().All { // indented, a keyword of this very block is still suspect
		if n.StartsLine(v) && record.Find(v.Text()) != nil && canSplit(v) {
			d.log.MissingSemicolon(diag.Warning, n, v)
			return
		}
	}
}

// anyBlockHas reports whether any block has a keyword.
func (d *decoder) anyBlockHas(keyword string) (known bool) {
	d.top.Visit(func(record *schema.Record, _ []string) { known = known || record.Find(keyword) != nil })
	return known
}

func (d *decoder) extraValues(u use, left ast.Values) {
	if left.Empty() || d.lacksSemicolon[u.node] {
		return
	}
	taken, first := u.node.Values().Len()-left.Len(), left.First()
	what, advice := report.Count(taken, "value"), semicolonAdvice(u.node)
	if u.node.IsBlock() && taken == 0 {
		what = "no tag"
	}
	kind := code.ExtraValue
	switch {
	case advice != "":
		kind = code.MissingSemicolon
	case u.node.IsBlock():
	default:
		advice = "; is a semicolon missing, or are quotes or the parentheses of a list?"
	}
	at, lacksSemicolon := first.Span(), u.node.StartsLine(first)
	if lacksSemicolon {
		at = u.node.Before(first)
	}
	d.log.Errorf(at, kind, "", "%s takes %s, so %s is too many%s", nameOf(u.node), what, describe(first), advice)
	if lacksSemicolon {
		d.log.AttachFix(at, at.After(), ";", false)
	}
}

func describe(v ast.Value) string {
	if v.IsList() {
		return "this list"
	}
	return report.Quote(v.Text())
}

func (d *decoder) missingValue(u use, arg schema.Arg) {
	what := "a value"
	switch {
	case u.node.IsBlock():
		what = "a tag"
	case !u.node.Values().Empty():
		what = "another value"
	}
	d.log.Errorf(headOf(u.node), code.MissingValue, "", "%s needs %s: %s",
		report.Public(nameOf(u.node)), report.Public(what), report.Public(arg.Synopsis()))
}

func (d *decoder) missingKeyword(entry *schema.Entry, owner *ast.Node, implied bool) {
	name, where := report.Quote(strings.Join(entry.Names, "|")), ""
	if implied {
		d.top.Visit(func(record *schema.Record, path []string) {
			if where == "" && slices.Contains(record.Entries, entry) {
				where = ": it belongs " + placeName(path)
			}
		})
	} else if !owner.IsRoot() {
		where = " from this " + nameOf(owner) + " block"
	}
	d.log.Errorf(headOf(owner), code.MissingKeyword, "", "the required keyword %s is missing%s", name, where)
}

func (d *decoder) unexpectedList(v ast.Value, n *ast.Node) {
	d.log.Errorf(v.Span(), code.ExtraValue, "", "%s takes a single value here, not a list", nameOf(n))
}

func (d *decoder) badValue(v ast.Value, n *ast.Node, err error) {
	at, keyword := v.Span(), ""
	if placed, ok := errors.AsType[placedError](err); ok {
		at = v.SpanFrom(placed.TextOffset())
	}
	if n.Keyword() != "" {
		keyword = report.Truncate(n.Keyword()) + ": "
	}
	d.log.Errorf(at, code.BadValue, "", "%s%s %w", report.Public(keyword), describe(v), reason{err})
}

// A reason says what is wrong with a value.
type reason struct{ error }

func (r reason) Unwrap() error { return r.error }

// Masked returns the reason without its details, which may quote the value.
func (r reason) Masked() string { return r.Error()[:strings.IndexAny(r.Error()+":", ":;")] }

// A placedError is one of UnmarshalText that knows where in the text it is.
type placedError interface {
	error
	TextOffset() int
}

func (d *decoder) deprecated(entry *schema.Entry, uses []use) {
	advice := ""
	if entry.Advice != "" {
		advice = ": " + entry.Advice
	}
	for _, u := range uses {
		d.log.Warnf(u.node.KeywordSpan(), code.Deprecated, "", "%s is deprecated%s", nameOf(u.node), advice)
	}
}

func (d *decoder) renamed(entry *schema.Entry, uses []use) {
	for _, u := range uses {
		if at, name := u.node.KeywordSpan(), entry.Names[0]; slices.Contains(entry.Former, u.node.Keyword()) {
			d.log.Warnf(at, code.Deprecated, "write "+name, "%s is now called %s", nameOf(u.node), report.Quote(name))
			d.log.AttachFix(at, at, name, true)
		}
	}
}

// checkSameTag keeps blocks with different tags from being merged into one.
func (d *decoder) checkSameTag(record *schema.Record, first, again use) {
	if first.values.Empty() || again.values.Empty() {
		return
	}
	if record.KeyOf(first.node, first.values) != record.KeyOf(again.node, again.values) {
		d.log.Errorf(again.values.First().Span(), code.Duplicate, "give both the same tag, or remove one",
			"this %s block would be merged with the one at %s, which has another tag",
			nameOf(again.node), first.node.Span().Start())
	}
}
