// Package fileedit changes and formats files. Package edit is its public face; the commands call it directly.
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
	Warn func(diag.Diagnostic)

	AllowOldErrors, DryRun bool
	Strict                 bool // refuse a change that adds a warning

	// IncluderChecks, if set, returns the configurations that a changed file is a part of. Each must still pass.
	IncluderChecks func(Change) ([]File, error)
	// HoldSignals, if set, is called before files are replaced. The function that it
	// returns is called once the warnings and the changes have been announced.
	HoldSignals func() (release func())
	// Announce, if set, receives the changes of a call that succeeds. A signal that
	// was held may end the process before that call returns.
	Announce func([]Change)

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

	Origin diag.Span // where a script has it, if it is from one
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

func (e Edit) decider() func(*plan) error {
	switch e.Op {
	case Add:
		return repeatable((*plan).add, e.Unique)
	case AddItems:
		return repeatable((*plan).addItems, true)
	case RemoveItems:
		return repeatable((*plan).removeItems, e.IfPresent)
	case Unset:
		return repeatable((*plan).unset, e.IfPresent)
	default:
		return (*plan).setAndWarn
	}
}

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
