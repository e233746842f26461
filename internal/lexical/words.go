// Package lexical holds the rules of grecs's spelling that the lexer, the
// preprocessor and the printers have to agree on.
package lexical

import (
	"unicode"
	"unicode/utf8"
)

// Class is a set of roles that a byte can play.
type Class uint8

// The roles. For bytes outside ASCII in words, see LetterLen.
const (
	Word         Class = 1 << iota // part of an unquoted string
	KeywordPart                    // part of a keyword
	KeywordStart                   // the start of a keyword
	Space                          // white space
	Literal                        // stands for itself in a quoted string
)

var classes = func() (table [256]Class) {
	for class, members := range map[Class]string{
		Word | KeywordPart | KeywordStart: "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_",
		Word | KeywordPart:                "0123456789-",
		Word:                              "./@*:[]",
		Space:                             " \t\f\n",
	} {
		for i := range len(members) {
			table[members[i]] = class
		}
	}
	for c := range table {
		if c != '"' && c != '\\' && c != '\n' {
			table[c] |= Literal
		}
	}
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

// LetterLen returns the length of the non-ASCII letter, digit or accent that s
// starts with, or 0.
func LetterLen(s string) int {
	r, size := utf8.DecodeRuneInString(s)
	if r >= utf8.RuneSelf && unicode.In(r, unicode.L, unicode.M, unicode.Nd) {
		return size
	}
	return 0
}

// WordEnd returns the end of the unquoted string that goes on at off.
func WordEnd(s string, off int) int {
	for {
		off = Skip(s, off, Word)
		if off == len(s) || s[off] < utf8.RuneSelf {
			return off
		}
		size := LetterLen(s[off:])
		if size == 0 {
			return off
		}
		off += size
	}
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
