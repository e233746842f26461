package readers

import (
	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/cmd/internal/settings"
	"github.com/grecs-go/grecs/internal/daemon"
	"github.com/grecs-go/grecs/internal/load/engine"
)

// Options holds a command's options. A string is empty if its option was not given.
type Options struct {
	// Flags holds the options that are also fields of a Loader. Its Keywords
	// are the table that --schema names.
	Flags grecs.Loader
	// Daemon names the readers, as in "dicod" or "dicod-2.11,dicod-2.12".
	Daemon string

	SyntaxOptions
	FilterOptions
	CheckOptions
	Caches

	// These options say how the main file and the files it includes are found.

	NoSettings bool // Do not read .grecs.conf.
	NoRoot     bool // Ignore the root directory of the settings, since no other file will be read.

	// WithoutMain is for a command that prints or compares a file's own statements,
	// such as a dump or get. It reads a fragment by itself, and not through its main file.
	WithoutMain bool

	// InOwnDir starts relative names from the directory of the settings, or else from
	// the directory of the file. The name that is given to Resolve must then be absolute.
	InOwnDir bool

	Watch    bool   // List the files that a check depends on, in Result.Visited and Result.Indirect.
	M4Memory uint64 // Limit m4 to this many bytes, as engine.Filter.Memory does.
}

// SyntaxOptions holds the options that say which language a file is in.
type SyntaxOptions struct {
	Syntax    string   // Syntax is one of settings.SyntaxNames.
	Program   string   // Program is the program whose blocks apply, in the mailutils syntax.
	Variables []string // Variables holds the cond syntax's external variables, each as NAME=VALUE or NAME.

	Standalone bool // The file of Mailutils is not the site-wide file.
	Inherit    bool // In INN's syntax, give each group the parameters that it inherits.
	NoGuess    bool // The file is to be printed, so give no advice from the daemon that its name suggests.
}

// FilterOptions holds the options about m4 that a Loader has no field for.
type FilterOptions struct {
	FullM4         bool     // The user asked for --m4 by name, and did not only imply it with -D.
	NoPreprocessor bool     // Run no filter, not even the m4 that the daemon would run.
	Undefines      []string // Leave these macros undefined, although the settings define them.
}

// CheckOptions holds the options that say what a check reports.
type CheckOptions struct {
	MissingIncludes string   // MissingIncludes is "error" or "warn".
	Ignore          []string // Leave out the warnings that have these codes.
	CheckMachine    bool     // Add the daemon's checks of this machine.
}

// Caches holds what the files of one run share, so that each file on disk is
// read once. Either field may be nil.
type Caches struct {
	Settings *settings.Finder
	Snapshot *engine.Snapshot
}

// Language returns the language of the daemon that the options name. If they
// name no daemon, it returns the language of their syntax.
func (o *Options) Language() (engine.Language, error) {
	syntax, err := settings.SyntaxNamed(o.Syntax, o.Program, o.Variables)
	if releases := daemon.Lookup(o.Daemon); releases != nil {
		syntax = releases[0].Loader().Syntax
	}
	loader := grecs.Loader{Syntax: syntax}
	return loader.Request().Language, err
}

// namesNoKeywords reports whether the options name neither a daemon nor a schema.
func (o *Options) namesNoKeywords() bool {
	return o.Daemon == "" && o.Flags.Keywords == nil
}
