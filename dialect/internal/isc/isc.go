// Package isc is the scanner for the configuration files of ISC's servers, BIND and dhcpd.
//
// A token is a word, a quoted string or a punctuation character, so `zone "a" {` is three tokens.
// [Rules] hold the differences between the two languages. The scanner has no state, so a parser
// looks ahead by scanning from the end of any token.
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
	OpenComment // a comment that runs to the end of the text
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

// separator holds the bytes that end a word in both languages.
var separator = [256]bool{' ': true, '\t': true, '\n': true, '\r': true, '\f': true, '"': true, '#': true}

// EndsWord reports whether a byte cannot be part of a word.
func (r *Rules) EndsWord(c byte) bool { return separator[c] || r.Punctuation[c] }

// Scan returns the first token of text at or after off. It skips white space and comments.
func (r *Rules) Scan(text string, off int) Token {
	for off < len(text) {
		c := text[off]
		switch {
		case r.Punctuation[c]:
			return Token{Kind: Kind(c), Start: off, End: off + 1}
		case c == '"':
			return ScanString(text, off)
		case c == '#' || (c == '/' && !r.Base64 && strings.HasPrefix(text[off:], "//")):
			comment, _, _ := strings.Cut(text[off:], "\n")
			off += len(comment)
		case separator[c]: // Only white space is left.
			off++
		case c == '/' && r.CComments && strings.HasPrefix(text[off:], "/*"):
			_, after, closed := strings.Cut(text[off+2:], "*/")
			if !closed {
				return Token{Kind: OpenComment, Start: off, End: len(text)}
			}
			off = len(text) - len(after)
		default:
			return Token{Kind: Word, Start: off, End: r.wordEnd(text, off+1)}
		}
	}
	return Token{Kind: EOF, Start: off, End: off}
}

// wordEnd returns the offset after the word that continues at off.
func (r *Rules) wordEnd(text string, off int) int {
	for {
		for r.continuesWord(text, off) {
			off++
		}

		atInnerComma := r.InnerCommas && off < len(text) && text[off] == ',' && r.continuesWord(text, off+1)
		if !atInnerComma {
			return off
		}
		off++
	}
}

// continuesWord reports whether the byte at off neither ends a word nor starts a comment.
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
			return Token{Kind: Quoted, Start: start, End: off + 1}
		}
	}
	return Token{Kind: OpenString, Start: start, End: len(text)}
}
