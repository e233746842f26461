package ast

import (
	"iter"
	"strings"

	"github.com/grecs-go/grecs/internal/text/lexical"
	"github.com/grecs-go/grecs/internal/text/source"
)

// SuspectKeywords yields the values of n that are probably the keywords of further statements, with a
// semicolon missing before them. Each is a word shaped like a keyword, which starts a line and is indented
// no deeper than n. Here it yields "port":
//
//	user bob
//	port 80;
//
// A lone word after a lone keyword is not suspect, since neither statement would have a value.
func (n *Node) SuspectKeywords() iter.Seq[Value] {
	return func(yield func(Value) bool) {
		if n.isTwoWords() {
			return
		}

		// The depth of n is measured only once it is needed, which for most statements is never.
		lineIndent, column := -1, 0
		for values := n.Values(); !values.Empty(); values = values.Rest() {
			cell := n.doc.cells[values.at]
			if cell.kind() != bare || cell.Start <= n.start {
				continue
			}
			blanks, startsLine := source.Indent(n.doc.data, int(cell.Start))
			if !startsLine || !lexical.IsKeyword(n.doc.textOf(cell)) {
				continue
			}

			// A statement in the middle of a line is as deep as that line, or as its own column.
			if lineIndent < 0 {
				lineIndent, column = n.depth()
			}
			if indent := source.Width(blanks); indent > lineIndent && indent != column {
				continue
			}
			if !yield(values.First()) {
				return
			}
		}
	}
}

// depth returns the indentation of the line on which n starts, and the width of all that precedes n there.
func (n *Node) depth() (lineIndent, column int) {
	before := n.doc.data[source.LineStart(n.doc.data, int(n.start)):n.start]
	return source.Width(before[:lexical.SkipBlanks(before, 0)]), source.Width(before)
}

// isTwoWords reports whether n is a statement with one value, and with no semicolon in a comment between
// the keyword and the value.
func (n *Node) isTwoWords() bool {
	values := n.Values()
	if n.IsBlock() || values.Empty() || !values.Rest().Empty() {
		return false
	}
	start := n.doc.cells[values.at].Start
	return start <= n.keyEnd || !strings.Contains(n.doc.data[n.keyEnd:start], ";")
}

// StartsLine reports whether v, a value of n, could be the keyword of a statement on a later line,
// at any indentation.
func (n *Node) StartsLine(v Value) bool {
	text, start, _ := v.Span().Bounds()
	_, startsLine := source.Indent(text.String(), start)
	return startsLine && start > int(n.start) && !v.IsQuoted() && lexical.IsKeyword(v.Text())
}

// SpansLines reports whether the last value of n starts on a later line than its keyword.
func (n *Node) SpansLines() bool {
	last := int32(n.last&^flags) - 1
	if last < n.first {
		return false
	}

	// Most statements are a keyword, one space and one value, and need no search.
	start := n.doc.cells[last].Start
	if start == n.keyEnd+1 && n.doc.data[n.keyEnd] == ' ' {
		return false
	}
	return start > n.start && strings.IndexByte(n.doc.data[n.start:start], '\n') >= 0
}

// Before returns the position of what precedes v, a value of n: another value, or the keyword.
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
