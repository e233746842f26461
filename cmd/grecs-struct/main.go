// Grecs-struct prints Go types for the configuration that a daemon's --config-help
// describes. See grecs-struct --help.
package main

import (
	"go/token"
	"os"

	"github.com/grecs-go/grecs/cmd/internal/cli"
	"github.com/grecs-go/grecs/internal/schema"
)

const about = `Usage: grecs-struct [OPTION]... HELPFILE
Print Go types for the configuration that HELPFILE, a daemon's --config-help output, describes.
HELPFILE may be - for standard input. The top type is Config.`

const examples = `  pies --config-help | grecs-struct --package=main - > config.go`

func main() { os.Exit(run(os.Args[1:])) }

func newCommand() *cli.Command {
	c := cli.New("grecs-struct", about, examples)
	c.Flags.String("package", "config", "call the package `NAME`")
	return c
}

func run(args []string) int {
	c := newCommand()
	if status, done := c.Parse(args); done {
		return status
	}
	name := c.Flags.Lookup("package").Value.String()
	switch {
	case c.Flags.NArg() != 1:
		return c.UsageFailure("one help file is expected")
	case !token.IsIdentifier(name):
		return c.UsageFailure("--package needs a Go identifier")
	}
	if err := printTypes(c.Flags.Arg(0), name); err != nil {
		return c.Fail(err)
	}
	return cli.OK
}

func printTypes(file, packageName string) error {
	table, err := cli.ReadSchema(file)
	if err != nil {
		return err
	}
	source, err := generate(packageName, (*schema.Table)(table).Top().Record)
	if err == nil {
		_, err = os.Stdout.Write(source)
	}
	return err
}
