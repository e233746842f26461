package cli

import (
	"errors"
	"fmt"
	"slices"

	"github.com/grecs-go/grecs/cmd/internal/check"
	"github.com/grecs-go/grecs/keywords"
)

// A UsageError is a mistake on the command line.
type UsageError struct{ error }

// Usagef returns a UsageError.
func Usagef(format string, args ...any) error { return UsageError{fmt.Errorf(format, args...)} }

// CheckFlags adds the options that say what a configuration is held against.
func (f *ReadFlags) CheckFlags() {
	f.command.Flags.StringVar(&f.Schema, "schema", "", "check keywords and types against `FILE`, a daemon's --config-help output")
	f.command.Flags.BoolVar(&f.portable, "portable", false, "fail on whatever the C libgrecs would refuse or read differently")
}

// Checker returns what the options come to. The error is a UsageError, or is about the schema.
func (f *ReadFlags) Checker() (c check.Checker, err error) {
	flags := f.command.Flags
	c = check.Checker{Daemon: check.DaemonNamed(*f.Daemon), AllowMissing: *f.missing == "warn"}
	c.MayGuess = *f.Daemon == "" && f.Schema == "" && check.Guessable(*f.Syntax)
	switch {
	case c.Daemon != nil && f.Schema != "":
		return c, Usagef("--daemon brings its own keywords, so it cannot go with --schema")
	case c.Daemon != nil && flags.Changed("syntax") && *f.Syntax != c.Daemon.SyntaxName:
		return c, Usagef("--daemon=%s reads the syntax %s, not %s", c.Daemon.Name, c.Daemon.SyntaxName, *f.Syntax)
	case f.portable && *f.Syntax != "grecs" && *f.Syntax != "grecs-2024":
		return c, Usagef("--portable goes with the grecs syntax")
	case flags.Changed("schema") && f.Schema == "":
		return c, Usagef("--schema needs a name that is not empty")
	case f.Schema == Stdin && slices.Contains(flags.Args(), Stdin):
		return c, Usagef("standard input cannot be both the schema and a file")
	}
	loader, err := f.loader()
	if err != nil {
		return c, UsageError{err}
	}
	if loader.Portable = f.portable; f.Schema != "" {
		loader.Keywords, err = ReadSchema(f.Schema)
	}
	c.Loader = *loader
	return c, err
}

// ReadSchema returns the table of a file of help text.
func ReadSchema(file string) (*keywords.Table, error) {
	name, help, err := ReadBytes(file)
	if err != nil {
		return nil, err
	}
	return keywords.ParseHelp(name, help)
}

// Fail reports an error of either kind, and returns the status for it.
func (c *Command) Fail(err error) int {
	if errors.As(err, new(UsageError)) {
		return c.Misused(err.Error())
	}
	c.Report(err)
	return Failed
}
