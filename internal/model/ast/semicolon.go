package ast

import (
	"iter"
	"strings"

	"github.com/grecs-go/grecs/internal/text/lexical"
	"github.com/grecs-go/grecs/internal/text/source"
)

// SuspectKeywords yields the values of n that are probably the keywords of further statements, with a
// semicolon missing before them. Each is a word shaped like a keyword, which starts a line and is indented
// no deeper than n. A lone word after a lone keyword is none, since neither would have a value.
func (n *Node) SuspectKeywords() iter.Seq[Value] {
	return func(yield func(Value) bool) {
		own, column := -1, 0
		if n.isTwoWords() {
			return
		}
		for values := n.Values(); !values.Empty(); values = values.Rest() {
			cell := n.doc.cells[values.at]
			if cell.kind() != bare || cell.Start <= n.start {
				continue
			}
			blanks, first := source.Indent(n.doc.data, int(cell.Start))
			if !first || !lexical.IsKeyword(n.doc.textOf(cell)) {
				continue
			}
			if own < 0 {
				before := n.doc.data[source.LineStart(n.doc.data, int(n.start)):n.start]
				own, column = source.Width(before[:lexical.SkipBlanks(before, 0)]), source.Width(before)
			}
			// A statement in the middle of a line is as deep as that line, or as its own column.
			if indent := source.Width(blanks); (indent <= own || indent == column) && !yield(values.First()) {
				return
			}
		}
	}
}

// isTwoWords reports whether n is a statement with one value, and no semicolon in a comment before that.
func (n *Node) isTwoWords() bool {
	values := n.Values()
	if n.IsBlock() || values.Empty() || !values.Rest().Empty() {
		return false
	}
	start := n.doc.cells[values.at].Start
	return start <= n.keyEnd || !strings.Contains(n.doc.data[n.keyEnd:start], ";")
}

// StartsLine reports whether a value of n could be the keyword of a statement on a later line, at any indentation.
func (n *Node) StartsLine(v Value) bool {
	text, start, _ := v.Span().Bounds()
	_, first := source.Indent(text.String(), start)
	return first && start > int(n.start) && !v.IsQuoted() && lexical.IsKeyword(v.Text())
}

// SpansLines reports whether the last value of n starts on a later line than its keyword.
func (n *Node) SpansLines() bool {
	last := int32(n.last&^flags) - 1
	if last < n.first || (n.doc.cells[last].Start == n.keyEnd+1 && n.doc.data[n.keyEnd] == ' ') { // as in most statements
		return false
	}
	return n.doc.cells[last].Start > n.start && strings.IndexByte(n.doc.data[n.start:n.doc.cells[last].Start], '\n') >= 0
}

// Before returns the position of what precedes a value of n: another value, or the keyword.
func (n *Node) Before(v Value) source.Span {
	_, start, _ := v.Span().Bounds()
	before := n.KeywordSpan()
	for earlier := range n.Values().All {
		if _, _, end := earlier.Span().Bounds(); end > start {
			break
		}
		before = earlier.Span()
	}
	return before
}
