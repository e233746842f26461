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

type formatter struct {
	changer                                fileedit.Changer
	syntax                                 *string
	options                                readers.Options
	write, diff, list, check, verbose, env bool
}

func newFormat() (*cli.Command, func() int) {
	c := cli.New("grecs-conf fmt", formatAbout, formatExamples)
	f := formatter{changer: fileedit.Changer{HoldSignals: cli.HoldSignals}}
	c.Flags.BoolVarP(&f.write, "write", "w", false, "rewrite the files")
	c.Flags.BoolVarP(&f.diff, "diff", "d", false, "print a unified diff")
	c.Flags.BoolVarP(&f.list, "list", "l", false, "print the names of the files that are not formatted")
	c.Flags.BoolVar(&f.check, "check", false, "write nothing, and fail if a file is not formatted")
	c.Flags.BoolVarP(&f.verbose, "verbose", "v", false, "with -w, print 'changed FILE' for each file that changes")
	c.Flags.BoolVar(&f.changer.Tabs, "tabs", false, "indent with tabs")
	c.Flags.BoolVar(&f.changer.Align, "align", false, "line up the values and the comments of adjacent statements")
	f.syntax = c.Choice("syntax", "", "read the language `NAME`:", "grecs", "grecs-2024", "mailutils")
	c.Flags.BoolVar(&f.env, "env", false, "allow references to environment variables and $$ lines, which stay as written")
	c.NoSettingsFlag(&f.options.NoSettings)
	return c, func() int { return f.run(c) }
}

func (f formatter) run(c *cli.Command) int {
	f.options.Syntax, f.options.WithoutMain, f.changer.Warn = *f.syntax, true, c.Warn
	f.options.NoRoot, f.options.Settings, f.options.Snapshot = true, new(settings.Finder), new(engine.Snapshot)
	if f.env {
		f.options.Flags.Env = os.LookupEnv
	}
	names := c.Flags.Args()
	if len(names) == 0 {
		names = []string{cli.Stdin}
	}
	if f.write && slices.Contains(names, cli.Stdin) {
		return c.UsageFailure("-w needs files, not standard input")
	}
	if f.write && f.check {
		return c.UsageFailure("--check writes nothing, so it cannot be used with -w")
	}
	names, err := f.expand(names)
	status := finish(c, "", err)
	for _, name := range names {
		if f.write {
			status = max(status, f.rewrite(c, name))
			continue
		}
		change, err := f.format(name)
		status = max(status, finish(c, f.output(change), err))
		if f.check && err == nil && !bytes.Equal(change.Before, change.After) {
			status = c.Fail(diag.Diagnostic{
				Span:    diag.Span(source.Whole(change.Name)),
				Message: "the file is not formatted", Hint: "run grecs-conf fmt -w on it",
			})
		}
	}
	return status
}

// expand replaces each directory with those of its files that can be formatted.
func (f formatter) expand(names []string) (files []string, err error) {
	var problems diag.List
	for _, name := range names {
		if name == cli.Stdin || !readers.IsDir(f.options, name) {
			files = append(files, name)
			continue
		}
		for file, err := range readers.Below(f.options, name) {
			problems = append(problems, diag.From(err)...)
			if err == nil && file.Request().Language.Editable() {
				files = append(files, file.Input.Name)
			}
		}
	}
	return files, report.Deliver(report.Unique(problems), f.changer.Warn)
}

// rewrite formats a file in place, and returns the exit status.
func (f formatter) rewrite(c *cli.Command, name string) int {
	file, err := cli.Resolve(f.options, name)
	if err != nil {
		return c.Fail(err)
	}

	status := cli.OK
	f.changer.Announce = func(changes []fileedit.Change) {
		for _, change := range changes {
			status = finish(c, f.output(change), nil)
		}
	}
	if _, err := f.changer.Format(context.Background(), file.Request()); err != nil {
		return c.Fail(err)
	}
	return status
}

func (f formatter) format(name string) (change fileedit.Change, err error) {
	file, err := cli.Resolve(f.options, name)
	if err != nil {
		return change, err
	}
	request := file.Request()
	change.Name, change.Before = cli.StdinName, []byte(file.Input.Text)
	if name != cli.Stdin {
		change.Name, change.Before, err = cli.ReadBytes(name)
	}
	if err == nil {
		change.After, err = f.changer.FormatText(request, change.Before)
	}
	return change, err
}

func (f formatter) output(change fileedit.Change) (text string) {
	if !f.write && !f.diff && !f.list && !f.check {
		return string(change.After)
	}
	if f.list && !bytes.Equal(change.Before, change.After) {
		text = change.Name + "\n"
	}
	if f.verbose && f.write {
		text += "changed " + change.Name + "\n"
	}
	if f.diff {
		text += unifiedDiff(change)
	}
	return text
}
