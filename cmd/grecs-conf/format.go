package main

import (
	"bytes"
	"context"
	"os"
	"slices"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/cmd/internal/cli"
	"github.com/grecs-go/grecs/edit"
)

const formatAbout = `Usage: grecs-conf fmt [-w | -d | -l] [FILE]...
Lay files out in the standard way, and print them. With no FILE, or -, read standard input.
Comments, directives, quoting and here-documents stay as written; includes are not followed.`

const formatExamples = `  grecs-conf fmt -w /etc/app.conf /etc/app.d/*.conf
  test -z "$(grecs-conf fmt -l *.conf)"      check in CI`

type formatter struct {
	editor            edit.Editor
	write, diff, list bool
}

func format(args []string) int {
	c := cli.New("grecs-conf fmt", formatAbout, formatExamples)
	var f formatter
	c.Flags.BoolVarP(&f.write, "write", "w", false, "rewrite the files")
	c.Flags.BoolVarP(&f.diff, "diff", "d", false, "print a unified diff")
	c.Flags.BoolVarP(&f.list, "list", "l", false, "print the names of the files whose layout differs")
	syntax := c.Choice("syntax", "grecs", "read the language `NAME`:", "grecs", "grecs-2024", "mailutils")
	env := c.Flags.Bool("env", false, "allow references to environment variables and $$ lines, which stay as written")
	if status, done := c.Parse(args); done {
		return status
	}
	f.editor.Loader = &grecs.Loader{Warn: c.Warn}
	f.editor.Loader.Syntax, _ = cli.SyntaxNamed(*syntax, "", nil) // only cond can fail
	if *env {
		f.editor.Loader.Env = os.LookupEnv
	}
	names := c.Flags.Args()
	if len(names) == 0 {
		names = []string{cli.Stdin}
	}
	if f.write && slices.Contains(names, cli.Stdin) {
		return c.Misused("-w needs files, not standard input")
	}
	status := cli.OK
	for _, name := range names {
		change, err := f.format(name)
		status = max(status, finish(c, f.output(change), err))
	}
	return status
}

func (f formatter) format(name string) (change edit.Change, err error) {
	if f.write {
		changes, err := f.editor.Format(context.Background(), name)
		if len(changes) > 0 {
			change = changes[0]
		}
		return change, err
	}
	if change.Name, change.Before, err = cli.ReadBytes(name); err == nil {
		change.After, err = f.editor.FormatText(change.Name, change.Before)
	}
	return change, err
}

func (f formatter) output(change edit.Change) (text string) {
	if !f.write && !f.diff && !f.list {
		return string(change.After)
	}
	if f.list && !bytes.Equal(change.Before, change.After) {
		text = change.Name + "\n"
	}
	if f.diff {
		text += change.Diff()
	}
	return text
}
