// Package fileedit changes and formats files. Package edit is its public face; the commands call it directly.
//
// An [Edit] says what the user wants, such as "set .server=web.port to 8080" in
//
//	server web {
//	    port 80; # plain HTTP
//	}
//
// It goes through these stages:
//
//  1. The files are loaded with their tokens. The result is a [Reading].
//  2. A plan decides what happens to the tree: which nodes are its targets, and
//     what is done to them (plan.go, place.go, items.go).
//  3. The plan becomes splices. A [Splice] replaces one range of one file, here
//     "80", so that comments and layout stay (layout.go, itemlayout.go). The
//     splices of a file make its [Change].
//  4. The files are loaded again, with the changes in memory. [Verify] compares
//     the result with the tree that the plan expects (verify.go, expected.go).
//  5. After the last edit, the checks of the configuration judge the result (check.go).
//  6. Each changed file is replaced atomically (write.go).
//
// Fixing (fix.go) and formatting (format.go) work out their changes in other
// ways, but they too verify them before they write. A [Changer] does all three.
package fileedit

import (
	"errors"
	"fmt"
	"strings"

	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/model/pathexpr"
	"github.com/grecs-go/grecs/internal/model/report"
)

// The errors that package edit exports.
var (
	ErrNoMatch   = errors.New("nothing matches")
	ErrAmbiguous = errors.New("matches more than once")
	ErrConflict  = errors.New("another program keeps changing it")
)

// A Changer changes files. edit.Editor documents the fields that the two share.
type Changer struct {
	// Warn, if set, receives each warning.
	Warn func(diag.Diagnostic)

	AllowOldErrors bool // refuse a change only for the errors that it adds
	DryRun         bool // return the changes without writing them
	Strict         bool // refuse a change that adds a warning

	// IncluderChecks, if set, returns the configurations that a changed file is a part of. Each must still pass.
	IncluderChecks func(Change) ([]File, error)

	// HoldSignals, if set, is called before files are replaced. The function that it
	// returns is called once the warnings and the changes have been announced.
	HoldSignals func() (release func())

	// Announce, if set, receives the changes of a call that succeeds. A signal that
	// was held may end the process before that call returns.
	Announce func([]Change)

	// These fields choose the layout of Format and FormatText.
	Tabs, Align bool
	IndentWidth int
}

// An Edit is one change to a configuration. edit.Editor documents its options.
type Edit struct {
	Op     Op
	Path   string
	Values []pathexpr.Value

	All, Unique, IfPresent bool
	Before, After          string

	Origin diag.Span // the edit's line in a script; invalid if it is not from a script
}

// An Op is a kind of edit.
type Op uint8

// The kinds, each named after the method of edit.Editor that makes it.
const (
	Set Op = iota
	Add
	AddItems
	RemoveItems
	Unset
)

// Strings returns one value for each string.
func Strings(texts ...string) []pathexpr.Value {
	values := make([]pathexpr.Value, len(texts))
	for i, text := range texts {
		values[i].Text = text
	}
	return values
}

// List returns one value, the list of the strings.
func List(texts ...string) []pathexpr.Value {
	return []pathexpr.Value{{List: true, Items: Strings(texts...)}}
}

// parsePath returns the steps of path, of which there must be at least one.
func parsePath(path string) ([]pathexpr.Step, error) {
	steps, err := pathexpr.Parse(path)
	if err == nil && len(steps) == 0 {
		err = fmt.Errorf("the path %s names no statement", report.Quote(path))
	}
	return steps, err
}

// NoMatch returns the error for a path that matches nothing in a file. The
// message shows the path, so pass one that may hold a secret through ShownPath.
func NoMatch(file diag.Span, path string) error {
	d := diag.Errorf(file, "%w %s", ErrNoMatch, report.Truncate(path))
	if strings.Contains(path, "=") && !strings.Contains(path, "]") {
		d.Hint = dottedTagHint
	}
	return d
}

// noMatch is NoMatch for the path of the plan's edit or of its anchor.
func (p *plan) noMatch(path string) error {
	return NoMatch(diag.Span(p.root.Span()), ShownPath(p.request, path))
}
