package keywords

import (
	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/internal/model/schema"
)

// A missing semicolon is seldom a syntax error. The text
//
//	alias q QUIT
//	user www;
//
// parses as one statement with four values, and a keyword that takes any number of values would accept
// them. So the decoder looks at each statement that spans lines for a word that was meant as a keyword.

// checkSemicolon reports a missing semicolon within n, a statement of several lines. The record
// describes the enclosing block, and shape is the shape of n's keyword.
//
// The mistake is an error if a line starts with a keyword of the same block. It is a warning if the
// keyword belongs to another block, or if the line is indented as a continuation would be.
func (d *decoder) checkSemicolon(record *schema.Record, shape *schema.Shape, n *ast.Node) {
	takesSingleValue := shape.Form == schema.Simple && !shape.Arg.Variadic
	if takesSingleValue && (n.IsBlock() || n.Values().Len() > 1) {
		return // that is an error anyway, whose message asks about the semicolon
	}

	// These words start a line, and are indented no deeper than n.
	for word := range n.SuspectKeywords() {
		if !canSplitBefore(record, n, word) {
			continue
		}
		if record.Find(word.Text()) != nil && !takesSingleValue {
			d.log.MissingSemicolon(diag.Error, n, word)
			if d.lacksSemicolon == nil {
				d.lacksSemicolon = map[*ast.Node]bool{}
			}
			d.lacksSemicolon[n] = true
			return
		}
		if d.anyBlockHas(word.Text()) {
			d.log.MissingSemicolon(diag.Warning, n, word)
			return
		}
	}

	// A keyword of this very block is suspect at any indentation.
	if takesSingleValue || n.Values().Empty() {
		return
	}
	for word := range n.Values().Rest().All {
		if n.StartsLine(word) && record.Find(word.Text()) != nil && canSplitBefore(record, n, word) {
			d.log.MissingSemicolon(diag.Warning, n, word)
			return
		}
	}
}

// canSplitBefore reports whether a semicolon before word would split n into two statements that each
// have the values that they need.
func canSplitBefore(record *schema.Record, n *ast.Node, word ast.Value) bool {
	firstIsComplete, secondIsComplete := record.Halves(n, word)
	return firstIsComplete && secondIsComplete
}

// anyBlockHas reports whether keyword belongs anywhere in the table.
func (d *decoder) anyBlockHas(keyword string) bool {
	found := false
	d.top.Visit(func(record *schema.Record, _ []string) {
		if record.Find(keyword) != nil {
			found = true
		}
	})
	return found
}

// semicolonAdvice returns the end of a message about n, which asks whether a semicolon is missing. It is
// empty if no value of n is a word that starts a line.
func semicolonAdvice(n *ast.Node) string {
	for v := range n.Values().All {
		if n.StartsLine(v) {
			return "; is a semicolon missing before " + report.Quote(v.Text()) + "?"
		}
	}
	return ""
}
