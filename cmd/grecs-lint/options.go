package main

import (
	"slices"

	"github.com/grecs-go/grecs/cmd/internal/cli"
	"github.com/grecs-go/grecs/cmd/internal/target"
	"github.com/grecs-go/grecs/dialect/inn"
	"github.com/grecs-go/grecs/tree"
)

const about = `Usage: grecs-lint [OPTION]... FILE...
Check configuration files in the syntax of grecs (GNU Dico, Direvent, Pies).
A good file prints nothing. FILE may be - for standard input.

Exit status: 0 good, 1 the configuration is bad or unreadable, 2 the command line is wrong.`

const examples = `  grecs-lint --daemon=dicod /etc/dicod.conf         will the daemon take it?
  grecs-lint -I /etc/app/include /etc/app.conf      check a file and its includes
  grecs-lint -E --m4 app.conf                       see it as the parser will
  grecs-lint --match='.*.port' --locus app.conf     find where each port is set
  grecs-lint --portable --schema=help.txt app.conf  check it for a C daemon, with its --config-help`

type options struct {
	*cli.Command
	read         *cli.ReadFlags
	dump, format *string
	match        string

	preprocess, noMarkers, locus, reduce, sort, strict, inherit, checkHost, fix bool
}

func newOptions() *options {
	o := &options{Command: cli.New("grecs-lint", about, examples)}
	o.read = o.ReadFlags()
	flags := o.Flags
	flags.BoolVar(&o.inherit, "inherit", false, "with --syntax=inn, dump the parameters that each group inherits too")
	o.read.CheckFlags()
	flags.BoolVar(&o.checkHost, "check-host", false, "with --daemon, check that this machine has the users, groups and files too")
	flags.BoolVar(&o.fix, "fix", false, "mend what is certain, in included files too, and report what is left")
	flags.BoolVar(&o.strict, "strict", false, "fail on warnings too")
	flags.BoolVarP(&o.preprocess, "preprocess", "E", false, "print the preprocessed text, and do not parse it")
	flags.BoolVarP(&o.noMarkers, "no-line-markers", "P", false, "with -E, leave out the #line markers")
	o.dump = o.Choice("dump", "", "print the tree of all the files in `FORMAT`:", "path", "json", "conf")
	flags.BoolVar(&o.locus, "locus", false, "add positions to the dump")
	flags.BoolVar(&o.reduce, "reduce", false, "dump only the last of repeated statements, and merge repeated blocks")
	flags.BoolVar(&o.sort, "sort", false, "sort the dump by keyword")
	flags.StringVar(&o.match, "match", "", "dump only what `PATTERN` selects, such as .server=web.port or .*.port")
	o.format = o.Choice("format", "text", "print diagnostics in `FORMAT`:", "text", "json", "sarif")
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
	case o.preprocess && (o.dumps() || o.read.Schema != ""):
		return "-E does not parse, so it cannot go with --dump, the options that shape a dump, or --schema"
	case o.fix && (o.preprocess || o.dumps()):
		return "--fix cannot go with -E or a dump"
	case o.fix && slices.Contains(o.Flags.Args(), cli.Stdin):
		return "--fix needs files, not standard input"
	case o.noMarkers && !o.preprocess:
		return "-P goes with -E"
	case o.inherit && *o.read.Syntax != "inn":
		return "--inherit goes with --syntax=inn"
	}
	return ""
}

// targets returns the target for each file, and any error in its settings.
func (o *options) targets() (targets []target.Target, problems []error, err error) {
	given, err := o.read.Options()
	if err != nil {
		return nil, nil, err
	}
	given.Alone = o.preprocess || o.dumps()
	given.NoGuess = given.Alone
	for _, name := range o.Flags.Args() {
		t, problem := cli.Resolve(given, name)
		switch {
		case problem != nil:
		case o.fix && !t.Request().Language.Editable():
			return nil, nil, cli.Usagef("--fix goes with the syntaxes grecs, grecs-2024 and mailutils")
		case o.checkHost && t.Daemon == nil:
			return nil, nil, cli.Usagef("--check-host goes with --daemon")
		case o.inherit:
			t.Loader.Syntax = inn.InheritedSyntax()
		}
		t.CheckHost = o.checkHost
		targets, problems = append(targets, t), append(problems, problem)
	}
	return targets, problems, nil
}
