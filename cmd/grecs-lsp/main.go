// Grecs-lsp is a language server for grecs files. See grecs-lsp --help.
//
// The editor sends the text of each open file, which the server keeps as a
// document. A document may be only a fragment of a configuration:
//
//	# dicod.conf, the main file
//	#include "databases.conf"
//
// The server therefore checks the document's main file, with the editor's
// texts in place of the saved ones. The result is an analysis. Diagnostics,
// definitions, renames and the outline come from the analysis. Completion and
// hover also use a cursor, which is computed from tokens, because text that is
// half typed does not parse.
//
// A message passes through wire.go (framing), inbox.go (reading ahead) and
// server.go (dispatch) to the file that is named after its feature.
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

// newCommand returns the command's options and help.
func newCommand() *cli.Command {
	var files []string
	for _, d := range daemon.All() {
		files = append(files, d.Files...)
	}
	c := cli.New("grecs-lsp", fmt.Sprintf(about, report.JoinAnd(files)), examples)
	c.Flags.Bool("stdio", false, "ignored; some editors pass this option")
	c.Flags.String("clientProcessId", "", "ignored; the editor also gives its `PID` when it initializes the server")
	return c
}

// run runs the command with the arguments args, and returns its exit status.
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
