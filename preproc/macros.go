package preproc

import (
	"slices"
	"strings"

	"github.com/grecs-go/grecs/internal/load/engine"
	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/internal/text/lexical"
	"github.com/grecs-go/grecs/internal/text/m4"
	"github.com/grecs-go/grecs/internal/text/source"
)

// This file warns of macros that change a configuration in another way than they appear to.

// noteDefinitions records where each macro is defined, in the input or in a file that m4 has read.
// A message about an expansion can then point to the definition.
func (f *filter) noteDefinitions() {
	if !f.isM4() {
		return
	}

	var texts []*source.Text
	for _, name := range f.filesRead {
		if data, _, err := f.job.Read(name, f.job.Limits.Bytes); err == nil {
			texts = append(texts, source.Literal(name, data))
		}
	}

	table := &source.MacroTable{Input: f.input.Whole().File(), ByName: map[string]source.Macro{}}
	for _, text := range append(texts, f.input) {
		for d := range f.quotes.Definitions(text.String()) {
			table.ByName[d.Name] = source.Macro{Name: d.Name, Body: d.Body, At: text.Span(d.Start, d.Start+1)}
		}
	}
	if len(table.ByName) > 0 {
		f.table = table
		f.job.MacroTables = append(f.job.MacroTables, table)
	}
}

// expandsToStatement reports whether word is a macro whose body has a statement, and defines nothing.
func (f *filter) expandsToStatement(word string) bool {
	if f.table == nil {
		return false
	}
	body := f.table.ByName[word].Body
	return strings.ContainsAny(body, ";{") && !strings.Contains(body, "m4_define")
}

// warnOfUnexpanded warns of the first call of a builtin in text, on which no filter is to run.
func warnOfUnexpanded(job *engine.Job, text *source.Text) {
	f := filter{job: job, input: text, quotes: m4.NoQuotes}
	if call := f.firstCall(); call.Valid() {
		job.Log.Warnf(call, code.Macro,
			"add --restricted-m4 or --m4 to expand it, or --no-preprocessor if it is meant to stay",
			"this call of a macro is printed as it is, since m4 is not run")
	}
}

// warnIfStatementsChanged warns if m4 has changed anything but comments and white space. It is for a
// file whose reader runs no m4, and so would not see the text that has been checked.
func (f *filter) warnIfStatementsChanged(output *source.Text) {
	before, after := f.significantTokens(f.input), f.significantTokens(output)
	same := 0
	for same < min(len(before), len(after)) &&
		tokenText(f.input, before[same]) == tokenText(output, after[same]) {
		same++
	}
	if same == len(before) && same == len(after) {
		return
	}

	at := f.input.Whole()
	if same < len(before) {
		at = f.input.Span(before[same].Start, before[same].End)
	}
	f.job.Log.Warnf(at, code.Macro, "install the output of grecs-lint -E, and not this file",
		"m4 has changed the text here, but %s runs no m4", report.Public(f.job.ReaderWithoutM4))
}

// significantTokens returns the tokens of text, without its comments.
func (f *filter) significantTokens(text *source.Text) []engine.Token {
	return slices.DeleteFunc(f.job.FileLanguage.Scan(f.job.Flavor(), text), engine.Token.IsComment)
}

// tokenText returns the part of text that t covers.
func tokenText(text *source.Text, t engine.Token) string { return text.String()[t.Start:t.End] }

// warnOfLiveComments warns where a call has been commented out, and m4 has expanded it all the same:
//
//	input              output
//	# ALLOW(a, b)      # allow from a;
//	                   allow from b;
func (f *filter) warnOfLiveComments(output *source.Text) {
	if !f.mayHaveLiveComment(output) {
		return
	}

	comments := map[lineOrigin]engine.Token{}
	for _, t := range f.job.FileLanguage.Scan(f.job.Flavor(), f.input) {
		if t.Kind == engine.LineComment {
			comments[originOf(f.input, t.Start)] = t
		}
	}

	// suspect is the line of input whose comment m4 has changed, while the output still comes from that line.
	var suspect lineOrigin
	for _, t := range f.job.FileLanguage.Scan(f.job.Flavor(), output) {
		origin := originOf(output, t.Start)
		comment, hasComment := comments[origin]
		if !hasComment {
			continue
		}

		if t.Kind == engine.LineComment && f.differsOnlyWithin(comment, output, t) {
			suspect = origin
		} else if origin == suspect && !t.IsComment() {
			f.job.Log.Warnf(f.input.Span(comment.Start, comment.End), code.Macro,
				"comment the call out with m4_dnl, or put it in /* */",
				"m4 expands the macro in this comment to several lines, and only the first is commented out")
			delete(comments, origin)
		}
	}
}

// mayHaveLiveComment is a quick test for warnOfLiveComments. It reports whether m4 has changed a line
// that has a '#' or a "//" in it, and the next line of output has the same origin.
func (f *filter) mayHaveLiveComment(output *source.Text) bool {
	data := output.String()
	for _, mark := range output.Marks() {
		start := int(mark.At)
		if !mark.Expanded || start == 0 {
			continue
		}
		previous := source.LineStart(data, start-1)
		hasComment := strings.Contains(data[previous:start], "#") || strings.Contains(data[previous:start], "//")
		if hasComment && originOf(output, previous) == originOf(output, start) {
			return true
		}
	}
	return false
}

// differsOnlyWithin reports whether printed, a comment in output, is what m4 has made of comment in the
// input, and differs from it. The text before them must be the same, or else it may be a macro's own comment.
func (f *filter) differsOnlyWithin(comment engine.Token, output *source.Text, printed engine.Token) bool {
	textBefore := func(text *source.Text, t engine.Token) string {
		return text.String()[source.LineStart(text.String(), t.Start):t.Start]
	}
	before := textBefore(f.input, comment)
	return before == textBefore(output, printed) && !f.quotes.MayChange(before, f.macros) &&
		tokenText(f.input, comment) != tokenText(output, printed)
}

// discardingCall matches the arguments of a call of m4_divert that discards the text after it, such as "(-1".
var discardingCall = lexical.Regexp("^\\(\\s*[`[]?-\\d")

// warnOfOpenDiversion warns if the last m4_divert discards text, and statements follow it.
func (f *filter) warnOfOpenDiversion(output *source.Text) {
	const divert = "m4_divert"
	data := f.input.String()
	if !strings.Contains(data, divert) {
		return
	}

	// A file of macros often discards its comments and blank lines in this way, and that loses nothing.
	var call m4.Token
	discards := false
	var dropped map[lineOrigin]bool // the lines after call that have statements
	inComment := f.commentTest()
	for t := range f.outsideCalls(output) {
		word := data[t.Start:t.End]
		if word == divert {
			call = t
			const longestMatch = 16 // enough for "(", some blanks, a quote and "-1"
			discards = discardingCall().MatchString(data[t.End:min(len(data), t.End+longestMatch)])
			dropped = map[lineOrigin]bool{}
			continue
		}
		if !discards || t.Kind != m4.Word || strings.HasPrefix(word, m4.BuiltinPrefix) || inComment(t.Start) {
			continue
		}

		// Prose has words too, so a word counts only if a ';' or a '{' follows on its line.
		end := strings.IndexAny(data[t.End:source.LineEnd(data, t.End)], ";{")
		isInStatement := end >= 0 && !inComment(t.End+end)
		if isInStatement || f.expandsToStatement(word) {
			dropped[originOf(f.input, t.Start)] = true
		}
	}
	if len(dropped) == 0 {
		return
	}

	// If any of those lines is in the output after all, a macro has ended the diversion.
	printed := output.String()
	for off := 0; off < len(printed); off = source.NextLine(printed, off) {
		if dropped[originOf(output, off)] {
			return
		}
	}
	f.job.Log.Warnf(f.input.Span(call.Start, call.End), code.Macro, "end it with m4_divert(0)m4_dnl",
		"this diversion is never ended, so m4 drops the statements after it")
}
