package cli

import (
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
	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/keywords"
)

// ReadFlags holds the options that say how a configuration is read and checked.
// Apart from command and standard, each field is the value of the option of that name.
type ReadFlags struct {
	Syntax *string
	Schema string

	command *Command
	// standard holds the options that daemons have too, such as -I and -D.
	standard *grecsflag.Flags

	daemon          *string
	program         string
	standalone      bool
	root            string
	missingIncludes *string
	noSettings      bool

	m4           bool
	restrictedM4 bool
	noConcat     bool

	ignore   []string
	portable bool
}

// ReadFlags registers the options that say how a configuration is read.
func (c *Command) ReadFlags() *ReadFlags {
	f := &ReadFlags{command: c}
	f.daemon = c.DaemonFlag()

	// An empty name leaves an option out.
	omitted := map[string]grecsflag.Name{"preprocess": {}, "lint": {}, "config-help": {}, "set": {}}
	standard := grecsflag.Options{Env: true, Rename: omitted}
	f.standard, _ = grecsflag.RegisterWith(c.Flags, grecs.Loader{}, standard) // these options are valid

	c.Flags.BoolVar(&f.m4, "m4", false, "expand macros with m4, which lets the file run commands")
	c.Flags.BoolVar(&f.restrictedM4, "restricted-m4", false,
		"expand macros with an m4 that cannot run commands or write files")
	c.Flags.BoolVar(&f.noConcat, "no-concat", false, "do not join adjacent quoted strings into one value")
	c.Flags.StringVar(&f.root, "root", "", "treat `DIR` as the root directory, for FILE and every include")
	f.Syntax = c.Choice("syntax", "", "read the language `NAME`:", settings.SyntaxNames()...)
	f.missingIncludes = c.Choice("missing-includes", "",
		"what to do if an included file does not exist; `ACTION` is", "error", "warn")
	c.Flags.StringVar(&f.program, "program", "", "with --syntax=mailutils, read what applies to the program `NAME`")
	c.Flags.BoolVar(&f.standalone, "standalone", false,
		"a file of Mailutils is not the site-wide one, as for --config-file")
	c.NoSettingsFlag(&f.noSettings)

	c.Flags.Lookup("define").Usage = "define a macro, as `NAME[=VALUE]`; this runs the full m4, " +
		"which lets the file run commands, unless you add --restricted-m4"
	c.Flags.Lookup("syntax").Usage = "read the language `NAME`, and not grecs"
	c.Lists = append(c.Lists, "The NAME of --syntax is "+report.JoinOr(settings.SyntaxNames())+".")

	c.Group(IncludeOptions, "include-directory", "define", "undefine", "preprocessor", "no-preprocessor",
		"env", "m4", "restricted-m4", "root", "missing-includes")
	c.Group(CheckOptions, "daemon")
	c.Group(SyntaxOptions, "no-concat", "syntax", "program", "standalone")
	return f
}

// NoSettingsFlag registers --no-settings, which sets *given.
func (c *Command) NoSettingsFlag(given *bool) {
	c.Flags.BoolVar(given, "no-settings", false, "do not read "+settings.Name)
	c.Group(OtherOptions, "no-settings")
}

// CheckFlags adds the options that say what a configuration is checked against.
func (f *ReadFlags) CheckFlags() {
	flags := f.command.Flags
	flags.StringSliceVar(&f.ignore, "ignore", nil,
		"leave out the warnings that have this `CODE`; may be a list, or repeated")
	flags.StringVar(&f.Schema, "schema", "",
		"check keywords and types against `FILE`, a daemon's --config-help output")
	flags.BoolVar(&f.portable, "portable", false,
		"fail on anything that the C library libgrecs would refuse or read differently")
	f.command.Group(CheckOptions, "ignore", "schema", "portable")
}

// Options returns the parsed options, and reads the schema if they name one.
// The error is a [UsageError], or is about the schema. Call it only once.
func (f *ReadFlags) Options() (readers.Options, error) {
	o := f.collect()

	for _, name := range f.ignore {
		if _, err := settings.CodeNamed(name); err != nil {
			return o, Usagef("--ignore: %w", err)
		}
	}
	if err := f.validate(o); err != nil {
		return o, UsageError{err}
	}

	if f.Schema == "" {
		return o, nil
	}
	var err error
	o.Flags.Keywords, err = ReadSchema(f.Schema)
	return o, err
}

// collect returns the parsed options, without checking them.
func (f *ReadFlags) collect() readers.Options {
	// With --no-preprocessor, package grecsflag would drop every -D, although in
	// the cond syntax those are variables. So that option is turned off while
	// the loader is made, and applied below.
	noPreprocessorFlag := f.command.Flags.Lookup("no-preprocessor").Value
	noPreprocessor := noPreprocessorFlag.String() == "true"
	_ = noPreprocessorFlag.Set("false") // that is a valid value

	loader := *f.standard.Loader()
	loader.M4 = loader.M4 || f.m4
	loader.RestrictedM4 = f.restrictedM4
	loader.NoConcat = f.noConcat
	loader.Root = f.root
	loader.Portable = f.portable

	var variables []string
	if strings.HasPrefix(*f.Syntax, "cond") {
		variables = loader.Defines
		loader.Defines = nil
	}
	if noPreprocessor {
		loader.M4 = false
		loader.RestrictedM4 = false
		loader.Preprocessor = ""
		loader.Defines = nil
	}

	return readers.Options{
		Flags:      loader,
		Daemon:     *f.daemon,
		NoSettings: f.noSettings,
		SyntaxOptions: readers.SyntaxOptions{
			Syntax: *f.Syntax, Program: f.program, Variables: variables, Standalone: f.standalone,
		},
		FilterOptions: readers.FilterOptions{
			FullM4: f.m4, NoPreprocessor: noPreprocessor, Undefines: f.command.given["undefine"],
		},
		CheckOptions: readers.CheckOptions{MissingIncludes: *f.missingIncludes, Ignore: f.ignore},
		Caches:       readers.Caches{Settings: new(settings.Finder), Snapshot: new(engine.Snapshot)},
	}
}

// validate returns an error for the first options in o that contradict each other.
func (f *ReadFlags) validate(o readers.Options) error {
	flags := f.command.Flags
	releases := daemon.Lookup(o.Daemon)
	otherSyntax := daemon.OtherSyntax(releases, o.Syntax)
	language, badVariable := o.Language()

	switch {
	case f.restrictedM4 && (f.m4 || o.Flags.Preprocessor != ""):
		return errors.New("--restricted-m4 cannot be used with --m4 or --preprocessor")
	case releases != nil && f.Schema != "":
		return errors.New("--daemon cannot be used with --schema, since the daemon's keywords are built in")
	case otherSyntax != nil:
		return fmt.Errorf("--daemon=%w, not %s", otherSyntax, o.Syntax)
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
	case badVariable != nil:
		return badVariable
	}
	return checkStandalone(o, language)
}

// checkStandalone refuses --standalone for a language that has no program blocks.
// If o names no language, the settings or the file's name may still choose Mailutils.
func checkStandalone(o readers.Options, language engine.Language) error {
	namesLanguage := o.Daemon != "" || o.Syntax != ""
	if o.Standalone && namesLanguage && language.ProgramKeyword == "" {
		return errors.New("--standalone applies only to the files of Mailutils")
	}
	return nil
}

// ReadSchema returns the table that file describes. The file holds the output of
// a daemon's --config-help, and may be [Stdin].
func ReadSchema(file string) (*keywords.Table, error) {
	name, help, err := ReadBytes(file)
	if err != nil {
		return nil, err
	}
	return keywords.ParseHelp(name, help)
}
