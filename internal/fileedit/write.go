package fileedit

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/load/engine"
	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/internal/text/source"
)

// Two things keep a change from overwriting what another program has written.
// Changers lock the directories of their files, and so take turns. Other programs
// know nothing of that lock, so each file is also compared with what was read,
// just before it is replaced. If it differs, the whole work starts again.

// maxAttempts is how often a changer tries before it fails with ErrConflict.
const maxAttempts = 10

// An outcome holds the changes to write, and the warnings about them.
type outcome struct {
	changes  []Change
	warnings diag.List

	readWarnings diag.List // about the files as they were; these are given even if the change is refused

	release func() // ends the holding of signals; nil if none are held
}

// releaseSignals ends the holding of signals, if the attempt got far enough to hold them.
func (o outcome) releaseSignals() {
	if o.release != nil {
		o.release()
	}
}

// A task works out the changes. It reads the files through a snapshot that is new at each attempt.
type task func(*engine.Snapshot) (outcome, error)

// attempt calls work for the changes to the main files in mains, and writes them. It locks out
// other changers of the same files, and starts again if another program changes a file meanwhile.
func (e *Changer) attempt(ctx context.Context, mains []engine.Request, work task) ([]Change, error) {
	var dirs []string
	for _, request := range mains {
		if err := checkEditable(request); err != nil {
			return nil, err
		}
		main, err := realPath(request, request.Name)
		if err != nil {
			return nil, err
		}
		dirs = append(dirs, filepath.Dir(main))
	}
	dirs = inLockOrder(dirs)

	for attempt := 1; ; attempt++ {
		result, needed, err := e.try(ctx, dirs, work)
		if !errors.Is(err, ErrConflict) || attempt == maxAttempts {
			return e.deliver(result, err)
		}
		result.releaseSignals()
		dirs = needed
	}
}

// deliver passes on the warnings and the changes of the last attempt, which has ended with err.
func (e *Changer) deliver(result outcome, err error) ([]Change, error) {
	defer result.releaseSignals()
	if err != nil {
		result.changes = nil
		result.warnings = nil
	}

	warnings := report.Unique(slices.Concat(result.readWarnings, result.warnings))
	if refusal := report.Deliver(warnings, e.Warn); refusal != nil {
		return result.changes, refusal
	}
	if err == nil && e.Announce != nil {
		e.Announce(result.changes)
	}
	return result.changes, err
}

// try makes one attempt, with dirs locked. It also returns the directories that the
// next attempt should lock, which are not known until the files are read.
func (e *Changer) try(ctx context.Context, dirs []string, work task) (outcome, []string, error) {
	if !e.DryRun {
		unlock, err := lock(ctx, dirs)
		if err != nil {
			return outcome{}, nil, err
		}
		defer unlock()
	}

	result, err := work(new(engine.Snapshot))
	if err != nil {
		return result, dirs, err
	}
	for _, change := range result.changes {
		if change.unwritable != nil {
			return result, dirs, change.unwritable
		}
	}
	if err := ctx.Err(); err != nil { // checks that were cut short prove nothing
		return result, dirs, err
	}

	result.changes = slices.DeleteFunc(result.changes, func(c Change) bool { return bytes.Equal(c.Before, c.After) })
	if e.DryRun {
		return result, dirs, nil
	}

	// An included file may be in a directory that is not locked. Locking it
	// here could break the order of the locks, so ask for another attempt.
	needed := slices.Clone(dirs)
	for _, change := range result.changes {
		needed = append(needed, filepath.Dir(change.path))
	}
	needed = inLockOrder(needed)
	if len(needed) > len(dirs) {
		return result, needed, result.changes[0].failure(ErrConflict)
	}

	if e.HoldSignals != nil {
		result.release = e.HoldSignals()
	}
	warnings, err := replaceFiles(result.changes)
	result.warnings = append(result.warnings, warnings...)
	return result, needed, err
}

// inLockOrder returns dirs sorted and without duplicates. With one order for all, no two changers wait for each other.
func inLockOrder(dirs []string) []string { return slices.Compact(slices.Sorted(slices.Values(dirs))) }

// failure returns the error that says that the file is unchanged because of err.
func (c Change) failure(err error) error {
	if pathErr, ok := err.(*os.PathError); ok { //nolint:errorlint // one that is wrapped has been explained
		err = fmt.Errorf("%s: %w", pathErr.Op, pathErr.Err)
	}
	return report.FileErrorf(c.Name, "cannot write the file, which is unchanged: %w", err)
}

// checkCurrent fails if the file no longer holds what the change started from.
func (c Change) checkCurrent() error {
	now, err := os.ReadFile(c.path)
	switch {
	case err == nil && (c.isNew || !bytes.Equal(now, c.Before)):
		return ErrConflict
	case c.isNew && errors.Is(err, fs.ErrNotExist):
		return nil
	}
	return err
}

// warning returns a warning about the changed file as a whole.
func (c Change) warning(message string) diag.Diagnostic {
	return report.Warningf(source.Whole(c.Name), "%s", message)
}

// isAbsent reports whether there is nothing at path, not even a dangling link.
func isAbsent(path string) bool {
	_, err := os.Lstat(path)
	return errors.Is(err, fs.ErrNotExist)
}

// realPath returns the absolute path of the regular file that name leads to, through any links.
// The file need not exist if it is among the request's unsaved files.
func realPath(request engine.Request, name string) (string, error) {
	refuse := func(err error) (string, error) {
		if pathErr, ok := errors.AsType[*os.PathError](err); ok {
			err = pathErr.Err // the diagnostic names the file already
		}
		return "", report.Errorf(request.Whole(name), "cannot edit the file: %w", err)
	}

	// SystemPath gives a path even with an error, which may only mean that the file is absent.
	// For a file that is yet to be saved, only the links in its directory can be followed.
	path, err := request.SystemPath(name)
	absolute, _ := filepath.Abs(path)
	if slices.Contains(request.Unsaved, absolute) && isAbsent(path) {
		if dir, err := resolve(filepath.Dir(path)); err == nil {
			return filepath.Join(dir, filepath.Base(path)), nil
		}
	}
	if err != nil {
		return refuse(err)
	}

	info, err := os.Stat(path)
	if err != nil {
		return refuse(err)
	}
	if !info.Mode().IsRegular() {
		return refuse(errors.New("it is not a regular file"))
	}
	path, err = resolve(path)
	if err != nil {
		return refuse(err)
	}
	return path, nil
}

// resolve returns path as an absolute path without links. It avoids filepath.Abs,
// which would shorten "link/.." before the link is followed.
func resolve(path string) (string, error) {
	if !filepath.IsAbs(path) {
		working, err := os.Getwd()
		if err != nil {
			return "", err
		}
		path = working + string(filepath.Separator) + path
	}
	return filepath.EvalSymlinks(path)
}
