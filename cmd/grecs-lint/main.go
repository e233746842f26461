// Grecs-lint checks configuration files, and prints them preprocessed or parsed.
// See grecs-lint --help.
//
// A run has three steps. It first turns the operands into checks, of which there
// is one for each main file: a directory stands for the files below it, and a
// fragment for the main files that include it (plan.go). It then runs the checks
// in parallel (check.go), and prints their diagnostics in the order of the
// operands, as text, JSON or SARIF (output.go). If all have passed, it saves the
// files that -o and -MD ask for (save.go, rule.go).
package main

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/grecs-go/grecs/cmd/internal/cli"
	"github.com/grecs-go/grecs/cmd/internal/settings"
	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/internal/model/report"
)

func main() { os.Exit(run(os.Args[1:])) }

// A linter is the state of one run of the command.
type linter struct {
	*options
	status int

	// quotesForM4 says that a file has been read through an m4 whose quotes are
	// brackets, so that a dump in the same syntax must protect its own brackets.
	quotesForM4 bool

	// contents receives the text of -E and the dumps. With -o it is pending, which is saved at the end.
	contents io.Writer
	pending  bytes.Buffer
	// inputs lists what the checks have read, if -o or a rule needs that.
	inputs inputList

	// held has the findings for --format=json or sarif, which are printed together at the end.
	held []finding
	// shown has the root directory and the text of each diagnostic so far. Checks
	// repeat a diagnostic if they include the same file, or have the same settings.
	shown map[string]bool
}

// run runs the command with the arguments args, and returns its exit status.
func run(args []string) int {
	l := &linter{options: newOptions(), shown: map[string]bool{}}
	if status, done := l.Parse(args); done {
		return status
	}
	if l.Flags.Changed("explain") {
		return l.explainCode()
	}
	if problem := l.usageProblem(); problem != "" {
		return l.UsageFailure(problem)
	}

	for _, dir := range l.directories {
		if err := os.Chdir(dir); err != nil {
			return l.Fail(fmt.Errorf("cannot start from %s: %w", report.Quote(dir), errors.Unwrap(err)))
		}
	}
	l.contents = os.Stdout
	if l.hasOutputFile() {
		l.contents = &l.pending
	}

	checks, err := l.planChecks()
	if errors.As(err, new(cli.UsageError)) {
		return l.UsageFailure(err.Error())
	}
	if err != nil {
		l.report(err, noRoot)
	} else {
		l.runChecks(checks)
	}
	if l.status == cli.OK {
		l.report(l.saveResults(), noRoot)
	}

	l.printHeld()
	return l.status
}

// explainCode performs --explain, and returns the exit status.
func (l *linter) explainCode() int {
	description, err := settings.CodeNamed(l.explain)
	if err != nil {
		return l.UsageFailure("--explain: " + err.Error())
	}
	if l.Flags.NArg() > 0 {
		return l.UsageFailure("--explain: it takes no file")
	}

	fmt.Printf("%s: %s\n\n%s\n", description.Code, description.Summary, code.Explain(l.explain).Text())
	return cli.OK
}
