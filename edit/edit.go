// Package edit changes, formats and compares grecs files, and keeps their comments and layout.
//
// An [Editor] names a statement by its path. In the file
//
//	server web {
//	    port 80; # plain HTTP
//	}
//
// the path .server=web.port is the statement "port" in the block "server" that has
// the tag "web". [Editor.Set] can replace its value, and the comment stays.
// [Format] lays out a whole text, and [Diff] compares the meaning of two trees.
//
// A change touches only the statement that it names, in whichever file holds it.
// Before anything is written, the result is parsed and compared with the change
// that was asked for; then each file is replaced atomically.
package edit

import (
	"cmp"
	"context"

	"github.com/aymanbagabas/go-udiff"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/internal/fileedit"
	"github.com/grecs-go/grecs/internal/load/engine"
	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/internal/model/pathexpr"
	"github.com/grecs-go/grecs/internal/text/lcs"
	"github.com/grecs-go/grecs/internal/text/source"
	"github.com/grecs-go/grecs/tree"
)

// The errors that a caller may want to tell apart with errors.Is.
var (
	// ErrNoMatch means that a path matches nothing, or that a list lacks the item to remove.
	ErrNoMatch = fileedit.ErrNoMatch

	// ErrAmbiguous means that a path matches several statements or blocks where it must match one.
	ErrAmbiguous = fileedit.ErrAmbiguous

	// ErrConflict means that another program changed a file during each attempt to edit it.
	ErrConflict = fileedit.ErrConflict
)

// An Editor changes files. The zero value is ready to use.
type Editor struct {
	// Loader says how files are read: the include path, a root directory, m4. Nil
	// means the zero Loader. It must read grecs or one of its variants, from the
	// operating system's files. Its Warn also receives each warning that a change
	// adds, such as a warning about text that libgrecs refuses.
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

// Values holds the new values of a statement. Make it with [Strings] or [List]; the
// zero value holds none. Each string is data: it is quoted wherever it would
// otherwise be read as anything else.
type Values struct{ values []pathexpr.Value }

// Strings returns one value for each string. Strings("a", "b") is written as in "key a b;".
func Strings(texts ...string) Values { return Values{values: fileedit.Strings(texts...)} }

// List returns one value, the list of the strings. List("a", "b") is written as in "key (a, b);".
func List(texts ...string) Values { return Values{values: fileedit.List(texts...)} }

// Set replaces the values of the statement at path. If there is no such statement,
// it is added to the end of its block, and any missing blocks are created.
//
// The statement may be in file or in a file that it includes. The path is a pattern,
// as for [tree.Node.Match]. The result has one Change for each file that differs.
func (e *Editor) Set(ctx context.Context, file, path string, values Values) ([]Change, error) {
	return e.change(ctx, file, path, values, fileedit.Set)
}

// Add adds one more statement at path, at the end of its block or where Before or After says. With
// no values it adds an empty block, whose tag is the one that path gives. If path ends in
// conditions, as .database[name=wn] does, the new block gets the statements that they name.
func (e *Editor) Add(ctx context.Context, file, path string, values Values) ([]Change, error) {
	return e.change(ctx, file, path, values, fileedit.Add)
}

// AddItems adds each item to the list at path, unless it is there already. A single value
// becomes a list, and a missing statement is created. Comments in the list stay.
func (e *Editor) AddItems(ctx context.Context, file, path string, items ...string) ([]Change, error) {
	return e.change(ctx, file, path, List(items...), fileedit.AddItems)
}

// RemoveItem removes an item from the list at path. Comments in the list stay.
func (e *Editor) RemoveItem(ctx context.Context, file, path, item string) ([]Change, error) {
	return e.RemoveItems(ctx, file, path, item)
}

// RemoveItems is like RemoveItem, but removes several items in one change.
func (e *Editor) RemoveItems(ctx context.Context, file, path string, items ...string) ([]Change, error) {
	return e.change(ctx, file, path, Strings(items...), fileedit.RemoveItems)
}

// Unset removes the statement or block at path. Comments around it stay.
func (e *Editor) Unset(ctx context.Context, file, path string) ([]Change, error) {
	return e.change(ctx, file, path, Values{}, fileedit.Unset)
}

// change makes one edit of the kind op, with the editor's options.
func (e *Editor) change(ctx context.Context, file, path string, values Values, op fileedit.Op) ([]Change, error) {
	edit := fileedit.Edit{
		Op:        op,
		Path:      path,
		Values:    values.values,
		All:       e.All,
		Unique:    e.Unique,
		IfPresent: e.IfPresent,
		Before:    e.Before,
		After:     e.After,
	}
	files := []fileedit.File{{Request: e.request(file)}}
	return changesOf(e.changer().Apply(ctx, files, []fileedit.Edit{edit}))
}

// Fix applies each certain [diag.Fix] to file and to the files that it includes, except a fix that
// would cause a new warning or start a comment. Other mistakes stay, and Fix does not report them:
// load the file again to find them.
func (e *Editor) Fix(ctx context.Context, file string) ([]Change, error) {
	return changesOf(e.changer().Fix(ctx, e.request(file)))
}

// Format formats the text of one file. name is the file name for messages. The result has four
// spaces per level, one statement per line, at most one blank line in a row, and no ';' after '}'.
// Comments, directives, quoting, here-documents, line breaks among a statement's values, the
// encoding and the line ends stay as written. Includes are not followed. A line that seems to
// follow a missing semicolon is not indented, since that would hide the mistake.
//
// It refuses text whose structure depends on macros or on an include.
func Format(name string, src []byte) ([]byte, error) { return new(Editor).FormatText(name, src) }

// FormatText is like the function [Format], but uses the syntax of e.Loader. If Loader.Env is set,
// variable references and $$ lines stay as written. Loader.Warn receives a warning for each line
// that seems to follow a missing semicolon.
func (e *Editor) FormatText(name string, src []byte) ([]byte, error) {
	return e.changer().FormatText(e.request(name), src)
}

// Format formats a file as FormatText does. The result is empty if the
// file is already formatted.
func (e *Editor) Format(ctx context.Context, file string) ([]Change, error) {
	return changesOf(e.changer().Format(ctx, e.request(file)))
}

// loader returns e.Loader, or the zero Loader if that is nil.
func (e *Editor) loader() *grecs.Loader { return cmp.Or(e.Loader, new(grecs.Loader)) }

// request returns the request that loads file as the main file.
func (e *Editor) request(file string) engine.Request {
	request := e.loader().Request()
	request.Name = file
	return request
}

// changer returns the changer that does the editor's work.
func (e *Editor) changer() *fileedit.Changer {
	return &fileedit.Changer{
		Warn:           e.loader().Warn,
		AllowOldErrors: e.AllowOldErrors,
		DryRun:         e.DryRun,
		Tabs:           e.Tabs,
		Align:          e.Align,
		IndentWidth:    e.IndentWidth,
	}
}

// Get returns the strings of every statement below root that pattern matches, in
// order, with lists flattened. For a block, it returns the strings of its tag.
// If nothing matches, the error is [ErrNoMatch].
func Get(root *tree.Node, pattern string) ([]string, error) {
	nodes, err := root.Match(pattern)
	if err != nil {
		return nil, err
	}
	if len(nodes) == 0 {
		return nil, fileedit.NoMatch(root.Span(), pattern)
	}

	var texts []string
	for _, n := range nodes {
		for v := range (*ast.Node)(n).Values().Strings {
			texts = append(texts, v.Text())
		}
	}
	return texts, nil
}

// A Change is the old and the new contents of one file.
type Change struct {
	Name          string // the name of the file
	Before, After []byte // the whole file, in its own encoding

	_ struct{} // so that fields can be added
}

// changesOf converts the results of a changer's method to the public type.
func changesOf(made []fileedit.Change, err error) ([]Change, error) {
	var changes []Change
	for _, c := range made {
		changes = append(changes, Change{Name: c.Name, Before: c.Before, After: c.After})
	}
	return changes, err
}

// Diff returns the change as a unified diff. The diff of a UTF-16 file is in UTF-8.
func (c Change) Diff() string {
	before := readable(c.Before)
	var edits []udiff.Edit
	for _, e := range lcs.LineEdits(before, readable(c.After)) {
		edits = append(edits, udiff.Edit{Start: e.Start, End: e.End, New: e.Text})
	}

	// It fails only on edits that overlap.
	diff, _ := udiff.ToUnified(c.Name, c.Name, before, edits, udiff.DefaultContextLines)
	return diff
}

// readable returns the contents of a file as a diff shows them. UTF-16 is decoded.
// Anything else stays as stored, even a byte-order mark, so that the diff applies to the file.
func readable(raw []byte) string {
	if text, encoding, err := source.Decode(string(raw)); err == nil && encoding != source.UTF8BOM {
		return text
	}
	return string(raw)
}
