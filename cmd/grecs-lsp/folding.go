package main

import (
	"cmp"
	"slices"

	"go.lsp.dev/protocol"

	"github.com/grecs-go/grecs/cmd/internal/region"
	"github.com/grecs-go/grecs/internal/load/engine"
	"github.com/grecs-go/grecs/internal/text/lexical"
	"github.com/grecs-go/grecs/internal/text/source"
)

// folds returns the blocks, lists, here-documents and comments that span several lines. It goes by
// tokens, so a mistake in one statement unfolds nothing. For a language without tokens the result
// is null, and the editor folds by indentation.
func (s *server) folds(d *document, _ *protocol.FoldingRangeParams) *[]protocol.FoldingRange {
	language := s.analysisOf(d).Request().Language
	if !language.Editable() {
		return nil
	}
	text := source.Literal("", d.scannable())
	lines, folds := region.Index(text.String()), []protocol.FoldingRange{}
	add := func(first, last int, kind protocol.FoldingRangeKind) {
		if first < last {
			folds = append(folds, protocol.FoldingRange{StartLine: uint32(first), EndLine: uint32(last), Kind: kind})
		}
	}
	var open []int             // the line of each bracket that is not closed yet
	runFirst, runLast := 0, -2 // the latest run of comment lines
	for _, t := range language.Scan(language.Flavor, text) {
		first, last := lines.Line(t.Start), lines.Line(max(t.Start, t.End-1))
		switch _, startsLine := source.Indent(text.String(), t.Start); {
		case t.Kind == '{', t.Kind == '(':
			open = append(open, first)
		case (t.Kind == '}' || t.Kind == ')') && len(open) > 0:
			add(open[len(open)-1], first-1, "") // the closing line stays in view
			open = open[:len(open)-1]
		case t.Kind == engine.Heredoc:
			add(first, last-1, "")
		case t.Kind == engine.BlockComment:
			add(first, last, protocol.FoldingRangeKindComment)
		case t.Kind == engine.LineComment && startsLine && t.Directive(language.Flavor, text) == lexical.Comment:
			if first > runLast+1 {
				add(runFirst, runLast, protocol.FoldingRangeKindComment)
				runFirst = first
			}
			runLast = first
		}
	}
	add(runFirst, runLast, protocol.FoldingRangeKindComment)
	slices.SortStableFunc(folds, func(a, b protocol.FoldingRange) int { return cmp.Compare(a.StartLine, b.StartLine) })
	if limit := s.editor.maxFolds; limit > 0 && len(folds) > limit {
		folds = folds[:limit]
	}
	return &folds
}
