package cli

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/cmd/internal/readers"
	"github.com/grecs-go/grecs/cmd/internal/settings"
	"github.com/grecs-go/grecs/grecsflag"
	"github.com/grecs-go/grecs/internal/daemon"
	"github.com/grecs-go/grecs/internal/load/engine"
	"github.com/grecs-go/grecs/keywords"
)

// ReadFlags are the options that say how a configuration is read and checked.
type ReadFlags struct {
	Syntax *string
	Schema string

	command         *Command
	shared          *grecsflag.Flags
	daemon, missing *string

	root, program                                    string
	ignore                                           []string
	m4, restrictedM4, noConcat, portable, noSettings bool
	standalone                                       bool
}

// ReadFlags registers the options that say how a configuration is read.
func (c *Command) ReadFlags() *ReadFlags {
	f := &ReadFlags{command: c}
	f.daemon = c.DaemonFlag()
	f.shared, _ = grecsflag.RegisterWith(c.Flags, grecs.Loader{}, grecsflag.Options{ // these options are valid
		Env: true, Rename: map[string]grecsflag.Name{"preprocess": {}, "lint": {}, "config-help": {}, "set": {}},
	})
	c.Flags.BoolVar(&f.m4, "m4", false, "expand macros with m4, which lets the file run commands")
	c.Flags.BoolVar(&f.restrictedM4, "restricted-m4", false,
		"expand macros with an m4 that cannot run commands or write files")
	c.Flags.BoolVar(&f.noConcat, "no-concat", false, "do not join adjacent quoted strings into one value")
	c.Flags.StringVar(&f.root, "root", "", "treat `DIR` as the root directory, for FILE and every include")
	f.Syntax = c.Choice("syntax", "", "read the language `NAME`:", settings.SyntaxNames()...)
	f.missing = c.Choice("missing-includes", "",
		"what to do if an included file does not exist; `ACTION` is", "error", "warn")
	c.Flags.StringVar(&f.program, "program", "", "with --syntax=mailutils, read what applies to the program `NAME`")
	c.Flags.BoolVar(&f.standalone, "standalone", false,
		"a file of Mailutils is not the site-wide one, as for --config-file")
	c.NoSettingsFlag(&f.noSettings)
	return f
}

// NoSettingsFlag registers --no-settings.
func (c *Command) NoSettingsFlag(given *bool) {
	c.Flags.BoolVar(given, "no-settings", false, "do not read "+settings.Name)
}

// CheckFlags adds the options that say what a configuration is checked against.
func (f *ReadFlags) CheckFlags() {
	f.command.Flags.StringSliceVar(&f.ignore, "ignore", nil,
		"leave out the warnings that have this `CODE`; may be a list, or repeated")
	f.command.Flags.StringVar(&f.Schema, "schema", "",
		"check keywords and types against `FILE`, a daemon's --config-help output")
	f.command.Flags.BoolVar(&f.portable, "portable", false,
		"fail on anything that the C library libgrecs would refuse or read differently")
}

// Options returns the parsed options. The error is a UsageError, or is about the schema.
func (f *ReadFlags) Options() (o readers.Options, err error) {
	noFilter := f.command.Flags.Lookup("no-preprocessor")
	unfiltered := noFilter.Value.String() == "true"
	_ = noFilter.Value.Set("false") // it would also drop cond's variables
	o = readers.Options{
		Flags: *f.shared.Loader(), NoSettings: f.noSettings, NoPreprocessor: unfiltered,
		Daemon: *f.daemon, Syntax: *f.Syntax, Program: f.program, MissingIncludes: *f.missing, Standalone: f.standalone,
	}
	o.Ignore, o.FullM4, o.Undefines = f.ignore, f.m4, f.command.given["undefine"]
	o.Settings, o.Snapshot = new(settings.Finder), new(engine.Snapshot)
	l := &o.Flags
	l.RestrictedM4 = f.restrictedM4
	l.M4, l.NoConcat, l.Root, l.Portable = l.M4 || f.m4, f.noConcat, f.root, f.portable
	if strings.HasPrefix(o.Syntax, "cond") {
		o.Variables, l.Defines = l.Defines, nil
	}
	if unfiltered {
		l.M4, l.RestrictedM4, l.Preprocessor, l.Defines = false, false, "", nil
	}
	for _, name := range f.ignore {
		if _, err := settings.CodeNamed(name); err != nil {
			return o, Usagef("--ignore: %w", err)
		}
	}
	if err := f.validate(o); err != nil {
		return o, UsageError{err}
	}
	if f.Schema != "" {
		l.Keywords, err = ReadSchema(f.Schema)
	}
	return o, err
}

// validate refuses options that contradict each other.
func (f *ReadFlags) validate(o readers.Options) error {
	flags, releases := f.command.Flags, daemon.Lookup(o.Daemon)
	language, err := o.Language()
	switch {
	case f.restrictedM4 && (f.m4 || o.Flags.Preprocessor != ""):
		return errors.New("--restricted-m4 cannot be used with --m4 or --preprocessor")
	case releases != nil && f.Schema != "":
		return errors.New("--daemon cannot be used with --schema, since the daemon's keywords are built in")
	case daemon.OtherSyntax(releases, o.Syntax) != nil:
		return fmt.Errorf("--daemon=%w, not %s", daemon.OtherSyntax(releases, o.Syntax), o.Syntax)
	case f.portable && !language.Portable:
		return errors.New("--portable works only with the grecs syntax")
	case flags.Changed("schema") && f.Schema == "":
		return errors.New("--schema needs a name that is not empty")
	case f.Schema == Stdin && slices.Contains(flags.Args(), Stdin):
		return errors.New("standard input cannot be both the schema and a file")
	case flags.Changed("root") && f.root == "":
		return errors.New("--root needs a name that is not empty")
	case f.program != "" && releases != nil:
		return errors.New("--program cannot be used with --daemon; name the program with --daemon")
	case f.program != "" && o.Syntax != "mailutils":
		return errors.New("--program needs --syntax=mailutils")
	case language.Preprocess == nil && o.Flags.RunsFilter():
		return fmt.Errorf("the %s syntax takes no macros or external preprocessor", language.Name)
	case language.Preprocess == nil && o.Flags.Env != nil:
		return fmt.Errorf("the %s syntax takes no --env", language.Name)
	}
	return cmp.Or(err, checkStandalone(o, language))
}

func checkStandalone(o readers.Options, language engine.Language) error {
	if o.Standalone && o.Daemon+o.Syntax != "" && language.ProgramKeyword == "" {
		return errors.New("--standalone applies only to the files of Mailutils")
	}
	return nil
}

// ReadSchema returns the table for a file of help text.
func ReadSchema(file string) (*keywords.Table, error) {
	name, help, err := ReadBytes(file)
	if err != nil {
		return nil, err
	}
	return keywords.ParseHelp(name, help)
}
