package main

import (
	"context"
	"errors"
	"strings"

	"github.com/grecs-go/grecs/cmd/internal/cli"
	"github.com/grecs-go/grecs/cmd/internal/readers"
	"github.com/grecs-go/grecs/internal/fileedit"
	"github.com/grecs-go/grecs/internal/load/engine"
	"github.com/grecs-go/grecs/internal/load/pipeline"
	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/internal/model/listing"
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

// parse returns the result of each request, of which it checks only the syntax.
func parse(ctx context.Context, c *cli.Command, requests ...engine.Request) (results []*engine.Result, err error) {
	for _, request := range requests {
		request.KeepSources = true
		result := pipeline.Run(ctx, request.Unchecked())
		results = append(results, result)
		err = errors.Join(err, result.Err(c.Warn))
	}
	return results, err
}

// getter is one run of get.
type getter struct {
	*cli.Command
	read             *cli.ReadFlags
	fallback, format *string
	effective        bool
}

func newGet() (*cli.Command, func() int) {
	g := &getter{Command: cli.New("grecs-conf get", getAbout, getExamples)}
	g.fallback = g.Flags.String("default", "", "print `VALUE`, and succeed, if nothing matches")
	g.Flags.BoolVar(&g.effective, "effective", false, "print only the value that the daemon uses, or else its default")
	g.format = g.Choice("format", "text", "print what matches as `FORMAT`:", "text", "json")
	g.read = g.ReadFlags()
	return g.Command, g.run
}

func (g *getter) run() int {
	switch {
	case g.Flags.NArg() != 2:
		return g.UsageFailure("give a file and a pattern")
	case g.Flags.Changed("default") && *g.format == "json":
		return g.UsageFailure("--default cannot be used with --format=json, which prints whole statements")
	}
	if err := pathProblem(g.Flags.Arg(1)); err != nil {
		return g.UsageFailure(err.Error())
	}
	output, err := g.get(g.Flags.Arg(0), g.Flags.Arg(1))
	return finish(g.Command, output, err)
}

func (g *getter) get(file, pattern string) (string, error) {
	options, err := g.read.Options()
	if err != nil {
		return "", err
	}
	options.WithoutMain = !g.effective
	f, err := cli.Resolve(options, file)
	if err != nil {
		return "", err
	}

	answers, err := askEachIncluder(f, func(includer readers.File) (includerAnswer, error) { return g.getFrom(includer, pattern) })
	if err != nil {
		return "", err
	}
	return joinAnswers(answers, *g.format)
}

// getFrom returns what a pattern matches for one main file.
func (g *getter) getFrom(f readers.File, pattern string) (includerAnswer, error) {
	if err := fileedit.CheckPath(f.Request(), pattern); err != nil {
		return includerAnswer{}, err
	}
	root, nodes, err := g.match(f, pattern)
	if err != nil {
		return includerAnswer{}, err
	}
	if len(nodes) == 0 && g.Flags.Changed("default") {
		return includerAnswer{output: *g.fallback + "\n", meaning: *g.fallback + "\n"}, nil
	}
	if len(nodes) == 0 {
		return includerAnswer{}, fileedit.NoMatch(root.Span(), fileedit.ShownPath(f.Request(), pattern))
	}

	var values strings.Builder
	for _, n := range nodes {
		for v := range (*ast.Node)(n).Values().Strings {
			values.WriteString(v.Text() + "\n")
		}
	}
	if *g.format == "text" {
		return includerAnswer{output: values.String(), meaning: values.String()}, nil
	}

	// JSON also shows what a block holds, so that counts when hosts are compared.
	var meaning strings.Builder
	for _, n := range nodes {
		for inner := range (*ast.Node)(n).Walk {
			meaning.WriteString(inner.Keyword() + " " + listing.Key(inner.Values()) + "\n")
		}
	}
	var encoded strings.Builder
	err = tree.Printer{Format: tree.JSON}.Print(&encoded, nodes...)
	return includerAnswer{output: encoded.String(), meaning: values.String() + meaning.String()}, err
}

func (g *getter) match(f readers.File, pattern string) (root *tree.Node, nodes []*tree.Node, err error) {
	ctx, stop := cli.Context(f)
	defer stop()
	if !g.effective {
		results, err := parse(ctx, g.Command, f.Request())
		if err != nil {
			return nil, nil, err
		}
		root = (*tree.Node)(results[0].Tree)
		nodes, err = root.Match(pattern)
		return root, nodes, err
	}
	f, result := f.CheckInferred(ctx)
	if f.Daemon == nil || f.IsSharedFile() {
		return nil, nil, cli.Usagef("--effective needs --daemon, with the name of one program")
	}
	if err := result.Err(nil); err != nil { // a file that the daemon refuses has no value in force
		return nil, nil, err
	}
	for _, n := range effective(f, result.Tree, pattern) {
		nodes = append(nodes, (*tree.Node)(n))
	}
	return (*tree.Node)(result.Tree), nodes, nil
}
