// Package cli is what the commands share: options, exit statuses,
// standard input and the printing of diagnostics.
package cli

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"runtime/debug"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/daemon"
	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/internal/model/report"
)

// The exit statuses.
const (
	OK       = 0
	Failed   = 1
	BadUsage = 2
)

// A Command is one run of a program.
type Command struct {
	Flags *pflag.FlagSet

	NegativeOperands bool // an argument such as -1 is an operand
	HasSubcommands   bool // the options end at the first operand

	// HidesValues keeps errors from quoting an unknown option, which may really be
	// a password that starts with a dash.
	HidesValues bool
	// SecretFollows, if set, reports whether the argument after some operands may
	// be a password. An unknown option in that place is not quoted either.
	SecretFollows func(operands []string) bool

	About, Examples string // the help shows these before and after the options

	name          string
	color         *string
	help, version bool
	given         map[string][]string // the values of each option
}

// Choices is the annotation that holds the words which an option takes.
const Choices = "choices"

// New starts a command. Its help shows about before the options, and examples after.
func New(name, about, examples string) *Command {
	c := &Command{
		Flags: pflag.NewFlagSet(name, pflag.ContinueOnError), name: name,
		About: about, Examples: examples, given: map[string][]string{},
	}
	c.Flags.SortFlags = false
	c.Flags.SetOutput(io.Discard)
	return c
}

// CommonFlags registers the options that end every command's list. Parse calls it.
func (c *Command) CommonFlags() {
	c.color = c.Choice("color", "auto", "use color in diagnostics; `WHEN` is", "auto", "always", "never")
	c.Flags.BoolVarP(&c.help, "help", "h", false, "print this help")
	c.Flags.BoolVar(&c.version, "version", false, "print the version")
}

// Parse reads the command line. If done is set, the program is to exit with status.
func (c *Command) Parse(args []string) (status int, done bool) {
	c.CommonFlags()
	switch err := c.ParseWords(args); {
	case err != nil:
		return c.UsageFailure(err.Error()), true
	case c.help:
		fmt.Printf("%s\n\nOptions:\n%s\nExamples:\n%s\n", c.About, c.usages(), c.Examples)
	case c.version:
		program, _, _ := strings.Cut(c.name, " ")
		fmt.Println(program, Version())
	default:
		return OK, false
	}
	return OK, true
}

// ParseWords reads the options that have been registered, and prints no error.
func (c *Command) ParseWords(args []string) error {
	args, err := c.separate(args)
	if err == nil {
		err = c.Flags.ParseAll(args, c.setFlag)
	}
	if err != nil {
		return optionError{message: c.explain(err), cause: err}
	}
	return nil
}

// An optionError is an error of package pflag, reworded.
type optionError struct {
	message string
	cause   error
}

func (e optionError) Error() string { return e.message }
func (e optionError) Unwrap() error { return e.cause }

const helpWidth = 100

// plainSwitch keeps pflag from showing a boolean option as --name[=true|false].
type plainSwitch struct{ pflag.Value }

func (plainSwitch) Type() string { return "boolfunc" }

func (c *Command) usages() string {
	c.Flags.VisitAll(func(f *pflag.Flag) {
		if f.Value.Type() == "bool" {
			f.Value, f.DefValue = plainSwitch{f.Value}, ""
		}
	})
	return c.Flags.FlagUsagesWrapped(helpWidth)
}

// explain returns the message for a mistake among the options.
func (c *Command) explain(err error) string {
	suggestion := ""
	if unknown, ok := errors.AsType[*pflag.NotExistError](err); ok {
		var names []string
		c.Flags.VisitAll(func(f *pflag.Flag) { names = append(names, "--"+f.Name) })
		suggestion = report.Suggest("--"+unknown.GetSpecifiedName(), names)
	}

	switch {
	case !c.HidesValues:
		return err.Error() + suggestion
	case suggestion != "":
		return "unknown flag" + suggestion
	default:
		return "an option is unknown, or lacks its value; put -- before a value that starts with a dash"
	}
}

// version is set by the linker when a package is built.
var version string

// Version returns that of the package, or else of the module.
func Version() string {
	if version != "" {
		return version
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}

// Choice registers an option that takes one of some words, which end its usage.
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

// DaemonFlag registers --daemon.
func (c *Command) DaemonFlag() *string {
	chosen := new(string)
	var bare []string
	for _, d := range daemon.All() {
		bare = append(bare, d.Name)
	}
	usage := "read and check the files as the daemon `NAME` does: " + report.JoinOr(append(bare, daemon.None)) +
		"; name a release as in dicod-2.12, or several with commas"
	c.Flags.Func("daemon", usage, func(list string) error {
		*chosen = list
		_, err := daemon.Parse(cmp.Or(list, ","))
		return err
	})
	c.Flags.Lookup("daemon").Annotations = map[string][]string{Choices: daemon.Names()}
	return chosen
}

// UsageFailure reports a wrong command line, and returns the status for it.
func (c *Command) UsageFailure(problem string) int {
	fmt.Fprintf(os.Stderr, "%s: %s\nTry '%s --help'.\n", c.name, problem, c.name)
	return BadUsage
}

// Report prints the diagnostics of err. One with no position gets the program's name.
func (c *Command) Report(err error) {
	list := Coded(diag.From(err))
	if len(list) == 0 {
		return
	}
	for i, d := range list {
		if !d.Span.IsValid() {
			list[i].Message = c.name + ": " + strings.TrimPrefix(d.Message, "grecs: ")
		}
	}
	_ = diag.Printer{Color: c.useColor(), Codes: true}.Print(os.Stderr, list) // there is nowhere left to complain
}

// Coded gives a code to each diagnostic that lacks one, and returns the list.
func Coded(list diag.List) diag.List {
	for i := range list {
		list[i].Code = cmp.Or(list[i].Code, string(code.Failure))
	}
	return list
}

// Warn is Report as a Loader's callback.
func (c *Command) Warn(d diag.Diagnostic) { c.Report(d) }

// Color returns the value of --color.
func (c *Command) Color() string { return *c.color }

func (c *Command) useColor() bool {
	if *c.color != "auto" {
		return *c.color == "always"
	}
	info, err := os.Stderr.Stat()
	return err == nil && info.Mode()&os.ModeCharDevice != 0 && os.Getenv("NO_COLOR") == "" && os.Getenv("TERM") != "dumb"
}

// A UsageError is a mistake on the command line.
type UsageError struct{ error }

// Usagef returns a UsageError.
func Usagef(format string, args ...any) error { return UsageError{fmt.Errorf(format, args...)} }

// Fail reports an error of either kind, and returns the status for it.
func (c *Command) Fail(err error) int {
	if errors.As(err, new(UsageError)) {
		return c.UsageFailure(err.Error())
	}
	c.Report(err)
	return Failed
}
