package git

import (
	"strings"

	"github.com/grecs-go/grecs/dialect"
)

// value reads from after the '=' up to the end of the line, or a comment.
func (r *parser) value() {
	equals := r.off
	for isBlank(r.peek()) {
		r.off++
	}
	start := r.off
	r.off = plainEnd(r.text, start)
	if c := r.peek(); c == '"' || c == '\\' {
		r.off = start
		r.decode()
		return
	}
	end := r.off
	for end > start && isBlank(r.text[end-1]) {
		end--
	}
	if start == end {
		start, end = equals, equals
	}
	r.Value(r.Word(start, end))
}

// special holds the bytes that end a plain value, or make it need decoding.
var special = [256]bool{'\n': true, '#': true, ';': true, '"': true, '\\': true}

func plainEnd(text string, off int) int {
	for off < len(text) && !special[text[off]] {
		off++
	}
	return off
}

// decode reads a value that has quotes or backslashes.
func (r *parser) decode() {
	start, end, quote := r.off, r.off, -1
	r.buffer = r.buffer[:0]
	kept := 0 // blanks beyond this are dropped, unless more follows
	for c := r.peek(); c != '\n' && (quote >= 0 || (c != '#' && c != ';')); c = r.peek() {
		r.off++
		switch {
		case isBlank(c) && quote < 0:
			if len(r.buffer) > 0 {
				r.buffer = append(r.buffer, c)
			}
			continue
		case c == '"' && quote < 0:
			quote = r.off - 1
		case c == '"':
			quote = -1
		case c != '\\' && quote >= 0:
			from := r.off - 1
			r.off = plainEnd(r.text, r.off)
			r.buffer = append(r.buffer, r.text[from:r.off]...)
		case c != '\\':
			r.buffer = append(r.buffer, c)
		case !r.escape():
			return
		}
		kept, end = len(r.buffer), r.off
	}
	if quote >= 0 {
		// git names the line on which the value ends.
		from := max(quote, strings.LastIndexByte(r.text[:r.off], '\n')+1)
		r.Errorf(from, r.off, `end it with ", or end the line with \ to continue it`, "a quote in this value is not closed")
		return
	}
	r.buffer = r.buffer[:kept]
	r.Value(dialect.Word{Text: r.buffered(start+1, end-1), Start: start, End: end, Quoted: true})
}

// escape reads what follows a backslash, and reports whether that is allowed.
func (r *parser) escape() bool {
	switch i := strings.IndexByte(`ntb\"`, r.peek()); {
	case i >= 0:
		r.buffer = append(r.buffer, "\n\t\b\\\""[i])
	case r.peek() != '\n':
		r.fail(`the escapes are \n, \t, \b, \\ and \"; write \\ for a backslash`, "%s cannot follow a backslash")
		return false
	}
	r.off = min(r.off+1, len(r.text))
	return true
}

// buffered returns the buffer as a string, without a copy if it stands from start up to end.
func (r *parser) buffered(start, end int) string {
	if start <= end && r.text[start:end] == string(r.buffer) {
		return r.text[start:end]
	}
	if r.arena.Cap()-r.arena.Len() < len(r.buffer) {
		r.arena = strings.Builder{}
		r.arena.Grow(max(len(r.buffer), min(len(r.text)/4, 1<<15)))
	}
	r.arena.Write(r.buffer)
	return r.arena.String()[r.arena.Len()-len(r.buffer):]
}
