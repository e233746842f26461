// Grecs-lsp is a language server for grecs files. See grecs-lsp --help.
package main

import (
	"os"

	"github.com/grecs-go/grecs/cmd/internal/cli"
)

const about = `Usage: grecs-lsp [OPTION]...
Check, complete and format grecs files for an editor, on standard input and output.
dicod.conf and direvent.conf need no set-up; for other files, write a .grecs.conf.`

const examples = `  :lua vim.lsp.start({ cmd = { "grecs-lsp" } })      in Neovim 0.8 or later`

func main() { os.Exit(run(os.Args[1:])) }

func newCommand() *cli.Command {
	c := cli.New("grecs-lsp", about, examples)
	c.Flags.Bool("stdio", false, "changes nothing; some editors pass it")
	return c
}

func run(args []string) int {
	c := newCommand()
	if status, done := c.Parse(args); done {
		return status
	}
	if c.Flags.NArg() > 0 {
		return c.UsageFailure("no argument is expected")
	}
	if err := serve(os.Stdin, os.Stdout); err != nil {
		return c.Fail(err)
	}
	return cli.OK
}
