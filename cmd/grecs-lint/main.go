// Grecs-lint checks configuration files, and prints them preprocessed or parsed.
// See grecs-lint --help.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"

	"github.com/grecs-go/grecs/cmd/internal/cli"
	"github.com/grecs-go/grecs/cmd/internal/readers"
	"github.com/grecs-go/grecs/cmd/internal/settings"
	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/fileedit"
	"github.com/grecs-go/grecs/internal/model/code"
)

func main() { os.Exit(run(os.Args[1:])) }

// linter is one run over the files.
type linter struct {
	*options
	held   []finding // for a --format other than text
	status int
	shown  map[string]bool // several files may lead to one main file, or have the same settings
}

func run(args []string) int {
	l := &linter{options: newOptions(), shown: map[string]bool{}}
	if status, done := l.Parse(args); done {
		return status
	}
	if l.Flags.Changed("explain") {
		return l.explainCode()
	}
	if problem := l.check(); problem != "" {
		return l.UsageFailure(problem)
	}
	checks, err := l.checks()
	if errors.As(err, new(cli.UsageError)) {
		return l.UsageFailure(err.Error())
	}
	l.report(err, "")
	if err == nil {
		l.runChecks(checks)
	}
	l.printHeld()
	return l.status
}

func (l *linter) explainCode() int {
	description, err := settings.CodeNamed(l.explain)
	if err == nil && l.Flags.NArg() > 0 {
		err = errors.New("it takes no file")
	}
	if err != nil {
		return l.UsageFailure("--explain: " + err.Error())
	}
	fmt.Printf("%s: %s\n\n%s\n", description.Code, description.Summary, code.Explain(l.explain).Text())
	return cli.OK
}

// applyFixes applies the certain fixes, and reports whether there is a file to check afterwards.
func (l *linter) applyFixes(ctx context.Context, f readers.File) bool {
	fixer := fileedit.Changer{
		Warn: func(d diag.Diagnostic) { l.show(diag.List{d}, "") }, IncluderChecks: f.IncluderChecks, HoldSignals: cli.HoldSignals,
		Announce: func(changes []fileedit.Change) {
			for _, change := range changes {
				fmt.Fprintln(os.Stderr, "fixed", change.Name)
			}
		},
	}
	_, err := fixer.Fix(ctx, f.Request(), f.OtherRequests()...)
	l.report(err, f.Request().Root)
	if err == nil {
		return true
	}
	info, err := os.Stat(f.Path(f.Input.Name))
	return err == nil && info.Mode().IsRegular()
}
