// Package target turns a command's options, .grecs.conf and the name of a file into the
// request that reads it. Every command and the language server call [Resolve], so they
// agree about what a file means.
package target

import (
	"cmp"
	"path/filepath"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/cmd/internal/catalog"
	"github.com/grecs-go/grecs/cmd/internal/settings"
	"github.com/grecs-go/grecs/internal/engine"
	"github.com/grecs-go/grecs/keywords"
)

// Options holds a command's options. A string is empty if its option was not given.
type Options struct {
	Flags grecs.Loader // the options that are fields of a Loader; Keywords is the schema

	Daemon, Syntax, Program, MissingIncludes string
	M4Memory                                 uint64   // as engine.Filter.Memory
	Variables                                []string // for the cond syntax

	NoPreprocessor bool // not even the daemon's m4
	NoSettings     bool
	NoGuess        bool // do not infer a daemon from the file's name
	Alone          bool // read a fragment by itself, and not through its main file
	InOwnDir       bool // relative names start from the directory of the settings, or else of the file
}

// Resolve returns the target for a file. Options take precedence over settings.
func Resolve(o Options, file string) (Target, error) {
	t := Target{Input: engine.Input{Name: file}, m4Memory: o.M4Memory}
	if o.InOwnDir {
		o.Flags.Dir = filepath.Dir(file)
	}
	var err error
	switch {
	case o.NoSettings:
	case filepath.Base(file) == settings.Name && o.namesNoKeywords() && cmp.Or(o.Syntax, "grecs") == "grecs":
		o.Flags.Keywords, err = keywords.For(new(settings.File))
	default:
		err = t.applySettings(&o)
	}
	if err != nil {
		return t, err
	}
	guesses := t.guessDaemons(o)
	if o.namesNoKeywords() && !o.NoGuess {
		t.guesses = guesses
	}
	err = t.configure(o, catalog.DaemonNamed(o.Daemon))
	if guesses != nil && t.Daemon == nil {
		t.Loader.Secrets = cmp.Or(guesses[0].Loader.Keywords, guesses[0].Loader.Secrets)
	}
	if guesses != nil && o.Daemon == "" && (t.guesses != nil || o.Flags.RunsFilter()) {
		t.Loader.DetectM4 = guesses[0].Loader.BracketQuotes && !o.NoPreprocessor
	}
	return t, err
}

func (o Options) namesNoKeywords() bool { return o.Daemon == "" && o.Flags.Keywords == nil }

// configure sets the target's loader: that of the daemon, if there is one, with the options applied.
func (t *Target) configure(o Options, daemon *catalog.Daemon) (err error) {
	flags, l := &o.Flags, new(grecs.Loader)
	if daemon != nil {
		l = daemon.NewLoader()
		l.Keywords = daemon.Keywords()
	} else {
		l.Keywords = flags.Keywords
		l.Syntax, err = catalog.SyntaxNamed(o.Syntax, o.Program, o.Variables)
	}
	if t.syntaxOnly {
		l.Keywords = nil
	}
	l.IncludeDirs, l.Root, l.Dir, l.Limits = flags.IncludeDirs, flags.Root, flags.Dir, flags.Limits
	l.Warn, l.Visit = flags.Warn, flags.Visit
	l.M4, l.Preprocessor, l.Defines, l.Env = flags.M4, flags.Preprocessor, flags.Defines, flags.Env
	l.RestrictedM4 = flags.RestrictedM4 || (l.RestrictedM4 && !o.NoPreprocessor && !flags.RunsFilter())
	l.NoConcat, l.Portable = l.NoConcat || flags.NoConcat, l.Portable || flags.Portable
	l.AllowMissingIncludes, l.Waivers = o.MissingIncludes == "warn", true
	t.Loader, t.Daemon = l, daemon
	return err
}
