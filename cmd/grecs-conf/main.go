// Grecs-conf reads, changes, formats and compares configuration files without
// losing their comments. See grecs-conf --help.
package main

import (
	"os"
	"slices"

	"github.com/grecs-go/grecs/cmd/internal/cli"
	"github.com/grecs-go/grecs/internal/report"
)

const about = `Usage: grecs-conf COMMAND [OPTION]... ARGUMENT...
Read and change grecs configuration files, keeping their comments and layout.

Commands:
  get FILE PATTERN          print the values that match, one to a line
  set FILE PATH VALUE...    change a statement, or add it if it is missing
  add FILE PATH [VALUE]...  add one more statement, or with no VALUE one more block
  unset FILE PATH           remove a statement or a block
  fmt [-w|-d|-l] FILE...    lay files out in the standard way
  diff FILE1 FILE2          show what differs in meaning

A path is .keyword, .block=TAG.keyword or .block[CHILD=VALUE].keyword.
Each command has a --help of its own.`

const examples = `  grecs-conf get app.conf .server=web.port
  grecs-conf set app.conf .server=web.port 8080
  grecs-conf fmt -w app.conf`

func main() { os.Exit(run(os.Args[1:])) }

func run(args []string) int {
	c := cli.New("grecs-conf", about, examples)
	c.HasSubcommands = true
	if status, done := c.Parse(args); done {
		return status
	}
	if c.Flags.NArg() == 0 {
		return c.Misused("no command is named")
	}
	name, rest := c.Flags.Arg(0), c.Flags.Args()[1:]
	if color := c.Flags.Lookup("color"); color.Changed {
		rest = append([]string{"--color=" + c.Color()}, rest...)
	}
	if !slices.Contains(subcommands, name) {
		return c.Misused("unknown command " + report.Quote(name) + report.Suggest(name, subcommands))
	}
	return runSubcommand(name, rest)
}

var subcommands = []string{"get", "set", "add", "unset", "fmt", "diff"}

func runSubcommand(name string, rest []string) int {
	switch name {
	case "get":
		return get(rest)
	case "fmt":
		return format(rest)
	case "diff":
		return diff(rest)
	}
	return change(name, rest)
}

// finish prints output, reports err, and returns the exit status.
func finish(c *cli.Command, output string, err error) int {
	if err == nil {
		_, err = os.Stdout.WriteString(output)
	}
	if err != nil {
		c.Report(err)
		return cli.Failed
	}
	return cli.OK
}
