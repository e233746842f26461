package main

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"

	"github.com/grecs-go/grecs/cmd/internal/cli"
	"github.com/grecs-go/grecs/cmd/internal/readers"
	"github.com/grecs-go/grecs/edit"
	"github.com/grecs-go/grecs/internal/fileedit"
	"github.com/grecs-go/grecs/internal/model/report"
)

// A writer is the options that say how files are changed.
type writer struct {
	*cli.Command
	read    *cli.ReadFlags
	changer fileedit.Changer
	verbose bool
	create  bool
}

func newWriter(c *cli.Command) *writer {
	w := &writer{Command: c, changer: fileedit.Changer{Warn: c.Warn, AllowOldErrors: true, HoldSignals: cli.HoldSignals}}
	c.Flags.BoolVarP(&w.changer.DryRun, "dry-run", "n", false,
		"write nothing, and show a unified diff, which does not hide secrets")
	c.Flags.BoolVarP(&w.verbose, "verbose", "v", false, "print 'changed FILE' for each file that changes")
	c.Flags.BoolVar(&w.changer.Strict, "strict", false, "refuse a change that adds a warning")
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
	f, isNew := f.AsNew()
	if !isNew {
		return f, nil
	}

	absent := report.FileErrorf(name, "cannot edit the file: %w", syscall.ENOENT)
	if _, err := os.Stat(filepath.Dir(f.NamedPath())); err != nil {
		absent.Hint = "its directory does not exist; create that first"
		return f, absent
	}
	if _, err := os.Lstat(f.NamedPath()); err == nil {
		absent.Hint = "it is a link to a file that does not exist"
		return f, absent
	}
	if !w.create {
		absent.Hint = "to start a new file, use --create"
		return f, absent
	}
	return f, checkIncluded(f)
}

// checkIncluded refuses to create a file that its main file would not include.
// Such a file is checked only through the main file, so nothing would check it.
func checkIncluded(f readers.File) error {
	if f.Fragment == "" {
		return nil
	}
	ctx, stop := cli.Context(f)
	defer stop()

	result := f.Check(ctx)
	if result.Parsed == nil {
		return nil // the main file cannot be read, which the edit will report
	}
	return readers.CheckFragments(result, f)
}

// write makes the edits to the files, and returns the exit status.
func (w *writer) write(names []string, edits []fileedit.Edit) int {
	if slices.Contains(names, cli.Stdin) {
		return w.UsageFailure("standard input cannot be changed in place; give the name of a file")
	}
	options, err := w.read.Options()
	if err != nil {
		return w.Fail(err)
	}
	files, resolved := make([]fileedit.File, len(names)), make([]readers.File, len(names))
	for i, name := range names {
		resolved[i], err = w.resolve(options, name)
		if err == nil {
			files[i], err = resolved[i].ForEdit()
		}
		if err != nil {
			return w.Fail(err)
		}
	}
	ctx, stop := cli.Context(resolved...)
	defer stop()

	// The hosts of a file are found by its identity, which replacing it changes.
	includersOf := map[string][]readers.File{}
	w.changer.IncluderChecks = func(change fileedit.Change) ([]fileedit.File, error) {
		includers, err := resolved[0].IncludersOf(change)
		includersOf[change.Name] = includers
		return readers.ForChecks(includers), err
	}

	status := cli.OK
	w.changer.Announce = func(changes []fileedit.Change) {
		var out strings.Builder
		for _, change := range changes {
			noteOtherIncluders(change, includersOf[change.Name], resolved)
			if w.changer.DryRun {
				out.WriteString(unifiedDiff(change))
			}
			if w.verbose {
				out.WriteString("changed " + change.Name + "\n")
			}
		}
		status = finish(w.Command, out.String(), nil)
	}
	if _, err := w.changer.Apply(ctx, files, edits); err != nil {
		return w.Fail(err)
	}
	return status
}

// noteOtherIncluders tells the user if a change has landed in an included file that
// other hosts share. Someone who names a shared file knows that already.
func noteOtherIncluders(change fileedit.Change, includers, named []readers.File) {
	if len(includers) == 0 {
		return
	}
	isNamed := map[string]bool{}
	for _, f := range named {
		isNamed[absolute(f.NamedPath())] = true
	}
	if isNamed[absolute(includers[0].NamedPath())] {
		return
	}

	var others []string
	for _, includer := range includers {
		if !isNamed[absolute(includer.Path(includer.Input.Name))] {
			others = append(others, includer.Shown())
		}
	}
	const mostShown = 5
	if len(others) > mostShown {
		others = append(others[:mostShown-1], report.Count(len(others)-mostShown+1, "other host"))
	}
	if len(others) > 0 {
		fmt.Fprintf(os.Stderr, "%s: note: this file is shared, so the change also applies to %s\n",
			change.Name, report.JoinAnd(others))
	}
}

func absolute(path string) string {
	path, _ = filepath.Abs(path) // the working directory has been found once already
	return path
}

func unifiedDiff(c fileedit.Change) string {
	return edit.Change{Name: c.Name, Before: c.Before, After: c.After}.Diff()
}
