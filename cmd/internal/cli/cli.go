// Package cli is what the commands share: options, exit statuses, standard input
// and the printing of diagnostics.
//
// A command creates a [Command], registers its options, and parses its arguments:
//
//	c := cli.New("grecs-lint", about, examples)
//	read := c.ReadFlags()
//	if status, done := c.Parse(args); done {
//		return status
//	}
//	options, err := read.Options()
//	if err != nil {
//		return c.Fail(err)
//	}
//
// An argument is either an option, such as --root=image, or an operand, such as
// the name of a file. A mistake among the arguments is a [UsageError], and ends
// the command with the status [BadUsage]. Any other error gives [Failed].
package cli

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"runtime/debug"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/grecs-go/grecs/internal/daemon"
	"github.com/grecs-go/grecs/internal/model/report"
)

// These are the exit statuses of the commands.
const (
	OK       = 0
	Failed   = 1
	BadUsage = 2
)

// A Command is one run of a command, or of a subcommand such as "grecs-conf get".
type Command struct {
	Flags *pflag.FlagSet

	NegativeOperands bool // An argument such as -1 is an operand.
	HasSubcommands   bool // The options end at the first operand.

	// HidesValues keeps errors from quoting an unknown option, which may really be
	// a password that starts with a dash.
	HidesValues bool
	// SecretFollows, if set, reports whether the argument after operands may be
	// a password. An unknown option in that place is not quoted either.
	SecretFollows func(operands []string) bool

	// The help shows About before the options, and Examples after them.
	About, Examples string
	// ExitStatus is a paragraph that the help shows after About. It may be empty.
	ExitStatus string
	// Lists holds the paragraphs that end the help. Each lists the values of an option.
	Lists []string

	name         string
	color        *string
	wantsHelp    bool
	wantsVersion bool
	// given maps the name of each option to all the values that it was given, in order.
	given map[string][]string
}

// New returns a command that has no options yet. Its help shows about before the
// options, and examples after them.
func New(name, about, examples string) *Command {
	flags := pflag.NewFlagSet(name, pflag.ContinueOnError)
	flags.SortFlags = false
	flags.SetOutput(io.Discard) // Parse prints the errors, in its own words

	return &Command{
		Flags:    flags,
		About:    about,
		Examples: examples,
		name:     name,
		given:    map[string][]string{},
	}
}

// CommonFlags registers the options that end every command's list. Parse calls it.
func (c *Command) CommonFlags() {
	c.color = c.Choice("color", "auto", "use color in diagnostics; `WHEN` is", "auto", "always", "never")
	c.Flags.BoolVarP(&c.wantsHelp, "help", "h", false, "print this help")
	c.Flags.BoolVar(&c.wantsVersion, "version", false, "print the version")
	c.Group(OtherOptions, "color", "help", "version")
}

// Parse reads the command line in args. It deals with a mistake, --help and
// --version itself. Then done is true, and the command is to exit with status.
func (c *Command) Parse(args []string) (status int, done bool) {
	c.CommonFlags()
	if err := c.ParseWords(args); err != nil {
		return c.UsageFailure(err.Error()), true
	}

	if c.wantsHelp {
		fmt.Print(c.help())
		return OK, true
	}
	if c.wantsVersion {
		executable, _, _ := strings.Cut(c.name, " ") // a subcommand has no version of its own
		fmt.Println(executable, Version())
		return OK, true
	}
	return OK, false
}

// version is set by the linker when a Debian package is built.
var version string

// Version returns the version of the Debian package that the command was built
// for, or else the version of the module.
func Version() string {
	if version != "" {
		return version
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}

// Choices is the key of the annotation that holds the words which an option
// takes. The shells' completions are made from it.
const Choices = "choices"

// Choice registers the option --name, which takes one of words. Its help is usage,
// followed by the words. The result points to the chosen word, or else to fallback.
func (c *Command) Choice(name, fallback, usage string, words ...string) *string {
	chosen := fallback
	c.Flags.Func(name, usage+" "+report.JoinOr(words), func(word string) error {
		if !slices.Contains(words, word) {
			return errors.New("it must be " + report.JoinOr(words))
		}
		chosen = word
		return nil
	})
	c.Flags.Lookup(name).Annotations = map[string][]string{Choices: words}
	return &chosen
}

// DaemonFlag registers --daemon, and returns a pointer to its value.
func (c *Command) DaemonFlag() *string {
	var names []string
	for _, d := range daemon.All() {
		names = append(names, d.Name)
	}
	const usage = "read and check the files as the daemon `NAME` does; " +
		"name a release as in dicod-2.12, or several with commas"
	c.Lists = append(c.Lists, "The NAME of --daemon is "+report.JoinOr(append(names, daemon.None))+".")

	chosen := new(string)
	c.Flags.Func("daemon", usage, func(list string) error {
		*chosen = list
		// Parse accepts "", so for --daemon= it gets a list of empty names, which it refuses.
		_, err := daemon.Parse(cmp.Or(list, ","))
		return err
	})
	c.Flags.Lookup("daemon").Annotations = map[string][]string{Choices: daemon.Names()}
	return chosen
}
