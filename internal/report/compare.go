package report

import (
	"slices"

	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/source"
)

// Added returns the diagnostics that are in after but not in before. Positions may have moved, so
// diagnostics are compared by message, and then by the text of their lines.
func Added(before, after diag.List) (fresh diag.List) {
	type kind struct{ file, message, line string }
	kindOf := func(d diag.Diagnostic) kind {
		return kind{d.Span.Start().File(), d.Message, source.Span(d.Span).Context()}
	}
	left, loosely := map[kind]int{}, map[string]int{}
	for _, d := range before {
		left[kindOf(d)]++
		loosely[d.Message]++
	}
	for _, d := range after {
		loosely[d.Message]--
	}
	for _, d := range after {
		if k := kindOf(d); left[k] > 0 {
			left[k]--
		} else if loosely[d.Message] < 0 {
			loosely[d.Message]++
			fresh = append(fresh, d)
		}
	}
	return fresh
}

// Errors returns a list without its warnings.
func Errors(list diag.List) diag.List {
	return slices.DeleteFunc(slices.Clone(list), func(d diag.Diagnostic) bool { return d.Severity != diag.Error })
}
