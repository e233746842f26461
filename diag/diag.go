// Package diag describes mistakes in a configuration: where they are, what is
// wrong and how to fix it.
//
// A load that fails returns a [List]. Its text has one line for each [Diagnostic]:
//
//	app.conf:1.14: '?' is not allowed in an unquoted value
//
// [Print] adds the source line, the chain of includes and the hint. To handle the diagnostics yourself,
// get them from the error with [From]. To report a mistake from a hook, return the result of [Errorf]
// or [Warningf], with the [Span] of the node or value that is wrong.
package diag

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// Severity says whether a diagnostic makes a load fail.
type Severity int

// An Error makes a load fail; a Warning does not.
const (
	Error Severity = iota
	Warning
)

// String returns "error" or "warning".
func (s Severity) String() string {
	if s == Warning {
		return "warning"
	}
	return "error"
}

// A Diagnostic is one mistake. It is also an error, so that a hook can return it.
type Diagnostic struct {
	Severity Severity
	Span     Span   // where the mistake is; the zero Span if that is not known
	Message  string // what is wrong, without the position
	Hint     string // a likely fix, or ""
	Cause    error  // what errors.Is sees, such as fs.ErrNotExist; may be nil

	// Code is a short, stable name for the kind of mistake, such as "missing-semicolon".
	// docs/codes.md lists them. A hook may leave it empty.
	Code string

	// Fix, if set, is an edit that would fix the mistake.
	Fix *Fix
}

// A Fix replaces some text of a file.
type Fix struct {
	Span    Span   // the text to replace; an empty Span is the place at which to insert
	Text    string // the new text, with "\n" for any line end
	Certain bool   // the fix is not a guess, so it may be applied without asking
}

// Errorf returns an error at a position. As with fmt.Errorf, %w wraps an error.
func Errorf(at Span, format string, args ...any) Diagnostic {
	err := fmt.Errorf(format, args...)
	d := Diagnostic{Span: at, Message: err.Error(), Cause: errors.Unwrap(err)}
	if _, wrapsSeveral := err.(interface{ Unwrap() []error }); wrapsSeveral {
		d.Cause = err
	}
	return d
}

// Warningf is like [Errorf], but returns a warning.
func Warningf(at Span, format string, args ...any) Diagnostic {
	d := Errorf(at, format, args...)
	d.Severity = Warning
	return d
}

// Error returns one line, "position: message" or "position: warning: message", with
// control characters escaped.
func (d Diagnostic) Error() string { return d.heading(palette{}) }

// Unwrap returns d.Cause.
func (d Diagnostic) Unwrap() error { return d.Cause }

// A List holds every diagnostic of one load, warnings too, in reading order.
type List []Diagnostic

// Error returns one line for each diagnostic.
func (l List) Error() string {
	lines := make([]string, len(l))
	for i, d := range l {
		lines[i] = d.Error()
	}
	return strings.Join(lines, "\n")
}

// Unwrap lets errors.Is and errors.As see each diagnostic and its cause.
func (l List) Unwrap() []error {
	errs := make([]error, len(l))
	for i, d := range l {
		errs[i] = d
	}
	return errs
}

// As makes errors.As find the first error, and not a warning that comes before it.
func (l List) As(target any) bool {
	result, ok := target.(*Diagnostic)
	if !ok {
		return false
	}

	i := slices.IndexFunc(l, func(d Diagnostic) bool { return d.Severity == Error })
	if i < 0 {
		return false
	}
	*result = l[i]
	return true
}

// From returns the diagnostics that err holds, however it is wrapped or joined.
// Any other error becomes a diagnostic with no position; nil gives nil.
func From(err error) List {
	switch e := err.(type) { //nolint:errorlint // this is the walk that errors.As would cut short
	case nil:
		return nil
	case Diagnostic:
		return List{e}
	case *Diagnostic:
		return List{*e}
	case interface{ Unwrap() []error }:
		// fmt.Errorf with several %w makes one message of its own, unlike errors.Join.
		// Keep that message whole, unless a diagnostic would be lost.
		joined := errors.Join(e.Unwrap()...)
		if joined != nil && !errors.As(joined, new(Diagnostic)) && joined.Error() != err.Error() {
			return List{{Message: err.Error(), Cause: err}}
		}

		var list List
		for _, inner := range e.Unwrap() {
			list = append(list, From(inner)...)
		}
		return list
	}

	if errors.As(err, new(Diagnostic)) {
		return From(errors.Unwrap(err))
	}
	return List{{Message: err.Error(), Cause: err}}
}
