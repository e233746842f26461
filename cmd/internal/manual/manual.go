// Package manual makes the man pages and the completions in packaging/ from the commands'
// own options and from docs/. Each command's tests check that its files are current,
// and go generate runs those tests to write the files again.
package manual

import (
	"strings"
	"testing"

	"github.com/spf13/pflag"

	"github.com/grecs-go/grecs/cmd/internal/cli"
	"github.com/grecs-go/grecs/internal/testing/testenv"
)

// A Command is a program, or one of its subcommands.
type Command struct {
	Subcommands []Command

	name, about, examples string
	options               []option
}

type option struct {
	long, short, value, usage string // value is "" for a switch
	choices                   []string
}

// Of returns the description of a command that has not parsed its arguments.
func Of(command *cli.Command) Command {
	command.CommonFlags()
	c := Command{name: command.Flags.Name(), about: command.About, examples: command.Examples}
	command.Flags.VisitAll(func(f *pflag.Flag) {
		o := option{long: f.Name, short: f.Shorthand, choices: f.Annotations[cli.Choices]}
		o.value, o.usage = pflag.UnquoteUsage(f)
		if f.NoOptDefVal != "" {
			o.value = ""
		}
		if !f.Hidden {
			c.options = append(c.options, o)
		}
	})
	return c
}

// word returns the last word of a subcommand's name.
func (c Command) word() string { return c.name[strings.LastIndexByte(c.name, ' ')+1:] }

// Check compares the command's files with what they should be. pages names the pages of docs/
// that its man page includes.
func (c Command) Check(t *testing.T, summary string, pages ...string) {
	t.Helper()
	var page roff
	page.title(c.name, "1", summary)
	page.command(c)
	page.finish(t, pages)
	current(t, "man/"+c.name+".1", page.String())
	current(t, "completions/bash/"+c.name, c.bash())
	current(t, "completions/zsh/_"+c.name, c.zsh())
	current(t, "completions/fish/"+c.name+".fish", c.fish())
}

// CheckTopic is Check for a man page that describes no command.
func CheckTopic(t *testing.T, name, section, summary string, pages ...string) {
	t.Helper()
	var page roff
	page.title(name, section, summary)
	page.finish(t, pages)
	current(t, "man/"+name+"."+section, page.String())
}

const notice = "Generated from the commands and docs/ by go generate."

func current(t *testing.T, name, want string) {
	t.Helper()
	testenv.Generated(t, "../../packaging/"+name, want)
}
