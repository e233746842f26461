package grecs

import (
	"strings"
	"unicode/utf8"

	"github.com/grecs-go/grecs/internal/load/engine"
	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/internal/text/lexical"
)

// quoted reads the string that opens at start. Adjacent strings are joined to it, so "a" "b" is one token.
func (p *parser) quoted(start int) {
	p.buffer = p.buffer[:0]
	p.token.kind = tString
	for open := start; ; open = p.off {
		end, hasEscapes, closed := p.stringEnd(open)
		if !closed {
			p.unclosedString(open, end)
			return
		}
		p.emit(engine.Quoted, open, end)

		// Look for another string. Most often a ';' follows, and then there is no space to skip.
		p.off = end
		if end < len(p.data) && p.data[end] != ';' {
			p.off = p.skipSpace(end)
		}
		joinsNext := p.off < len(p.data) && p.data[p.off] == '"' && !p.job.NoConcat

		// The value of a single string with no escapes is in the text already, and needs no copy.
		if open == start && !hasEscapes && !joinsNext {
			p.token.cell = ast.Quoted(start, end)
			return
		}

		p.unescape(open+1, end-1)
		if !joinsNext {
			p.token.cell = p.tree.StoreBytes(p.buffer, start, end)
			return
		}
	}
}

// stringEnd returns the offset after the closing quote of the string that opens at the offset open.
// If the line or the text ends first, it returns the offset of that end, and closed is false.
func (p *parser) stringEnd(open int) (end int, hasEscapes, closed bool) {
	data := p.data
	end = open + 1
	for end < len(data) {
		end = lexical.Skip(data, end, lexical.Literal)
		if end == len(data) || data[end] == '\n' {
			return end, hasEscapes, false
		}
		if data[end] == '"' {
			return end + 1, hasEscapes, true
		}

		// This is a backslash. Skip it and the next character, which may be a quote or a newline.
		hasEscapes = true
		end += 2
	}
	return len(data), hasEscapes, false
}

// unescape appends the text from start up to end to p.buffer, with its escapes
// decoded. That text must not end in the middle of an escape.
func (p *parser) unescape(start, end int) {
	for {
		length := strings.IndexByte(p.data[start:end], '\\')
		if length < 0 {
			p.buffer = append(p.buffer, p.data[start:end]...)
			return
		}
		backslash := start + length
		p.buffer = append(p.buffer, p.data[start:backslash]...)
		start = backslash + 2

		escaped := p.data[backslash+1]
		if escaped == '\n' {
			continue // a continued line adds nothing
		}
		c, known := lexical.Unescape(escaped)
		p.buffer = append(p.buffer, c)
		if !known {
			_, size := utf8.DecodeRuneInString(p.data[backslash+1:])
			escape := ast.Bare(backslash, backslash+1+size)
			p.job.Log.Warnf(p.span(escape), code.UnknownEscape, `write \\ for a backslash`,
				"unknown escape %s: the backslash is ignored", p.quote(escape))
		}
	}
}
