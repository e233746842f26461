// Grecs-lsp is a language server for grecs files. See grecs-lsp --help.
package main

import (
	"fmt"
	"os"

	"github.com/grecs-go/grecs/cmd/internal/cli"
	"github.com/grecs-go/grecs/internal/daemon"
	"github.com/grecs-go/grecs/internal/model/report"
)

const about = `Usage: grecs-lsp [OPTION]...
Run a language server for grecs files. An editor starts it, and talks to it on standard
input and output.
It knows the keywords of %s. For other files,
name a daemon or a schema in a .grecs.conf.`

const examples = `  :lua vim.lsp.start({ cmd = { "grecs-lsp" } })      in Neovim 0.8 or later`

func main() { os.Exit(run(os.Args[1:])) }

func newCommand() *cli.Command {
	var files []string
	for _, d := range daemon.All() {
		files = append(files, d.Files...)
	}
	c := cli.New("grecs-lsp", fmt.Sprintf(about, report.JoinAnd(files)), examples)
	c.Flags.Bool("stdio", false, "ignored; some editors pass this option")
	return c
}

func run(args []string) int {
	c := newCommand()
	if status, done := c.Parse(args); done {
		return status
	}
	if c.Flags.NArg() > 0 {
		return c.UsageFailure("it takes no arguments; an editor starts it and sends it the files")
	}
	if err := serve(os.Stdin, os.Stdout); err != nil {
		return c.Fail(err)
	}
	return cli.OK
}
