package ast

import (
	"strings"

	"github.com/grecs-go/grecs/internal/text/lexical"
	"github.com/grecs-go/grecs/internal/text/source"
)

// Statement returns a statement of no keyword that holds only v, and belongs to no tree.
func (v Value) Statement() *Node {
	if v.doc == nil {
		return &Node{}
	}
	alone, start := v.AsValues(), v.doc.cells[v.at].Start
	return &Node{
		doc: v.doc, start: start, keyEnd: start, end: v.doc.cells[v.at].End, first: alone.at, last: uint32(alone.stop),
	}
}

// SpanFrom returns the position of a string from an offset into its text on, as precisely as that
// is known.
func (v Value) SpanFrom(offset int) source.Span {
	text, start, end := v.Span().Bounds()
	if text == nil || !strings.HasPrefix(text.String()[start:end], `"`) {
		return v.Span()
	}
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
	if at >= end-1 || written[at] == '"' || strings.Contains(written[start:], lexical.Placeholder) {
		return v.Span()
	}
	return text.Span(at, end-1)
}

// AsTrue returns the one value "true", as the language of n spells it, placed at its keyword.
func (n *Node) AsTrue() Values {
	d := doc{text: n.doc.text, data: n.doc.data, spelling: n.doc.spelling, strings: n.doc.spelling.True}
	d.cells = []Cell{{Start: n.start, End: n.keyEnd, info: info(storedBare, 0)}}
	return Values{&d, 0, 1}
}
