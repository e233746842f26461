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

// Where a new statement goes: at the end of its block, or beside an anchor.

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

// place chooses the targets for a new node, given the blocks that could hold it.
func (p *plan) place(parents []*ast.Node, unique bool) error {
	hasCopy := func(block *ast.Node) bool { return unique && p.copyOfNewNode(block) != nil }
	if p.anchor == nil {
		err := p.setTargets(appendChild, p.edit.Path, parents)
		if err == nil {
			p.targets = slices.DeleteFunc(p.targets, hasCopy)
		}
		return err
	}
	path, side := p.edit.Before, insertBefore
	if path == "" {
		path, side = p.edit.After, insertAfter
	}
	anchors, err := p.findAnchors(path, parents)
	if err != nil {
		return err
	}
	var targets []*ast.Node
	for _, parent := range parents {
		switch own := anchors[parent]; {
		case own == nil:
		case hasCopy(parent):
			err = checkOrder(p.copyOfNewNode(parent), own, side)
		case len(own) > 1:
			err = p.ambiguous(path, own, "pick one by its first value or an index, as in .name[1] or .name[-1]")
		default:
			targets = append(targets, own[0])
		}
		if err != nil {
			return err
		}
	}
	if targets == nil {
		return nil
	}
	return p.setTargets(side, path, targets)
}

// findAnchors returns what the anchor's path matches in each of some blocks.
func (p *plan) findAnchors(path string, parents []*ast.Node) (map[*ast.Node][]*ast.Node, error) {
	found, anchors := preferWritten(pathexpr.Pick(p.root, p.anchor)), map[*ast.Node][]*ast.Node{}
	if len(found) == 0 {
		return nil, p.noMatch(path)
	}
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
	right, wrong := siblings[slices.Index(siblings, existing):], "after"
	if side == insertAfter {
		right, wrong = siblings[:len(siblings)-len(right)+1], "before"
	}
	if slices.ContainsFunc(anchors, func(n *ast.Node) bool { return slices.Contains(right, n) }) {
		return nil
	}
	d := report.Errorf(existing.KeywordSpan(),
		"this is there already, but %s %s", wrong, report.Quote(anchors[0].Keyword()))
	d.Hint = "to move it, unset it first"
	return d
}

// beforeAnchor adds the new statement above a node and the comments directly above that.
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
	blanks, startsLine := source.Indent(s.file.Text, s.start)
	s.text = p.inline(p.newNode) + " "
	if startsLine {
		s.start, s.text = s.start-len(blanks), p.onOwnLines(p.newNode, indentOf(n), p.indentUnit(s.file))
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

// afterAnchor adds the new statement below a node and the comments that end its line.
func (p *plan) afterAnchor(n *ast.Node) (Splice, error) {
	last := p.extentOf(n).end
	s, err := p.locate(n, last, last)
	if err != nil {
		return s, err
	}
	text, end := s.file.Text, s.end
	next := lexical.SkipBlanks(text, end)
	for last++; last < len(p.tokens) && p.tokens[last].IsComment(); last++ {
		comment, err := p.locate(n, last, last)
		if err != nil || comment.file != s.file || comment.start != next {
			break
		}
		next = lexical.SkipBlanks(text, comment.end)
	}
	switch lines := p.onOwnLines(p.newNode, indentOf(n), p.indentUnit(s.file)); {
	case next == len(text) || text[next] == '\n':
		s.start, s.text = next, "\n"+strings.TrimSuffix(lines, "\n")
	default:
		s.start, s.text = end, " "+p.inline(p.newNode)
	}
	s.end = s.start
	return s, nil
}
