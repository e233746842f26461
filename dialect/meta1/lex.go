package meta1

import (
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/grecs-go/grecs/dialect"
)

// The kinds of token that are not punctuation.
const (
	endOfFile byte = iota
	word
	quoted
	invalid // already reported
)

// isWordPart holds the bytes that an unquoted word may contain.
var isWordPart = func() (table [256]bool) {
	for _, c := range []byte("abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-./:*") {
		table[c] = true
	}
	return table
}()

// next scans the next token into p.kind and p.word.
func (p *parser) next() {
	p.skipSpace()
	start := p.off

	switch {
	case start == len(p.text) || p.Stopped():
		p.kind = endOfFile
	case isWordPart[p.text[start]]:
		end := start + 1
		for end < len(p.text) && isWordPart[p.text[end]] {
			end++
		}
		p.kind = word
		p.off = end
	case p.text[start] == '"':
		p.joinedStrings() // This sets p.word itself.
		return
	case strings.IndexByte("{}=,;", p.text[start]) >= 0:
		p.kind = p.text[start]
		p.off++
	default:
		p.stray()
	}
	p.word = dialect.Word{Text: p.text[start:p.off], Start: start, End: p.off}
}

// stray reports a character that can start no token. The rest of its word joins the invalid
// token, so that there is only one message.
func (p *parser) stray() {
	start := p.off
	_, size := utf8.DecodeRuneInString(p.text[start:])
	p.Errorf(start, start+size, "put the value in double quotes",
		"'%s' is not allowed outside quotes", p.text[start:start+size])

	p.kind = invalid
	p.off += size
	for p.off < len(p.text) && strings.IndexByte(" \t\n{};,\"", p.text[p.off]) < 0 {
		p.off++
	}
}

// skipSpace skips white space and comments.
func (p *parser) skipSpace() {
	for p.off < len(p.text) {
		rest := p.text[p.off:]
		switch {
		case rest[0] == ' ' || rest[0] == '\n' || rest[0] == '\t' || rest[0] == '\f':
			p.off++
		case rest[0] == '#':
			comment, _, _ := strings.Cut(rest, "\n")
			p.off += len(comment)
		case strings.HasPrefix(rest, "/*"):
			_, after, closed := strings.Cut(rest[2:], "*/")
			if !closed {
				p.Errorf(p.off, p.off+2, "end it with */", "this comment is not closed")
				p.cutOff = true
			}
			p.off = len(p.text) - len(after)
		default:
			return
		}
	}
}

// startsLine reports whether the current token is the first on its line.
func (p *parser) startsLine() bool {
	before := strings.TrimRight(p.text[:p.word.Start], " \t")
	return before == "" || before[len(before)-1] == '\n'
}

// looksLikeKey reports whether '=' or '{' comes after the current word.
func (p *parser) looksLikeKey() bool {
	rest := strings.TrimLeft(p.text[p.off:], " \t")
	return strings.HasPrefix(rest, "=") || strings.HasPrefix(rest, "{")
}

// joinedStrings scans adjacent strings, such as "a" "b", as one token.
func (p *parser) joinedStrings() {
	p.kind = quoted
	p.word = dialect.Word{Start: p.off, Quoted: true}
	p.buffer = p.buffer[:0]
	for strings.HasPrefix(p.text[p.off:], `"`) && p.kind == quoted {
		p.quotedString()
		p.word.End = p.off
		p.skipSpace()
	}

	// To save an allocation, use the text between the quotes if decoding changed nothing.
	p.word.Text = p.text[p.word.Start+1 : max(p.word.Start+1, p.word.End-1)]
	if p.word.Text != string(p.buffer) {
		p.word.Text = string(p.buffer)
	}
}

// quotedString decodes one string into the buffer. If the string is not closed on its line, the
// token becomes invalid.
func (p *parser) quotedString() {
	start := p.off
	p.off++
	for p.off < len(p.text) && p.text[p.off] != '\n' {
		c := p.text[p.off]
		p.off++
		if c == '"' {
			return
		}
		if c == '\\' && p.off < len(p.text) && p.text[p.off] != '\n' {
			c = p.escape()
		}
		p.buffer = append(p.buffer, c)
	}

	p.kind = invalid
	p.Errorf(start, p.off, `end it with "; to continue on the next line, start another string there`,
		"this string is not closed")

	// In `a { b = "c };`, give the brace back, so that the block is not reported as well.
	if rest := strings.TrimRight(p.text[start:p.off], " \t;"); strings.HasSuffix(rest, "}") {
		p.off = start + len(rest) - 1
	}
}

// escape reads what follows a backslash, and returns the byte that the escape stands for.
func (p *parser) escape() byte {
	start := p.off - 1
	c := p.text[p.off]
	p.off++
	if i := strings.IndexByte(`abfnrtv\"`, c); i >= 0 {
		return "\a\b\f\n\r\t\v\\\""[i]
	}

	// The only other escape is \x with one or two digits.
	if c == 'x' {
		limit := min(p.off+2, len(p.text))
		for p.off < limit && strings.IndexByte("0123456789abcdefABCDEF", p.text[p.off]) >= 0 {
			p.off++
		}
	}
	number, err := strconv.ParseUint(p.text[start+2:p.off], 16, 8)
	if err != nil { // There are no digits.
		_, size := utf8.DecodeRuneInString(p.text[start+1:])
		p.Warnf(start, start+1+size, `write \\ for a backslash`,
			"unknown escape '%s': the backslash is ignored", p.text[start:start+1+size])
		return c
	}

	if number == 0 {
		p.Errorf(start, p.off, "", "a string cannot hold a NUL")
	}
	return byte(number)
}
