package main

import (
	"errors"
	"strings"

	"github.com/grecs-go/grecs/cmd/internal/cli"
	"github.com/grecs-go/grecs/edit"
	"github.com/grecs-go/grecs/tree"
)

const getAbout = `Usage: grecs-conf get [OPTION]... FILE PATTERN
Print the values that PATTERN matches, unquoted and one to a line.
The exit status is 1 if nothing matches.`

const getExamples = `  grecs-conf get app.conf .server=web.port
  grecs-conf get app.conf '.*.listen'        at any depth
  grecs-conf get app.conf .server            the tag of each server block`

// pathProblem returns what is wrong with a path on the command line, or nil.
func pathProblem(path string) error {
	_, err := tree.Join().Match(path)
	return err
}

func get(args []string) int {
	c := cli.New("grecs-conf get", getAbout, getExamples)
	fallback := c.Flags.String("default", "", "print `VALUE`, and succeed, if nothing matches")
	read := c.ReadFlags()
	if status, done := c.Parse(args); done {
		return status
	}
	if c.Flags.NArg() != 2 {
		return c.Misused("a file and a pattern are expected")
	}
	if err := pathProblem(c.Flags.Arg(1)); err != nil {
		return c.Misused(err.Error())
	}
	checker, err := read.Checker()
	if err != nil {
		return c.Fail(err)
	}
	ctx, stop := cli.Context(&checker.Loader)
	ctx, loader := checker.Reader(ctx)
	root, err := cli.Parse(ctx, loader, c.Flags.Arg(0))
	stop()
	if err != nil {
		return finish(c, "", err)
	}
	texts, err := edit.Get(root, c.Flags.Arg(1))
	if c.Flags.Changed("default") && errors.Is(err, edit.ErrNoMatch) {
		texts, err = []string{*fallback}, nil
	}
	return finish(c, strings.Join(append(texts, ""), "\n"), err)
}

const diffAbout = `Usage: grecs-conf diff [OPTION]... FILE1 FILE2
Show what differs in meaning, after includes. Layout, comments and quoting do not
count; order does. The exit status is 0 for no difference, 1 for some, 2 for trouble.`

const diffExamples = `  grecs-conf diff app.conf app.conf.new
  grecs-conf diff --m4 -D DEBUG old.conf new.conf`

func diff(args []string) int {
	const different, trouble = 1, 2
	c := cli.New("grecs-conf diff", diffAbout, diffExamples)
	read := c.ReadFlags()
	if status, done := c.Parse(args); done {
		return status
	}
	if c.Flags.NArg() != 2 || (c.Flags.Arg(0) == cli.Stdin && c.Flags.Arg(1) == cli.Stdin) {
		return c.Misused("two files are expected, and only one can be standard input")
	}
	checker, err := read.Checker()
	if err != nil {
		return c.Fail(err)
	}
	ctx, stop := cli.Context(&checker.Loader)
	ctx, loader := checker.Reader(ctx)
	a, errA := cli.Parse(ctx, loader, c.Flags.Arg(0))
	b, errB := cli.Parse(ctx, loader, c.Flags.Arg(1))
	stop()
	var out strings.Builder
	err = errors.Join(errA, errB)
	if err == nil {
		err = edit.WriteDiff(&out, edit.Diff(a, b))
	}
	switch {
	case finish(c, out.String(), err) != cli.OK:
		return trouble
	case out.Len() > 0:
		return different
	}
	return cli.OK
}
