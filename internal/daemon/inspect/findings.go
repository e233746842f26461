// Package inspect is what the checks of a daemon's file are written with. It finds statements in a tree,
// looks at access lists and at this machine, and gathers diagnostics and their fixes.
//
// A check finds the statements that it is about, adds a diagnostic to a [Findings], and may then offer a fix
// for that diagnostic:
//
//	var found inspect.Findings
//	if n := inspect.Last(block, "timeout"); n != nil && n.Value().Text() == "0" {
//		found.Warnf(n.Value().Span(), code.ZeroTimeout, "write a large number", "0 does not mean no limit")
//		found.Offer(inspect.Replace(n.Value().Span(), "86400"))
//	}
//	return found.Err()
//
// An error is for what the daemon refuses. A warning is for what it accepts, but will not work as it seems to.
package inspect

import (
	"slices"
	"strings"

	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/tree"
)

// Findings holds diagnostics in the order in which they were found. The zero value is ready to use.
type Findings struct {
	found    diag.List
	searches int // how often Choices has had too many names to list
}

// Errorf adds an error, for something that the daemon refuses.
func (l *Findings) Errorf(at diag.Span, format string, args ...any) {
	l.found = append(l.found, diag.Errorf(at, format, args...))
}

// Warnf adds a warning, for something that the daemon accepts. The message says what will happen,
// and the hint says what to write.
func (l *Findings) Warnf(at diag.Span, kind code.Code, hint, format string, args ...any) {
	d := diag.Warningf(at, format, args...)
	d.Code = string(kind)
	d.Hint = hint
	l.found = append(l.found, d)
}

// BadWord adds an error for a word that is not among the choices. consequence says what the daemon then does.
func (l *Findings) BadWord(at diag.Span, word string, choices []string, consequence string) {
	l.Errorf(at, "%s is not %s%s", report.Quote(word), report.JoinOr(choices), report.Suggest(word, choices))
	last := &l.found[len(l.found)-1]
	last.Code = string(code.BadValue)
	last.Hint = consequence
	l.OfferNearest(at, word, choices)
}

// BadValue adds an error for a value, with the reason.
func (l *Findings) BadValue(v tree.Value, reason error) {
	l.Errorf(v.Span(), "%s is not valid: %v", report.Quote(v.Text()), reason)
	l.found[len(l.found)-1].Code = string(code.BadValue)
}

// Add adds the diagnostics of an error, which may be nil.
func (l *Findings) Add(err error) { l.found = append(l.found, diag.From(err)...) }

// Offer attaches a fix, which may be nil, to the latest diagnostic.
func (l *Findings) Offer(fix *diag.Fix) { l.found[len(l.found)-1].Fix = fix }

// OfferNearest attaches the fix from [Nearest] to the latest diagnostic. It does nothing once
// there are more diagnostics than are usually shown.
func (l *Findings) OfferNearest(at diag.Span, word string, choices []string) {
	if len(l.found) <= maxSearches {
		l.Offer(Nearest(at, word, choices))
	}
}

// Err returns the diagnostics as a [diag.List], or nil if there are none.
func (l *Findings) Err() error {
	if l.found == nil {
		return nil
	}
	return l.found
}

const (
	maxListed   = 12  // the most names that Choices lists in full
	maxNear     = 5   // how many names it picks from a longer list
	maxSearches = 100 // as many errors as are usually shown; each search reads every name
)

// Choices lists names for a message. It lists all of them if they are few, and otherwise the names that
// share the longest prefix with word.
func (l *Findings) Choices(word string, names []string) string {
	if len(names) <= maxListed {
		return strings.Join(names, ", ")
	}

	// near holds the best names so far. Each further name joins it, and the worst then leaves.
	near := slices.Clone(names[:maxNear])
	l.searches++
	if l.searches <= maxSearches {
		for _, name := range names[maxNear:] {
			near = append(near, name)
			slices.SortStableFunc(near, func(a, b string) int { return commonPrefix(b, word) - commonPrefix(a, word) })
			near = near[:maxNear]
		}
	}
	return strings.Join(near, ", ") + " and others"
}

// commonPrefix returns the number of bytes at the start of a and b that are the same.
func commonPrefix(a, b string) (length int) {
	for length < len(a) && length < len(b) && a[length] == b[length] {
		length++
	}
	return length
}
