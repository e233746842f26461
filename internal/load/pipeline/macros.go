package pipeline

import (
	"fmt"
	"maps"
	"slices"

	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/load/engine"
	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/internal/text/lexical"
	"github.com/grecs-go/grecs/internal/text/m4"
	"github.com/grecs-go/grecs/internal/text/source"
)

// If m4 does not know a macro, it leaves the call in the text, without its quotes:
//
//	DB(wn, [WordNet])     becomes     DB(wn, WordNet)
//
// The diagnostics about that text are about an unknown keyword, a missing semicolon and removed
// brackets, and none of them helps. This file replaces them where the reason is known.

// A leftoverCall is a word that may be a macro which has not been expanded, with any arguments.
type leftoverCall struct {
	name string
	at   source.Span
}

// A callFinder finds the calls that diagnostics are about. It scans each text only once.
type callFinder struct {
	// isMacro reports whether word is taken for a macro. hasArguments says that a '(' touches it.
	isMacro func(word string, hasArguments bool) bool
	callsIn map[*source.Text][]leftoverCall
}

// callAt returns the call that d is about, if any. That is a call that d's position touches. For an
// error of syntax, which may be found some way after its cause, it is any call on the same line.
func (f *callFinder) callAt(d diag.Diagnostic) (leftoverCall, bool) {
	at := report.SpanOf(d)
	if !at.HasLine() {
		return leftoverCall{}, false
	}
	text, start, end := at.Bounds()
	if d.Code == string(code.Syntax) || d.Code == string(code.MissingSemicolon) {
		start, end = source.LineStart(text.String(), start), source.LineEnd(text.String(), start)
	}

	calls, isScanned := f.callsIn[text]
	if !isScanned {
		calls = f.scan(text)
		f.callsIn[text] = calls
	}
	i, _ := slices.BinarySearchFunc(calls, start, func(call leftoverCall, start int) int {
		_, _, callEnd := call.at.Bounds()
		return callEnd - start
	})
	if i == len(calls) {
		return leftoverCall{}, false
	}
	_, callStart, _ := calls[i].at.Bounds()
	return calls[i], callStart <= end
}

// scan returns the calls in text, in order. It leaves out a call within another's arguments.
func (f *callFinder) scan(text *source.Text) []leftoverCall {
	data := text.String()
	var calls []leftoverCall
	var name m4.Token // the name of the current call
	depth := 0        // how many parentheses are open within that call

	for t := range m4.NoQuotes.Tokens(data) {
		switch {
		case depth == 0 && t.Kind == m4.Word:
			hasArguments := t.End < len(data) && data[t.End] == '('
			if !f.isMacro(data[t.Start:t.End], hasArguments) {
				continue
			}
			name = t
			calls = append(calls, leftoverCall{name: data[t.Start:t.End], at: text.Span(t.Start, t.End)})
		case t.Kind == m4.OpenParen && (depth > 0 || (calls != nil && t.Start == name.End)):
			depth++
		case t.Kind == m4.CloseParen && depth > 0:
			depth--
			calls[len(calls)-1].at = text.Span(name.Start, t.End)
		}
	}
	return calls
}

// capitalName matches a name in the style that is usual for macros, such as MAX_CHILDREN.
var capitalName = lexical.Regexp(`^[A-Z][A-Z0-9_]*$`)

// dropErrorsOfMissingMacros drops the diagnostics that follow a missing include, and are
// about what looks like a call. The missing file would probably have defined that macro.
func dropErrorsOfMissingMacros(job *engine.Job) {
	if !job.Filtered() {
		return
	}
	all := job.Log.List()
	first := slices.IndexFunc(all, func(d diag.Diagnostic) bool {
		return d.Code == string(code.MissingInclude) && d.Severity == diag.Error
	})
	if first < 0 {
		return
	}

	finder := callFinder{
		isMacro: func(word string, hasArguments bool) bool { return hasArguments || capitalName().MatchString(word) },
		callsIn: map[*source.Text][]leftoverCall{},
	}
	dropped := map[diag.Span]bool{}
	for _, d := range all[first+1:] {
		isAboutInclude := d.Code == string(code.MissingInclude) || d.Code == string(code.Unreadable)
		if _, isCall := finder.callAt(d); isCall && !isAboutInclude {
			dropped[d.Span] = true
		}
	}
	if len(dropped) > 0 {
		dropped[all[first].Span] = true // Supersede adds the cause again
		job.Log.Supersede(func(d diag.Diagnostic) bool { return dropped[d.Span] }, all[first])
	}
}

// explainLostMacros is for the 2024 syntax, in which m4 runs on each file separately. It puts
// one diagnostic in place of all those about calls of a macro that only another file defines.
func explainLostMacros(job *engine.Job) {
	if job.MacroTables == nil || !job.Flavor().Is(lexical.Grecs2024) {
		return
	}
	macros := map[string]source.Macro{}
	for _, table := range job.MacroTables {
		maps.Copy(macros, table.ByName)
	}
	finder := callFinder{
		isMacro: func(word string, _ bool) bool { return macros[word].Name != "" },
		callsIn: map[*source.Text][]leftoverCall{},
	}

	// The first call of each macro gets the diagnostic, which is an error if it replaces any error.
	var explanations []*diag.Diagnostic
	explanationOf := map[string]*diag.Diagnostic{}
	replacedBy := map[diag.Span]*diag.Diagnostic{}
	for _, d := range job.Log.List() {
		call, isCall := finder.callAt(d)
		if !isCall || !isLost(job, call) {
			continue
		}

		explanation := explanationOf[call.name]
		if explanation == nil {
			explanation = lostMacroWarning(call, macros[call.name])
			explanationOf[call.name] = explanation
			explanations = append(explanations, explanation)
		}
		if d.Severity == diag.Error {
			explanation.Severity = diag.Error
		}
		replacedBy[d.Span] = explanation
	}

	for _, explanation := range explanations {
		job.Log.Supersede(func(d diag.Diagnostic) bool { return replacedBy[d.Span] == explanation }, *explanation)
	}
}

// isLost reports whether call is in a file whose own run of m4 did not know the macro.
func isLost(job *engine.Job, call leftoverCall) bool {
	for _, table := range job.MacroTables {
		if _, isDefined := table.ByName[call.name]; isDefined && table.Input == call.at.File() {
			return false
		}
	}
	return true
}

// lostMacroWarning returns the diagnostic for a call of macro that has not been expanded.
func lostMacroWarning(call leftoverCall, macro source.Macro) *diag.Diagnostic {
	file := macro.At.File().Name
	return &diag.Diagnostic{
		Severity: diag.Warning,
		Code:     string(code.Macro),
		Span:     diag.Span(call.at),
		Message: fmt.Sprintf("the macro %s is not expanded here: it is defined in %s, "+
			"and in this syntax no macro passes into or out of an #include", report.Quote(call.name), file),
		Hint: "read its definition with m4_include in each file that calls it",
	}
}
