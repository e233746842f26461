package main

import (
	"cmp"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"

	"github.com/grecs-go/grecs/cmd/internal/cli"
	"github.com/grecs-go/grecs/cmd/internal/readers"
	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/edit"
	"github.com/grecs-go/grecs/internal/editor"
	"github.com/grecs-go/grecs/internal/source"
)

// A writer is the options that say how files are changed.
type writer struct {
	*cli.Command
	read    *cli.ReadFlags
	editor  editor.Editor
	verbose bool
	create  bool
}

func newWriter(c *cli.Command) *writer {
	w := &writer{Command: c, editor: editor.Editor{Warn: c.Warn, AllowOldErrors: true, HoldSignals: cli.HoldSignals}}
	c.Flags.BoolVarP(&w.editor.DryRun, "dry-run", "n", false, "show a unified diff, and write nothing")
	c.Flags.BoolVarP(&w.verbose, "verbose", "v", false, "print 'changed FILE' for each file that changes")
	c.Flags.BoolVar(&w.editor.Strict, "strict", false, "refuse a change that adds a warning")
	w.read = c.ReadFlags()
	w.read.CheckFlags()
	return w
}

// offerCreate adds --create.
func (w *writer) offerCreate() {
	w.Flags.BoolVar(&w.create, "create", false, "start from an empty file if FILE does not exist")
}

// resolve returns the way to read a file, which need not exist if --create is given.
func (w *writer) resolve(options readers.Options, name string) (readers.File, error) {
	f, err := readers.Resolve(options, name)
	if err != nil || w.Flags.Lookup("create") == nil {
		return f, err
	}
	path, err := filepath.Abs(cmp.Or(f.Fragment, f.Path(f.Input.Name)))
	if _, absent := os.Lstat(path); err != nil || !errors.Is(absent, fs.ErrNotExist) {
		return f, err
	}
	d := diag.Errorf(diag.Span(source.Whole(name)), "cannot edit the file: %w", syscall.ENOENT)
	switch _, noDir := os.Stat(filepath.Dir(path)); {
	case noDir != nil:
		d.Hint = "its directory does not exist; create that first"
	case !w.create:
		d.Hint = "to start a new file, use --create"
	default:
		f.Input.Unsaved = []string{path}
		return f, nil
	}
	return f, d
}

// write makes the edits to the files, and returns the exit status.
func (w *writer) write(names []string, edits []editor.Edit) int {
	if slices.Contains(names, cli.Stdin) {
		return w.UsageFailure("standard input cannot be changed in place; give the name of a file")
	}
	options, err := w.read.Options()
	if err != nil {
		return w.Fail(err)
	}
	files, resolved := make([]editor.File, len(names)), make([]readers.File, len(names))
	for i, name := range names {
		resolved[i], err = w.resolve(options, name)
		if err == nil {
			files[i], err = resolved[i].ForEditor()
		}
		if err != nil {
			return w.Fail(err)
		}
	}
	ctx, stop := cli.Context(resolved...)
	defer stop()
	w.editor.ReadersOf = resolved[0].ReadersOf
	changes, err := w.editor.Apply(ctx, files, edits)
	var out strings.Builder
	for _, change := range changes {
		if w.editor.DryRun {
			out.WriteString(unifiedDiff(change))
		}
		if w.verbose {
			out.WriteString("changed " + change.Name + "\n")
		}
	}
	return finish(w.Command, out.String(), err)
}

func unifiedDiff(c editor.Change) string {
	return edit.Change{Name: c.Name, Before: c.Before, After: c.After}.Diff()
}
