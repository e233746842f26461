package main

import (
	"bytes"
	"context"
	"os"
	"slices"

	"github.com/grecs-go/grecs/cmd/internal/cli"
	"github.com/grecs-go/grecs/cmd/internal/readers"
	"github.com/grecs-go/grecs/cmd/internal/settings"
	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/fileedit"
	"github.com/grecs-go/grecs/internal/load/engine"
	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/internal/text/source"
)

const formatAbout = `Usage: grecs-conf fmt [OPTION]... [FILE]...
Format files, and print the result. With no FILE, or -, read standard input.
A directory stands for the files below it that grecs-lint would check.
Comments, directives, quoting and here-documents stay as written; includes are not followed.`

const formatExamples = `  grecs-conf fmt -w /etc/app.conf /etc/app.d/*.conf
  grecs-conf fmt --check --diff *.conf      check in CI`

// A formatter is one run of fmt.
type formatter struct {
	*cli.Command
	changer fileedit.Changer

	// These options say what to do with the formatted text. Without them, it is printed.
	write   bool
	diff    bool
	list    bool
	check   bool
	verbose bool

	// These options say how the files are read.
	syntax     *string
	env        bool
	noSettings bool
}

// newFormat returns the subcommand fmt, as newSubcommand does.
func newFormat() (*cli.Command, func() int) {
	c := cli.New("grecs-conf fmt", formatAbout, formatExamples)
	f := &formatter{Command: c, changer: fileedit.Changer{Warn: c.Warn, HoldSignals: cli.HoldSignals}}

	c.Flags.BoolVarP(&f.write, "write", "w", false, "rewrite the files")
	c.Flags.BoolVarP(&f.diff, "diff", "d", false, "print a unified diff")
	c.Flags.BoolVarP(&f.list, "list", "l", false, "print the names of the files that are not formatted")
	c.Flags.BoolVar(&f.check, "check", false, "write nothing, and fail if a file is not formatted")
	c.Flags.BoolVarP(&f.verbose, "verbose", "v", false, "with -w, print 'changed FILE' for each file that changes")
	c.Flags.BoolVar(&f.changer.Tabs, "tabs", false, "indent with tabs")
	c.Flags.BoolVar(&f.changer.Align, "align", false, "line up the values and the comments of adjacent statements")
	f.syntax = c.Choice("syntax", "", "read the language `NAME`:", "grecs", "grecs-2024", "mailutils")
	c.Flags.BoolVar(&f.env, "env", false, "allow references to environment variables and $$ lines, which stay as written")
	c.NoSettingsFlag(&f.noSettings)
	return c, f.run
}

// run performs fmt, and returns the exit status. A file that fails does not stop the others.
func (f *formatter) run() int {
	operands := f.Flags.Args()
	if len(operands) == 0 {
		operands = []string{cli.Stdin}
	}
	if f.write && slices.Contains(operands, cli.Stdin) {
		return f.UsageFailure("-w needs files, not standard input")
	}
	if f.write && f.check {
		return f.UsageFailure("--check writes nothing, so it cannot be used with -w")
	}

	options := f.readOptions()
	names, err := f.expandDirectories(options, operands)
	status := finish(f.Command, "", err)
	for _, name := range names {
		if f.write {
			status = max(status, f.rewrite(options, name))
		} else {
			status = max(status, f.preview(options, name))
		}
	}
	return status
}

// readOptions returns the options with which to resolve the files. Formatting
// follows no includes, so it needs neither a main file nor a root directory.
func (f *formatter) readOptions() readers.Options {
	options := readers.Options{
		SyntaxOptions: readers.SyntaxOptions{Syntax: *f.syntax},
		Caches:        readers.Caches{Settings: new(settings.Finder), Snapshot: new(engine.Snapshot)},
		NoSettings:    f.noSettings,
		NoRoot:        true,
		WithoutMain:   true,
	}
	if f.env {
		options.Flags.Env = os.LookupEnv
	}
	return options
}

// expandDirectories returns operands, with each directory replaced by the files
// below it that can be formatted. It returns the names even with an error.
func (f *formatter) expandDirectories(options readers.Options, operands []string) ([]string, error) {
	var names []string
	var problems diag.List
	for _, operand := range operands {
		if operand == cli.Stdin || !readers.IsDir(options, operand) {
			names = append(names, operand)
			continue
		}
		for file, err := range readers.Below(options, operand) {
			problems = append(problems, diag.From(err)...)
			if err == nil && file.Request().Language.Editable() {
				names = append(names, file.Input.Name)
			}
		}
	}
	return names, report.Deliver(report.Unique(problems), f.Warn)
}

// rewrite formats the file called name in place, and returns the exit status.
func (f *formatter) rewrite(options readers.Options, name string) int {
	file, err := cli.Resolve(options, name)
	if err != nil {
		return f.Fail(err)
	}

	status := cli.OK
	changer := f.changer
	changer.Announce = func(changes []fileedit.Change) {
		for _, change := range changes {
			status = finish(f.Command, f.output(change), nil)
		}
	}
	if _, err := changer.Format(context.Background(), file.Request()); err != nil {
		return f.Fail(err)
	}
	return status
}

// preview shows what formatting would make of the file called name, and returns
// the exit status.
func (f *formatter) preview(options readers.Options, name string) int {
	change, err := f.formatInMemory(options, name)
	if err != nil {
		return f.Fail(err)
	}

	status := finish(f.Command, f.output(change), nil)
	if f.check && !bytes.Equal(change.Before, change.After) {
		return f.Fail(diag.Diagnostic{
			Span:    diag.Span(source.Whole(change.Name)),
			Message: "the file is not formatted",
			Hint:    "run grecs-conf fmt -w on it",
		})
	}
	return status
}

// formatInMemory returns the contents of the file called name, before and after formatting.
func (f *formatter) formatInMemory(options readers.Options, name string) (fileedit.Change, error) {
	file, err := cli.Resolve(options, name)
	if err != nil {
		return fileedit.Change{}, err
	}

	// Resolve has read standard input already.
	change := fileedit.Change{Name: cli.StdinName, Before: []byte(file.Input.Text)}
	if name != cli.Stdin {
		change.Name, change.Before, err = cli.ReadBytes(name)
		if err != nil {
			return fileedit.Change{}, err
		}
	}

	change.After, err = f.changer.FormatText(file.Request(), change.Before)
	return change, err
}

// output returns what the options ask to print for change.
func (f *formatter) output(change fileedit.Change) string {
	if !f.write && !f.diff && !f.list && !f.check {
		return string(change.After)
	}

	text := ""
	if f.list && !bytes.Equal(change.Before, change.After) {
		text += change.Name + "\n"
	}
	if f.verbose && f.write {
		text += "changed " + change.Name + "\n"
	}
	if f.diff {
		text += unifiedDiff(change)
	}
	return text
}
