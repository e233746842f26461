package report

import (
	"slices"

	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/text/lexical"
)

// Added returns the diagnostics that are in after but not in before. It is the one test of whether a change
// has added a problem.
//
// A change moves positions, so diagnostics are compared by what they say, and a problem counts as added only
// if after has it more often than before does. The text before each on its line tells which are new.
func Added(before, after diag.List) diag.List {
	unmatched := map[occurrence]int{} // the occurrences in before that have no counterpart yet
	surplus := map[problem]int{}      // how many more times each problem is in after than in before
	for _, d := range before {
		old := occurrenceOf(d)
		unmatched[old]++
		surplus[old.problem]--
	}
	occurrences := make([]occurrence, len(after))
	for i, d := range after {
		occurrences[i] = occurrenceOf(d)
		surplus[occurrences[i].problem]++
	}

	var added diag.List
	for i, current := range occurrences {
		if unmatched[current] > 0 {
			unmatched[current]--
		} else if surplus[current.problem] > 0 {
			surplus[current.problem]--
			added = append(added, after[i])
		}
	}
	return added
}

// A problem is what a diagnostic says, without any position.
type problem struct {
	severity      diag.Severity
	code, message string
}

// An occurrence is a problem together with the name of its file and the text before it on its line.
type occurrence struct {
	problem
	file, line string
}

// lineNumber matches a position within a message, such as ":3.5" or "line 3".
var lineNumber = lexical.Regexp(`:\d+\.\d+|\bline \d+`)

// occurrenceOf returns the parts of d that stay the same when its line moves.
func occurrenceOf(d diag.Diagnostic) occurrence {
	return occurrence{
		problem: problem{severity: d.Severity, code: d.Code, message: lineNumber().ReplaceAllString(d.Message, "")},
		file:    d.Span.Start().File(),
		line:    SpanOf(d).Context(),
	}
}

// Errors returns a list without its warnings.
func Errors(list diag.List) diag.List {
	return slices.DeleteFunc(slices.Clone(list), func(d diag.Diagnostic) bool { return d.Severity != diag.Error })
}

// Warnings returns a list without its errors.
func Warnings(list diag.List) diag.List {
	return slices.DeleteFunc(slices.Clone(list), func(d diag.Diagnostic) bool { return d.Severity == diag.Error })
}

// Unique returns a list without the diagnostics that repeat an earlier diagnostic, as happens when one
// file is loaded several times.
func Unique(list diag.List) diag.List {
	seen := map[string]bool{}
	return slices.DeleteFunc(slices.Clone(list), func(d diag.Diagnostic) bool {
		again := seen[d.Error()]
		seen[d.Error()] = true
		return again
	})
}
