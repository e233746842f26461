// Grecs-lint checks configuration files, and prints them preprocessed or parsed.
// See grecs-lint --help.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/cmd/internal/check"
	"github.com/grecs-go/grecs/cmd/internal/cli"
	"github.com/grecs-go/grecs/cmd/internal/settings"
	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/edit"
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

// A target is a main file, and how it is checked.
type target struct {
	settings.Target
	err error // of its settings
}

func run(args []string) int {
	l := &linter{options: newOptions()}
	if status, done := l.Parse(args); done {
		return status
	}
	if problem := l.check(); problem != "" {
		return l.Misused(problem)
	}
	targets, err := l.targets()
	if errors.As(err, new(cli.UsageError)) {
		return l.Misused(err.Error())
	}
	if l.report(err, ""); err == nil {
		l.files(targets)
	}
	l.printHeld()
	return l.status
}

func (l *linter) files(targets []target) {
	ctx, stop := cli.Context(&targets[0].Loader)
	defer stop()
	if slices.ContainsFunc(targets, func(t target) bool { return t.Fragment != "" }) {
		l.shown = map[string]bool{}
	}
	var trees []*tree.Node
	for _, t := range targets {
		if t.err != nil {
			l.report(t.err, "")
			continue
		}
		if l.fix && !l.mend(ctx, t) {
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

func (l *linter) file(ctx context.Context, t target) *tree.Node {
	load := func(ctx context.Context, loader *grecs.Loader) (*tree.Node, error) {
		if l.preprocess {
			return nil, cli.Preprocess(ctx, loader, t.Main)
		}
		return cli.Parse(ctx, loader, t.Main)
	}
	watching, unreached := t.Watch(ctx)
	root, found := t.Check(watching, load)
	if !check.Failed(found) {
		l.report(unreached(), "")
	}
	l.report(found, t.Loader.Root)
	if !l.preprocess && !l.dumps() && !check.Failed(found) {
		l.show(t.Advice(ctx, t.Main, load, found), t.Loader.Root)
	}
	return root
}

// mend applies the certain fixes, and reports whether there is a file to check afterwards.
func (l *linter) mend(ctx context.Context, t target) bool {
	ctx, loader := t.Reader(ctx)
	loader.Portable, loader.Warn = t.Portable(), func(d diag.Diagnostic) { l.show(diag.List{d}, loader.Root) }
	changes, err := (&edit.Editor{Loader: loader}).Fix(ctx, t.Main)
	l.report(err, loader.Root)
	for _, change := range changes {
		fmt.Fprintln(os.Stderr, "fixed", change.Name)
	}
	if err == nil {
		return true
	}
	info, err := os.Stat(t.System("", t.Main))
	return err == nil && info.Mode().IsRegular()
}
