// Grecs-lint checks configuration files, and prints them preprocessed or parsed.
// See grecs-lint --help.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"

	"github.com/grecs-go/grecs/cmd/internal/cli"
	"github.com/grecs-go/grecs/cmd/internal/target"
	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/editor"
	"github.com/grecs-go/grecs/internal/engine"
	"github.com/grecs-go/grecs/internal/pipeline"
	"github.com/grecs-go/grecs/preproc"
	"github.com/grecs-go/grecs/tree"
)

func main() { os.Exit(run(os.Args[1:])) }

// linter is one run over the files.
type linter struct {
	*options
	held   []finding // for a --format other than text
	status int
	shown  map[string]bool // nil unless fragments may lead to one main file twice
}

func run(args []string) int {
	l := &linter{options: newOptions()}
	if status, done := l.Parse(args); done {
		return status
	}
	if problem := l.check(); problem != "" {
		return l.UsageFailure(problem)
	}
	targets, problems, err := l.targets()
	if errors.As(err, new(cli.UsageError)) {
		return l.UsageFailure(err.Error())
	}
	l.report(err, "")
	if err == nil {
		l.files(targets, problems)
	}
	l.printHeld()
	return l.status
}

func (l *linter) files(targets []target.Target, problems []error) {
	ctx, stop := cli.Context(targets...)
	defer stop()
	if slices.ContainsFunc(targets, func(t target.Target) bool { return t.Fragment != "" }) {
		l.shown = map[string]bool{}
	}
	var trees []*tree.Node
	for i, t := range targets {
		if problems[i] != nil {
			l.report(problems[i], "")
			continue
		}
		if l.fix && !l.applyFixes(ctx, t) {
			continue
		}
		if root := l.file(ctx, t); l.dumps() {
			trees = append(trees, root)
		}
		if ctx.Err() != nil {
			l.status = cli.Failed
			return
		}
	}
	stop()
	if l.dumps() && l.status == cli.OK {
		l.report(l.print(trees), "")
	}
}

func (l *linter) file(ctx context.Context, t target.Target) *tree.Node {
	if l.preprocess {
		l.printPreprocessed(ctx, t)
		return nil
	}
	result := t.Check(ctx)
	if !result.Failed() {
		l.report(t.CheckFragment(result), "")
	}
	l.report(result.All(), t.Request().Root)
	l.show(result.Advice, t.Request().Root)
	return (*tree.Node)(result.Tree)
}

func (l *linter) printPreprocessed(ctx context.Context, t target.Target) {
	request := t.Request()
	request.Goal = engine.Preprocess
	result := pipeline.Run(ctx, request)
	l.report(result.All(), t.Request().Root)
	if !result.Failed() {
		l.report(preproc.Write(os.Stdout, result.Output, request.Language.ExpandOutput != nil && !l.noMarkers), "")
	}
}

// applyFixes applies the certain fixes, and reports whether there is a file to check afterwards.
func (l *linter) applyFixes(ctx context.Context, t target.Target) bool {
	fixer := editor.Editor{Warn: func(d diag.Diagnostic) { l.show(diag.List{d}, "") }}
	changes, err := fixer.Fix(ctx, t.Request())
	l.report(err, t.Request().Root)
	for _, change := range changes {
		fmt.Fprintln(os.Stderr, "fixed", change.Name)
	}
	if err == nil {
		return true
	}
	info, err := os.Stat(t.Path(t.Input.Name))
	return err == nil && info.Mode().IsRegular()
}
