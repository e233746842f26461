package lexical

import (
	"strings"
	"unicode/utf8"
)

// A Flavor is grecs or one of its variants, 2024 and Mailutils. Its value is the class of the bytes
// that make up an unquoted string there.
type Flavor Class

// The flavors.
const (
	Grecs     = Flavor(Word)
	Grecs2024 = Flavor(word2024)
	Mailutils = Flavor(wordMailutils)
)

// FlavorNames lists the flavors for a message, as --syntax names them.
const FlavorNames = "grecs, grecs-2024 and mailutils"

// Placeholder stands on both sides of the number that holds the place of a variable's value.
const (
	Placeholder     = string(PlaceholderByte)
	PlaceholderByte = '\x1e'
)

// WithPlaceholders returns the variant of f in which a placeholder is part of a word.
func (f Flavor) WithPlaceholders() Flavor { return f | Flavor(placeholder) }

// Is reports whether f is flavor, with or without placeholders.
func (f Flavor) Is(flavor Flavor) bool { return f&flavor != 0 }

// HasDirectives reports whether a line that starts with '#' can be more than a comment.
func (f Flavor) HasDirectives() bool { return !f.Is(Mailutils) }

// KeepsQuotes reports whether value is to be quoted when it replaces a quoted value. In Mailutils it
// always is. In the other flavors it is if either Mailutils or the 2024 syntax would need the quotes.
func (f Flavor) KeepsQuotes(value string) bool {
	return f.Is(Mailutils) || !Mailutils.IsBare(value) || !Grecs2024.IsBare(value)
}

// WordEnd returns the end of the unquoted string that continues at off. That is off itself if the byte
// there cannot be part of a word.
func (f Flavor) WordEnd(s string, off int) int {
	// In the 2024 syntax, a comment may start in the middle of a word.
	if f.Is(Grecs2024) {
		for off < len(s) && classes[s[off]]&word2024 != 0 && !StartsSlashComment(s[off:]) {
			off++
		}
		return off
	}

	for {
		off = Skip(s, off, Class(f))
		if off == len(s) || s[off] < utf8.RuneSelf || !f.Is(Grecs) {
			return off
		}

		// In plain grecs, a letter outside ASCII, such as é, is part of the word too.
		size := letterLen(s[off:])
		if size == 0 {
			return off
		}
		off += size
	}
}

// StartsSlashComment reports whether s starts with "//" or "/*".
func StartsSlashComment(s string) bool {
	return len(s) > 1 && s[0] == '/' && (s[1] == '/' || s[1] == '*')
}

// IsBare reports whether s needs no quotes, either here or in the flavor's C parser.
func (f Flavor) IsBare(s string) bool {
	// The 2024 syntax allows more bytes in a word, but a value is written for plain grecs to read too.
	class := Word
	if f.Is(Mailutils) {
		class = wordMailutils
	}
	if s == "" || Skip(s, 0, class) < len(s) || SplitsAtStar(s) {
		return false
	}

	// To m4, a "/*" starts a comment wherever it is. A "//" does so anywhere only in the 2024 syntax.
	if strings.Contains(s, "/*") {
		return false
	}
	if f.Is(Grecs2024) {
		return !strings.Contains(s, "//")
	}
	return !strings.HasPrefix(s, "//")
}
