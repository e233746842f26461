package fileedit

import (
	"strings"

	"github.com/grecs-go/grecs/internal/text/source"
)

// dropSpareBlankLines widens the removals, which are in reading order, so that
// they leave no blank line at the start or the end of a file, and no two in a
// row. A formatted file then stays formatted. Removing b from
//
//	a { }
//
//	b { }
//
//	c { }
//
// takes the blank line after it too.
func (p *plan) dropSpareBlankLines(removals []Splice) []Splice {
	var widened []Splice
	for _, s := range removals {
		// Lines that are removed one after the other count as one removal.
		if last := len(widened) - 1; last >= 0 && widened[last].file == s.file && widened[last].end == s.start {
			s.start = widened[last].start
			widened = widened[:last]
		}

		text := s.file.Text
		isWholeLines := source.LineStart(text, s.start) == s.start && source.LineStart(text, s.end) == s.end
		if isWholeLines {
			above := source.LineStart(text, max(0, s.start-1))
			below := source.NextLine(text, s.end)
			isBlankAbove := strings.TrimSpace(text[above:s.start]) == ""
			isBlankBelow := strings.TrimSpace(text[s.end:below]) == ""

			// A file that is not formatted keeps a blank line at its end, so that
			// removing a statement which was added there gives back the same bytes.
			if isBlankAbove && s.end == len(text) && p.isFormatted(s.file) {
				s.start = above
			} else if isBlankAbove && isBlankBelow && s.end < len(text) {
				s.end = below
			}
		}
		widened = append(widened, s)
	}
	return widened
}

// isFormatted reports whether a file is as fmt leaves it, with or without tabs and alignment.
func (p *plan) isFormatted(file *source.File) bool {
	for _, layout := range []Changer{{}, {Tabs: true}, {Align: true}, {Tabs: true, Align: true}} {
		formatted, _, err := layout.format(p.request, []byte(file.Raw))
		if err == nil && string(formatted) == file.Raw {
			return true
		}
	}
	return false
}
