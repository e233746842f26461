// Grecs-lint checks configuration files, and prints them preprocessed or parsed.
// See grecs-lint --help.
package main

import (
	"encoding/json"
	"errors"
	"os"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/cmd/internal/cli"
	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/tree"
)

func main() { os.Exit(run(os.Args[1:])) }

// linter is one run over the files.
type linter struct {
	*options
	loader *grecs.Loader
	held   diag.List // for --format=json
	status int
}

func run(args []string) int {
	opts := newOptions()
	if status, done := opts.Parse(args); done {
		return status
	}
	if problem := opts.check(); problem != "" {
		return opts.Misused(problem)
	}
	l := &linter{options: opts, held: diag.List{}}
	var err error
	if l.loader, err = opts.loader(); errors.As(err, new(usageError)) {
		return opts.Misused(err.Error())
	}
	if l.report(err); err == nil {
		l.loader.Warn = func(d diag.Diagnostic) { l.report(d) }
		l.files()
	}
	if *l.format == "json" {
		l.printHeld()
	}
	return l.status
}

func (l *linter) files() {
	ctx, stop := cli.Context(l.loader)
	defer stop()
	var trees []*tree.Node
	for _, name := range l.Flags.Args() {
		if l.preprocess {
			l.report(cli.Preprocess(ctx, l.loader, name))
		} else {
			root, err := cli.Parse(ctx, l.loader, name)
			l.report(err)
			if l.dumps() {
				trees = append(trees, root)
			}
		}
		if ctx.Err() != nil {
			l.status = cli.Failed
			return
		}
	}
	stop()
	if l.dumps() && l.status == cli.OK {
		l.report(l.print(trees))
	}
}

func (l *linter) print(trees []*tree.Node) error {
	root := trees[0]
	if len(trees) > 1 {
		root = tree.Join(trees...)
	}
	if l.reduce {
		root = tree.Reduce(root)
	}
	if l.sort {
		root = tree.Sort(root, nil)
	}
	nodes := []*tree.Node{root}
	if l.Flags.Changed("match") {
		var err error
		if nodes, err = root.Match(l.match); err != nil {
			return err
		}
	}
	format := map[string]tree.Format{"path": tree.Paths, "json": tree.JSON, "conf": tree.Conf}[*l.dump]
	return tree.Printer{Format: format, Locus: l.locus}.Print(os.Stdout, nodes...)
}

func (l *linter) report(err error) {
	list := diag.From(err)
	for _, d := range list {
		if d.Severity == diag.Error || l.strict {
			l.status = cli.Failed
		}
	}
	if *l.format == "json" {
		l.held = append(l.held, list...)
	} else if err != nil {
		l.Report(err)
	}
}

func (l *linter) printHeld() {
	out := os.Stdout
	if l.preprocess || l.dumps() {
		out = os.Stderr
	}
	encoder := json.NewEncoder(out)
	encoder.SetIndent("", "  ")
	if err := encoder.Encode(l.held); err != nil {
		l.Report(err)
		l.status = cli.Failed
	}
}
