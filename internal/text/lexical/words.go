// Package lexical holds the rules of grecs's spelling that the lexer, the
// preprocessor and the printers have to agree on.
package lexical

import (
	"unicode"
	"unicode/utf8"
)

// Class is a set of lexical classes of a byte.
type Class uint8

// The roles. For bytes outside ASCII in words, see Flavor.WordEnd.
const (
	Word         Class = 1 << iota // part of an unquoted string
	KeywordPart                    // part of a keyword
	KeywordStart                   // the start of a keyword
	Space                          // white space
	Literal                        // stands for itself in a quoted string
	word2024
	wordMailutils
	placeholder
)

var classes = func() (table [256]Class) {
	const letters, digits = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_", "0123456789-"
	toggle := func(class Class, members string) {
		for i := range len(members) {
			table[members[i]] ^= class
		}
	}
	for c := range table {
		table[c] = Literal | word2024
	}
	toggle(Literal, "\"\\\n")
	toggle(word2024, " \t\f\n\r'\"(){},;")
	toggle(KeywordStart, letters)
	toggle(KeywordPart, letters+digits)
	toggle(Word, letters+digits+"./@*:[]")
	toggle(wordMailutils, letters+digits+"./@*:=")
	toggle(Space, " \t\f\n")
	toggle(placeholder, Placeholder)
	return table
}()

// ClassOf returns the roles of c.
func ClassOf(c byte) Class { return classes[c] }

// Skip returns the offset of the first byte at or after off that is not in class.
func Skip(s string, off int, class Class) int {
	for uint(off) < uint(len(s)) && classes[s[off]]&class != 0 { // unsigned, to spare the bounds check
		off++
	}
	return off
}

// SkipBlanks returns the offset of the first byte at or after off that is
// neither a space nor a tab.
func SkipBlanks(s string, off int) int {
	for off < len(s) && (s[off] == ' ' || s[off] == '\t') {
		off++
	}
	return off
}

// letterLen returns the length of the non-ASCII letter, digit or accent that s
// starts with, or 0.
func letterLen(s string) int {
	r, size := utf8.DecodeRuneInString(s)
	if r >= utf8.RuneSelf && unicode.In(r, unicode.L, unicode.M, unicode.Nd) {
		return size
	}
	return 0
}

// IsKeyword reports whether s can be a keyword.
func IsKeyword(s string) bool {
	return s != "" && classes[s[0]]&KeywordStart != 0 && Skip(s, 0, KeywordPart) == len(s)
}

// CSpace is what libgrecs takes for white space within a line, as C's isspace does.
const CSpace = " \t\f\v\r"

// SplitsAtStar reports whether libgrecs reads the unquoted string s as two. It
// does when a star is the second character.
func SplitsAtStar(s string) bool { return len(s) > 1 && s[1] == '*' }

// IsTypographicQuote reports whether a character is what word processors put in place of a quote.
func IsTypographicQuote(r rune) bool { return unicode.In(r, unicode.Pi, unicode.Pf) || r == '„' }
