package bind

import (
	"strings"

	"github.com/grecs-go/grecs/dialect/internal/isc"
)

var rules = isc.Rules{
	Punctuation: [256]bool{'{': true, '}': true, ';': true, '!': true, ',': true}, CComments: true, InnerCommas: true,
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
			off = isc.ScanString(text, off).End - 1
		case '{':
			depth++
		case '}':
			depth--
			if depth == 0 {
				return off
			}
		}
	}
	return -1
}
