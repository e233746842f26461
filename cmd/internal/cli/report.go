package cli

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/model/code"
)

// A UsageError is a mistake on the command line.
type UsageError struct{ error }

// Usagef returns a [UsageError] whose message is formatted as by fmt.Errorf.
func Usagef(format string, args ...any) error {
	return UsageError{fmt.Errorf(format, args...)}
}

// Fail prints err, and returns the exit status for it. That is [BadUsage] for a
// [UsageError], and [Failed] for any other error.
func (c *Command) Fail(err error) int {
	if errors.As(err, new(UsageError)) {
		return c.UsageFailure(err.Error())
	}
	c.Report(err)
	return Failed
}

// UsageFailure prints problem as a mistake on the command line, and returns [BadUsage].
func (c *Command) UsageFailure(problem string) int {
	fmt.Fprintf(os.Stderr, "%s: %s\nTry '%s --help'.\n", c.name, problem, c.name)
	return BadUsage
}

// Report prints the diagnostics of err on standard error. A diagnostic with no
// position starts with the command's name instead.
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
	printer := diag.Printer{Color: c.useColor(), Codes: true}
	_ = printer.Print(os.Stderr, list) // there is nowhere left to complain
}

// Warn prints d. It has the signature of a Loader's callback for warnings.
func (c *Command) Warn(d diag.Diagnostic) { c.Report(d) }

// Coded gives the code "failure" to each diagnostic in list that has no code,
// and returns list.
func Coded(list diag.List) diag.List {
	for i := range list {
		list[i].Code = cmp.Or(list[i].Code, string(code.Failure))
	}
	return list
}

// Color returns the value of --color.
func (c *Command) Color() string { return *c.color }

// useColor reports whether diagnostics are to be printed in color.
func (c *Command) useColor() bool {
	if *c.color != "auto" {
		return *c.color == "always"
	}
	info, err := os.Stderr.Stat()
	isTerminal := err == nil && info.Mode()&os.ModeCharDevice != 0
	return isTerminal && os.Getenv("NO_COLOR") == "" && os.Getenv("TERM") != "dumb"
}
