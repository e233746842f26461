package cmdline

import (
	"strings"

	"github.com/grecs-go/grecs/internal/source"
	"github.com/grecs-go/grecs/tree"
)

// IsJoined reports whether a value was written as several quoted strings, which the parser has joined.
func IsJoined(v tree.Value) bool {
	text, start, end := source.Span(v.Span()).Bounds()
	if start >= end {
		return false
	}
	written := text.String()[start:end]
	return written[0] == '"' && closingQuote(written, 0) < len(strings.TrimSpace(written))-1
}
