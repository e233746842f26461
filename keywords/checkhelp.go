package keywords

import (
	"reflect"
	"slices"
	"strings"

	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/internal/model/scalar"
	"github.com/grecs-go/grecs/internal/model/schema"
	"github.com/grecs-go/grecs/internal/text/lexical"
)

// checkAgainstHelp checks one use against help text. Help text omits forms that daemons accept, so a form
// that any daemon is known to accept is at most a warning.
func (d *decoder) checkAgainstHelp(record *schema.Record, uses []use) {
	u := uses[0]
	switch {
	case u.node.IsBlock() && !record.IsBlock:
		d.notBlock(u.node)
	case u.node.IsBlock():
		d.checkHelpTag(record.Args, u)
		d.entries(record, reflect.Value{}, uses, u.node)
	case !record.IsBlock:
		d.checkHelpValues(record.Args, u)
	case u.values.Empty() && len(record.Args) == 0 && !record.Open:
		d.notStatement(u.node)
	default:
		d.checkBracelessBlock(record, u)
	}
}

// checkBracelessBlock checks a block that has no braces, as "load-module gcide;" may.
func (d *decoder) checkBracelessBlock(record *schema.Record, u use) {
	const format = "%s is a block, and this is not: write %s { ... }"
	d.checkHelpTag(record.Args, u)
	if d.lacksSemicolon[u.node] || u.values.Empty() || slices.ContainsFunc(record.Args, func(arg schema.Arg) bool {
		return arg.Variadic
	}) {
		return
	}
	beyond := slices.Collect(u.values.All)[min(len(record.Args), u.values.Len()):]
	if len(beyond) == 0 {
		return
	}
	usage := u.node.Keyword()
	if len(record.Args) > 0 {
		usage += " TAG"
	}
	_, notSwitch := scalar.Bool(beyond[0])
	switch {
	case len(record.Args) == 0 && len(beyond) == 1 && notSwitch == nil: // as dicod's "sasl no;"
	case len(record.Args) == 0 && !record.Open, record.Find(beyond[0].Text()) != nil:
		d.log.Errorf(u.node.KeywordSpan(), code.WrongForm, "", format, nameOf(u.node), usage)
	default:
		d.log.Warnf(u.node.KeywordSpan(), code.WrongForm, "", format, nameOf(u.node), usage)
	}
}

func isStrict(arg schema.Arg) bool {
	t := arg.Type
	return !arg.Optional && !arg.Variadic && (t.Enum != nil || t.Kind == schema.Int || t.Kind == schema.Bool)
}

func (d *decoder) checkHelpTag(args []schema.Arg, u use) {
	if len(args) > 0 && isStrict(args[0]) && !u.values.Empty() {
		for item := range u.values.First().Items().All {
			d.checkHelpType(args[0].Type, item, u.node)
		}
	}
}

func (d *decoder) checkHelpValues(args []schema.Arg, u use) {
	strict := len(args) > 0
	for i, arg := range args {
		strict = strict && isStrict(arg)
		if arg.Optional {
			return
		}
		if u.values.Empty() {
			if strict || i == 0 {
				d.missingValue(u, arg)
			}
			return
		}
		if arg.Variadic {
			d.checkHelpType(&schema.Type{Kind: schema.List, Elem: arg.Type}, u.values.First(), u.node)
			return
		}
		d.checkHelpType(arg.Type, u.values.First(), u.node)
		u.values = u.values.Rest()
	}
	if strict {
		d.extraValues(u, u.values)
	} else if len(args) == 1 {
		d.warnOfExtraValues(args[0].Type, u)
	}
}

// underdocumented lists the keywords that accept more than the help of dicod, direvent, Pies or Mailutils
// shows.
var underdocumented = [...]string{"alias", "group", "path", "event", "file", "environ", "password-encryption"}

// warnOfExtraValues warns about values beyond the one string, or the one list, that the help shows.
func (d *decoder) warnOfExtraValues(t *schema.Type, u use) {
	n, first := u.node, u.node.Values().First()
	switch {
	case slices.Contains(underdocumented[:], n.Keyword()) || d.lacksSemicolon[n]:
	case t.Kind == schema.String && first.IsList():
		d.log.Warnf(first.Span(), code.ExtraValue, "write one value, with no parentheses",
			"%s seems to take a single value, not a list", nameOf(n))
	case u.values.Empty() || n.StartsLine(u.values.First()) && d.log.HasAt(n.Before(u.values.First())):
	case t.Kind == schema.String:
		d.log.Warnf(u.values.First().Span(), code.ExtraValue, "",
			"%s seems to take 1 value; are quotes or a semicolon missing?", nameOf(n))
	case t.Kind == schema.List:
		d.log.Warnf(u.values.First().Span(), code.ExtraValue, "",
			"%s seems to take one list; are its parentheses or a semicolon missing?", nameOf(n))
	}
}

// checkChoice checks a value against choices that the help gives without brackets. If those include a
// boolean, they are known to be incomplete.
func (d *decoder) checkChoice(t *schema.Type, v ast.Value, n *ast.Node) {
	_, err := choose(t.Enum, v.Text())
	_, notBool := scalar.Bool(v)
	isSwitch := func(word string) bool {
		return slices.Contains(v.Spelling().True, word) || slices.Contains(v.Spelling().False, word)
	}
	switch open := slices.ContainsFunc(t.Enum, isSwitch); {
	case slices.ContainsFunc(t.Enum, func(word string) bool { return strings.EqualFold(word, v.Text()) }):
	case open && (notBool == nil || report.Nearest(v.Text(), t.Enum) != ""): // imap4d's help misspells a choice
	case open || slices.Contains(underdocumented[:], n.Keyword()):
		d.log.Warnf(v.Span(), code.BadValue, "", "%s: %s %w", report.Truncate(n.Keyword()), describe(v), err)
	default:
		d.badValue(v, n, err)
	}
}

func (d *decoder) checkHelpType(t *schema.Type, v ast.Value, n *ast.Node) {
	var err error
	switch {
	case t.Kind == schema.List:
		for item := range v.Items().All {
			d.checkHelpType(t.Elem, item, n)
		}
	case !isStrict(schema.Arg{Type: t}):
	case v.IsList():
		d.unexpectedList(v, n)
	case t.AnyCase:
		d.checkChoice(t, v, n)
	case t.Enum != nil:
		_, err = choose(t.Enum, v.Text())
	case t.Kind == schema.Int && v.Spelling().WordNumbers && lexical.IsKeyword(v.Text()):
	case t.Kind == schema.Int:
		err = scalar.AnyInteger(v)
	default:
		_, err = scalar.Bool(v)
	}
	if err != nil {
		d.badValue(v, n, err)
	}
	d.log.AttachSuggestion(v.Span(), v.Text(), t.Enum)
}
