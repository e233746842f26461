package main

import (
	"cmp"
	"path/filepath"
	"slices"
	"strings"

	"github.com/grecs-go/grecs/cmd/internal/cli"
	"github.com/grecs-go/grecs/cmd/internal/readers"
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
  grecs-lint -E -MD -MP -o app.conf app.in        do that in a Makefile
  grecs-lint --daemon=dicod /etc/dicod.conf       check that dicod accepts it
  grecs-lint --match='.*.port' --locus app.conf   find where each port is set
  grecs-lint --schema=help.txt app.conf           check against --config-help`

// options holds the command line. Most fields hold the value of the option with the same name.
type options struct {
	*cli.Command
	read  *cli.ReadFlags
	given readers.Options // given is what read has collected. It is set by planChecks.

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

	// These options serve a Makefile.
	output      string
	ruleOnly    bool     // -M
	ruleToo     bool     // -MD
	ruleFile    string   // -MF
	targets     []string // -MT
	emptyRules  bool     // -MP
	includeTree bool     // -H
	directories []string // -C
	verbose     bool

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

	o.addMakeFlags()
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

// addMakeFlags registers the options that are spelled as in gcc and make.
func (o *options) addMakeFlags() {
	flags := o.Flags
	flags.StringVarP(&o.output, "output", "o", "",
		"write the output of -E, -M or a dump to `FILE`, and only if there is no error")
	flags.BoolVar(&o.includeTree, "H", false, "print the tree of includes on standard error")
	flags.BoolVarP(&o.verbose, "verbose", "v", false, "say on standard error how each file is read")
	o.Group(cli.IncludeOptions, "output", "H", "verbose")

	flags.BoolVar(&o.ruleOnly, "M", false, "print only a rule that names all that the result depends on")
	flags.BoolVar(&o.ruleToo, "MD", false, "write that rule to a file, and do the usual job too")
	flags.StringVar(&o.ruleFile, "MF", "",
		"write the rule to `FILE`; for -MD, the default is the file of -o with the suffix .d")
	flags.StringArrayVar(&o.targets, "MT", nil, "make `TARGET` the rule's target, in place of the file of -o")
	flags.BoolVar(&o.emptyRules, "MP", false, "add an empty rule for each included file, so that it can be removed")
	flags.StringArrayVarP(&o.directories, "directory", "C", nil, "start from `DIR`, as if it were the working directory")
	o.Group(cli.MakeOptions, "M", "MD", "MF", "MT", "MP", "directory")
	o.SpellWithOneDash("H", "M", "MD", "MF", "MT", "MP")
}

// writesRule reports whether a rule for make is asked for.
func (o *options) writesRule() bool { return o.ruleOnly || o.ruleToo }

// hasOutputFile reports whether the output goes to a file, and not to standard output.
func (o *options) hasOutputFile() bool { return o.output != "" && o.output != "-" }

// dumps reports whether a tree is to be printed. The options that shape a dump imply one.
func (o *options) dumps() bool {
	return *o.dump != "" || o.locus || o.reduce || o.sort || o.inherit || o.Flags.Changed("match")
}

// printsContents reports whether the output is the files' text, their tree or their rule.
func (o *options) printsContents() bool { return o.preprocess || o.dumps() || o.ruleOnly }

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
	return o.makeUsageProblem()
}

// makeUsageProblem returns what is wrong with -o and the options that start with -M, or "".
func (o *options) makeUsageProblem() string {
	changed := o.Flags.Changed
	shapesRule := changed("MF") || changed("MT") || o.emptyRules
	hasEmptyName := (changed("output") && o.output == "") || (changed("MF") && o.ruleFile == "") ||
		slices.Contains(o.targets, "")

	switch {
	case hasEmptyName:
		return "-o, -MF and -MT need a name that is not empty"
	case o.output != "" && !o.printsContents():
		return "-o needs -E, -M or --dump, since a check has no output"
	case shapesRule && !o.writesRule():
		return "-MF, -MT and -MP need -M or -MD"
	case o.writesRule():
		return o.ruleUsageProblem()
	}
	return ""
}

// ruleUsageProblem returns what is wrong with a command line that has -M or -MD, or "".
func (o *options) ruleUsageProblem() string {
	switch {
	case o.ruleOnly && (o.ruleToo || o.dumps() || o.read.Schema != ""):
		return "-M prints only the rule, so it cannot be used with -MD, --dump or --schema; use -MD alone"
	case o.fix || o.as != "":
		return "-M and -MD cannot be used with --fix or --as"
	case len(o.targets) == 0 && !o.hasOutputFile():
		return "the rule needs a target: add -MT or -o"
	case o.ruleToo && o.ruleFile == "" && !o.hasOutputFile():
		return "-MD needs a file for the rule: add -MF or -o"
	case o.ruleToo && filepath.Clean(o.ruleDestination()) == filepath.Clean(o.output):
		return "the rule and the output cannot go to the same file; name another with -MF"
	}
	return ""
}

// ruleDestination returns the name of the file for the rule, or "" or "-" for standard output.
func (o *options) ruleDestination() string {
	if o.ruleFile != "" || o.ruleOnly {
		return cmp.Or(o.ruleFile, o.output)
	}
	return strings.TrimSuffix(o.output, filepath.Ext(o.output)) + ".d"
}
