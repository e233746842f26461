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

const maxMessage = 300

// placedMessage matches "m4:stdin:12: text" and "<stdin>:12:3: text".
var placedMessage = lexical.Regexp(`^(?:\S*m4: ?)?([^:]+):(\d+):(?:\d+:)? *(.*)$`)

// m4Error matches a fatal error of m4, whose exit status a shell pipeline may hide.
var m4Error = lexical.Regexp(`(?m)^\S*m4: ?[^:\n]+:\d+: (ERROR: |cannot open )`)

// outcome turns the filter's exit status and standard error into diagnostics.
func (f *filter) outcome(runErr error, output, messages string) {
	log, whole := &f.job.Log, f.input.Whole()
	if errors.Is(runErr, exec.ErrNotFound) {
		log.Errorf(whole, code.Preprocessor,
			"install m4, or name another filter with --preprocessor", "cannot run %s: %w", f.title, runErr)
		return
	}
	// A pipeline hides the status of all but its last command.
	silent := output == "" && strings.TrimSpace(f.input.String()) != ""
	failed := runErr != nil || (silent && messages != "" && f.job.Filter.Command != "") ||
		(!f.isM4() && m4Error().MatchString(messages))
	placed := false
	for line := range strings.Lines(messages) {
		line = strings.TrimSpace(line)
		if line == "" {
			continue
		}
		d := f.message(line)
		if !failed {
			d.Severity = diag.Warning
		}
		if strings.Contains(line, "/dev/tty") {
			d.Hint = "a preprocessor has no terminal to prompt at: give it what it needs in a file or the environment"
		}
		placed = placed || d.Span.IsValid()
		log.AddAs(code.Preprocessor, whole, d)
	}
	switch {
	case errors.Is(runErr, exec.ErrWaitDelay):
		log.Errorf(whole, code.Preprocessor, "", "%s left a process running that kept its output open", f.title)
	case runErr != nil && !placed:
		log.Errorf(whole, code.Preprocessor, "", "%s failed: %w", f.title, report.HideNotExist(runErr))
	case silent && !failed && f.job.Filter.Command != "":
		log.Warnf(whole, code.Preprocessor, "", "%s printed nothing, so the configuration is empty", f.title)
	}
}

func (f *filter) message(line string) diag.Diagnostic {
	if len(line) > maxMessage {
		line = line[:maxMessage] + "..."
	}
	parts := placedMessage().FindStringSubmatch(line)
	if parts == nil {
		return diag.Diagnostic{Message: f.title + " says: " + line}
	}
	number, _ := strconv.Atoi(parts[2])
	if !f.isInput(parts[1]) {
		return diag.Diagnostic{Message: f.title + " says: " + f.userName(parts[1]) + ":" + parts[2] + ": " + parts[3]}
	}
	start, end := f.input.Line(number - 1)
	d := diag.Diagnostic{Message: f.title + " says: " + parts[3]}
	opener := ""
	switch {
	case strings.Contains(line, "end of file in comment"):
		opener = "/*"
		d.Hint = fmt.Sprintf("to m4, /* opens a comment even inside a word or a string: "+
			"put such text in m4's quotes, as in %c/x/*.c%c", f.quotes[0], f.quotes[1])
	case strings.Contains(line, "end of file in string"):
		opener = string(f.quotes[:1])
		d.Hint = "an m4 quote opens on this line and is never closed; m4 reads # comments and strings too"
	}
	if at := strings.LastIndex(f.input.String()[start:end], opener); opener != "" && at >= 0 {
		start, end = start+at, start+at+len(opener)
	} else {
		start += len(source.LineIndent(f.input.String(), start))
	}
	d.Span = diag.Span(f.input.Span(start, end))
	d.Fix = globFix(report.SpanOf(d))
	if d.Fix != nil {
		d.Message, d.Hint = globMessage, globHint
	}
	return d
}

// isInput reports whether a name is that by which the filter knows its input.
func (f *filter) isInput(name string) bool {
	if f.inputArg != "" {
		return name == f.inputArg
	}
	return name == "stdin" || name == "<stdin>" || name == "-"
}

func (f *filter) userName(name string) string {
	if name == f.setupArg {
		return f.setupName
	}
	return name
}
