package meta1

import (
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/grecs-go/grecs/dialect"
)

// The kinds of token that are not punctuation.
const (
	end byte = iota
	word
	quoted
	invalid // already reported
)

var isWordPart = func() (table [256]bool) {
	for _, c := range []byte("abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-./:*") {
		table[c] = true
	}
	return table
}()

func (r *parser) next() {
	r.skipSpace()
	start := r.off
	switch {
	case start == len(r.text) || r.Stopped():
		r.kind = end
	case isWordPart[r.text[start]]:
		off := start + 1
		for off < len(r.text) && isWordPart[r.text[off]] {
			off++
		}
		r.kind, r.off = word, off
	case r.text[start] == '"':
		r.strings()
		return
	case strings.IndexByte("{}=,;", r.text[start]) >= 0:
		r.kind, r.off = r.text[start], start+1
	default:
		r.stray()
	}
	r.word = dialect.Word{Text: r.text[start:r.off], Start: start, End: r.off}
}

func (r *parser) stray() {
	start := r.off
	_, size := utf8.DecodeRuneInString(r.text[start:])
	r.Errorf(start, start+size, "put the value in double quotes",
		"'%s' is not allowed outside quotes", r.text[start:start+size])
	r.kind, r.off = invalid, start+size
	for r.off < len(r.text) && strings.IndexByte(" \t\n{};,\"", r.text[r.off]) < 0 {
		r.off++
	}
}

func (r *parser) skipSpace() {
	for r.off < len(r.text) {
		switch rest := r.text[r.off:]; {
		case rest[0] == ' ' || rest[0] == '\n' || rest[0] == '\t' || rest[0] == '\f':
			r.off++
		case rest[0] == '#':
			line, _, _ := strings.Cut(rest, "\n")
			r.off += len(line)
		case strings.HasPrefix(rest, "/*"):
			_, after, closed := strings.Cut(rest[2:], "*/")
			if !closed {
				r.Errorf(r.off, r.off+2, "end it with */", "this comment is not closed")
				r.cut = true
			}
			r.off = len(r.text) - len(after)
		default:
			return
		}
	}
}

func (r *parser) startsLine() bool {
	before := strings.TrimRight(r.text[:r.word.Start], " \t")
	return before == "" || before[len(before)-1] == '\n'
}

// followsKey reports whether '=' or '{' comes after the current word.
func (r *parser) followsKey() bool {
	rest := strings.TrimLeft(r.text[r.off:], " \t")
	return strings.HasPrefix(rest, "=") || strings.HasPrefix(rest, "{")
}

// strings reads the string that opens here, and those to be joined to it.
func (r *parser) strings() {
	r.kind, r.word, r.buffer = quoted, dialect.Word{Start: r.off, Quoted: true}, r.buffer[:0]
	for strings.HasPrefix(r.text[r.off:], `"`) && r.kind == quoted {
		r.string()
		r.word.End = r.off
		r.skipSpace()
	}
	r.word.Text = r.text[r.word.Start+1 : max(r.word.Start+1, r.word.End-1)]
	if r.word.Text != string(r.buffer) {
		r.word.Text = string(r.buffer)
	}
}

func (r *parser) string() {
	start := r.off
	for r.off++; r.off < len(r.text) && r.text[r.off] != '\n'; {
		c := r.text[r.off]
		r.off++
		switch {
		case c == '"':
			return
		case c == '\\' && r.off < len(r.text) && r.text[r.off] != '\n':
			c = r.escape()
		}
		r.buffer = append(r.buffer, c)
	}
	r.kind = invalid
	r.Errorf(start, r.off, `end it with "; to continue on the next line, start another string there`,
		"this string is not closed")
	if rest := strings.TrimRight(r.text[start:r.off], " \t;"); strings.HasSuffix(rest, "}") {
		r.off = start + len(rest) - 1
	}
}

// escape reads what follows a backslash, and returns the byte that they stand for.
func (r *parser) escape() byte {
	start, c := r.off-1, r.text[r.off]
	r.off++
	if i := strings.IndexByte(`abfnrtv\"`, c); i >= 0 {
		return "\a\b\f\n\r\t\v\\\""[i]
	}
	for c == 'x' && r.off < min(start+4, len(r.text)) && strings.IndexByte("0123456789abcdefABCDEF", r.text[r.off]) >= 0 {
		r.off++
	}
	number, err := strconv.ParseUint(r.text[start+2:r.off], 16, 8)
	switch {
	case err != nil:
		_, size := utf8.DecodeRuneInString(r.text[start+1:])
		r.Warnf(start, start+1+size, `write \\ for a backslash`,
			"unknown escape '%s': the backslash is ignored", r.text[start:start+1+size])
		return c
	case number == 0:
		r.Errorf(start, r.off, "", "a string cannot hold a NUL")
	}
	return byte(number)
}
