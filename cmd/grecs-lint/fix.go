package main

import (
	"context"
	"fmt"
	"os"

	"github.com/grecs-go/grecs/cmd/internal/cli"
	"github.com/grecs-go/grecs/cmd/internal/readers"
	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/fileedit"
)

// fixAll performs --fix for each of checks, before any of them is run.
func (l *linter) fixAll(ctx context.Context, checks []*check) {
	files := mainFiles(checks)
	for _, c := range checks {
		if c.problem != nil {
			continue
		}
		canCheck := l.applyFixes(ctx, c.files[0])
		if !canCheck {
			c.files = nil
		}
	}

	// The checks must read the fixed files. All files of a run share one snapshot.
	if len(files) > 0 {
		files[0].Forget()
	}
}

// applyFixes applies the certain fixes to f and to the files that it includes.
// It reports whether there is a file to check afterwards.
func (l *linter) applyFixes(ctx context.Context, f readers.File) bool {
	changer := fileedit.Changer{
		Warn:           func(d diag.Diagnostic) { l.show(diag.List{d}, noRoot) },
		IncluderChecks: f.IncluderChecks,
		HoldSignals:    cli.HoldSignals,
		Announce: func(changes []fileedit.Change) {
			for _, change := range changes {
				fmt.Fprintln(os.Stderr, "fixed", change.Name)
			}
		},
	}
	_, err := changer.Fix(ctx, f.Request(), f.OtherRequests()...)
	if err == nil {
		return true
	}
	l.report(err, f.Request().Root)

	// A file that could not be fixed is still checked, unless it is missing or
	// is not a regular file. The error above has said enough about that.
	info, err := os.Stat(f.Path(f.Input.Name))
	return err == nil && info.Mode().IsRegular()
}
