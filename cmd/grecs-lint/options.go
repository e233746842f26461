package main

import (
	"slices"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/cmd/internal/cli"
	"github.com/grecs-go/grecs/dialect/inn"
	"github.com/grecs-go/grecs/keywords"
	"github.com/grecs-go/grecs/tree"
)

const about = `Usage: grecs-lint [OPTION]... FILE...
Check configuration files in the syntax of grecs (GNU Dico, Direvent, Pies).
A good file prints nothing. FILE may be - for standard input.

Exit status: 0 good, 1 the configuration is bad or unreadable, 2 the command line is wrong.`

const examples = `  grecs-lint -I /etc/app/include /etc/app.conf      check a file and its includes
  grecs-lint -E --m4 /etc/dicod.conf                see it as the parser will
  grecs-lint --match='.*.port' --locus app.conf     find where each port is set
  grecs-lint --portable --schema=help.txt app.conf  check it for a C daemon, with its --config-help`

type options struct {
	*cli.Command
	read          *cli.ReadFlags
	dump, format  *string
	schema, match string

	preprocess, noMarkers, locus, reduce, sort, portable, strict, inherit bool
}

// usageError is a mistake on the command line.
type usageError struct{ error }

func newOptions() *options {
	o := &options{Command: cli.New("grecs-lint", about, examples)}
	o.read = o.ReadFlags()
	flags := o.Flags
	flags.BoolVar(&o.inherit, "inherit", false, "with --syntax=inn, dump the parameters that each group inherits too")
	flags.StringVar(&o.schema, "schema", "", "check keywords and types against `FILE`, a daemon's --config-help output")
	flags.BoolVar(&o.portable, "portable", false, "fail on whatever the C libgrecs would refuse or read differently")
	flags.BoolVar(&o.strict, "strict", false, "fail on warnings too")
	flags.BoolVarP(&o.preprocess, "preprocess", "E", false, "print the preprocessed text, and do not parse it")
	flags.BoolVarP(&o.noMarkers, "no-line-markers", "P", false, "with -E, leave out the #line markers")
	o.dump = o.Choice("dump", "", "print the tree of all the files in `FORMAT`:", "path", "json", "conf")
	flags.BoolVar(&o.locus, "locus", false, "add positions to the dump")
	flags.BoolVar(&o.reduce, "reduce", false, "dump only the last of repeated statements, and merge repeated blocks")
	flags.BoolVar(&o.sort, "sort", false, "sort the dump by keyword")
	flags.StringVar(&o.match, "match", "", "dump only what `PATTERN` selects, such as .server=web.port or .*.port")
	o.format = o.Choice("format", "text", "print diagnostics in `FORMAT`:", "text", "json")
	return o
}

// dumps reports whether a tree is to be printed. The options that shape a dump imply one.
func (o *options) dumps() bool {
	return *o.dump != "" || o.locus || o.reduce || o.sort || o.inherit || o.Flags.Changed("match")
}

// check returns what is wrong with the command line, or "".
func (o *options) check() string {
	if _, err := tree.Join().Match(o.match); err != nil && o.Flags.Changed("match") {
		return "--match: " + err.Error()
	}
	switch {
	case o.Flags.NArg() == 0:
		return "no file is named"
	case o.preprocess && (o.dumps() || o.schema != ""):
		return "-E does not parse, so it cannot go with --dump, the options that shape a dump, or --schema"
	case o.schema == cli.Stdin && slices.Contains(o.Flags.Args(), cli.Stdin):
		return "standard input cannot be both the schema and a file"
	case o.noMarkers && !o.preprocess:
		return "-P goes with -E"
	case o.inherit && *o.read.Syntax != "inn":
		return "--inherit goes with --syntax=inn"
	case o.portable && *o.read.Syntax != "grecs" && *o.read.Syntax != "grecs-2024":
		return "--portable goes with the grecs syntax"
	case o.Flags.Changed("schema") && o.schema == "":
		return "--schema needs a name that is not empty"
	}
	return ""
}

func (o *options) loader() (*grecs.Loader, error) {
	loader, err := o.read.Loader()
	if err != nil {
		return nil, usageError{err}
	}
	loader.Portable, loader.NoLineMarkers = o.portable, o.noMarkers
	if o.inherit {
		loader.Syntax = inn.InheritedSyntax()
	}
	if o.schema == "" {
		return loader, nil
	}
	name, help, err := cli.ReadBytes(o.schema)
	if err == nil {
		loader.Keywords, err = keywords.ParseHelp(name, help)
	}
	return loader, err
}
