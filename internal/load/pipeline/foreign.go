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

// Foreign text is written for another tool, as these lines are:
//
//	port {{ http_port }};
//	define(`PORT', 80)dnl
//
// The parser's errors about such text point the wrong way, so this file replaces them by one error that
// names the tool.

// stringOrComment starts each pattern below. It consumes strings and comments,
// so that the pattern's group, which has what is looked for, matches only outside them.
const stringOrComment = `"(?:\\.|[^"\\])*"|#.*|//.*|`

var (
	// templateTag matches a tag of Jinja or ERB: {{ x }}, {% x %}, {# x #} or <% x %>.
	templateTag = lexical.Regexp(stringOrComment + `(\{\{[^;{}]+\}\}|\{%.*?%\}|\{#.*?#\}|<%.*?%>)`)

	// plainMacro matches the start of a call of a builtin of m4 that lacks the prefix m4_, such as "define(".
	plainMacro = lexical.Regexp(stringOrComment +
		`(?:^|[\s;{})])((?:define|undefine|pushdef|ifdef|ifelse|divert|changequote)\(|s?include\(` + "`" + `|dnl(?:\s|$))`)
)

// explainForeignText replaces the errors that come of a template, or of m4's builtins without their prefix.
func explainForeignText(job *engine.Job) {
	var templates []*source.File // the files that have been reported as templates
	for _, d := range report.Errors(job.Log.List()) {
		at := report.SpanOf(d)
		if !at.HasLine() || slices.Contains(templates, at.File()) {
			continue
		}

		if tag, found := findOnLine(at, templateTag()); found {
			templates = append(templates, at.File())
			reportTemplate(job, at, tag)
		} else if call, found := findOnLine(at, plainMacro()); found && job.FileLanguage.Preprocess != nil {
			reportPlainMacro(job, at, call)
		}
	}
}

// foreignInclude matches the ways in which other languages spell an include.
var foreignInclude = lexical.Regexp(`^[@!.%$]?include(_once)?$`)

// explainForeignIncludes gives a hint to each error about a word such as "@include" or "include".
func explainForeignIncludes(job *engine.Job) {
	if job.FileLanguage.Preprocess == nil || !job.Flavor().HasDirectives() {
		return
	}
	job.Log.Rewrite(func(d *diag.Diagnostic, _ report.Wording) {
		at := report.SpanOf(*d)
		isAboutKeyword := d.Code == string(code.Syntax) || d.Code == string(code.UnknownKeyword)
		if isAboutKeyword && at.HasLine() && foreignInclude().MatchString(at.Written()) {
			d.Hint = `to include a file, write #include "FILE" on a line of its own, with no semicolon`
		}
	})
}

// reportTemplate puts an error about tag in place of every diagnostic in the same file as at.
func reportTemplate(job *engine.Job, at, tag source.Span) {
	inFile := func(d diag.Diagnostic) bool { return isInFile(d, at.File()) }
	job.Log.Supersede(inFile, foreignError(tag, code.Template,
		"check the rendered file instead, with grecs-lint --as=PATH RENDERED",
		"this looks like a Jinja or ERB template, and not like a finished file"))
}

// reportPlainMacro puts an error about call in place of every diagnostic on the same line as at.
func reportPlainMacro(job *engine.Job, at, call source.Span) {
	onLine := func(d diag.Diagnostic) bool {
		return isInFile(d, at.File()) && report.SpanOf(d).Start().Line == at.Start().Line
	}
	name := strings.TrimRight(call.Written(), "(` \t")
	job.Log.Supersede(onLine, foreignError(call, code.Macro, prefixHint(job),
		fmt.Sprintf("m4 knows '%s' only as m4_%[1]s here", name)))
}

// isInFile reports whether d is about a file that has the same name as file.
func isInFile(d diag.Diagnostic, file *source.File) bool {
	return d.Span.IsValid() && report.SpanOf(d).File().Name == file.Name
}

// foreignError returns an error with the given parts.
func foreignError(at source.Span, kind code.Code, hint, message string) diag.Diagnostic {
	return diag.Diagnostic{Severity: diag.Error, Code: string(kind), Span: diag.Span(at), Message: message, Hint: hint}
}

// prefixHint says how to write m4's builtins, given the way in which the job runs m4.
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

// longestLine is the length of the longest line that findOnLine searches.
// Each error has its line searched again, so a huge line with many errors would be slow.
const longestLine = 4096

// findOnLine returns the first match of pattern's group on the line where at starts.
func findOnLine(at source.Span, pattern *regexp.Regexp) (match source.Span, found bool) {
	text, offset, _ := at.Bounds()
	data := text.String()
	lineStart, lineEnd := source.LineStart(data, offset), source.LineEnd(data, offset)
	if lineEnd-lineStart > longestLine {
		return source.Span{}, false
	}

	for _, indexes := range pattern.FindAllStringSubmatchIndex(data[lineStart:lineEnd], -1) {
		groupStart, groupEnd := indexes[2], indexes[3]
		if groupStart >= 0 { // otherwise a string or a comment has matched
			return text.Span(lineStart+groupStart, lineStart+groupEnd), true
		}
	}
	return source.Span{}, false
}
