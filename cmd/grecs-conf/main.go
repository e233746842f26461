// Grecs-conf reads, changes, formats and compares configuration files without
// losing their comments. See grecs-conf --help.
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
  explain FILE              say why dicod refuses a client, or why a watcher does not run

A PATH leads to a statement: .port is at the top level, .server=web.port is in the block
"server web", and .database[name=wn].info is in the database block that has "name wn;".
A PATTERN is a path that may have wildcards. Run grecs-conf COMMAND --help for its options.`

const examples = `  grecs-conf get app.conf .server=web.port
  grecs-conf set app.conf .server=web.port 8080
  grecs-conf fmt -w app.conf`

func main() { os.Exit(run(os.Args[1:])) }

func newCommand() *cli.Command {
	c := cli.New("grecs-conf", about, examples)
	c.HasSubcommands = true
	return c
}

func run(args []string) int {
	c := newCommand()
	if status, done := c.Parse(args); done {
		return status
	}
	if c.Flags.NArg() == 0 {
		return c.UsageFailure("give a command, such as get or set")
	}
	name, rest := c.Flags.Arg(0), c.Flags.Args()[1:]
	if color := c.Flags.Lookup("color"); color.Changed {
		rest = append([]string{"--color=" + c.Color()}, rest...)
	}
	if !slices.Contains(subcommands, name) {
		return c.UsageFailure("unknown command " + report.Quote(name) + report.Suggest(name, subcommands))
	}
	sub, perform := newSubcommand(name)
	if status, done := sub.Parse(rest); done {
		return status
	}
	return perform()
}

var subcommands = []string{"get", "set", "add", "unset", "apply", "fmt", "diff", "explain"}

// newSubcommand returns a subcommand, and the function to call once its arguments are parsed.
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

// finish prints output, reports err, and returns the exit status.
func finish(c *cli.Command, output string, err error) int {
	if err == nil {
		_, err = os.Stdout.WriteString(output)
	}
	if err != nil {
		return c.Fail(err)
	}
	return cli.OK
}
