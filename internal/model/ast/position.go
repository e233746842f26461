package ast

import (
	"strings"

	"github.com/grecs-go/grecs/internal/text/lexical"
	"github.com/grecs-go/grecs/internal/text/source"
)

// Statement returns a statement with no keyword that holds only v, and belongs to no tree.
func (v Value) Statement() *Node {
	if v.doc == nil {
		return &Node{}
	}

	cell := v.doc.cells[v.at]
	values := v.AsValues()
	return &Node{
		doc: v.doc, start: cell.Start, keyEnd: cell.Start, end: cell.End, first: values.at, last: uint32(values.stop),
	}
}

// SpanFrom returns the position of the part of a string that starts at offset in v.Text(). That can be
// worked out only within double quotes. In any other case, SpanFrom returns the position of all of v.
func (v Value) SpanFrom(offset int) source.Span {
	text, start, end := v.Span().Bounds()
	if text == nil || !strings.HasPrefix(text.String()[start:end], `"`) {
		return v.Span()
	}

	// Step through the string as it is written, one decoded byte at a time. An escape such as \n is one
	// byte, and a backslash before a newline is none.
	written := text.String()[:end]
	at := start + 1
	for ; offset > 0 && at < end-1 && written[at] != '"'; offset-- {
		for strings.HasPrefix(written[at:], "\\\n") {
			at += 2
		}
		if at < end-1 && written[at] == '\\' {
			at++
		}
		at++
	}

	// Give up if the offset is beyond the first closing quote, as it may be in "a" "b", or if a
	// placeholder stands for text of another length.
	if at >= end-1 || written[at] == '"' || strings.Contains(written[start:], lexical.Placeholder) {
		return v.Span()
	}
	return text.Span(at, end-1)
}

// AsTrue returns the single value "true", as the language of n spells it, at the position of n's keyword.
func (n *Node) AsTrue() Values {
	d := doc{text: n.doc.text, data: n.doc.data, spelling: n.doc.spelling, strings: n.doc.spelling.True}
	d.cells = []Cell{{Start: n.start, End: n.keyEnd, info: info(storedBare, 0)}}
	return Values{doc: &d, at: 0, stop: 1}
}
