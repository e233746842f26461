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

// A writer makes the edits of set, add, unset and apply. It holds the options
// that they share, which say how files are changed.
type writer struct {
	*cli.Command
	read    *cli.ReadFlags
	changer fileedit.Changer
	verbose bool
	create  bool
}

// newWriter returns a writer, and registers its options with c.
func newWriter(c *cli.Command) *writer {
	w := &writer{
		Command: c,
		// Old errors are allowed so that a broken file can be repaired one statement at a time.
		changer: fileedit.Changer{Warn: c.Warn, AllowOldErrors: true, HoldSignals: cli.HoldSignals},
	}

	c.Flags.BoolVarP(&w.changer.DryRun, "dry-run", "n", false,
		"write nothing, and show a unified diff, which does not hide secrets")
	c.Flags.BoolVarP(&w.verbose, "verbose", "v", false, "print 'changed FILE' for each file that changes")
	c.Flags.BoolVar(&w.changer.Strict, "strict", false, "refuse a change that adds a warning")
	w.read = c.ReadFlags()
	w.read.CheckFlags()
	return w
}

// offerCreate registers --create, which every subcommand but unset has.
func (w *writer) offerCreate() {
	w.Flags.BoolVar(&w.create, "create", false, "start from an empty file if FILE does not exist")
}

// resolve returns the way to read the file called name, which need not exist if
// --create is given.
func (w *writer) resolve(options readers.Options, name string) (readers.File, error) {
	f, err := readers.Resolve(options, name)
	offersCreate := w.Flags.Lookup("create") != nil
	if err != nil || !offersCreate {
		return f, err
	}

	f, isNew := f.AsNew()
	if !isNew {
		return f, nil
	}

	// The file does not exist. Suggest --create only if that would help.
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

// write makes edits in each of the files called names, and returns the exit status.
func (w *writer) write(names []string, edits []fileedit.Edit) int {
	if slices.Contains(names, cli.Stdin) {
		return w.UsageFailure("standard input cannot be changed in place; give the name of a file")
	}
	named, editable, err := w.resolveAll(names)
	if err != nil {
		return w.Fail(err)
	}
	ctx, stop := cli.Context(named...)
	defer stop()

	// The includers of a file are found by its identity, which replacing it
	// changes. So they are remembered from the checks, which come before that.
	includersOf := map[string][]readers.File{}
	w.changer.IncluderChecks = func(change fileedit.Change) ([]fileedit.File, error) {
		includers, err := named[0].IncludersOf(change)
		includersOf[change.Name] = includers
		return readers.ForChecks(includers), err
	}

	// The changes are printed from this callback, since a signal that was held
	// during the writes may end the process before Apply returns.
	status := cli.OK
	w.changer.Announce = func(changes []fileedit.Change) {
		var out strings.Builder
		for _, change := range changes {
			noteOtherIncluders(change, includersOf[change.Name], named)
			if w.changer.DryRun {
				out.WriteString(unifiedDiff(change))
			}
			if w.verbose {
				out.WriteString("changed " + change.Name + "\n")
			}
		}
		status = finish(w.Command, out.String(), nil)
	}

	if _, err := w.changer.Apply(ctx, editable, edits); err != nil {
		return w.Fail(err)
	}
	return status
}

// resolveAll returns the way to read each of the files called names, and the same
// files in the form that the changer needs.
func (w *writer) resolveAll(names []string) (named []readers.File, editable []fileedit.File, err error) {
	options, err := w.read.Options()
	if err != nil {
		return nil, nil, err
	}

	for _, name := range names {
		f, err := w.resolve(options, name)
		if err != nil {
			return nil, nil, err
		}
		forEdit, err := f.ForEdit()
		if err != nil {
			return nil, nil, err
		}
		named = append(named, f)
		editable = append(editable, forEdit)
	}
	return named, editable, nil
}

// noteOtherIncluders tells the user if change has landed in a fragment that other
// main files include too. The parameter includers holds all the includers of that
// fragment, and named holds the files on the command line.
func noteOtherIncluders(change fileedit.Change, includers, named []readers.File) {
	if len(includers) == 0 {
		return
	}
	isNamed := map[string]bool{}
	for _, f := range named {
		isNamed[absolute(f.NamedPath())] = true
	}

	// Someone who names the shared fragment itself knows that it is shared.
	fragment := includers[0].NamedPath()
	if isNamed[absolute(fragment)] {
		return
	}

	var others []string
	for _, includer := range includers {
		mainFile := includer.Path(includer.Input.Name)
		if !isNamed[absolute(mainFile)] {
			others = append(others, includer.Shown())
		}
	}
	if len(others) == 0 {
		return
	}

	const mostShown = 5
	if len(others) > mostShown {
		const listed = mostShown - 1 // the last item counts the rest
		others = append(others[:listed], report.Count(len(others)-listed, "other host"))
	}
	fmt.Fprintf(os.Stderr, "%s: note: this file is shared, so the change also applies to %s\n",
		change.Name, report.JoinAnd(others))
}

// absolute returns the absolute form of path.
func absolute(path string) string {
	path, _ = filepath.Abs(path) // the working directory has been found once already
	return path
}

// unifiedDiff returns change in the format of diff -u.
func unifiedDiff(change fileedit.Change) string {
	return edit.Change{Name: change.Name, Before: change.Before, After: change.After}.Diff()
}
