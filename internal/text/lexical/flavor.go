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

// FlavorNames lists them for a message, as --syntax names them.
const FlavorNames = "grecs, grecs-2024 and mailutils"

// Placeholder stands on both sides of the number that holds the place of a variable's value.
const (
	Placeholder     = string(PlaceholderByte)
	PlaceholderByte = '\x1e'
)

// WithPlaceholders returns the flavor in which a placeholder is part of a word.
func (f Flavor) WithPlaceholders() Flavor { return f | Flavor(placeholder) }

// Is reports whether f is that flavor, with or without placeholders.
func (f Flavor) Is(flavor Flavor) bool { return f&flavor != 0 }

// HasDirectives reports whether a line that starts with '#' can be more than a comment.
func (f Flavor) HasDirectives() bool { return !f.Is(Mailutils) }

// KeepsQuotes reports whether a value that replaces a quoted one is to be quoted too. It always is
// for Mailutils, and otherwise if one of the variants would need the quotes.
func (f Flavor) KeepsQuotes(value string) bool {
	return f.Is(Mailutils) || !Mailutils.IsBare(value) || !Grecs2024.IsBare(value)
}

// WordEnd returns the end of the unquoted string that continues at off.
func (f Flavor) WordEnd(s string, off int) int {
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

// IsBare reports whether s needs no quotes, here or in the flavor's C parser. A "/*"
// anywhere needs them to keep m4 from seeing a comment start.
func (f Flavor) IsBare(s string) bool {
	class := Word
	if f.Is(Mailutils) {
		class = wordMailutils
	}
	return s != "" && Skip(s, 0, class) == len(s) && !SplitsAtStar(s) && !strings.HasPrefix(s, "//") &&
		!strings.Contains(s, "/*") && (!f.Is(Grecs2024) || !strings.Contains(s, "//"))
}
