package readers

import (
	"cmp"
	"slices"
	"strings"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/cmd/internal/settings"
	"github.com/grecs-go/grecs/dialect/inn"
	"github.com/grecs-go/grecs/internal/daemon"
	"github.com/grecs-go/grecs/internal/load/engine"
	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/internal/model/schema"
	"github.com/grecs-go/grecs/tree"
)

// A guess is what the name of a main file suggests: dicod.conf is probably for
// dicod. A guess may be wrong, so Check gives that daemon's findings only as advice.
type guess struct {
	// daemon is nil if the name suggests no daemon.
	daemon *daemon.Daemon
	// setsSyntax says that the file is read in the daemon's syntax, which is
	// not grecs, although neither the options nor the settings name a syntax.
	setsSyntax bool
}

// guessFrom returns what the name of a main file suggests. The guess is empty
// if the options do not fit the syntax of the daemon that has such a file.
func (o *Options) guessFrom(name string) guess {
	suggested := daemon.ForFile(name)
	if suggested == nil {
		return guess{}
	}
	syntax := suggested.OldestAndNewest()[0].Syntax()

	// The prefix covers both "grecs" and "grecs-2024".
	bothAreGrecs := strings.HasPrefix(syntax, "grecs") && strings.HasPrefix(cmp.Or(o.Syntax, "grecs"), "grecs")
	namesSameSyntax := o.Syntax == syntax && o.Program == ""
	if bothAreGrecs || namesSameSyntax {
		return guess{daemon: suggested}
	}

	assumesGrecs := o.Flags.RunsFilter() || o.Flags.Env != nil || o.Flags.Portable
	if o.Syntax == "" && o.namesNoKeywords() && !assumesGrecs {
		return guess{daemon: suggested, setsSyntax: true}
	}
	return guess{}
}

// infersDaemon reports whether the name of the file is all that says which daemon it is for.
func (f File) infersDaemon() bool {
	return f.guess.daemon != nil && f.Daemon == nil && f.options.namesNoKeywords() && !f.options.NoGuess
}

// newPlainLoader returns the loader that reads the file when no daemon is named.
func (f File) newPlainLoader() (grecs.Loader, error) {
	o := &f.options
	syntax, err := settings.SyntaxNamed(o.Syntax, o.Program, o.Variables)
	loader := grecs.Loader{Syntax: syntax, Keywords: o.Flags.Keywords}
	if o.Inherit {
		loader.Syntax = inn.InheritedSyntax()
	}
	if f.guess.daemon == nil {
		return loader, err
	}

	// The keywords of a guessed daemon are not enforced, but they still say
	// which values are passwords that a message must not show.
	oldest := f.guess.daemon.OldestAndNewest()[0]
	daemonLoader := oldest.Loader()
	loader.Secrets = cmp.Or(daemonLoader.Keywords, daemonLoader.Secrets)

	// If that daemon runs m4 with [ and ] as quotes, let the text show whether
	// it is written for that. Here o.Daemon is either "" or daemon.None.
	mayRunM4 := !o.NoPreprocessor && o.Daemon == "" && (o.namesNoKeywords() || o.Flags.RunsFilter())
	loader.DetectM4 = daemonLoader.BracketQuotes && mayRunM4

	if f.guess.setsSyntax {
		loader.Syntax, err = settings.SyntaxNamed(oldest.Syntax(), o.Program, nil)
	}
	return loader, err
}

// guessedReaders returns the release of the guessed daemon that is to give
// advice. It returns nil if no release would have any, or if the guess is plainly wrong.
func (c *check) guessedReaders() []reader {
	hasFindings := func(release daemon.Release) bool { return len(c.findings(release)) > 0 }
	if !findProgram(c.guess.daemon).isWorthAsking(hasFindings) {
		return nil
	}

	release := c.choose(likelyReleases(c.guess.daemon))
	if c.refuses(release) && isForeign(c.load(release)) {
		return nil
	}
	return []reader{{Release: release, role: guessed}}
}

// isForeign reports whether the file that load has read is plainly for another
// program. Such a file has several statements, and fewer than a quarter of its
// top-level statements have a keyword of the daemon's, or a misspelling of one.
func isForeign(load *engine.Job) bool {
	const fewestToJudge = 3
	root := (*tree.Node)(load.Result.Parsed)
	if root == nil {
		return false
	}

	daemonKeywords := []string{load.FileLanguage.ProgramKeyword}
	table := cmp.Or(load.AllKeywords, load.Schema)
	table.Top().Record.Visit(func(record *schema.Record, _ []string) {
		for _, entry := range record.Entries {
			daemonKeywords = append(daemonKeywords, entry.Names...)
		}
	})

	statements := slices.Collect(root.Children())
	known := 0
	for _, n := range statements {
		if slices.Contains(daemonKeywords, n.Keyword()) || report.Nearest(n.Keyword(), daemonKeywords) != "" {
			known++
		}
	}
	return 4*known < len(statements) && len(slices.Collect(root.Walk())) >= fewestToJudge
}
