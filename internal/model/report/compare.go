package report

import (
	"slices"

	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/text/lexical"
)

// Added returns the diagnostics that are in after but not in before. It is the one test of whether a change has
// added a problem. Positions may have moved, so diagnostics are compared by what they say, apart from any
// position in that, and then by the text of their lines.
func Added(before, after diag.List) (fresh diag.List) {
	left, loosely := map[occurrence]int{}, map[problem]int{}
	for _, d := range before {
		o := occurrenceOf(d)
		left[o]++
		loosely[o.problem]++
	}
	occurrences := make([]occurrence, len(after))
	for i, d := range after {
		occurrences[i] = occurrenceOf(d)
		loosely[occurrences[i].problem]--
	}
	for i, o := range occurrences {
		if left[o] > 0 {
			left[o]--
		} else if loosely[o.problem] < 0 {
			loosely[o.problem]++
			fresh = append(fresh, after[i])
		}
	}
	return fresh
}

type problem struct {
	severity      diag.Severity
	code, message string
}

type occurrence struct {
	problem
	file, line string
}

var lineNumber = lexical.Regexp(`:\d+\.\d+|\bline \d+`)

func occurrenceOf(d diag.Diagnostic) occurrence {
	p := problem{d.Severity, d.Code, lineNumber().ReplaceAllString(d.Message, "")}
	return occurrence{p, d.Span.Start().File(), SpanOf(d).Context()}
}

// Errors returns a list without its warnings.
func Errors(list diag.List) diag.List {
	return slices.DeleteFunc(slices.Clone(list), func(d diag.Diagnostic) bool { return d.Severity != diag.Error })
}

// Warnings returns a list without its errors.
func Warnings(list diag.List) diag.List {
	return slices.DeleteFunc(slices.Clone(list), func(d diag.Diagnostic) bool { return d.Severity == diag.Error })
}

// Unique returns a list without the diagnostics that repeat an earlier one, as several loads of one file do.
func Unique(list diag.List) diag.List {
	seen := map[string]bool{}
	return slices.DeleteFunc(slices.Clone(list), func(d diag.Diagnostic) bool {
		again := seen[d.Error()]
		seen[d.Error()] = true
		return again
	})
}
