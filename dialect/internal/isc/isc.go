// Package isc is the scanner for the configuration files of ISC's servers, BIND and dhcpd.
package isc

import (
	"strings"

	"github.com/grecs-go/grecs/internal/text/lexical"
)

// Kind is the kind of a token. For punctuation, it is the character itself.
type Kind byte

// The kinds that are not punctuation.
const (
	EOF Kind = iota
	Word
	Quoted
	OpenString  // a string that runs to the end of the text
	OpenComment // a comment that does
)

// A Token is a range of the text.
type Token struct {
	Kind       Kind
	Start, End int
}

// IsText reports whether t is a word or a string.
func (t Token) IsText() bool { return t.Kind == Word || t.Kind == Quoted }

// Rules say how one language differs from the other.
type Rules struct {
	Punctuation [256]bool

	// CComments allows /* */, and lets that and // start a comment in the middle of a word.
	CComments bool

	// Base64 makes // part of a word, even at its start.
	Base64 bool

	// InnerCommas makes a comma part of a word, if more of the word follows.
	InnerCommas bool
}

var separator = [256]bool{' ': true, '\t': true, '\n': true, '\r': true, '\f': true, '"': true, '#': true}

// EndsWord reports whether a byte cannot be part of a word.
func (r *Rules) EndsWord(c byte) bool { return separator[c] || r.Punctuation[c] }

// Scan returns the first token at or after off.
func (r *Rules) Scan(text string, off int) Token {
	for off < len(text) {
		switch c := text[off]; {
		case r.Punctuation[c]:
			return Token{Kind(c), off, off + 1}
		case c == '"':
			return ScanString(text, off)
		case c == '#' || (c == '/' && !r.Base64 && strings.HasPrefix(text[off:], "//")):
			line, _, _ := strings.Cut(text[off:], "\n")
			off += len(line)
		case separator[c]:
			off++
		case c == '/' && r.CComments && strings.HasPrefix(text[off:], "/*"):
			_, after, closed := strings.Cut(text[off+2:], "*/")
			if !closed {
				return Token{OpenComment, off, len(text)}
			}
			off = len(text) - len(after)
		default:
			return Token{Word, off, r.wordEnd(text, off+1)}
		}
	}
	return Token{EOF, off, off}
}

func (r *Rules) wordEnd(text string, off int) int {
	for {
		for r.continuesWord(text, off) {
			off++
		}
		if !r.InnerCommas || off == len(text) || text[off] != ',' || !r.continuesWord(text, off+1) {
			return off
		}
		off++
	}
}

func (r *Rules) continuesWord(text string, off int) bool {
	return off < len(text) && !r.EndsWord(text[off]) &&
		(text[off] != '/' || !r.CComments || !lexical.StartsSlashComment(text[off:]))
}

// ScanString returns the string whose opening quote is at start.
func ScanString(text string, start int) Token {
	for off := start + 1; off < len(text); off++ {
		switch text[off] {
		case '\\':
			off++
		case '"':
			return Token{Quoted, start, off + 1}
		}
	}
	return Token{OpenString, start, len(text)}
}
