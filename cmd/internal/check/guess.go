package check

import (
	"context"
	"path/filepath"
	"slices"

	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/code"
	"github.com/grecs-go/grecs/internal/engine"
	"github.com/grecs-go/grecs/internal/lint"
	"github.com/grecs-go/grecs/internal/report"
)

// Guess checks a file for the daemon that its name suggests, in the release that has least
// against it. It returns the checker for that release, and what it finds; or else c itself.
func (c Checker) Guess(ctx context.Context, file string, load Load) (best Checker, found diag.List, guessed bool) {
	best = c
	options := engine.OptionsOf(ctx)
	options.Rereading = true
	for _, c.Daemon = range daemons() {
		if !c.MayGuess || filepath.Base(file) != c.Daemon.file {
			continue
		}
		if _, list := c.Check(engine.WithOptions(ctx, options), load); !guessed || len(report.Errors(list)) < len(report.Errors(found)) {
			best, found, guessed = c, list, true
		}
		if !Failed(found) {
			break
		}
	}
	return best, found, guessed
}

// Advice returns, as warnings, what a guess finds beyond the diagnostics that are known.
func (c Checker) Advice(ctx context.Context, file string, load Load, known diag.List) (advice diag.List) {
	guess, found, _ := c.Guess(ctx, file, load)
	waivers := lint.NewWaivers(c.Loader.Request().Language)
	for _, d := range found {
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

// Guessable reports whether a daemon that can be guessed reads the named syntax.
func Guessable(syntax string) bool {
	return slices.ContainsFunc(daemons(), func(d *Daemon) bool { return d.SyntaxName == syntax })
}
