package grecs

import (
	"strings"
	"unicode/utf8"

	"github.com/grecs-go/grecs/internal/load/engine"
	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/internal/text/lexical"
)

// quoted reads the string that opens at start, and those to be joined to it.
func (p *parser) quoted(start int) {
	p.buffer = p.buffer[:0]
	p.token.kind = tString
	for open := start; ; open = p.off {
		end, escapes, closed := p.stringEnd(open)
		if !closed {
			p.unclosedString(open, end)
			return
		}
		p.emit(engine.Quoted, open, end)
		p.off = end
		if end < len(p.data) && p.data[end] != ';' {
			p.off = p.skipSpace(end)
		}
		more := p.off < len(p.data) && p.data[p.off] == '"' && !p.job.NoConcat
		if open == start && !escapes && !more {
			p.token.cell = ast.Quoted(start, end)
			return
		}
		p.unescape(open+1, end-1)
		if !more {
			p.token.cell = p.tree.StoreBytes(p.buffer, start, end)
			return
		}
	}
}

// stringEnd returns the offset after the quote that closes the one at open, or
// that of the line end which cuts the string short.
func (p *parser) stringEnd(open int) (end int, escapes, closed bool) {
	data := p.data
	for end = open + 1; end < len(data); end += 2 {
		end = lexical.Skip(data, end, lexical.Literal)
		switch {
		case end == len(data) || data[end] == '\n':
			return end, escapes, false
		case data[end] == '"':
			return end + 1, escapes, true
		}
		escapes = true
	}
	return len(data), escapes, false
}

// unescape appends the text from start up to end to the buffer, decoded. The
// text does not end in the middle of an escape.
func (p *parser) unescape(start, end int) {
	for {
		length := strings.IndexByte(p.data[start:end], '\\')
		if length < 0 {
			p.buffer = append(p.buffer, p.data[start:end]...)
			return
		}
		at := start + length
		p.buffer = append(p.buffer, p.data[start:at]...)
		start = at + 2
		if p.data[at+1] == '\n' {
			continue
		}
		c, known := lexical.Unescape(p.data[at+1])
		p.buffer = append(p.buffer, c)
		if !known {
			_, size := utf8.DecodeRuneInString(p.data[at+1:])
			escape := ast.Bare(at, at+1+size)
			p.job.Log.Warnf(p.span(escape), code.UnknownEscape, `write \\ for a backslash`,
				"unknown escape %s: the backslash is ignored", p.quote(escape))
		}
	}
}
