package main

import (
	"slices"

	"github.com/grecs-go/grecs/cmd/internal/cli"
	"github.com/grecs-go/grecs/tree"
)

const about = `Usage: grecs-lint [OPTION]... FILE...
Check configuration files in the syntax of grecs (GNU Dico, Direvent, Pies).
It prints nothing if the files are correct. FILE may be - for standard input.
For a directory, it checks the files below it that .grecs.conf covers or that have a daemon's name.`

const exitStatus = `The exit status is 0 if there is no error, 1 if a file has an error or cannot be read,
and 2 if the command line is wrong.`

const examples = `  grecs-lint -I /etc/app/include /etc/app.conf    check a file and its includes
  grecs-lint -E --restricted-m4 app.conf          expand includes and macros
  grecs-lint --daemon=dicod /etc/dicod.conf       check that dicod accepts it
  grecs-lint --match='.*.port' --locus app.conf   find where each port is set
  grecs-lint --schema=help.txt app.conf           check against --config-help`

// options holds the command line. Most fields hold the value of the option with the same name.
type options struct {
	*cli.Command
	read *cli.ReadFlags

	// These options say what is checked, and how the diagnostics are printed.
	checkMachine bool // --check-host
	fix          bool
	as           string
	explain      string
	strict       bool
	format       *string

	// These options print the preprocessed text.
	preprocess bool
	noMarkers  bool

	// These options print the tree.
	dump    *string
	inherit bool
	locus   bool
	reduce  bool
	sort    bool
	match   string
}

// newOptions registers the options, in the order in which the help lists them.
func newOptions() *options {
	o := &options{Command: cli.New("grecs-lint", about, examples)}
	o.ExitStatus = exitStatus
	flags := o.Flags

	flags.BoolVarP(&o.preprocess, "preprocess", "E", false, "print the preprocessed text, and do not parse it")
	flags.BoolVarP(&o.noMarkers, "no-line-markers", "P", false, "with -E, leave out the #line markers")
	o.Group(cli.IncludeOptions, "preprocess", "no-line-markers")

	o.read = o.ReadFlags()
	flags.BoolVar(&o.inherit, "inherit", false, "with --syntax=inn, dump the parameters that each group inherits too")

	o.read.CheckFlags()
	flags.BoolVar(&o.checkMachine, "check-host", false,
		"with --daemon, also check that this machine has the users, groups and files that are named")
	flags.BoolVar(&o.fix, "fix", false,
		"fix the mistakes that have only one possible fix, in included files too, and report the rest")
	flags.StringVar(&o.as, "as", "", "check FILE as if it were installed at `PATH`")
	flags.StringVar(&o.explain, "explain", "", "say what the diagnostics that have this `CODE` mean, and check nothing")
	flags.BoolVar(&o.strict, "strict", false, "fail on warnings too")
	o.Group(cli.CheckOptions, "check-host", "fix", "as", "strict")

	o.dump = o.Choice("dump", "", "print the parsed statements of all the files in `FORMAT`:", "path", "json", "conf")
	flags.BoolVar(&o.locus, "locus", false, "add the file, line and column of each statement to the dump")
	flags.BoolVar(&o.reduce, "reduce", false, "dump only the last of repeated statements, and merge repeated blocks")
	flags.BoolVar(&o.sort, "sort", false, "sort the dump by keyword")
	flags.StringVar(&o.match, "match", "", "dump only what `PATTERN` selects, such as .server=web.port or .*.port")
	o.Group(cli.DumpOptions, "inherit", "dump", "locus", "reduce", "sort", "match")

	o.format = o.Choice("format", "text", "print diagnostics in `FORMAT`:", "text", "json", "sarif")
	o.Group(cli.OtherOptions, "explain", "format")
	return o
}

// dumps reports whether a tree is to be printed. The options that shape a dump imply one.
func (o *options) dumps() bool {
	return *o.dump != "" || o.locus || o.reduce || o.sort || o.inherit || o.Flags.Changed("match")
}

// printsContents reports whether standard output is for the files' text or their tree.
func (o *options) printsContents() bool { return o.preprocess || o.dumps() }

// usageProblem returns what is wrong with the command line, or "".
func (o *options) usageProblem() string {
	if o.Flags.Changed("match") {
		// Matching in an empty tree checks only the syntax of the pattern.
		if _, err := tree.Join().Match(o.match); err != nil {
			return "--match: " + err.Error()
		}
	}

	switch {
	case o.Flags.NArg() == 0:
		return "no file is named"
	case o.preprocess && (o.dumps() || o.read.Schema != ""):
		return "-E does not parse the file, so it cannot be used with --dump, " +
			"--locus, --reduce, --sort, --match, --inherit or --schema"
	case o.Flags.Changed("as") && (o.as == "" || o.Flags.NArg() > 1):
		return "--as needs a path, and exactly one file"
	case o.fix && o.as != "":
		return "--fix cannot be used with --as"
	case o.fix && o.printsContents():
		return "--fix cannot be used with -E or --dump"
	case o.fix && slices.Contains(o.Flags.Args(), cli.Stdin):
		return "--fix needs files, not standard input"
	case o.noMarkers && !o.preprocess:
		return "-P needs -E"
	case o.inherit && *o.read.Syntax != "inn":
		return "--inherit needs --syntax=inn"
	}
	return ""
}
