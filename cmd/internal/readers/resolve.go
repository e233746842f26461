// Package readers turns a command's options, .grecs.conf and the name of a file into the
// request that reads it. Every command and the language server call [Resolve], so they
// agree about what a file means.
package readers

import (
	"cmp"
	"path/filepath"
	"strings"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/cmd/internal/settings"
	"github.com/grecs-go/grecs/dialect/inn"
	"github.com/grecs-go/grecs/internal/daemon"
	"github.com/grecs-go/grecs/internal/engine"
	"github.com/grecs-go/grecs/keywords"
)

// Options holds a command's options. A string is empty if its option was not given.
type Options struct {
	Flags grecs.Loader // the options that are fields of a Loader; Keywords is the schema

	Daemon, Syntax, Program, MissingIncludes string
	M4Memory                                 uint64   // as engine.Filter.Memory
	Ignore                                   []string // the codes of warnings to leave out
	Variables                                []string // for the cond syntax

	Undefines []string         // macros of the settings to leave undefined
	Settings  *settings.Finder // shared by the files of a run; may be nil

	FullM4         bool // it is asked for by name, and not only implied by a macro
	NoPreprocessor bool // not even the daemon's m4
	NoSettings     bool
	NoGuess        bool // do not infer a daemon from the file's name
	WithoutMain    bool // read a fragment by itself, and not through its main file
	Watch          bool // list the files that a check depends on
	InOwnDir       bool // relative names start from the directory of the settings, or else of the file
	NoRoot         bool // ignore the root directory of the settings, since no other file will be read
	Inherit        bool // in INN's syntax, give each group what it inherits
	CheckHost      bool // add the daemon's checks of this machine

	syntaxOnly bool // the file is a fragment that is read alone, so its keywords are not checked
}

// Resolve returns the target for a file. Options take precedence over settings.
func Resolve(o Options, file string) (Target, error) {
	t := Target{Input: engine.Input{Name: file}}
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
	t.suggested = o.suggest(t.Input.Name)
	t.options = o
	if releases := daemon.Lookup(o.Daemon); releases != nil {
		t = t.As(releases[0])
		t.others = releases[1:]
		return t, nil
	}
	t.loader = grecs.Loader{Keywords: o.Flags.Keywords}
	t.loader.Syntax, err = settings.SyntaxNamed(o.Syntax, o.Program, o.Variables)
	if o.Inherit {
		t.loader.Syntax = inn.InheritedSyntax()
	}
	if t.suggested != nil {
		likely := t.suggested.OldestAndNewest()[0].Loader()
		t.loader.Secrets = likely.Secrets
		if likely.Keywords != nil {
			t.loader.Secrets = likely.Keywords
		}
		t.loader.DetectM4 = likely.BracketQuotes && !o.NoPreprocessor &&
			o.Daemon == "" && (t.infers() || o.Flags.RunsFilter())
	}
	t.applyOptions()
	return t, err
}

// As returns the target that reads the same file, with the same options, as a release does.
func (t Target) As(release daemon.Release) Target {
	t.Release, t.loader, t.others = release, *release.Loader(), nil
	t.applyOptions()
	return t
}

// applyOptions adds the options to the loader of a syntax or a release.
func (t *Target) applyOptions() {
	o, flags, l := &t.options, &t.options.Flags, &t.loader
	if o.syntaxOnly {
		l.Keywords, l.Check = nil, nil
	}
	l.IncludeDirs, l.Root, l.Dir, l.Limits = flags.IncludeDirs, flags.Root, flags.Dir, flags.Limits
	l.M4, l.Preprocessor, l.Defines, l.Env = flags.M4, flags.Preprocessor, flags.Defines, flags.Env
	l.RestrictedM4 = flags.RestrictedM4 || (l.RestrictedM4 && !o.NoPreprocessor && !flags.RunsFilter())
	l.M4 = l.M4 && (o.FullM4 || !flags.RestrictedM4)
	l.NoConcat, l.Portable = l.NoConcat || flags.NoConcat, l.Portable || flags.Portable
	l.AllowMissingIncludes, l.Waivers = o.MissingIncludes == "warn", true
}

func (o Options) namesNoKeywords() bool { return o.Daemon == "" && o.Flags.Keywords == nil }

// suggest returns the daemon that a file's name suggests, unless the options name a syntax that it cannot have.
// If that daemon's syntax is not grecs, and the options allow, it becomes theirs.
func (o *Options) suggest(file string) *daemon.Daemon {
	d := daemon.ForFile(file)
	if d == nil {
		return nil
	}
	syntax := d.OldestAndNewest()[0].Syntax()
	switch flags := &o.Flags; {
	case strings.HasPrefix(syntax, "grecs") && strings.HasPrefix(cmp.Or(o.Syntax, "grecs"), "grecs"):
	case o.Syntax == syntax && o.Program == "":
	case o.Syntax == "" && o.namesNoKeywords() && !flags.RunsFilter() && flags.Env == nil && !flags.Portable:
		o.Syntax, o.MissingIncludes = syntax, cmp.Or(o.MissingIncludes, "warn") // a guess must not fail a file
	default:
		return nil
	}
	return d
}
