package fileedit

import (
	"slices"

	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/load/engine"
	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/internal/text/source"
)

// addedProblems returns the diagnostics that a change is to blame for, given the
// exhaustive loads before and after it.
//
// A repair can uncover an old mistake. No validator sees this block, since it
// lacks a name:
//
//	database { handler nowhere; }
//
// Once an edit gives it one, the validator finds that the handler is unknown.
// That is no reason to refuse the edit, which has not touched that statement.
func addedProblems(before, after *engine.Result) diag.List {
	added := report.Added(before.Diagnostics, after.Diagnostics)
	isRepair := report.HasErrors(report.Added(after.Diagnostics, before.Diagnostics))
	if !isRepair || after.Parsed == nil {
		return added
	}

	wasUnvalidated := map[writtenStatement]bool{}
	for _, skipped := range before.Unvalidated {
		for n := range skipped.Walk {
			wasUnvalidated[writtenStatementOf(n)] = true
		}
	}
	var uncovered []source.Span
	for n := range after.Parsed.Walk {
		if !n.IsBlock() && wasUnvalidated[writtenStatementOf(n)] {
			uncovered = append(uncovered, n.Span())
		}
	}

	return slices.DeleteFunc(added, func(d diag.Diagnostic) bool {
		isAround := func(statement source.Span) bool { return statement.Contains(report.SpanOf(d)) }
		return d.Severity == diag.Error && slices.ContainsFunc(uncovered, isAround)
	})
}

// A writtenStatement identifies a statement from one version of a file to the
// next, in which its position may differ.
type writtenStatement struct{ file, text string }

// writtenStatementOf returns the name of n's file and the text of n.
func writtenStatementOf(n *ast.Node) writtenStatement {
	text, start, end := n.Span().Bounds()
	return writtenStatement{file: n.Span().File().Name, text: text.String()[start:end]}
}
