// Package manual makes the man pages and the completions in packaging/ from the commands'
// own options and from docs/. Each command's tests check that its files are current,
// and go generate runs those tests to write the files again.
//
// A command's test describes the command with [Of], and names the pages of docs/ that
// its man page is to include:
//
//	manual.Of(command).Check(t, "check grecs configuration files", "grecs-lint", "settings")
//
// The man page then has the command's --help (roff.go), followed by those pages
// (markdown.go). The completions for bash, zsh and fish are in shells.go.
package manual

import (
	"testing"

	"github.com/grecs-go/grecs/cmd/internal/cli"
	"github.com/grecs-go/grecs/internal/testing/testenv"
)

// A Command describes a command, or one of its subcommands.
type Command struct {
	Subcommands []Command

	name       string // A subcommand's name has two words, as in "grecs-conf get".
	about      string // about is the start of the help, whose first line gives the usage.
	exitStatus string
	examples   string
	lists      []string
	options    []option
}

// An option describes one option of a command.
type option cli.Option

// Of returns the description of command, which must not have parsed its arguments.
func Of(command *cli.Command) Command {
	command.CommonFlags()
	c := Command{
		name:       command.Flags.Name(),
		about:      command.About,
		exitStatus: command.ExitStatus,
		examples:   command.Examples,
		lists:      command.Lists,
	}
	for _, o := range command.Options() {
		c.options = append(c.options, option(o))
	}
	return c
}

// Check fails the test unless the command's man page and completions are current.
// The man page has summary beside the command's name, and ends with pages, which
// names files in docs/ without their suffix.
func (c Command) Check(t *testing.T, summary string, pages ...string) {
	t.Helper()
	page := newRoff(c.name, "1", summary)
	page.command(c)
	page.pages(t, pages)
	page.closingSections(c)
	page.seeAlso()

	checkCurrent(t, "man/"+c.name+".1", page.String())
	checkCurrent(t, "completions/bash/"+c.name, c.bash())
	checkCurrent(t, "completions/zsh/_"+c.name, c.zsh())
	checkCurrent(t, "completions/fish/"+c.name+".fish", c.fish())
}

// CheckTopic is [Command.Check] for a man page that describes no command. The page
// is called name, and is in the given section of the manual.
func CheckTopic(t *testing.T, name, section, summary string, pages ...string) {
	t.Helper()
	page := newRoff(name, section, summary)
	page.pages(t, pages)
	page.seeAlso()
	checkCurrent(t, "man/"+name+"."+section, page.String())
}

// notice is the comment at the top of each generated file.
const notice = "Generated from the commands and docs/ by go generate."

// checkCurrent fails the test unless the file called name in packaging/ holds want.
// With -update, it writes the file instead.
func checkCurrent(t *testing.T, name, want string) {
	t.Helper()
	testenv.Generated(t, "../../packaging/"+name, want)
}
