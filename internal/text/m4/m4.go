// Package m4 scans text as m4 does with our setup, without expanding anything. That is
// enough to tell whether m4 would change the text, and to quote text so that it does not.
package m4

import (
	"iter"
	"regexp"
	"strings"
	"sync"
)

// Quotes are m4's opening and closing quote characters.
type Quotes string

// The quotes that m4 starts with, and those that dicod changes them to.
const (
	DefaultQuotes Quotes = "`'"
	Brackets      Quotes = "[]"
	NoQuotes      Quotes = "\x00\x00" // no text contains these
)

// BuiltinPrefix starts the name of every builtin macro.
const BuiltinPrefix = "m4_"

// Kind is the kind of a token.
type Kind uint8

// The kinds of token. Any other text, such as a closed comment, passes through m4 unchanged.
const (
	Word Kind = iota
	Quoted
	OpenParen
	CloseParen
	Unclosed // the start of a quote or a comment that never ends
)

// A Token is a range of the text.
type Token struct {
	Kind       Kind
	Start, End int
}

func isWordStart(c byte) bool { return c == '_' || (c|0x20 >= 'a' && c|0x20 <= 'z') }

// Tokens yields the tokens of a text. An unclosed quote is the last one.
func (q Quotes) Tokens(text string) iter.Seq[Token] {
	return func(yield func(Token) bool) {
		lastCloser := strings.LastIndex(text, "*/")
		for off := 0; off < len(text); {
			t := Token{Start: off, End: off + 1}
			switch c := text[off]; {
			case isWordStart(c):
				for t.End < len(text) && (isWordStart(text[t.End]) || (text[t.End] >= '0' && text[t.End] <= '9')) {
					t.End++
				}
			case c == '(':
				t.Kind = OpenParen
			case c == ')':
				t.Kind = CloseParen
			case c == q[0]:
				t.Kind, t.End = Quoted, q.quoteEnd(text, off)
				if t.End < 0 {
					yield(Token{Unclosed, off, off + 1})
					return
				}
			case c != '/' || !strings.HasPrefix(text[off:], "/*"):
				off++
				continue
			case lastCloser >= off+2:
				off += strings.Index(text[off+2:], "*/") + len("/**/")
				continue
			default:
				t.Kind, t.End = Unclosed, off+2
			}
			if !yield(t) {
				return
			}
			off = t.End
		}
	}
}

// quoteEnd returns the offset after the quote that closes the one at start, or -1.
func (q Quotes) quoteEnd(text string, start int) int {
	depth := 0
	for off := start; off < len(text); off++ {
		switch text[off] {
		case q[0]:
			depth++
		case q[1]:
			depth--
		}
		if depth == 0 {
			return off + 1
		}
	}
	return -1
}

// Macros is a set of the names of macros, besides the builtins.
type Macros map[string]bool

// Has reports whether a word may be a macro.
func (m Macros) Has(word string) bool { return strings.HasPrefix(word, BuiltinPrefix) || m[word] }

// MayChange reports whether m4's output could differ from the text.
func (q Quotes) MayChange(text string, macros Macros) bool {
	if len(macros) == 0 && strings.IndexByte(text, q[0]) < 0 &&
		!strings.Contains(text, BuiltinPrefix) && !strings.Contains(text, "/*") {
		return false
	}
	for t := range q.Tokens(text) {
		if t.Kind == Quoted || t.Kind == Unclosed || (t.Kind == Word && macros.Has(text[t.Start:t.End])) {
			return true
		}
	}
	return false
}

var definition = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`(?s:/\*.*?\*/)|` + "(?:define|pushdef)\\(\\s*([`[]?)(\\w+)")
})

// AddDefined adds the macros that a text defines outside m4's comments. A name in other quotes than q is not
// one, since m4 would take those for part of it.
func (q Quotes) AddDefined(macros Macros, text string) {
	if !strings.Contains(text, "define(") && !strings.Contains(text, "pushdef(") {
		return
	}
	for _, match := range definition().FindAllStringSubmatch(text, -1) {
		if match[2] != "" && strings.HasPrefix(string(q), match[1]) {
			macros[match[2]] = true
		}
	}
}

// Protect returns text that m4, with brackets for quotes, turns into the given text. It
// cannot protect a '[' that is never closed, or the name of a macro that a file defines.
func Protect(text string) string {
	var out strings.Builder
	copied := 0
	for t := range Brackets.Tokens(text) {
		if token := text[t.Start:t.End]; t.Kind == Quoted || token == "/*" || strings.HasPrefix(token, BuiltinPrefix) {
			out.WriteString(text[copied:t.Start] + "[" + token + "]")
			copied = t.End
		}
	}
	return out.String() + text[copied:]
}

var (
	bracketCall = sync.OnceValue(func() *regexp.Regexp {
		return regexp.MustCompile("m4_\\w+\\([^`)]*\\[")
	})
	quoteChanger = sync.OnceValue(func() *regexp.Regexp {
		return regexp.MustCompile("m4_changequote\\(\\s*(`|\\[\\s*,)")
	})
)

// DetectQuotes returns Brackets, unless a text is written with m4's default quotes. A text
// that has both, as Debian's dicod.conf does once a macro is added, goes by its builtins' arguments.
func DetectQuotes(text string) Quotes {
	if quoteChanger().MatchString(text) || (strings.Contains(text, "`") && !bracketCall().MatchString(text)) {
		return DefaultQuotes
	}
	return Brackets
}
