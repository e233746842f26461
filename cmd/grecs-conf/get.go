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

// A getter is one run of get.
type getter struct {
	*cli.Command
	read      *cli.ReadFlags
	fallback  *string // --default
	format    *string
	effective bool
}

// newGet returns the subcommand get, as newSubcommand does.
func newGet() (*cli.Command, func() int) {
	g := &getter{Command: cli.New("grecs-conf get", getAbout, getExamples)}
	g.fallback = g.Flags.String("default", "", "print `VALUE`, and succeed, if nothing matches")
	g.Flags.BoolVar(&g.effective, "effective", false, "print only the value that the daemon uses, or else its default")
	g.format = g.Choice("format", "text", "print what matches as `FORMAT`:", "text", "json")
	g.read = g.ReadFlags()
	return g.Command, g.run
}

// run performs get, and returns the exit status.
func (g *getter) run() int {
	if g.Flags.NArg() != 2 {
		return g.UsageFailure("give a file and a pattern")
	}
	if g.Flags.Changed("default") && *g.format == "json" {
		return g.UsageFailure("--default cannot be used with --format=json, which prints whole statements")
	}
	file, pattern := g.Flags.Arg(0), g.Flags.Arg(1)
	if err := checkPathSyntax(pattern); err != nil {
		return g.UsageFailure(err.Error())
	}

	output, err := g.get(file, pattern)
	return finish(g.Command, output, err)
}

// checkPathSyntax returns what is wrong with path, or nil. It needs no file,
// since it matches the path in an empty tree.
func checkPathSyntax(path string) error {
	_, err := tree.Join().Match(path)
	return err
}

// get returns what to print for the statements of file that pattern matches.
func (g *getter) get(file, pattern string) (string, error) {
	options, err := g.read.Options()
	if err != nil {
		return "", err
	}
	// A plain get reads a fragment by itself. The value in force depends on its main file.
	options.WithoutMain = !g.effective
	f, err := cli.Resolve(options, file)
	if err != nil {
		return "", err
	}

	answers, err := askEachIncluder(f, func(includer readers.File) (includerAnswer, error) {
		return g.getFrom(includer, pattern)
	})
	if err != nil {
		return "", err
	}
	return joinAnswers(answers, *g.format)
}

// getFrom returns what pattern matches in the one main file f.
func (g *getter) getFrom(f readers.File, pattern string) (includerAnswer, error) {
	if err := fileedit.CheckPath(f.Request(), pattern); err != nil {
		return includerAnswer{}, err
	}

	match := g.matchWritten
	if g.effective {
		match = g.matchEffective
	}
	root, nodes, err := match(f, pattern)
	if err != nil {
		return includerAnswer{}, err
	}

	if len(nodes) > 0 {
		return g.answerFor(nodes)
	}
	if g.Flags.Changed("default") {
		line := *g.fallback + "\n"
		return includerAnswer{output: line, meaning: line}, nil
	}
	return includerAnswer{}, fileedit.NoMatch(root.Span(), fileedit.ShownPath(f.Request(), pattern))
}

// answerFor returns the answer that shows nodes, in the format that was asked for.
func (g *getter) answerFor(nodes []*tree.Node) (includerAnswer, error) {
	var values strings.Builder
	for _, n := range nodes {
		for v := range (*ast.Node)(n).Values().Strings {
			values.WriteString(v.Text() + "\n")
		}
	}
	if *g.format == "text" {
		return includerAnswer{output: values.String(), meaning: values.String()}, nil
	}

	// JSON also shows what a block holds, so that counts when includers are compared.
	var contents strings.Builder
	for _, n := range nodes {
		for inner := range (*ast.Node)(n).Walk {
			contents.WriteString(inner.Keyword() + " " + listing.Key(inner.Values()) + "\n")
		}
	}

	var encoded strings.Builder
	err := tree.Printer{Format: tree.JSON}.Print(&encoded, nodes...)
	return includerAnswer{output: encoded.String(), meaning: values.String() + contents.String()}, err
}

// matchWritten returns the tree of f, and every node in it that pattern matches.
func (g *getter) matchWritten(f readers.File, pattern string) (root *tree.Node, nodes []*tree.Node, err error) {
	ctx, stop := cli.Context(f)
	defer stop()

	results, err := parse(ctx, g.Command, f.Request())
	if err != nil {
		return nil, nil, err
	}
	root = (*tree.Node)(results[0].Tree)
	nodes, err = root.Match(pattern)
	return root, nodes, err
}

// matchEffective is matchWritten for --effective. It returns only the statements
// that the daemon obeys, or else statements that hold the default.
func (g *getter) matchEffective(f readers.File, pattern string) (root *tree.Node, nodes []*tree.Node, err error) {
	ctx, stop := cli.Context(f)
	defer stop()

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

// parse loads each of requests, and checks only the syntax. It prints the warnings
// through c, and returns the errors of all the loads together.
func parse(ctx context.Context, c *cli.Command, requests ...engine.Request) ([]*engine.Result, error) {
	var results []*engine.Result
	var problems error
	for _, request := range requests {
		request.KeepSources = true
		result := pipeline.Run(ctx, request.Unchecked())
		results = append(results, result)
		problems = errors.Join(problems, result.Err(c.Warn))
	}
	return results, problems
}
