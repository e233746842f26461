package main

import (
	"cmp"
	"encoding/json"
	"fmt"
	"os"
	"slices"

	"github.com/grecs-go/grecs/cmd/internal/cli"
	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/tree"
)

// A finding is a diagnostic, whose file names are those inside root if that is set.
type finding struct {
	diag.Diagnostic
	root string
}

// report shows the diagnostics of err, and lets them decide the status.
func (l *linter) report(err error, root string) {
	list := diag.From(err)
	if report.HasErrors(list) || (l.strict && len(list) > 0) {
		l.status = cli.Failed
	}
	l.show(list, root)
}

func (l *linter) show(list diag.List, root string) {
	list = slices.DeleteFunc(slices.Clone(list), func(d diag.Diagnostic) bool {
		key := root + "\n" + d.Error()
		again := l.shown[key]
		l.shown[key] = true
		return again
	})
	if *l.format == "text" {
		l.Report(list)
		return
	}
	for _, d := range cli.Coded(list) {
		l.held = append(l.held, finding{d, root})
	}
}

func (l *linter) printHeld() {
	out := os.Stdout
	if l.preprocess || l.dumps() {
		out = os.Stderr
	}
	encoder := json.NewEncoder(out)
	encoder.SetIndent("", "  ")
	var err error
	switch *l.format {
	case "json":
		err = encoder.Encode(append([]finding{}, l.held...))
	case "sarif":
		err = encoder.Encode(sarifOf(l.withinSARIFLimit()))
	}
	if err != nil {
		l.status = l.Fail(err)
	}
}

// maxSARIFResults is the most that GitHub takes in one run.
const maxSARIFResults = 25_000

// withinSARIFLimit returns the findings that fit, errors first. The last then says how many do not.
func (l *linter) withinSARIFLimit() []finding {
	if len(l.held) <= maxSARIFResults {
		return l.held
	}
	all := l.held
	slices.SortStableFunc(all, func(a, b finding) int { return cmp.Compare(a.Severity, b.Severity) })
	note := &all[maxSARIFResults-1] // a result needs a place, so it has that of the first that is left out
	note.Message = fmt.Sprintf("%d more findings are left out, to stay within %d results; --format=json has them all",
		len(all)-maxSARIFResults+1, maxSARIFResults)
	note.Code, note.Hint, note.Fix = string(code.Limit), "", nil
	fmt.Fprintln(os.Stderr, "grecs-lint: "+note.Message)
	return all[:maxSARIFResults]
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
		nodes, err = root.Match(l.match)
		if err != nil {
			return err
		}
	}
	format := map[string]tree.Format{"path": tree.Paths, "json": tree.JSON, "conf": tree.Conf}[*l.dump]
	return tree.Printer{Format: format, Locus: l.locus}.Print(os.Stdout, nodes...)
}
