package git

import (
	"strings"

	"github.com/grecs-go/grecs/dialect"
)

// value reads from after the '=' up to the end of the line, or a comment.
func (p *parser) value() {
	afterEquals := p.off
	for isBlank(p.peek()) {
		p.off++
	}

	start := p.off
	p.off = plainEnd(p.text, start)
	if c := p.peek(); c == '"' || c == '\\' {
		p.off = start
		p.escapedValue()
		return
	}

	// The value is a plain piece of the text, less any trailing blanks.
	end := p.off
	for end > start && isBlank(p.text[end-1]) {
		end--
	}
	if start == end { // An empty value is placed just after the '='.
		start, end = afterEquals, afterEquals
	}
	p.Value(p.Word(start, end))
}

// special holds the bytes that end a plain value, or make it need decoding.
var special = [256]bool{'\n': true, '#': true, ';': true, '"': true, '\\': true}

// plainEnd returns the offset of the first special byte at or after off, or the length of text.
func plainEnd(text string, off int) int {
	for off < len(text) && !special[text[off]] {
		off++
	}
	return off
}

// escapedValue reads a value that has quotes or backslashes. Quotes may cover any parts of it,
// as in `a" ; b"c`, and protect blanks and comment characters.
func (p *parser) escapedValue() {
	start, end := p.off, p.off
	openQuote := -1 // the offset of the quote that is not yet closed, or -1
	kept := 0       // the length of the buffer without its trailing unquoted blanks
	p.buffer = p.buffer[:0]

	for {
		c := p.peek()
		inQuotes := openQuote >= 0
		startsComment := !inQuotes && (c == '#' || c == ';')
		if c == '\n' || startsComment {
			break
		}
		p.off++

		// An unquoted blank counts only between other characters.
		if isBlank(c) && !inQuotes {
			if len(p.buffer) > 0 {
				p.buffer = append(p.buffer, c)
			}
			continue
		}

		switch {
		case c == '"' && inQuotes:
			openQuote = -1
		case c == '"':
			openQuote = p.off - 1
		case c == '\\':
			if ok := p.escape(); !ok {
				return
			}
		case inQuotes: // Copy a whole run of plain bytes, for speed.
			from := p.off - 1
			p.off = plainEnd(p.text, p.off)
			p.buffer = append(p.buffer, p.text[from:p.off]...)
		default:
			p.buffer = append(p.buffer, c)
		}
		kept = len(p.buffer)
		end = p.off
	}

	if openQuote >= 0 {
		// git names the line on which the value ends.
		lineStart := strings.LastIndexByte(p.text[:p.off], '\n') + 1
		p.Errorf(max(openQuote, lineStart), p.off,
			`end it with ", or end the line with \ to continue it`, "a quote in this value is not closed")
		return
	}
	p.buffer = p.buffer[:kept]
	p.Value(dialect.Word{Text: p.buffered(start+1, end-1), Start: start, End: end, Quoted: true})
}

// escape decodes what follows a backslash into the buffer, and reports whether the escape is
// valid. A backslash at the end of a line continues the value, and adds nothing.
func (p *parser) escape() bool {
	c := p.peek()
	if i := strings.IndexByte(`ntb\"`, c); i >= 0 {
		p.buffer = append(p.buffer, "\n\t\b\\\""[i])
	} else if c != '\n' {
		p.fail(`the escapes are \n, \t, \b, \\ and \"; write \\ for a backslash`, "%s cannot follow a backslash")
		return false
	}

	p.off = min(p.off+1, len(p.text))
	return true
}

// buffered returns the buffer as a string. If the text from start up to end is the same, it returns
// that text and copies nothing.
func (p *parser) buffered(start, end int) string {
	if start <= end && p.text[start:end] == string(p.buffer) {
		return p.text[start:end]
	}

	// Start a new arena when this arena is full, since growing it would copy the earlier strings.
	if p.arena.Cap()-p.arena.Len() < len(p.buffer) {
		p.arena = strings.Builder{}
		p.arena.Grow(max(len(p.buffer), min(len(p.text)/4, 1<<15)))
	}
	p.arena.Write(p.buffer)
	return p.arena.String()[p.arena.Len()-len(p.buffer):]
}
