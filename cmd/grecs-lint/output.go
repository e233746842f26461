package main

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/grecs-go/grecs/cmd/internal/cli"
	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/internal/text/m4"
	"github.com/grecs-go/grecs/tree"
)

// A finding is a diagnostic that is held for --format=json or sarif.
type finding struct {
	diag.Diagnostic
	// root is the directory that the diagnostic's file names are inside, or noRoot.
	root string
}

// noRoot is the root of a diagnostic whose file names need no directory before them.
const noRoot = ""

// report shows the diagnostics of err, which may be nil, and lets them decide the
// exit status. Their file names are inside root.
func (l *linter) report(err error, root string) {
	list := diag.From(err)
	if report.HasErrors(list) || (l.strict && len(list) > 0) {
		l.status = cli.Failed
	}
	l.show(list, root)
}

// show prints or holds each diagnostic in list that has not been shown yet.
// Unlike report, it leaves the exit status alone.
func (l *linter) show(list diag.List, root string) {
	var unseen diag.List
	for _, d := range list {
		key := root + "\n" + d.Error()
		if !l.shown[key] {
			l.shown[key] = true
			unseen = append(unseen, d)
		}
	}

	if *l.format == "text" {
		l.Report(unseen)
		return
	}
	for _, d := range cli.Coded(unseen) {
		l.held = append(l.held, finding{Diagnostic: d, root: root})
	}
}

// printHeld prints the held findings as one JSON document. It prints nothing for --format=text.
func (l *linter) printHeld() {
	out := os.Stdout
	if l.printsContents() {
		out = os.Stderr
	}
	encoder := json.NewEncoder(out)
	encoder.SetIndent("", "  ")

	var err error
	switch *l.format {
	case "json":
		err = encoder.Encode(append([]finding{}, l.held...)) // no findings give [], and not null
	case "sarif":
		err = encoder.Encode(sarifOf(l.withinSARIFLimit()))
	}
	if err != nil {
		l.status = l.Fail(err)
	}
}

// maxSARIFResults is the most results that GitHub takes in one run.
const maxSARIFResults = 25_000

// withinSARIFLimit returns as many of the held findings as fit in a SARIF run.
// If not all fit, errors come first, and the last result says how many are left out.
func (l *linter) withinSARIFLimit() []finding {
	if len(l.held) <= maxSARIFResults {
		return l.held
	}
	slices.SortStableFunc(l.held, func(a, b finding) int { return cmp.Compare(a.Severity, b.Severity) })
	kept := l.held[:maxSARIFResults]

	// A result needs a position, so the note overwrites a finding and keeps its position.
	leftOut := len(l.held) - len(kept) + 1
	note := &kept[len(kept)-1]
	note.Message = fmt.Sprintf("%d more findings are left out, to stay within %d results; --format=json has them all",
		leftOut, maxSARIFResults)
	note.Code = string(code.Limit)
	note.Hint = ""
	note.Fix = nil

	fmt.Fprintln(os.Stderr, "grecs-lint: "+note.Message)
	return kept
}

// dumpFormats maps each value of --dump to its format. An implied dump has no
// value, and gets the zero Format.
var dumpFormats = map[string]tree.Format{"path": tree.Paths, "json": tree.JSON, "conf": tree.Conf}

// printTrees dumps trees as if they were one file, shaped by --reduce, --sort and --match.
func (l *linter) printTrees(trees []*tree.Node) error {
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

	printer := tree.Printer{Format: dumpFormats[*l.dump], Locus: l.locus}
	if printer.Format != tree.Conf || !l.quotesForM4 {
		return printer.Print(l.contents, nodes...)
	}

	var text strings.Builder
	if err := printer.Print(&text, nodes...); err != nil {
		return err
	}
	protected := m4.Protect(text.String())
	for t := range m4.Brackets.Tokens(protected) {
		if t.Kind == m4.Unclosed {
			return errors.New("a value has a '[' that is never closed, which cannot be quoted for dicod's m4")
		}
	}
	_, err := io.WriteString(l.contents, protected)
	return err
}
