package lcs

import (
	"slices"
	"strings"

	"github.com/grecs-go/grecs/internal/text/source"
)

// LineEdits returns the edits, of whole lines and in order, that turn one text into another.
func LineEdits(before, after string) (edits []source.Edit) {
	old, fresh := slices.Collect(strings.Lines(before)), slices.Collect(strings.Lines(after))
	starts := make([]int, len(old)+1)
	for i, line := range old {
		starts[i+1] = starts[i] + len(line)
	}
	for _, gap := range Gaps(old, fresh) {
		edits = append(edits,
			source.Edit{Start: starts[gap.A], End: starts[gap.AEnd], Text: strings.Join(fresh[gap.B:gap.BEnd], "")})
	}
	return edits
}
