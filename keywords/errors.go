package keywords

import (
	"errors"
	"reflect"
	"slices"
	"strings"

	"github.com/grecs-go/grecs/internal/load/engine"
	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/internal/model/schema"
	"github.com/grecs-go/grecs/internal/text/source"
)

// This file words the decoder's diagnostics. Advice goes into the message rather than the hint, since a
// daemon may log nothing but the error's text.

// nameOf returns the keyword of n in quotes. The node of a value given to Convert has no keyword.
func nameOf(n *ast.Node) string {
	if n.Keyword() == "" {
		return "this place"
	}
	return report.Quote(n.Keyword())
}

// describe returns the words by which a message refers to v.
func describe(v ast.Value) string {
	if v.IsList() {
		return "this list"
	}
	return report.Quote(v.Text())
}

// placeName says where the keywords in path lead, as in "in the 'log' block".
func placeName(path []string) string {
	if len(path) == 0 {
		return "at the top level"
	}
	return "in the " + report.Quote(strings.Join(path, ".")) + " block"
}

// headOf returns the position for a message about n as a whole: all of a statement, or the keyword of a block.
func headOf(n *ast.Node) source.Span {
	if n.IsBlock() {
		return n.KeywordSpan()
	}
	return n.Span()
}

// unknownKeyword reports that record lacks the keyword of n, unless the record allows any keyword. The
// message names the blocks that do have the keyword, and a similar keyword of this block.
func (d *decoder) unknownKeyword(record *schema.Record, n *ast.Node) {
	if record.Open || d.log.Stopped() {
		return
	}

	var rightPlaces []string
	d.top.Visit(func(other *schema.Record, path []string) {
		if entry := other.Find(n.Keyword()); entry != nil && !entry.Hidden {
			rightPlaces = append(rightPlaces, placeName(path))
		}
	})
	if d.partial && len(rightPlaces) > 0 { // a missing brace may have put it in the wrong block
		d.suppressed++
		return
	}

	var candidates []string
	for _, entry := range record.Entries {
		if !entry.Hidden && !entry.Deprecated {
			candidates = append(candidates, entry.Names...)
		}
	}
	advice := report.Suggest(n.Keyword(), candidates)
	if len(rightPlaces) > 0 {
		advice = " here: it belongs " + report.JoinOr(rightPlaces) + advice
	}
	d.log.Errorf(n.KeywordSpan(), code.UnknownKeyword, "", "unknown keyword %s%s", nameOf(n), advice)
	d.log.AttachSuggestion(n.KeywordSpan(), n.Keyword(), candidates)
}

// missingKeyword reports at owner that the required keyword of entry is not given. If the block in which
// the keyword belongs is absent too, owner is a block further out, so the message names the right block.
func (d *decoder) missingKeyword(entry *schema.Entry, owner *ast.Node, blockIsAbsent bool) {
	where := ""
	if blockIsAbsent {
		d.top.Visit(func(record *schema.Record, path []string) {
			if where == "" && slices.Contains(record.Entries, entry) {
				where = ": it belongs " + placeName(path)
			}
		})
	} else if !owner.IsRoot() {
		where = " from this " + nameOf(owner) + " block"
	}

	name := report.Quote(strings.Join(entry.Names, "|"))
	d.log.Errorf(headOf(owner), code.MissingKeyword, "", "the required keyword %s is missing%s", name, where)
}

// notBlock reports that n is written as a block, though its keyword is a simple statement.
func (d *decoder) notBlock(n *ast.Node) {
	if d.lacksSemicolon[n] {
		return
	}
	d.log.Errorf(n.KeywordSpan(), code.WrongForm, "",
		"%s is a simple statement, not a block%s", nameOf(n), semicolonAdvice(n))
}

// notStatement reports that the statement n should have been a block.
func (d *decoder) notStatement(n *ast.Node) { d.notStatementFor(n, nil, "") }

// notStatementFor is notStatement for a block whose tag is described by args. The hint may be empty.
func (d *decoder) notStatementFor(n *ast.Node, args []schema.Arg, hint string) {
	head := []string{n.Keyword()}
	for i, arg := range args {
		if !arg.Optional || i < n.Values().Len() {
			head = append(head, strings.ToUpper(arg.Label))
		}
	}
	d.log.Errorf(n.KeywordSpan(), code.WrongForm, hint,
		"%s is a block: write %s { ... }", report.Public(nameOf(n)), report.Public(strings.Join(head, " ")))
}

// checkReplacedList warns if arg is a list, and the use later drops what the use earlier has given it.
// People often write "listen :80; listen :443;" and expect both. Another layer may replace a list on purpose.
func (d *decoder) checkReplacedList(arg *schema.Arg, earlier, later use) {
	list := arg.Type.Base()
	if list.Kind != schema.List || list.Go.Kind() != reflect.Slice {
		return
	}

	isSameKeyword := earlier.node.Keyword() == later.node.Keyword()
	losesNothing := earlier.values.Empty() || (earlier.values.Len() == 1 && earlier.values.First().Items().Empty()) ||
		(isSameKeyword && earlier.values.Equal(later.values))
	if losesNothing || earlier.node.FromEarlierLayer(later.node) {
		return
	}
	if job := engine.JobOf(d.root); job != nil && job.AsDaemon { // a daemon has its own warnings
		return
	}

	hint := "to keep both, write one list: " + later.node.Keyword() + " (A, B);"
	if !isSameKeyword {
		hint = "these two keywords are names for the same list, so " + hint
	}
	d.log.Warnf(headOf(later.node), code.NoEffect, hint, "%s replaces the list at %s, and does not add to it",
		report.Public(nameOf(later.node)), report.Public(earlier.node.Span().Start().String()))
}

// refuseExtraValues reports an error if left, the values of u that nothing has taken, is not empty.
func (d *decoder) refuseExtraValues(u use, left ast.Values) {
	if left.Empty() || d.lacksSemicolon[u.node] {
		return
	}

	taken := u.node.Values().Len() - left.Len()
	allowed := report.Count(taken, "value")
	if u.node.IsBlock() && taken == 0 {
		allowed = "no tag"
	}

	errorCode := code.ExtraValue
	advice := semicolonAdvice(u.node)
	if advice != "" {
		errorCode = code.MissingSemicolon
	} else if !u.node.IsBlock() {
		advice = "; is a semicolon missing, or are quotes or the parentheses of a list?"
	}

	// If the first surplus value starts a line, point to where the semicolon belongs, and offer to add it.
	surplus := left.First()
	startsLine := u.node.StartsLine(surplus)
	at := surplus.Span()
	if startsLine {
		at = u.node.Before(surplus)
	}
	d.log.Errorf(at, errorCode, "", "%s takes %s, so %s is too many%s", nameOf(u.node), allowed, describe(surplus), advice)
	if startsLine {
		const certain = false
		d.log.AttachFix(at, at.After(), ";", certain)
	}
}

// missingValue reports that u has no value left for arg.
func (d *decoder) missingValue(u use, arg schema.Arg) {
	var needed string
	switch {
	case u.node.IsBlock():
		needed = "a tag"
	case u.node.Values().Empty():
		needed = "a value"
	default:
		needed = "another value"
	}
	d.log.Errorf(headOf(u.node), code.MissingValue, "", "%s needs %s: %s",
		report.Public(nameOf(u.node)), report.Public(needed), report.Public(arg.Synopsis()))
}

// unexpectedList reports that v is a list, where statement n takes a string.
func (d *decoder) unexpectedList(v ast.Value, n *ast.Node) {
	d.log.Errorf(v.Span(), code.ExtraValue, "", "%s takes a single value here, not a list", nameOf(n))
}

// badValue reports that v, a value of statement n, could not be converted, as in "port: 'x' is not a
// number". The text of err is the end of that sentence.
func (d *decoder) badValue(v ast.Value, n *ast.Node, err error) {
	at := v.Span()
	if withOffset, ok := errors.AsType[offsetError](err); ok {
		at = v.SpanFrom(withOffset.TextOffset())
	}

	prefix := ""
	if n.Keyword() != "" {
		prefix = report.Truncate(n.Keyword()) + ": "
	}
	d.log.Errorf(at, code.BadValue, "", "%s%s %w", report.Public(prefix), describe(v), reason{err})
}

// An offsetError is an error of UnmarshalText that knows at which byte of the text the mistake is.
type offsetError interface {
	error
	TextOffset() int
}

// A reason is an error that says what is wrong with a value. It has a shorter text for a secret value.
type reason struct{ error }

func (r reason) Unwrap() error { return r.error }

// Masked returns the reason up to its first colon or semicolon. The details after that may quote the value.
func (r reason) Masked() string {
	text := r.Error()
	if end := strings.IndexAny(text, ":;"); end >= 0 {
		return text[:end]
	}
	return text
}

// warnDeprecated warns of each use of entry, a deprecated keyword.
func (d *decoder) warnDeprecated(entry *schema.Entry, uses []use) {
	advice := ""
	if entry.Advice != "" {
		advice = ": " + entry.Advice
	}
	for _, u := range uses {
		d.log.Warnf(u.node.KeywordSpan(), code.Deprecated, "", "%s is deprecated%s", nameOf(u.node), advice)
	}
}

// warnRenamed warns of each use that has a former name of entry, with a fix that writes the current name.
func (d *decoder) warnRenamed(entry *schema.Entry, uses []use) {
	const certain = true
	name := entry.Names[0]
	for _, u := range uses {
		if !slices.Contains(entry.Former, u.node.Keyword()) {
			continue
		}
		at := u.node.KeywordSpan()
		d.log.Warnf(at, code.Deprecated, "write "+name, "%s is now called %s", nameOf(u.node), report.Quote(name))
		d.log.AttachFix(at, at, name, certain)
	}
}

// checkSameTag reports an error if the blocks first and later, which fill one struct, have different
// tags. A block with no tag may be merged with any block.
func (d *decoder) checkSameTag(record *schema.Record, first, later use) {
	if first.values.Empty() || later.values.Empty() {
		return
	}
	if record.KeyOf(first.node, first.values) != record.KeyOf(later.node, later.values) {
		d.log.Errorf(later.values.First().Span(), code.Duplicate, "give both the same tag, or remove one",
			"this %s block would be merged with the one at %s, which has another tag",
			nameOf(later.node), first.node.Span().Start())
	}
}
