package target

import (
	"context"
	"path/filepath"
	"slices"

	"github.com/grecs-go/grecs/cmd/internal/catalog"
	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/code"
	"github.com/grecs-go/grecs/internal/engine"
	"github.com/grecs-go/grecs/internal/lint"
	"github.com/grecs-go/grecs/internal/report"
)

// guessDaemons returns a target for each daemon whose main file has this name.
func (t Target) guessDaemons(o Options) (guesses []Target) {
	if !slices.Contains([]string{"", "grecs", "grecs-2024"}, o.Syntax) {
		return nil
	}
	for _, daemon := range catalog.Daemons() {
		if guess := t; daemon.File == filepath.Base(t.Input.Name) {
			_ = guess.configure(o, daemon) // only a syntax that the options name can fail
			guesses = append(guesses, guess)
		}
	}
	return guesses
}

// Guess checks the file for the daemon that its name suggests, in the release that finds
// the fewest errors. The result is nil if the name suggests none.
func (t Target) Guess(ctx context.Context) (best Target, result *engine.Result) {
	best = t
	for _, guess := range t.guesses {
		guess.Input = t.Input
		guess.Input.RegularOnly = true
		next := guess.Check(ctx)
		if result == nil || len(report.Errors(next.Diagnostics)) < len(report.Errors(result.Diagnostics)) {
			best, result = guess, next
		}
		if !result.Failed() {
			break
		}
	}
	return best, result
}

// Advice returns, as warnings, what Guess finds beyond the diagnostics that are already known.
func (t Target) Advice(ctx context.Context, known diag.List) (advice diag.List) {
	guess, result := t.Guess(ctx)
	if result == nil {
		return nil
	}
	waivers := lint.NewWaivers(t.Request().Language)
	for _, d := range result.Diagnostics {
		isKnown := slices.ContainsFunc(known, func(other diag.Diagnostic) bool { return other.Span.Start() == d.Span.Start() })
		if isKnown || d.Code == string(code.Unreadable) || waivers.Cover(d) { // a pipe cannot be read again
			continue
		}
		kind := "a warning"
		if d.Severity == diag.Error {
			kind = "an error"
		}
		d.Severity, d.Message = diag.Warning, d.Message+" ("+kind+" with --daemon="+guess.Daemon.Name+")"
		advice = append(advice, d)
	}
	return advice
}
