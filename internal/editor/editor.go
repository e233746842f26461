// Package editor changes and formats files. Package edit is its public face; the commands call it directly.
package editor

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/code"
	"github.com/grecs-go/grecs/internal/engine"
	"github.com/grecs-go/grecs/internal/pathexpr"
	"github.com/grecs-go/grecs/internal/report"
	"github.com/grecs-go/grecs/internal/source"
)

// The errors that package edit exports.
var (
	ErrNoMatch   = errors.New("nothing matches")
	ErrAmbiguous = errors.New("matches more than once")
	ErrConflict  = errors.New("another program keeps changing it")
)

// An Editor changes files. edit.Editor documents the fields that the two share.
type Editor struct {
	Warn func(diag.Diagnostic)

	AllowOldErrors, DryRun bool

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

// Apply makes an edit to the main file of a request, or to a file that it includes.
func (e *Editor) Apply(ctx context.Context, request engine.Request, edit Edit) ([]Change, error) {
	steps, err := parsePath(edit.Path)
	if err != nil {
		return nil, err
	}
	anchor, err := edit.anchor()
	if err != nil {
		return nil, err
	}
	run := func(request engine.Request) (result outcome, read bool, err error) {
		doc, err := readDocument(ctx, request)
		if err != nil {
			return result, false, err
		}
		p := &plan{
			document: doc, editor: e, edit: edit, steps: steps, anchor: anchor,
			values: edit.Values, units: map[*source.File]string{},
		}
		if err = edit.decider()(p); err == nil {
			result, err = p.changes(ctx)
		}
		result.readWarnings = doc.reading.Diagnostics
		return result, true, err
	}
	return e.attempt(ctx, request, func() (outcome, error) {
		result, read, err := run(request)
		if !request.Filter.Restricted || (read && !errors.Is(err, errMacroLine)) {
			return result, err
		}
		// Nobody asked for m4 by name, so it must not prevent an edit that is possible
		// without it. The edit may be the one that closes a bracket.
		simulated := request
		simulated.SimulateM4 = true
		plain, _, plainErr := run(simulated)
		if plainErr != nil || slices.ContainsFunc(plain.readWarnings, isAboutMacro) {
			return result, err
		}
		return plain, nil
	})
}

func isAboutMacro(d diag.Diagnostic) bool { return d.Code == string(code.Macro) }

func parsePath(path string) ([]pathexpr.Step, error) {
	steps, err := pathexpr.Parse(path)
	if err == nil && len(steps) == 0 {
		err = fmt.Errorf("the path %s names no statement", report.Quote(path))
	}
	return steps, err
}

// NoMatch returns the error for a path that matches nothing in a file.
func NoMatch(file diag.Span, path string) error {
	d := diag.Errorf(file, "%w %s", ErrNoMatch, report.Truncate(path))
	if strings.Contains(path, "=") && !strings.Contains(path, "]") {
		d.Hint = dottedTagHint
	}
	return d
}
