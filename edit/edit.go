// Package edit changes, formats and compares grecs files, and keeps their comments and layout.
//
// A change touches only the statement that it names, in whichever file holds it.
// Before anything is written, the result is parsed and compared with the change
// that was asked for; then each file is replaced atomically.
package edit

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/ast"
	"github.com/grecs-go/grecs/internal/code"
	"github.com/grecs-go/grecs/internal/engine"
	"github.com/grecs-go/grecs/internal/pathexpr"
	"github.com/grecs-go/grecs/internal/report"
	"github.com/grecs-go/grecs/internal/source"
	"github.com/grecs-go/grecs/tree"
)

// The errors that a caller may want to tell apart with errors.Is.
var (
	ErrNoMatch   = errors.New("nothing matches")
	ErrAmbiguous = errors.New("matches more than once")
	ErrConflict  = errors.New("another program keeps changing it")
)

// An Editor changes files. The zero value is ready to use.
type Editor struct {
	// Loader says how files are read: the include path, a root directory, m4. Nil
	// means the zero Loader. It must read grecs or one of its variants, from the operating
	// system's files.
	// Its Warn also receives a warning if a change introduces something that libgrecs refuses.
	Loader *grecs.Loader

	// All lets a path match several statements or blocks, and changes each.
	All bool

	// AllowOldErrors refuses a change only if it adds to the errors that the Loader's
	// checks find. Without it, the changed files must pass those checks.
	AllowOldErrors bool

	// DryRun returns the changes without writing them.
	DryRun bool

	// Unique keeps Add from adding a statement or a block that is there already.
	Unique bool

	// Before or After, if set, is the path of a statement or block. A new statement goes before or
	// after it, instead of at the end of the block. The comments directly above a statement stay with
	// it.
	Before, After string

	// IfPresent lets Unset and RemoveItems succeed if there is nothing to remove. It refuses
	// a removal after which the same path would match something else.
	IfPresent bool

	// Tabs and Align change the layout of Format and FormatText. Tabs indents with tabs. Align lines
	// up the values and comments of consecutive statements.
	Tabs, Align bool

	// IndentWidth is the number of spaces by which Format and FormatText indent each
	// level, unless Tabs is set. The default is 4.
	IndentWidth int
}

// Values holds the new values of a statement. Each string is data: it is quoted
// wherever it would otherwise be read as anything else.
type Values struct{ values []pathexpr.Value }

// Strings returns one value for each string.
func Strings(texts ...string) Values {
	values := make([]pathexpr.Value, len(texts))
	for i, text := range texts {
		values[i].Text = text
	}
	return Values{values}
}

// List returns one value, the list of the strings.
func List(texts ...string) Values {
	return Values{[]pathexpr.Value{{List: true, Items: Strings(texts...).values}}}
}

// Set gives the statement at path these values. If there is none, it is added to
// the end of its block, and any missing blocks are created.
//
// The path is a pattern, as for [tree.Node.Match]. The result has one Change for each
// file that differs.
func (e *Editor) Set(ctx context.Context, file, path string, values Values) ([]Change, error) {
	return e.change(ctx, file, path, values, (*plan).setAndWarn)
}

// Add adds one more statement at path, at the end of its block or where Before or After says. With
// no values it adds an empty block, whose tag is the one that path gives. If path ends in
// conditions, as .database[name=wn] does, the new block gets the statements that they name.
func (e *Editor) Add(ctx context.Context, file, path string, values Values) ([]Change, error) {
	return e.change(ctx, file, path, values, repeatable((*plan).add, e.Unique))
}

// AddItems adds each item to the list at path, unless it is there already. A single value
// becomes a list, and a missing statement is created. Comments in the list stay.
func (e *Editor) AddItems(ctx context.Context, file, path string, items ...string) ([]Change, error) {
	return e.change(ctx, file, path, List(items...), repeatable((*plan).addItems, true))
}

// RemoveItem removes an item from the list at path. Comments in the list stay.
func (e *Editor) RemoveItem(ctx context.Context, file, path, item string) ([]Change, error) {
	return e.RemoveItems(ctx, file, path, item)
}

// RemoveItems is like RemoveItem, but removes several items in one change.
func (e *Editor) RemoveItems(ctx context.Context, file, path string, items ...string) ([]Change, error) {
	return e.change(ctx, file, path, Strings(items...), repeatable((*plan).removeItems, e.IfPresent))
}

// Unset removes the statement or block at path. Comments around it stay.
func (e *Editor) Unset(ctx context.Context, file, path string) ([]Change, error) {
	return e.change(ctx, file, path, Values{}, repeatable((*plan).unset, e.IfPresent))
}

func (e *Editor) change(
	ctx context.Context, file, path string, values Values, decide func(*plan) error,
) ([]Change, error) {
	steps, err := parsePath(path)
	if err != nil {
		return nil, err
	}
	anchor, err := e.anchor()
	if err != nil {
		return nil, err
	}
	run := func(request engine.Request) (result outcome, read bool, err error) {
		doc, err := readDocument(ctx, request)
		if err != nil {
			return result, false, err
		}
		p := &plan{
			document: doc, editor: e, path: path, steps: steps, anchor: anchor,
			values: values.values, units: map[*source.File]string{},
		}
		if err = decide(p); err == nil {
			result, err = p.changes(ctx)
		}
		result.readWarnings = doc.reading.Diagnostics
		return result, true, err
	}
	return e.attempt(ctx, file, func(request engine.Request) (outcome, error) {
		result, read, err := run(request)
		if !request.Filter.Restricted || (read && !errors.Is(err, errMacroLine)) {
			return result, err
		}
		// Nobody asked for m4 by name, so it must not prevent an edit that is possible
		// without it. The edit may be the one that closes a bracket.
		request.SimulateM4 = true
		plain, _, plainErr := run(request)
		if plainErr != nil || slices.ContainsFunc(plain.readWarnings, func(d diag.Diagnostic) bool {
			return d.Code == string(code.Macro)
		}) {
			return result, err
		}
		return plain, nil
	})
}

func parsePath(path string) ([]pathexpr.Step, error) {
	steps, err := pathexpr.Parse(path)
	if err == nil && len(steps) == 0 {
		err = fmt.Errorf("the path %s names no statement", report.Quote(path))
	}
	return steps, err
}

// Get returns the strings of every statement that a pattern matches, in order, with
// lists flattened. For a block, it returns the strings of its tag.
func Get(root *tree.Node, pattern string) ([]string, error) {
	nodes, err := root.Match(pattern)
	if err != nil {
		return nil, err
	}
	if len(nodes) == 0 {
		return nil, noMatch(root.Span(), pattern)
	}
	var texts []string
	for _, n := range nodes {
		for v := range (*ast.Node)(n).Values().Strings {
			texts = append(texts, v.Text())
		}
	}
	return texts, nil
}

func noMatch(file diag.Span, path string) error {
	d := diag.Errorf(file, "%w %s", ErrNoMatch, report.Truncate(path))
	if strings.Contains(path, "=") && !strings.Contains(path, "]") {
		d.Hint = dottedTagHint
	}
	return d
}
