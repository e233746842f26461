package fileedit

import (
	"bytes"
	"cmp"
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

const maxAttempts = 10

// outcome is the changes to write, and the warnings about them.
type outcome struct {
	changes  []Change
	warnings diag.List

	readWarnings diag.List // about the files as they were; these are given even if the change is refused

	release func() // ends the holding of signals; nil if none are held
}

func (o outcome) releaseSignals() {
	if o.release != nil {
		o.release()
	}
}

// A task works out the changes. It reads the files through a snapshot that is new at each attempt.
type task func(*engine.Snapshot) (outcome, error)

// attempt computes the changes and writes them. It locks out other editors of the same files, and starts
// again if another program changes one meanwhile.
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

// try is one attempt, with the directories locked. It returns the directories that the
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
	for _, change := range result.changes {
		err = cmp.Or(err, change.unwritable)
	}
	result.changes = slices.DeleteFunc(result.changes, func(c Change) bool { return bytes.Equal(c.Before, c.After) })
	err = cmp.Or(err, ctx.Err()) // checks that were cut short prove nothing
	if err != nil || e.DryRun {
		return result, dirs, err
	}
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

// inLockOrder gives directories one order for everyone, so that no two editors wait for each other.
func inLockOrder(dirs []string) []string { return slices.Compact(slices.Sorted(slices.Values(dirs))) }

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

func (c Change) warning(message string) diag.Diagnostic {
	return report.Warningf(source.Whole(c.Name), "%s", message)
}

// isAbsent reports whether nothing has a name, not even a dangling link.
func isAbsent(path string) bool {
	_, err := os.Lstat(path)
	return errors.Is(err, fs.ErrNotExist)
}

// realPath returns the regular file that a name leads to, through any links.
func realPath(request engine.Request, name string) (path string, err error) {
	path, err = request.SystemPath(name)
	if absolute, _ := filepath.Abs(path); slices.Contains(request.Unsaved, absolute) && isAbsent(path) {
		if dir, err := resolve(filepath.Dir(path)); err == nil {
			return filepath.Join(dir, filepath.Base(path)), nil
		}
	}
	var info os.FileInfo
	if err == nil {
		info, err = os.Stat(path)
	}
	if err == nil && !info.Mode().IsRegular() {
		err = errors.New("it is not a regular file")
	}
	if err == nil {
		path, err = resolve(path)
	}
	if pathErr, ok := errors.AsType[*os.PathError](err); ok {
		err = pathErr.Err
	}
	if err != nil {
		return "", report.Errorf(request.Whole(name), "cannot edit the file: %w", err)
	}
	return path, nil
}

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
