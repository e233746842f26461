package preproc

import (
	"fmt"
	"sort"
	"strings"
	"sync"

	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/load/engine"
	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/internal/text/m4"
	"github.com/grecs-go/grecs/internal/text/source"
)

// This file does what can be done for restricted m4 without running it: it finds calls of macros and
// unclosed quotes, and removes quotes as m4 would.

// runRestricted runs restricted m4. If m4 is unavailable, or is certain to fail, it is simulated
// instead, so that the rest of the file is still checked.
func (f *filter) runRestricted() *source.Text {
	if f.hasUnclosed() && !f.firstCall().Valid() {
		return f.simulate()
	}

	var err error
	f.program, err = f.findRestrictable()
	if err == nil {
		f.isGNU = true // no other m4 can be restricted
		return f.execute()
	}

	// The lack of m4 matters only if the text calls a macro. Such a text is not parsed, since each
	// call would give errors that are no fault of the file.
	if call := f.firstCall(); call.Valid() {
		f.job.Log.Errorf(call, code.Preprocessor, "install GNU m4", "this macro cannot be expanded: %w", err)
		return nil
	}
	return f.simulate()
}

// hasUnclosed reports whether m4 is certain to find a quote or a comment that never ends.
func (f *filter) hasUnclosed() bool {
	data := f.input.String()
	for t := range f.quotes.Tokens(data) {
		if t.Kind == m4.Unclosed {
			return true
		}
		if word := data[t.Start:t.End]; word == "m4_dnl" || strings.HasPrefix(word, "m4_change") {
			break // m4 may scan the rest differently
		}
	}
	return false
}

// firstCall returns the position of the first use of a macro outside comments, or the zero Span.
func (f *filter) firstCall() source.Span {
	inComment := f.commentTest()
	for t := range f.quotes.Tokens(f.input.String()) {
		if t.Kind == m4.Word && f.isCall(t) && !inComment(t.Start) {
			return f.input.Span(t.Start, t.End)
		}
	}
	return source.Span{}
}

// isCall reports whether the word t calls a macro. A word that only starts like a builtin, as in
// /run/m4_a.pid, is no call unless arguments follow it.
func (f *filter) isCall(t m4.Token) bool {
	data := f.input.String()
	word := data[t.Start:t.End]
	if f.macros[word] || word == "m4_dnl" {
		return true
	}
	return strings.HasPrefix(word, m4.BuiltinPrefix) && strings.HasPrefix(data[t.End:], "(")
}

// commentTest returns a function that reports whether an offset of the input is in a grecs comment.
// The input is scanned only when that function is first called.
func (f *filter) commentTest() func(off int) bool {
	scan := sync.OnceValue(func() []engine.Token { return f.job.FileLanguage.Scan(f.job.Flavor(), f.input) })
	return func(off int) bool {
		tokens := scan()
		i := sort.Search(len(tokens), func(i int) bool { return tokens[i].End > off })
		return i < len(tokens) && tokens[i].IsComment() && tokens[i].Start <= off
	}
}

// simulate does what m4 does to a text that calls no macro: it removes one level of quotes.
func (f *filter) simulate() *source.Text {
	data := f.input.String()
	var output strings.Builder
	copied := 0
	for t := range f.quotes.Tokens(data) {
		if t.Kind == m4.Unclosed {
			f.reportUnclosed(t)
		}
		if t.Kind == m4.Quoted {
			output.WriteString(data[copied:t.Start] + data[t.Start+1:t.End-1])
			copied = t.End
		}
	}

	if copied == 0 {
		return f.input
	}
	return f.locate(output.String() + data[copied:])
}

// reportUnclosed reports t, which opens a quote or a comment that never ends, if it is the first such
// token. m4 knows neither strings nor '#', and dicod continues with only the text before that place.
//
// With SimulateM4 nothing is reported. An edit sets that option to work on a file that m4 would refuse.
func (f *filter) reportUnclosed(t m4.Token) {
	if f.reportedUnclosed || f.job.SimulateM4 {
		return
	}
	f.reportedUnclosed = true

	at := f.input.Span(t.Start, t.End)
	if fix := globFix(at); fix != nil {
		f.job.Log.Add(at, diag.Diagnostic{Code: string(code.Unclosed), Message: globMessage, Hint: globHint, Fix: fix})
		return
	}

	subject := "m4"
	if f.quotes == m4.Brackets {
		subject = "dicod runs m4, which"
	}
	opener := f.input.String()[t.Start:t.End]
	hint := fmt.Sprintf("close it with '%c', even in a string or a # comment", f.quotes[1])
	if opener == "/*" {
		hint = fmt.Sprintf("close it with */, or hide it from m4 as %c/*%c", f.quotes[0], f.quotes[1])
	}
	f.job.Log.Errorf(at, code.Unclosed, hint,
		"%s never finds the end of '%s' here, and drops the rest of the file", report.Public(subject), report.Public(opener))
}

// These are the message and the hint that go with the fix from globFix.
const (
	globMessage = "m4 reads this line before the include is followed, and takes '/*' for the start of a comment"
	globHint    = "write /?* in place of /*, which matches the same files in every release"
)

// globFix returns the fix for opener, a "/*" that m4 finds unclosed, if it is in a line such as
// #include "conf.d/*.conf". Otherwise it returns nil. In the 2024 syntax, m4 sees such lines.
func globFix(opener source.Span) *diag.Fix {
	text, start, end := opener.Bounds()
	data := text.String()
	before := strings.TrimSpace(data[source.LineStart(data, start):start])

	isAnyDepth := strings.HasPrefix(data[end:], "*") // "/?**" would not match what "/**" does
	if opener.Written() != "/*" || !strings.HasPrefix(before, "#include") || isAnyDepth {
		return nil
	}
	return &diag.Fix{Span: diag.Span(opener), Text: "/?*", Certain: true}
}
