package main

import (
	"cmp"
	"iter"
	"slices"

	"github.com/grecs-go/grecs/cmd/internal/cli"
	"github.com/grecs-go/grecs/cmd/internal/readers"
	"github.com/grecs-go/grecs/internal/daemon"
	"github.com/grecs-go/grecs/internal/text/lexical"
	"github.com/grecs-go/grecs/tree"
)

const about = `Usage: grecs-lint [OPTION]... FILE...
Check configuration files in the syntax of grecs (GNU Dico, Direvent, Pies).
It prints nothing if the files are correct. FILE may be - for standard input.
For a directory, it checks the files below it that .grecs.conf covers or that have a daemon's name.

The exit status is 0 if there is no error, 1 if a file has an error or cannot be read,
and 2 if the command line is wrong.`

const examples = `  grecs-lint --daemon=dicod /etc/dicod.conf         check that dicod will accept it
  grecs-lint -I /etc/app/include /etc/app.conf      check a file and its includes
  grecs-lint -E --m4 app.conf                       print it with includes and macros expanded
  grecs-lint --match='.*.port' --locus app.conf     find where each port is set
  grecs-lint --portable --schema=help.txt app.conf  check it against a daemon's --config-help`

type options struct {
	*cli.Command
	read               *cli.ReadFlags
	dump, format       *string
	match, as, explain string

	preprocess, noMarkers, locus, reduce, sort, strict, inherit, checkMachine, fix bool
}

func newOptions() *options {
	o := &options{Command: cli.New("grecs-lint", about, examples)}
	o.read = o.ReadFlags()
	flags := o.Flags
	flags.BoolVar(&o.inherit, "inherit", false, "with --syntax=inn, dump the parameters that each group inherits too")
	o.read.CheckFlags()
	flags.BoolVar(&o.checkMachine, "check-host", false,
		"with --daemon, also check that this machine has the users, groups and files that are named")
	flags.BoolVar(&o.fix, "fix", false,
		"fix the mistakes that have only one possible fix, in included files too, and report the rest")
	flags.StringVar(&o.as, "as", "", "check FILE as if it were installed at `PATH`")
	flags.StringVar(&o.explain, "explain", "", "say what the diagnostics that have this `CODE` mean, and check nothing")
	flags.BoolVar(&o.strict, "strict", false, "fail on warnings too")
	flags.BoolVarP(&o.preprocess, "preprocess", "E", false, "print the preprocessed text, and do not parse it")
	flags.BoolVarP(&o.noMarkers, "no-line-markers", "P", false, "with -E, leave out the #line markers")
	o.dump = o.Choice("dump", "", "print the parsed statements of all the files in `FORMAT`:", "path", "json", "conf")
	flags.BoolVar(&o.locus, "locus", false, "add the file, line and column of each statement to the dump")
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
		return "-E does not parse the file, so it cannot be used with --dump, " +
			"--locus, --reduce, --sort, --match, --inherit or --schema"
	case o.Flags.Changed("as") && (o.as == "" || o.Flags.NArg() > 1):
		return "--as needs a path, and exactly one file"
	case o.fix && o.as != "":
		return "--fix cannot be used with --as"
	case o.fix && (o.preprocess || o.dumps()):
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

// filesOf yields the files that an argument stands for, and any error in their settings.
func (o *options) filesOf(given readers.Options, name string) iter.Seq2[readers.File, error] {
	if o.as == "" && name != cli.Stdin && !given.WithoutMain && readers.IsDir(given, name) {
		return readers.Below(given, name)
	}
	return func(yield func(readers.File, error) bool) {
		if o.as == "" {
			yield(cli.Resolve(given, name))
			return
		}
		_, text, err := cli.ReadBytes(name)
		f, problem := readers.Candidate(given, o.as, string(text))
		yield(f, cmp.Or(err, problem))
	}
}

// forEachIncluder yields a shared file once for each main file that includes it.
func forEachIncluder(files iter.Seq2[readers.File, error]) iter.Seq2[readers.File, error] {
	return func(yield func(readers.File, error) bool) {
		for f, problem := range files {
			includers, err := f.Includers()
			for _, includer := range includers {
				if !yield(includer, cmp.Or(problem, err)) {
					return
				}
			}
		}
	}
}

// checks returns what is to be checked, in the order of the arguments.
func (o *options) checks() (checks []*check, err error) {
	given, err := o.read.Options()
	if err != nil {
		return nil, err
	}
	given.WithoutMain = o.preprocess || o.dumps()
	given.NoGuess, given.Inherit, given.CheckMachine = given.WithoutMain, o.inherit, o.checkMachine
	byKey := map[string]*check{}
	for _, name := range o.Flags.Args() {
		for f, problem := range forEachIncluder(o.filesOf(given, name)) {
			switch key := f.Key(); {
			case problem != nil:
				checks = append(checks, &check{problem: problem})
			case o.fix && !f.Request().Language.Editable():
				return nil, cli.Usagef("--fix works only with the syntaxes %s", lexical.FlavorNames)
			case o.checkMachine && f.Daemon == nil && daemon.Lookup(given.Daemon) == nil:
				return nil, cli.Usagef("--check-host needs --daemon")
			case byKey[key] == nil || given.WithoutMain:
				byKey[key] = &check{files: []readers.File{f}}
				checks = append(checks, byKey[key])
			default:
				byKey[key].files = append(byKey[key].files, f)
			}
		}
	}
	return checks, nil
}
