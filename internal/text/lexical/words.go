// Package lexical holds the rules of grecs's spelling that the lexer, the
// preprocessor and the printers have to agree on.
//
// This text has most of the things that it knows:
//
//	#include "local.conf"        a directive
//	listen 0.0.0.0:2628;         a keyword, and a bare value: an unquoted string, or word
//	banner "Hi,\t${USER:-you}";  a quoted string, with an escape and a reference to a variable
//	help <<-EOT                  a here-document, up to its closing word
//		Ask me.
//	EOT;
//
// Which bytes may be in a word depends on the [Flavor]. The functions that read take a string and an offset
// into it, and most return the offset at which something ends. To write, or "spell", a value so that it
// is read back the same, use a [Style], and for the values of one statement a [Run].
package lexical

import (
	"unicode"
	"unicode/utf8"
)

// Class is a set of the roles that a byte can have, with one bit for each role.
type Class uint8

// These are the roles. For bytes outside ASCII in words, see Flavor.WordEnd.
const (
	Word          Class = 1 << iota // part of an unquoted string
	KeywordPart                     // part of a keyword
	KeywordStart                    // the start of a keyword
	Space                           // white space
	Literal                         // stands for itself in a quoted string
	word2024                        // part of an unquoted string in the 2024 syntax
	wordMailutils                   // part of an unquoted string in Mailutils
	placeholder                     // the byte on both sides of a placeholder
)

// classes holds the roles of each byte.
var classes = func() [256]Class {
	const (
		letters = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_"
		digits  = "0123456789"
	)

	var table [256]Class
	only := func(class Class, members string) {
		for i := range len(members) {
			table[members[i]] |= class
		}
	}
	allBut := func(class Class, others string) {
		for c := range table {
			table[c] |= class
		}
		for i := range len(others) {
			table[others[i]] &^= class
		}
	}

	only(KeywordStart, letters)
	only(KeywordPart, letters+digits+"-")
	only(Word, letters+digits+"-./@*:[]")
	only(wordMailutils, letters+digits+"-./@*:=")
	allBut(word2024, " \t\f\n\r'\"(){},;")
	allBut(Literal, "\"\\\n")
	only(Space, " \t\f\n")
	only(placeholder, Placeholder)
	return table
}()

// ClassOf returns the roles of c.
func ClassOf(c byte) Class { return classes[c] }

// Skip returns the offset of the first byte at or after off that has none of the roles in class, or len(s).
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

// SplitsAtStar reports whether libgrecs reads the unquoted string s as two strings. It
// does when a star is the second character, as in a*b.
func SplitsAtStar(s string) bool { return len(s) > 1 && s[1] == '*' }

// IsTypographicQuote reports whether r is a character that word processors put in place of a quote.
func IsTypographicQuote(r rune) bool { return unicode.In(r, unicode.Pi, unicode.Pf) || r == '„' }
