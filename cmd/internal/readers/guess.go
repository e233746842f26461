package readers

import (
	"cmp"
	"context"
	"slices"

	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/code"
	"github.com/grecs-go/grecs/internal/daemon"
	"github.com/grecs-go/grecs/internal/engine"
	"github.com/grecs-go/grecs/internal/lint"
	"github.com/grecs-go/grecs/internal/report"
	"github.com/grecs-go/grecs/internal/schema"
	"github.com/grecs-go/grecs/tree"
)

// infers reports whether the name of the file is all that says which daemon it is for.
func (t Target) infers() bool {
	return t.suggested != nil && t.Daemon == nil && t.options.namesNoKeywords() && !t.options.NoGuess
}

// Guess is Check for the daemon that the name of the file suggests, if none is named.
func (t Target) Guess(ctx context.Context) (Target, *engine.Result) {
	if !t.infers() {
		return t, t.Check(ctx)
	}
	t.Input.RegularOnly = true
	p := findProgram(t.suggested)
	if p == nil || p.isCheap() {
		return t.Best(ctx, candidates(t.suggested, p))
	}
	var guess Target
	var result *engine.Result
	for _, release := range t.suggested.OldestAndNewest() {
		guess = t.As(release)
		result = guess.run(ctx)
		if len(result.Diagnostics) > 0 { // only now does it matter which release is installed
			return t.Best(ctx, candidates(t.suggested, p))
		}
	}
	return guess, result
}

// candidates returns the release of a daemon that is installed, or else the likely ones. p may be nil.
func candidates(d *daemon.Daemon, p *program) []daemon.Release {
	if p != nil && slices.Contains(d.Versions, p.version()) {
		return d.Releases(p.version())
	}
	return d.OldestAndNewest()
}

// Candidates returns the releases to try for a question about a daemon: the installed one, and then the likely ones.
func Candidates(d *daemon.Daemon) []daemon.Release {
	return append(candidates(d, findProgram(d)), d.OldestAndNewest()...)
}

// Best checks the file for some releases. It returns the first that accepts the file, or else the last
// of those that find the fewest errors.
func (t Target) Best(ctx context.Context, releases []daemon.Release) (best Target, result *engine.Result) {
	for _, release := range releases {
		guess := t.As(release)
		next := guess.run(ctx)
		if result == nil || len(report.Errors(next.Diagnostics)) <= len(report.Errors(result.Diagnostics)) {
			best, result = guess, next
		}
		if !result.Failed() {
			break
		}
	}
	return best, result
}

// asWarnings returns diagnostics as warnings, less those that are then waived.
func (t Target) asWarnings(list diag.List) diag.List {
	for i := range list {
		list[i].Severity = diag.Warning
	}
	return slices.DeleteFunc(list, lint.NewWaivers(new(t.Request())).Cover)
}

// isForeign reports whether a tree is plainly for another program: it has several statements, and fewer
// than a quarter of those at its top have a keyword of the daemon's, or a misspelling of one.
func (t Target) isForeign(root *tree.Node) bool {
	if root == nil {
		return false
	}
	request, own := t.Request(), []string{"program"} // that of Mailutils is in no table
	cmp.Or(request.Secrets, request.Schema).Top().Record.Visit(func(record *schema.Record, _ []string) {
		for _, entry := range record.Entries {
			own = append(own, entry.Names...)
		}
	})
	statements, known := slices.Collect(root.Children()), 0
	for _, n := range statements {
		if slices.Contains(own, n.Keyword()) || report.Nearest(n.Keyword(), own) != "" {
			known++
		}
	}
	return 4*known < len(statements) && len(slices.Collect(root.Walk())) >= 3
}

// advice returns, as warnings, what Guess finds beyond the diagnostics that are already known.
func (t Target) advice(ctx context.Context, known diag.List) (advice diag.List) {
	guess, result := t.Guess(ctx)
	if result.Failed() && guess.isForeign((*tree.Node)(result.Parsed)) {
		return nil
	}
	for _, d := range result.Diagnostics {
		isKnown := slices.ContainsFunc(known, func(other diag.Diagnostic) bool {
			return other.Span.Start() == d.Span.Start()
		})
		if isKnown || d.Code == string(code.Unreadable) { // a pipe cannot be read again
			continue
		}
		kind := "a warning"
		if d.Severity == diag.Error {
			kind = "an error"
		}
		d.Message += " (" + kind + " with --daemon=" + guess.String() + ")"
		advice = append(advice, d)
	}
	return t.asWarnings(advice)
}
