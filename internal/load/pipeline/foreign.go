package pipeline

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/load/engine"
	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/internal/text/lexical"
	"github.com/grecs-go/grecs/internal/text/source"
)

// Errors in text that is written for another tool point the wrong way, so they make way for one that names the tool.

// Each of these skips strings and comments, and has what it looks for as its group.
const stringOrComment = `"(?:\\.|[^"\\])*"|#.*|//.*|`

var (
	templateTag = lexical.Regexp(stringOrComment + `(\{\{[^;{}]+\}\}|\{%.*?%\}|\{#.*?#\}|<%.*?%>)`)
	plainMacro  = lexical.Regexp(stringOrComment +
		`(?:^|[\s;{})])((?:define|undefine|pushdef|ifdef|ifelse|divert|changequote)\(|s?include\(` + "`" + `|dnl(?:\s|$))`)
)

// explainForeignText finds the errors that come of a template, or of m4's builtins without their prefix.
func explainForeignText(job *engine.Job) {
	var templates []*source.File
	for _, d := range report.Errors(job.Log.List()) {
		at := report.SpanOf(d)
		if !at.HasLine() || slices.Contains(templates, at.File()) {
			continue
		}
		inFile := func(d diag.Diagnostic) bool {
			return d.Span.IsValid() && report.SpanOf(d).File().Name == at.File().Name
		}
		if tag, found := findOnLine(at, templateTag()); found {
			templates = append(templates, at.File())
			job.Log.Supersede(inFile, foreignError(tag, code.Template,
				"check the rendered file instead, with grecs-lint --as=PATH RENDERED",
				"this looks like a Jinja or ERB template, and not like a finished file"))
		} else if call, found := findOnLine(at, plainMacro()); found && job.FileLanguage.Preprocess != nil {
			onLine := func(d diag.Diagnostic) bool {
				return inFile(d) && report.SpanOf(d).Start().Line == at.Start().Line
			}
			name := strings.TrimRight(call.Written(), "(` \t")
			job.Log.Supersede(onLine, foreignError(call, code.Macro, prefixHint(job),
				fmt.Sprintf("m4 knows '%s' only as m4_%[1]s here", name)))
		}
	}
}

func foreignError(at source.Span, kind code.Code, hint, message string) diag.Diagnostic {
	return diag.Diagnostic{Severity: diag.Error, Code: string(kind), Span: diag.Span(at), Message: message, Hint: hint}
}

func prefixHint(job *engine.Job) string {
	const prefix = "put m4_ before each builtin"
	switch {
	case job.Filter.BracketQuotes:
		return prefix + " and quote with [ ], as in m4_define([NAME], [VALUE])m4_dnl"
	case job.Filtered():
		return prefix + ", as in m4_define and m4_dnl"
	}
	return prefix + ", as in m4_define and m4_dnl, and read the file with --m4"
}

const longestLine = 4096 // each error has its line searched again

// findOnLine returns the first match of a pattern's group on the line of a span.
func findOnLine(at source.Span, pattern *regexp.Regexp) (match source.Span, found bool) {
	text, start, _ := at.Bounds()
	line, end := source.LineStart(text.String(), start), source.LineEnd(text.String(), start)
	if end-line > longestLine {
		return match, false
	}
	for _, m := range pattern.FindAllStringSubmatchIndex(text.String()[line:end], -1) {
		if m[2] >= 0 {
			return text.Span(line+m[2], line+m[3]), true
		}
	}
	return match, false
}
