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

// This file checks statements against a table that was read from help text (see readhelp.go). Nothing is
// decoded, since such a table has no Go values.
//
// Help text omits forms that daemons accept. For example, dicod's help shows one string for alias, though
// "alias q QUIT;" has two. So a form that any daemon is known to accept is at most a warning. Only numbers,
// booleans and choices are taken at their word, and these types are called strict.

// underdocumented lists the keywords that accept more than the help of dicod, direvent, Pies or Mailutils
// shows.
var underdocumented = [...]string{"alias", "group", "path", "event", "file", "environ", "password-encryption"}

// isUnderdocumented reports whether the keyword of n is known to accept more than its help shows.
func isUnderdocumented(n *ast.Node) bool { return slices.Contains(underdocumented[:], n.Keyword()) }

// isStrictType reports whether t is a number, a boolean or a choice.
func isStrictType(t *schema.Type) bool {
	return t.Enum != nil || t.Kind == schema.Int || t.Kind == schema.Bool
}

// isStrict reports whether arg is exactly one value of a strict type.
func isStrict(arg schema.Arg) bool { return !arg.Optional && !arg.Variadic && isStrictType(arg.Type) }

// checkAgainstHelp checks a statement or block against its record. The slice uses holds only that one use,
// in the form that readEntries needs.
func (d *decoder) checkAgainstHelp(record *schema.Record, uses []use) {
	u := uses[0]
	switch {
	case u.node.IsBlock() && !record.IsBlock:
		d.notBlock(u.node)
	case u.node.IsBlock():
		d.checkHelpTag(record.Args, u)
		d.readEntries(record, reflect.Value{}, uses, u.node)
	case !record.IsBlock:
		d.checkHelpValues(record.Args, u)
	case u.values.Empty() && len(record.Args) == 0 && !record.Open: // "log;"
		d.notStatement(u.node)
	default:
		d.checkBracelessBlock(record, u)
	}
}

// checkBracelessBlock checks u, a statement whose keyword the help shows as a block. It may have a tag, as
// "load-module gcide;" does. Values beyond the tag suggest that the braces were forgotten.
func (d *decoder) checkBracelessBlock(record *schema.Record, u use) {
	d.checkHelpTag(record.Args, u)

	tagIsVariadic := slices.ContainsFunc(record.Args, func(arg schema.Arg) bool { return arg.Variadic })
	if d.lacksSemicolon[u.node] || tagIsVariadic || u.values.Len() <= len(record.Args) {
		return
	}
	surplus := slices.Collect(u.values.All)[len(record.Args):]
	takesTag := len(record.Args) > 0
	if !takesTag && len(surplus) == 1 && isBoolean(surplus[0]) { // dicod accepts "sasl no;"
		return
	}

	const format = "%s is a block, and this is not: write %s { ... }"
	head := u.node.Keyword()
	if takesTag {
		head += " TAG"
	}
	takesNoValues := !takesTag && !record.Open               // "log x;"
	hasInnerKeyword := record.Find(surplus[0].Text()) != nil // "acl a allow all;"
	if takesNoValues || hasInnerKeyword {
		d.log.Errorf(u.node.KeywordSpan(), code.WrongForm, "", format, nameOf(u.node), head)
	} else {
		d.log.Warnf(u.node.KeywordSpan(), code.WrongForm, "", format, nameOf(u.node), head)
	}
}

// isBoolean reports whether v can be read as a boolean.
func isBoolean(v ast.Value) bool {
	_, err := scalar.Bool(v)
	return err == nil
}

// checkHelpTag checks the first value in the tag of u, if the first of args is strict. That value may be
// a list, which names several blocks.
func (d *decoder) checkHelpTag(args []schema.Arg, u use) {
	if len(args) == 0 || !isStrict(args[0]) || u.values.Empty() {
		return
	}
	for item := range u.values.First().Items().All {
		d.checkHelpType(args[0].Type, item, u.node)
	}
}

// checkHelpValues checks the values of the simple statement u against args. The first value must be
// there. Beyond that, the number of values is enforced only while every arg so far is strict.
func (d *decoder) checkHelpValues(args []schema.Arg, u use) {
	allStrict := len(args) > 0
	for i, arg := range args {
		if arg.Optional { // nothing is known from here on
			return
		}
		allStrict = allStrict && isStrict(arg)
		if u.values.Empty() {
			if allStrict || i == 0 {
				d.missingValue(u, arg)
			}
			return
		}

		if arg.Variadic {
			// Each of the remaining values may also be a list of such values.
			list := &schema.Type{Kind: schema.List, Elem: arg.Type}
			for v := range u.values.All {
				d.checkHelpType(list, v, u.node)
			}
			return
		}
		d.checkHelpType(arg.Type, u.values.First(), u.node)
		u.values = u.values.Rest()
	}

	if allStrict {
		d.refuseExtraValues(u, u.values)
	} else if len(args) == 1 {
		d.warnOfExtraValues(args[0].Type, u)
	}
}

// warnOfExtraValues warns if u has more than the one string, or the one list, that the help shows as
// type t. The first value of u has been read.
func (d *decoder) warnOfExtraValues(t *schema.Type, u use) {
	n := u.node
	if isUnderdocumented(n) || d.lacksSemicolon[n] {
		return
	}
	if first := n.Values().First(); t.Kind == schema.String && first.IsList() {
		d.log.Warnf(first.Span(), code.ExtraValue, "write one value, with no parentheses",
			"%s seems to take a single value, not a list", nameOf(n))
		return
	}
	if u.values.Empty() {
		return
	}

	surplus := u.values.First()
	if n.StartsLine(surplus) && d.log.HasAt(n.Before(surplus)) { // a missing semicolon is reported there
		return
	}
	switch t.Kind {
	case schema.String:
		d.log.Warnf(surplus.Span(), code.ExtraValue, "",
			"%s seems to take 1 value; are quotes or a semicolon missing?", nameOf(n))
	case schema.List:
		d.log.Warnf(surplus.Span(), code.ExtraValue, "",
			"%s seems to take one list; are its parentheses or a semicolon missing?", nameOf(n))
	}
}

// checkHelpType checks v, a value of statement n, if t is a strict type or a list of one.
func (d *decoder) checkHelpType(t *schema.Type, v ast.Value, n *ast.Node) {
	if t.Kind == schema.List {
		for item := range v.Items().All {
			d.checkHelpType(t.Elem, item, n)
		}
		return
	}
	if !isStrictType(t) {
		return
	}

	if v.IsList() {
		d.unexpectedList(v, n)
	} else if t.AnyCase {
		d.checkLooseChoice(t, v, n)
	} else if err := strictValueError(t, v); err != nil {
		d.badValue(v, n, err)
	}
	d.log.AttachSuggestion(v.Span(), v.Text(), t.Enum)
}

// strictValueError returns the reason that the string v is not of the strict type t, or nil if it is.
func strictValueError(t *schema.Type, v ast.Value) error {
	switch {
	case t.Enum != nil:
		_, err := choose(t.Enum, v.Text())
		return err
	case t.Kind == schema.Int:
		if v.Spelling().WordNumbers && lexical.IsKeyword(v.Text()) {
			return nil
		}
		return scalar.AnyInteger(v)
	default:
		_, err := scalar.Bool(v)
		return err
	}
}

// checkLooseChoice checks v, a value of statement n, against choices that the help gives without
// brackets, as in "<mode: inetd|daemon>". Case does not matter in such choices.
func (d *decoder) checkLooseChoice(t *schema.Type, v ast.Value, n *ast.Node) {
	if slices.ContainsFunc(t.Enum, func(word string) bool { return strings.EqualFold(word, v.Text()) }) {
		return
	}

	// Choices that include a boolean are known to be incomplete. Any boolean passes, and so does a word
	// that is close to a choice, since imap4d's help misspells one.
	isIncomplete := slices.ContainsFunc(t.Enum, func(word string) bool {
		return slices.Contains(v.Spelling().True, word) || slices.Contains(v.Spelling().False, word)
	})
	if isIncomplete && (isBoolean(v) || report.Nearest(v.Text(), t.Enum) != "") {
		return
	}

	_, err := choose(t.Enum, v.Text())
	if isIncomplete || isUnderdocumented(n) {
		d.log.Warnf(v.Span(), code.BadValue, "", "%s: %s %w", report.Truncate(n.Keyword()), describe(v), err)
	} else {
		d.badValue(v, n, err)
	}
}
