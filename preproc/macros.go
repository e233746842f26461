package preproc

import (
	"slices"

	"github.com/grecs-go/grecs/internal/load/engine"
	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/internal/text/m4"
	"github.com/grecs-go/grecs/internal/text/source"
)

// This file warns of macros that change a configuration in another way than they appear to.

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
