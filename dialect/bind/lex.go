package bind

import "strings"

// kind is the character itself for punctuation.
type kind byte

const (
	end kind = iota
	word
	quoted
	openString  // it runs to the end of the text
	openComment // likewise
)

type token struct {
	kind       kind
	start, end int
}

func (t token) isText() bool { return t.kind == word || t.kind == quoted }

var endsWord = [256]bool{
	' ': true, '\t': true, '\n': true, '\r': true, '\f': true, '{': true, '}': true, ';': true, '!': true, ',': true, '"': true, '#': true, '/': true,
}

// scan returns the first token at or after off.
func scan(text string, off int) token {
	for off < len(text) {
		switch c := text[off]; {
		case c == ' ' || c == '\n' || c == '\t' || c == '\r' || c == '\f':
			off++
		case c == '{' || c == '}' || c == ';' || c == '!' || c == ',':
			return token{kind(c), off, off + 1}
		case c == '"':
			return scanString(text, off)
		case c == '#' || (c == '/' && strings.HasPrefix(text[off:], "//")):
			line, _, _ := strings.Cut(text[off:], "\n")
			off += len(line)
		case c == '/' && strings.HasPrefix(text[off:], "/*"):
			_, after, closed := strings.Cut(text[off+2:], "*/")
			if !closed {
				return token{openComment, off, len(text)}
			}
			off = len(text) - len(after)
		default:
			return token{word, off, wordEnd(text, off+1)}
		}
	}
	return token{end, off, off}
}

func wordEnd(text string, off int) int {
	for ; off < len(text); off++ {
		if c := text[off]; endsWord[c] && (c != '/' || strings.HasPrefix(text[off:], "//") || strings.HasPrefix(text[off:], "/*")) {
			break
		}
	}
	return off
}

func scanString(text string, start int) token {
	for off := start + 1; off < len(text); off++ {
		switch text[off] {
		case '\\':
			off++
		case '"':
			return token{quoted, start, off + 1}
		}
	}
	return token{openString, start, len(text)}
}

// unescape decodes \" alone. Any other backslash stays, with the character after it.
func unescape(text string) string {
	if !strings.Contains(text, `\"`) {
		return text
	}
	return strings.NewReplacer(`\\`, `\\`, `\"`, `"`).Replace(text)
}

// freeTextEnd returns the offset of the brace that closes the one at open, in text that
// need not be statements, or -1.
func freeTextEnd(text string, open int) int {
	depth := 0
	for off := open; off < len(text); off++ {
		switch text[off] {
		case '\\':
			off++
		case '"':
			off = scanString(text, off).end - 1
		case '{':
			depth++
		case '}':
			if depth--; depth == 0 {
				return off
			}
		}
	}
	return -1
}
