package fileedit

import (
	"strings"

	"github.com/grecs-go/grecs/internal/text/lexical"
	"github.com/grecs-go/grecs/internal/text/source"
)

// maskVariables returns text of the same length in which each reference is a plain word
// and each $$ line a comment, so that it parses whatever the environment is.
func maskVariables(text string) string {
	masked := []byte(text)
	for off := 0; off < len(text); off = source.NextLine(text, off) {
		line := text[:source.LineEnd(text, off)]
		if _, isCondition := lexical.Condition(line[off:]); isCondition {
			copy(masked[off+strings.Index(line[off:], "$$"):], "##")
			continue
		}
		for at := off; at < len(line); at++ {
			end := at + 1
			switch {
			case strings.HasPrefix(line[at:], `\$`):
				end++
			case line[at] == '\\':
				at++
				continue
			case line[at] != '$':
				continue
			default:
				ref, err := lexical.ParseReference(line, at)
				if err != nil {
					at = len(line)
					continue
				}
				end = ref.End
			}
			copy(masked[at:], "0"+strings.Repeat("x", end-at-1))
			at = end - 1
		}
	}
	return string(masked)
}
