package dhcpd

import (
	"strconv"
	"strings"
)

// kind is the character itself for punctuation.
type kind byte

const (
	end kind = iota
	word
	quoted
	openString // it runs to the end of the text
)

type token struct {
	kind       kind
	start, end int
}

func (t token) isText() bool { return t.kind == word || t.kind == quoted }

var endsWord = [256]bool{
	' ': true, '\t': true, '\n': true, '\r': true, '\f': true, '"': true, '#': true,
	'{': true, '}': true, ';': true, ',': true, '=': true, '(': true, ')': true,
}

func isSpace(c byte) bool { return c == ' ' || c == '\n' || c == '\t' || c == '\r' || c == '\f' }

// scan returns the first token at or after off.
func scan(text string, off int) token {
	for off < len(text) {
		switch c := text[off]; {
		case isSpace(c):
			off++
		case c == '#' || (c == '/' && strings.HasPrefix(text[off:], "//")):
			line, _, _ := strings.Cut(text[off:], "\n")
			off += len(line)
		case c == '"':
			return scanString(text, off)
		case endsWord[c]:
			return token{kind(c), off, off + 1}
		default:
			start := off
			for off < len(text) && !endsWord[text[off]] {
				off++
			}
			return token{word, start, off}
		}
	}
	return token{end, off, off}
}

func scanString(text string, start int) token {
	escaped := false
	for length, c := range []byte(text[start+1:]) {
		if c == '"' && !escaped {
			return token{quoted, start, start + length + 2}
		}
		escaped = c == '\\' && !escaped
	}
	return token{openString, start, len(text)}
}

// unescape decodes the text of a string, which does not end in half an escape.
func unescape(text string) string {
	if !strings.Contains(text, `\`) {
		return text
	}
	var out strings.Builder
	for {
		before, after, found := strings.Cut(text, `\`)
		out.WriteString(before)
		if !found {
			return out.String()
		}
		c, length := escape(after)
		out.WriteByte(c)
		text = after[length:]
	}
}

// escape returns the byte that the text after a backslash stands for, and how much it takes.
func escape(text string) (c byte, length int) {
	if i := strings.IndexByte("trnb", text[0]); i >= 0 {
		return "\t\r\n\b"[i], 1
	}
	if number, err := strconv.ParseUint(text[1:min(3, len(text))], 16, 8); err == nil && text[0] == 'x' && len(text) >= 3 {
		return byte(number), 3
	}
	for length = min(3, len(text)); length > 0 && text[0] <= '3'; length-- {
		if number, err := strconv.ParseUint(text[:length], 8, 8); err == nil {
			return byte(number), length
		}
	}
	return text[0], 1
}
