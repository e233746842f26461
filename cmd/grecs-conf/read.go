package main

import (
	"errors"
	"strings"

	"github.com/grecs-go/grecs/cmd/internal/cli"
	"github.com/grecs-go/grecs/cmd/internal/target"
	"github.com/grecs-go/grecs/edit"
	"github.com/grecs-go/grecs/internal/pipeline"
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

// resolve returns the target for each file. A fragment stands for itself.
func resolve(read *cli.ReadFlags, names ...string) ([]target.Target, error) {
	options, err := read.Options()
	options.Alone = true
	targets := make([]target.Target, len(names))
	for i := 0; i < len(names) && err == nil; i++ {
		targets[i], err = cli.Resolve(options, names[i])
	}
	return targets, err
}

// parse returns the tree of each file. It checks only their syntax.
func parse(c *cli.Command, read *cli.ReadFlags, names ...string) (trees []*tree.Node, err error) {
	targets, err := resolve(read, names...)
	if err != nil {
		return nil, err
	}
	ctx, stop := cli.Context(targets...)
	defer stop()
	for _, t := range targets {
		result := pipeline.Run(ctx, t.Request().Unchecked())
		trees, err = append(trees, (*tree.Node)(result.Tree)), errors.Join(err, result.Err(c.Warn))
	}
	return trees, err
}

func newGet() (*cli.Command, func() int) {
	c := cli.New("grecs-conf get", getAbout, getExamples)
	fallback := c.Flags.String("default", "", "print `VALUE`, and succeed, if nothing matches")
	read := c.ReadFlags()
	return c, func() int { return get(c, read, *fallback) }
}

func get(c *cli.Command, read *cli.ReadFlags, fallback string) int {
	if c.Flags.NArg() != 2 {
		return c.UsageFailure("give a file and a pattern")
	}
	if err := pathProblem(c.Flags.Arg(1)); err != nil {
		return c.UsageFailure(err.Error())
	}
	trees, err := parse(c, read, c.Flags.Arg(0))
	if err != nil {
		return c.Fail(err)
	}
	texts, err := edit.Get(trees[0], c.Flags.Arg(1))
	if c.Flags.Changed("default") && errors.Is(err, edit.ErrNoMatch) {
		texts, err = []string{fallback}, nil
	}
	return finish(c, strings.Join(append(texts, ""), "\n"), err)
}

const diffAbout = `Usage: grecs-conf diff [OPTION]... FILE1 FILE2
Show what differs in meaning, after includes. Layout, comments and quoting do not
count; order does. The exit status is 0 if they are the same, 1 if they differ, and 2 on an error.`

const diffExamples = `  grecs-conf diff app.conf app.conf.new
  grecs-conf diff --m4 -D DEBUG old.conf new.conf`

func newDiff() (*cli.Command, func() int) {
	c := cli.New("grecs-conf diff", diffAbout, diffExamples)
	read := c.ReadFlags()
	return c, func() int { return diff(c, read) }
}

func diff(c *cli.Command, read *cli.ReadFlags) int {
	const different, trouble = 1, 2
	if c.Flags.NArg() != 2 || (c.Flags.Arg(0) == cli.Stdin && c.Flags.Arg(1) == cli.Stdin) {
		return c.UsageFailure("give two files, of which only one can be standard input")
	}
	trees, err := parse(c, read, c.Flags.Args()...)
	if err != nil {
		return max(c.Fail(err), trouble)
	}
	var out strings.Builder
	err = edit.WriteDiff(&out, edit.Diff(trees[0], trees[1]))
	switch {
	case finish(c, out.String(), err) != cli.OK:
		return trouble
	case out.Len() > 0:
		return different
	}
	return cli.OK
}
