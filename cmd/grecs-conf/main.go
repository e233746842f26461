// Grecs-conf reads, changes, formats and compares configuration files without
// losing their comments. See grecs-conf --help.
//
// Each subcommand has a constructor, such as newGet, which registers its options
// and returns the function that performs it:
//
//	get               get.go, with --effective in effective.go
//	set, add, unset   change.go
//	apply             apply.go, which splits a script's lines with words.go
//	fmt               format.go
//	diff              diff.go
//	explain           explain.go, with its kinds of question in questions.go
//
// The subcommands set, add, unset and apply only turn their arguments into edits.
// A writer (write.go) makes the edits.
package main

import (
	"os"
	"slices"

	"github.com/grecs-go/grecs/cmd/internal/cli"
	"github.com/grecs-go/grecs/internal/model/report"
)

const about = `Usage: grecs-conf COMMAND [OPTION]... ARGUMENT...
Read and change grecs configuration files, keeping their comments and layout.

Commands:
  get FILE PATTERN          print the values that match, one to a line
  set FILE PATH VALUE...    change a statement, or add it if it is missing
  add FILE PATH [VALUE]...  add a statement, or with no VALUE a block
  unset FILE PATH           remove a statement or a block
  apply SCRIPT FILE...      make several changes to several files
  fmt [-w|-d|-l] FILE...    format files
  diff FILE1 FILE2          show what differs in meaning
  explain FILE              say what a daemon does with a client or an event

A PATH leads to a statement: .port is at the top level, .server=web.port is in the block
"server web", and .database[name=wn].info is in the database block that has "name wn;".
A PATTERN is a path that may have wildcards. Run grecs-conf COMMAND --help for its options.`

const exitStatus = `The exit status is 0 on success, 1 on failure, and 2 if the command line is wrong.
For diff, it is 0 if the files mean the same, 1 if they differ, and 2 on any error.`

const examples = `  grecs-conf get app.conf .server=web.port
  grecs-conf set app.conf .server=web.port 8080
  grecs-conf fmt -w app.conf`

func main() { os.Exit(run(os.Args[1:])) }

// newCommand returns the top-level command, whose options come before the subcommand.
func newCommand() *cli.Command {
	c := cli.New("grecs-conf", about, examples)
	c.ExitStatus = exitStatus
	c.HasSubcommands = true
	return c
}

// run runs the command with the arguments args, and returns its exit status.
func run(args []string) int {
	c := newCommand()
	if status, done := c.Parse(args); done {
		return status
	}
	if c.Flags.NArg() == 0 {
		return c.UsageFailure("give a command, such as get or set")
	}

	name := c.Flags.Arg(0)
	if !slices.Contains(subcommands, name) {
		return c.UsageFailure("unknown command " + report.Quote(name) + report.Suggest(name, subcommands))
	}

	// The subcommand prints the diagnostics, so "grecs-conf --color=never get" passes the option on.
	rest := c.Flags.Args()[1:]
	if c.Flags.Changed("color") {
		rest = append([]string{"--color=" + c.Color()}, rest...)
	}

	sub, perform := newSubcommand(name)
	if status, done := sub.Parse(rest); done {
		return status
	}
	return perform()
}

// subcommands holds the names of the subcommands, in the order of the help.
var subcommands = []string{"get", "set", "add", "unset", "apply", "fmt", "diff", "explain"}

// newSubcommand returns the subcommand called name. Once its arguments are parsed,
// perform carries it out and returns the exit status.
func newSubcommand(name string) (c *cli.Command, perform func() int) {
	switch name {
	case "get":
		return newGet()
	case "apply":
		return newApply()
	case "fmt":
		return newFormat()
	case "diff":
		return newDiff()
	case "explain":
		return newExplain()
	}
	return newChange(name)
}

// finish prints output if err is nil, and otherwise reports err. It returns the exit status.
func finish(c *cli.Command, output string, err error) int {
	if err == nil {
		_, err = os.Stdout.WriteString(output)
	}
	if err != nil {
		return c.Fail(err)
	}
	return cli.OK
}
