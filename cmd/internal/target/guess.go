package target

import (
	"context"
	"slices"

	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/code"
	"github.com/grecs-go/grecs/internal/daemon"
	"github.com/grecs-go/grecs/internal/engine"
	"github.com/grecs-go/grecs/internal/lint"
	"github.com/grecs-go/grecs/internal/report"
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
	return t.Best(ctx, t.suggested)
}

// Best checks the file for the likely releases of a daemon. It returns the first that accepts it, or
// else the latest of those that find the fewest errors.
func (t Target) Best(ctx context.Context, d *daemon.Daemon) (best Target, result *engine.Result) {
	for _, release := range d.Likely() {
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

// advice returns, as warnings, what Guess finds beyond the diagnostics that are already known.
func (t Target) advice(ctx context.Context, known diag.List) (advice diag.List) {
	guess, result := t.Guess(ctx)
	waivers := lint.NewWaivers(new(t.Request()))
	for _, d := range result.Diagnostics {
		isKnown := slices.ContainsFunc(known, func(other diag.Diagnostic) bool {
			return other.Span.Start() == d.Span.Start()
		})
		if isKnown || d.Code == string(code.Unreadable) || waivers.Cover(d) { // a pipe cannot be read again
			continue
		}
		kind := "a warning"
		if d.Severity == diag.Error {
			kind = "an error"
		}
		d.Severity, d.Message = diag.Warning, d.Message+" ("+kind+" with --daemon="+guess.String()+")"
		advice = append(advice, d)
	}
	return advice
}
