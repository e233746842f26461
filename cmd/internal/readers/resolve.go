// Package readers works out who reads a file, and checks it for all of them. Every command and the language
// server call [Resolve] with their options, so they agree about what a file means:
//
//	options ─▶ readers ─▶ read each file once ─▶ load for each reader ─▶ merge ─▶ finish
package readers

import (
	"cmp"
	"path/filepath"
	"strings"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/cmd/internal/settings"
	"github.com/grecs-go/grecs/dialect/inn"
	"github.com/grecs-go/grecs/internal/daemon"
	"github.com/grecs-go/grecs/internal/load/engine"
	"github.com/grecs-go/grecs/keywords"
)

// Options holds a command's options. A string is empty if its option was not given.
type Options struct {
	Flags grecs.Loader // the options that are fields of a Loader; Keywords is the schema

	Daemon, Syntax, Program, MissingIncludes string
	M4Memory                                 uint64   // as engine.Filter.Memory
	Ignore                                   []string // the codes of warnings to leave out
	Variables                                []string // for the cond syntax
	Undefines                                []string // macros of the settings to leave undefined

	// The files of a run share these. Each may be nil.
	Settings *settings.Finder
	Snapshot *engine.Snapshot

	FullM4         bool // it is asked for by name, and not only implied by a macro
	NoPreprocessor bool // not even the daemon's m4
	NoSettings     bool
	NoGuess        bool // do not infer a daemon from the file's name
	WithoutMain    bool // read a fragment by itself, and not through its main file
	Watch          bool // list the files that a check depends on
	InOwnDir       bool // relative names start from the directory of the settings, or else of the file
	NoRoot         bool // ignore the root directory of the settings, since no other file will be read
	Inherit        bool // in INN's syntax, give each group what it inherits
	Standalone     bool // as engine.Request.Standalone
	CheckMachine   bool // add the daemon's checks of this machine

	includer string // which of the matches of a glob in main to take
}

// Language returns that of the daemon which the options name, or else that of their syntax.
func (o *Options) Language() (engine.Language, error) {
	syntax, err := settings.SyntaxNamed(o.Syntax, o.Program, o.Variables)
	if releases := daemon.Lookup(o.Daemon); releases != nil {
		syntax = releases[0].Loader().Syntax
	}
	return (&grecs.Loader{Syntax: syntax}).Request().Language, err
}

func (o *Options) namesNoKeywords() bool { return o.Daemon == "" && o.Flags.Keywords == nil }

// A place is the name that a load has for a file, or why it can have none.
type place struct {
	name string
	err  error
}

// Resolve returns the way to read a file. Options take precedence over settings.
func Resolve(o Options, name string) (File, error) {
	o.Snapshot = cmp.Or(o.Snapshot, new(engine.Snapshot))
	if o.InOwnDir {
		o.Flags.Dir = filepath.Dir(name)
	}
	f, main := File{options: o, given: o}, place{name: name}
	var err error
	switch {
	case o.NoSettings:
	case filepath.Base(name) == settings.Name && o.namesNoKeywords() && cmp.Or(o.Syntax, "grecs") == "grecs":
		f.options.Flags.Keywords, err = keywords.For(new(settings.File))
	default:
		main, err = f.applySettings(name)
	}
	if err != nil {
		return f, err
	}
	if releases := daemon.Lookup(f.options.Daemon); releases != nil {
		f.Release, f.others = releases[0], releases[1:]
	}
	if o.WithoutMain && f.Fragment != "" {
		return f.WithoutMain()
	}
	return f.at(main)
}

// WithoutMain returns the way to read the file that was named by itself, if that is a fragment.
func (f File) WithoutMain() (File, error) {
	if f.Fragment == "" {
		return f, nil
	}
	f.Fragment, f.Input.RegularOnly = "", false
	f.syntaxOnly = f.fragmentSyntaxOnly
	return f.at(f.fragment)
}

// at gives the file its name, and the loader that it has if no release is named.
func (f File) at(p place) (File, error) {
	o := &f.options
	f.Input.Name = p.name
	f.suggested, f.infersSyntax = o.suggest(p.name)
	if f.Daemon != nil || p.err != nil {
		return f, p.err
	}
	syntax, err := settings.SyntaxNamed(o.Syntax, o.Program, o.Variables)
	f.loader = grecs.Loader{Syntax: syntax, Keywords: o.Flags.Keywords}
	if o.Inherit {
		f.loader.Syntax = inn.InheritedSyntax()
	}
	if f.suggested == nil {
		return f, err
	}
	oldest := f.suggested.OldestAndNewest()[0].Loader()
	f.loader.Secrets = cmp.Or(oldest.Keywords, oldest.Secrets)
	f.loader.DetectM4 = oldest.BracketQuotes && !o.NoPreprocessor &&
		o.Daemon == "" && (f.infers() || o.Flags.RunsFilter())
	if f.infersSyntax {
		f.loader.Syntax, err = settings.SyntaxNamed(f.suggested.OldestAndNewest()[0].Syntax(), o.Program, nil)
	}
	return f, err
}

// suggest returns the daemon that a file's name suggests, unless the options name a syntax that it cannot have.
// infersSyntax says that the daemon's syntax is not grecs, and that the options let it be used.
func (o *Options) suggest(name string) (d *daemon.Daemon, infersSyntax bool) {
	d = daemon.ForFile(name)
	if d == nil {
		return nil, false
	}
	flags, syntax := &o.Flags, d.OldestAndNewest()[0].Syntax()
	switch {
	case strings.HasPrefix(syntax, "grecs") && strings.HasPrefix(cmp.Or(o.Syntax, "grecs"), "grecs"):
		return d, false
	case o.Syntax == syntax && o.Program == "":
		return d, false
	case o.Syntax == "" && o.namesNoKeywords() && !flags.RunsFilter() && flags.Env == nil && !flags.Portable:
		return d, true
	}
	return nil, false
}

// infers reports whether the name of the file is all that says which daemon it is for.
func (f File) infers() bool {
	return f.suggested != nil && f.Daemon == nil && f.options.namesNoKeywords() && !f.options.NoGuess
}
