package fileedit

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/internal/model/pathexpr"
	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/internal/text/lexical"
	"github.com/grecs-go/grecs/internal/text/source"
)

// This file decides where a new statement goes: at the end of its block, or
// beside an anchor, which is the statement that an edit's Before or After names.

// anchor returns the steps of Before or After, or nil if neither is set.
func (e Edit) anchor() ([]pathexpr.Step, error) {
	switch {
	case e.Before != "" && e.After != "":
		return nil, errors.New("edit: Before and After cannot both be set")
	case e.Before == "" && e.After == "":
		return nil, nil
	}
	return parsePath(cmp.Or(e.Before, e.After))
}

// place chooses the targets for the new node, given the blocks that could hold it.
// If unique is set, it skips a block that has the node already.
func (p *plan) place(parents []*ast.Node, unique bool) error {
	hasCopy := func(block *ast.Node) bool { return unique && p.copyOfNewNode(block) != nil }

	// Without Before or After, the node goes at the end of a block, and the targets are the blocks.
	if p.anchor == nil {
		if err := p.setTargets(appendChild, p.edit.Path, parents); err != nil {
			return err
		}
		p.targets = slices.DeleteFunc(p.targets, hasCopy)
		return nil
	}

	// Otherwise the targets are the anchors, of which each block may have one.
	path := cmp.Or(p.edit.Before, p.edit.After)
	side := insertBefore
	if p.edit.After != "" {
		side = insertAfter
	}
	anchorsByParent, err := p.findAnchors(path, parents)
	if err != nil {
		return err
	}

	var targets []*ast.Node
	for _, parent := range parents {
		anchors := anchorsByParent[parent]
		if anchors == nil {
			continue
		}
		if hasCopy(parent) {
			if err := checkOrder(p.copyOfNewNode(parent), anchors, side); err != nil {
				return err
			}
			continue
		}
		if len(anchors) > 1 {
			return p.ambiguous(path, anchors, "pick one by its first value or an index, as in .name[1] or .name[-1]")
		}
		targets = append(targets, anchors[0])
	}

	if targets == nil { // the node is there already
		return nil
	}
	return p.setTargets(side, path, targets)
}

// findAnchors returns the matches of the anchor's path, by the block that holds
// them. It returns an error unless one of parents holds a match.
func (p *plan) findAnchors(path string, parents []*ast.Node) (map[*ast.Node][]*ast.Node, error) {
	found := preferWritten(pathexpr.Pick(p.root, p.anchor))
	if len(found) == 0 {
		return nil, p.noMatch(path)
	}

	anchors := map[*ast.Node][]*ast.Node{}
	for _, n := range found {
		anchors[n.Parent()] = append(anchors[n.Parent()], n)
	}
	if !slices.ContainsFunc(parents, func(parent *ast.Node) bool { return anchors[parent] != nil }) {
		return nil, report.Errorf(found[0].KeywordSpan(),
			"%s is not in the block that %s is added to", p.shownPath(path), report.Quote(p.newNode.Keyword()))
	}
	return anchors, nil
}

// checkOrder refuses to accept a statement that is there already, but on the wrong side of every anchor.
func checkOrder(existing *ast.Node, anchors []*ast.Node, side action) error {
	siblings := existing.Parent().Children()
	index := slices.Index(siblings, existing)

	allowed := siblings[index:] // where an anchor may be
	wrongSide := "after"
	if side == insertAfter {
		allowed = siblings[:index+1]
		wrongSide = "before"
	}
	if slices.ContainsFunc(anchors, func(n *ast.Node) bool { return slices.Contains(allowed, n) }) {
		return nil
	}
	d := report.Errorf(existing.KeywordSpan(),
		"this is there already, but %s %s", wrongSide, report.Quote(anchors[0].Keyword()))
	d.Hint = "to move it, unset it first"
	return d
}

// beforeAnchor returns the splice that adds the new statement above n and the comments directly above n.
func (p *plan) beforeAnchor(n *ast.Node) (Splice, error) {
	first := p.extentOf(n).keyword
	s, err := p.locate(n, first, first)
	if err != nil {
		return s, err
	}

	for ; first > 0 && p.tokens[first-1].IsComment(); first-- {
		comment, err := p.locate(n, first-1, first-1)
		if err != nil || !isDirectlyAbove(comment, s) {
			break
		}
		s = comment
	}

	if blanks, startsLine := source.Indent(s.file.Text, s.start); startsLine {
		s.start -= len(blanks)
		s.text = p.onOwnLines(p.newNode, indentOf(n), p.indentUnit(s.file))
	} else {
		s.text = p.inline(p.newNode) + " "
	}
	s.end = s.start
	return s, nil
}

// isDirectlyAbove reports whether a comment starts its line, and leads up to next with no blank line or
// directive between.
func isDirectlyAbove(comment, next Splice) bool {
	if _, startsLine := source.Indent(comment.file.Text, comment.start); !startsLine || comment.file != next.file {
		return false
	}
	gap := comment.file.Text[comment.end:next.start]
	return strings.TrimSpace(gap) == "" && strings.Count(gap, "\n") <= 1
}

// afterAnchor returns the splice that adds the new statement below n and the comments that end its line.
func (p *plan) afterAnchor(n *ast.Node) (Splice, error) {
	last := p.extentOf(n).end
	s, err := p.locate(n, last, last)
	if err != nil {
		return s, err
	}

	// Find what follows n and its comments on the line.
	text := s.file.Text
	next := lexical.SkipBlanks(text, s.end)
	for i := last + 1; i < len(p.tokens) && p.tokens[i].IsComment(); i++ {
		comment, err := p.locate(n, i, i)
		if err != nil || comment.file != s.file || comment.start != next {
			break
		}
		next = lexical.SkipBlanks(text, comment.end)
	}

	unit := p.indentUnit(s.file)
	if endsLine := next == len(text) || text[next] == '\n'; endsLine {
		s.start = next
		s.text = "\n" + strings.TrimSuffix(p.onOwnLines(p.newNode, indentOf(n), unit), "\n")
	} else {
		s.start = s.end
		s.text = " " + p.inline(p.newNode)
	}
	s.end = s.start
	return s, nil
}
