package dhcpd

import (
	"strconv"
	"strings"

	"github.com/grecs-go/grecs/dialect/internal/isc"
)

var rules = isc.Rules{
	Punctuation: [256]bool{'{': true, '}': true, ';': true, ',': true, '=': true, '(': true, ')': true},
}

// secretRules are for the value of a secret statement, which is base64.
var secretRules = isc.Rules{
	Punctuation: [256]bool{'{': true, '}': true, ';': true, ',': true, '(': true, ')': true}, Base64: true,
}

// unescape decodes the text of a string, which does not end in half an escape.
func unescape(text string) string {
	if !strings.Contains(text, `\`) {
		return text
	}
	var out strings.Builder
	for {
		before, after, found := strings.Cut(text, `\`)
		out.WriteString(before)
		if !found {
			return out.String()
		}
		c, length := escape(after)
		out.WriteByte(c)
		text = after[length:]
	}
}

// escape returns the byte that the text after a backslash stands for, and how much it takes.
func escape(text string) (c byte, length int) {
	if i := strings.IndexByte("trnb", text[0]); i >= 0 {
		return "\t\r\n\b"[i], 1
	}
	if number, err := strconv.ParseUint(text[1:min(3, len(text))], 16, 8); err == nil && text[0] == 'x' && len(text) >= 3 {
		return byte(number), 3
	}
	for length = min(3, len(text)); length > 0 && text[0] <= '3'; length-- {
		if number, err := strconv.ParseUint(text[:length], 8, 8); err == nil {
			return byte(number), length
		}
	}
	return text[0], 1
}
