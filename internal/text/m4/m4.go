// Package m4 scans text as m4 does with our setup, without expanding anything. That is
// enough to tell whether m4 would change the text, and to quote text so that it does not.
//
// Our setup renames each builtin NAME to m4_NAME, and makes /* */ m4's only comments. m4 knows nothing
// of grecs, so it sees words and quotes within strings and '#' comments too. With brackets for quotes,
//
//	name "a [b]" m4_len(c); /* [d] */ # e
//
// has the words name, a, m4_len, c and e, the quoted text [b], and two parentheses.
package m4

import (
	"iter"
	"regexp"
	"strings"
	"sync"
)

// Quotes is a string of two bytes: m4's opening quote and its closing quote.
type Quotes string

// m4 starts with DefaultQuotes, and dicod changes them to Brackets. NoQuotes is for scanning a text in
// which nothing counts as quoted.
const (
	DefaultQuotes Quotes = "`'"
	Brackets      Quotes = "[]"
	NoQuotes      Quotes = "\x00\x00" // no text contains these
)

// BuiltinPrefix starts the name of every builtin macro.
const BuiltinPrefix = "m4_"

// Kind is the kind of a Token.
type Kind uint8

// The kinds of token. Any other text, such as a closed comment, passes through m4 unchanged.
const (
	Word   Kind = iota // a name, which may be a macro's
	Quoted             // text in quotes, which may nest
	OpenParen
	CloseParen
	Unclosed // the start of a quote or a comment that never ends
)

// A Token is the bytes of a text from Start up to End. A quoted token includes its quotes.
type Token struct {
	Kind       Kind
	Start, End int
}

// isWordStart reports whether c can start the name of a macro.
func isWordStart(c byte) bool {
	lower := c | 0x20 // in ASCII, this bit turns a capital into a small letter
	return c == '_' || (lower >= 'a' && lower <= 'z')
}

// wordEnd returns the end of the word that goes on at off.
func wordEnd(text string, off int) int {
	for off < len(text) && (isWordStart(text[off]) || (text[off] >= '0' && text[off] <= '9')) {
		off++
	}
	return off
}

// IsName reports whether m4 reads text as one word, so that it can call a macro.
func IsName(text string) bool {
	return text != "" && isWordStart(text[0]) && wordEnd(text, 0) == len(text)
}

// Tokens yields the tokens of text. An unclosed quote is the last token, but scanning goes on after an
// unclosed comment.
func (q Quotes) Tokens(text string) iter.Seq[Token] {
	return func(yield func(Token) bool) {
		// Without this, each unclosed "/*" would cost a search to the end of the text.
		lastCloser := strings.LastIndex(text, "*/")

		for off := 0; off < len(text); {
			t := Token{Start: off, End: off + 1}
			c := text[off]
			switch {
			case isWordStart(c):
				t.Kind = Word
				t.End = wordEnd(text, off+1)
			case c == '(':
				t.Kind = OpenParen
			case c == ')':
				t.Kind = CloseParen
			case c == q[0]:
				t.Kind = Quoted
				t.End = q.quoteEnd(text, off)
				if t.End < 0 {
					yield(Token{Kind: Unclosed, Start: off, End: off + 1})
					return
				}
			case c == '/' && strings.HasPrefix(text[off:], "/*"):
				inside := off + len("/*")
				if lastCloser >= inside { // a closed comment is no token
					off = inside + strings.Index(text[inside:], "*/") + len("*/")
					continue
				}
				t.Kind = Unclosed
				t.End = inside
			default:
				off++
				continue
			}

			if !yield(t) {
				return
			}
			off = t.End
		}
	}
}

// quoteEnd returns the offset after the quote that closes the quote at start, or -1. Quotes nest.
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

// Has reports whether word may be a macro: it is in m, or it starts as the builtins do.
func (m Macros) Has(word string) bool { return strings.HasPrefix(word, BuiltinPrefix) || m[word] }

// MayChange reports whether m4's output could differ from text, if macros are defined besides the builtins.
func (q Quotes) MayChange(text string, macros Macros) bool {
	// Most texts can be cleared by a few searches, which are much faster than a scan.
	if len(macros) == 0 && strings.IndexByte(text, q[0]) < 0 &&
		!strings.Contains(text, BuiltinPrefix) && !strings.Contains(text, "/*") {
		return false
	}

	for t := range q.Tokens(text) {
		isMacro := t.Kind == Word && macros.Has(text[t.Start:t.End])
		if isMacro || t.Kind == Quoted || t.Kind == Unclosed {
			return true
		}
	}
	return false
}

// definition matches the start of a definition, such as "m4_define([NAME". Its groups are the opening
// quote, if any, and the name. It also matches a comment, with empty groups, so that a search skips the
// definitions within comments.
var definition = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`(?s:/\*.*?\*/)|` + "(?:define|pushdef)\\(\\s*([`[]?)(\\w+)")
})

// AddDefined adds to macros the names that text defines outside m4's comments. It leaves out a name in
// other quotes than q, since m4 would take these quotes for part of the name.
func (q Quotes) AddDefined(macros Macros, text string) {
	if !strings.Contains(text, "define(") && !strings.Contains(text, "pushdef(") {
		return
	}

	for _, match := range definition().FindAllStringSubmatch(text, -1) {
		quote, name := match[1], match[2]
		if name != "" && (quote == "" || quote[0] == q[0]) {
			macros[name] = true
		}
	}
}

// A Definition is a call of m4_define or m4_pushdef.
type Definition struct {
	Name  string
	Start int    // the offset of the call
	Body  string // the text between the name and the closing parenthesis, with its quotes
}

// Definitions yields the definitions in text that are not within quotes or within another definition.
func (q Quotes) Definitions(text string) iter.Seq[Definition] {
	return func(yield func(Definition) bool) {
		var call Token // the word that has started the current definition
		depth := 0     // how many parentheses are open within that definition

		for t := range q.Tokens(text) {
			word := strings.TrimPrefix(text[t.Start:t.End], BuiltinPrefix)
			switch {
			case depth == 0 && (word == "define" || word == "pushdef"):
				call = t
			case t.Kind == OpenParen && (depth > 0 || (call.End > 0 && t.Start == call.End)):
				depth++
			case t.Kind == CloseParen && depth > 1:
				depth--
			case t.Kind == CloseParen && depth == 1:
				depth = 0
				name, body, _ := strings.Cut(text[call.End+1:t.Start], ",")
				name = strings.Trim(name, " \t\n"+string(q))
				if IsName(name) && !yield(Definition{Name: name, Start: call.Start, Body: body}) {
					return
				}
			}
		}
	}
}

// Protect returns the input that m4, with brackets for quotes, turns into text. For "[a] m4_len" it is
// "[[a]] [m4_len]". Protect cannot protect a '[' that is never closed, or the name of a macro that a
// file defines.
func Protect(text string) string {
	var out strings.Builder
	copied := 0
	for t := range Brackets.Tokens(text) {
		token := text[t.Start:t.End]
		if t.Kind == Quoted || token == "/*" || strings.HasPrefix(token, BuiltinPrefix) {
			out.WriteString(text[copied:t.Start] + "[" + token + "]")
			copied = t.End
		}
	}
	return out.String() + text[copied:]
}

var (
	// bracketCall matches a builtin with a bracket in its arguments, before any backquote: m4_define([
	bracketCall = sync.OnceValue(func() *regexp.Regexp {
		return regexp.MustCompile("m4_\\w+\\([^`)]*\\[")
	})

	// quoteChanger matches a call of m4_changequote that makes sense only while m4 has its default
	// quotes, such as m4_changequote([,]) or a call whose first argument starts with a backquote.
	quoteChanger = sync.OnceValue(func() *regexp.Regexp {
		return regexp.MustCompile("m4_changequote\\(\\s*(`|\\[\\s*,)")
	})
)

// DetectQuotes returns Brackets, unless text is written with m4's default quotes. A text may have both,
// as Debian's dicod.conf does once a macro is added. Then the arguments of its builtins decide.
func DetectQuotes(text string) Quotes {
	if quoteChanger().MatchString(text) {
		return DefaultQuotes
	}
	if strings.Contains(text, "`") && !bracketCall().MatchString(text) {
		return DefaultQuotes
	}
	return Brackets
}
