package preproc

import (
	"errors"
	"fmt"
	"os/exec"
	"strconv"
	"strings"

	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/internal/text/lexical"
	"github.com/grecs-go/grecs/internal/text/source"
)

// This file turns the filter's exit status and standard error into diagnostics.

// maxMessage is how many bytes of one line of the filter's messages are shown.
const maxMessage = 300

// placedMessage matches "m4:stdin:12: text" and "<stdin>:12:3: text". Its groups are the file, the
// line number and the text.
var placedMessage = lexical.Regexp(`^(?:\S*m4: ?)?([^:]+):(\d+):(?:\d+:)? *(.*)$`)

// bsdMessage matches "m4: stdin at line 12: text", as the m4 of OpenBSD writes it. It has the same groups.
var bsdMessage = lexical.Regexp(`^\S*m4: (.+?) at line (\d+): *(.*)$`)

// m4Error matches an error of m4 that its exit status may not show. A shell pipeline hides the status,
// and the GNU m4 1.4.6 of macOS exits with 0 although an included file is missing.
var m4Error = lexical.Regexp(`(?m)^\S*m4: ?[^:\n]+:\d+: (ERROR: |[Cc]annot open )`)

// reportOutcome logs each line of the filter's stderr, as an error if the filter has failed and
// otherwise as a warning. runErr is the error of its process.
func (f *filter) reportOutcome(runErr error, stdout, stderr string) {
	log := &f.job.Log
	whole := f.input.Whole()
	if errors.Is(runErr, exec.ErrNotFound) {
		log.Errorf(whole, code.Preprocessor,
			"install m4, or name another filter with --preprocessor", "cannot run %s: %w", f.title, runErr)
		return
	}

	// A pipeline hides the status of all but its last command, so there are two more signs of failure.
	commandPrintedNothing := f.job.Filter.Command != "" && stdout == "" && strings.TrimSpace(f.input.String()) != ""
	onlyComplained := commandPrintedNothing && stderr != ""
	failed := runErr != nil || onlyComplained || m4Error().MatchString(stderr)

	anyPlaced := false
	for line := range strings.Lines(stderr) {
		line = strings.TrimSpace(line)
		if line == "" {
			continue
		}

		d := f.diagnosticFor(line)
		if !failed {
			d.Severity = diag.Warning
		}
		if strings.Contains(line, "/dev/tty") {
			d.Hint = "a preprocessor has no terminal to prompt at: give it what it needs in a file or the environment"
		}
		anyPlaced = anyPlaced || d.Span.IsValid()
		log.AddAs(code.Preprocessor, whole, d)
	}

	switch {
	case errors.Is(runErr, exec.ErrWaitDelay):
		log.Errorf(whole, code.Preprocessor, "", "%s left a process running that kept its output open", f.title)
	case runErr != nil && !anyPlaced: // after a message with a position, the exit status adds nothing
		log.Errorf(whole, code.Preprocessor, "", "%s failed: %w", f.title, report.HideNotExist(runErr))
	case commandPrintedNothing && !failed:
		log.Warnf(whole, code.Preprocessor, "", "%s printed nothing, so the configuration is empty", f.title)
	}
}

// diagnosticFor returns the diagnostic for one line of the filter's standard error. It has a position
// only if the message names a line of the input.
func (f *filter) diagnosticFor(message string) diag.Diagnostic {
	if len(message) > maxMessage {
		message = message[:maxMessage] + "..."
	}
	says := f.title + " says: "

	match := bsdMessage().FindStringSubmatch(message)
	if match == nil {
		match = placedMessage().FindStringSubmatch(message)
	}
	if match == nil {
		return diag.Diagnostic{Message: says + message}
	}
	file, line, text := match[1], match[2], match[3]
	if !f.isInput(file) {
		return diag.Diagnostic{Message: says + f.userName(file) + ":" + line + ": " + text}
	}

	// m4 gives no column. Point at the quote or comment that it is about, or else at the line's text.
	opener, hint := f.unclosedOpener(message)
	number, _ := strconv.Atoi(line)
	start, end := f.input.Line(number - 1)
	if at := strings.LastIndex(f.input.String()[start:end], opener); opener != "" && at >= 0 {
		start += at
		end = start + len(opener)
	} else {
		start += len(source.LineIndent(f.input.String(), start))
	}
	at := f.input.Span(start, end)

	if fix := globFix(at); fix != nil {
		return diag.Diagnostic{Span: diag.Span(at), Message: globMessage, Hint: globHint, Fix: fix}
	}
	return diag.Diagnostic{Span: diag.Span(at), Message: says + text, Hint: hint}
}

// unclosedOpener recognizes m4's message about a comment or a quote that never ends. It returns the
// text that opens the comment or quote, and a hint. For any other message, both are "".
func (f *filter) unclosedOpener(message string) (opener, hint string) {
	switch {
	case strings.Contains(message, "end of file in comment"):
		return "/*", fmt.Sprintf("to m4, /* opens a comment even inside a word or a string: "+
			"put such text in m4's quotes, as in %c/x/*.c%c", f.quotes[0], f.quotes[1])
	case strings.Contains(message, "end of file in string"):
		return string(f.quotes[:1]), "an m4 quote opens on this line and is never closed; m4 reads # comments and strings too"
	}
	return "", ""
}

// isInput reports whether the filter means its input when it says name.
func (f *filter) isInput(name string) bool {
	if f.inputArg != "" {
		return name == f.inputArg
	}
	return name == "stdin" || name == "<stdin>" || name == "-"
}

// userName returns the name by which the user knows the file that the filter calls name.
func (f *filter) userName(name string) string {
	if name == f.setupArg {
		return f.setupName
	}
	return name
}
