package fileedit

import (
	"iter"
	"strings"

	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/internal/text/lexical"
	"github.com/grecs-go/grecs/internal/text/source"
)

// This file is the check that every change passes before it is written. It compares a load of
// the files as they are with a load of the files as they would be.

// An Intent is what a change is meant to do. A fix has the zero Intent, since it corrects
// a file that has no meaning yet.
type Intent struct {
	Tree       *ast.Node // what the files must mean afterwards
	LayoutOnly bool      // every comment and every warning must stay
}

// Verify returns what a change does beyond its intent: an error for each difference in meaning,
// and each warning that it brings in.
func Verify(before, after Reading, intent Intent) diag.List {
	if intent.Tree != nil {
		refusal := report.Errorf(intent.Tree.Span(), "left unchanged, since the change would not load")
		if after.Failed() {
			return append(after.All(), refusal)
		}
		if !ast.Equal(intent.Tree, after.Tree) {
			refusal.Message = "left unchanged, since the result would differ by more or less than the change asked for"
			refusal.Hint = "the file may be included more than once, or a macro may be involved"
			return diag.List{refusal}
		}
	}

	found := report.Warnings(report.Added(before.Diagnostics, after.Diagnostics))
	for _, at := range addedComments(before, after) {
		found = append(found,
			diag.Errorf(at, "left unchanged, since this would become a comment, or a comment would become a directive"))
	}
	if !intent.LayoutOnly {
		return found
	}

	// With the readings swapped, the same comparisons find what has been lost.
	for _, at := range addedComments(after, before) {
		found = append(found, diag.Errorf(at, "left unchanged, since this comment would be lost"))
	}
	for _, d := range report.Warnings(report.Added(after.Diagnostics, before.Diagnostics)) {
		found = append(found, diag.Errorf(d.Span, "left unchanged, since a warning would be hidden: %s", d.Message))
	}
	return found
}

// addedComments returns the position of each comment of after that before lacks.
func addedComments(before, after Reading) []diag.Span {
	known := map[comment]int{}
	for c := range comments(before) {
		known[c]++
	}

	var added []diag.Span
	for c, at := range comments(after) {
		known[c]--
		if known[c] < 0 {
			added = append(added, diag.Span(at))
		}
	}
	return added
}

// A comment is its words, and what the preprocessor would take it for.
type comment struct {
	words string
	kind  lexical.Directive
}

// comments yields each comment of a reading, with its position.
func comments(result Reading) iter.Seq2[comment, source.Span] {
	return func(yield func(comment, source.Span) bool) {
		for text, tokens := range result.Tokens {
			for _, t := range tokens {
				if !t.IsComment() {
					continue
				}
				words := strings.Join(strings.Fields(text.String()[t.Start:t.End]), " ")
				c := comment{words: words, kind: t.Directive(result.request.Language.Flavor, text)}
				if !yield(c, text.Span(t.Start, t.End)) {
					return
				}
			}
		}
	}
}
