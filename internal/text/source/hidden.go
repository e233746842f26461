package source

import (
	"slices"
	"sort"
)

// A Range is the bytes of a text from Start up to End.
type Range struct{ Start, End int }

// Hide marks ranges of the text as secret. Every span in the text then knows of them,
// whether it was made before or after.
func (t *Text) Hide(ranges ...Range) {
	for {
		old := t.hidden.Load()
		all := slices.Clone(ranges)
		if old != nil {
			all = append(all, *old...)
		}
		slices.SortFunc(all, func(a, b Range) int { return a.Start - b.Start })
		var merged []Range
		for _, r := range all {
			if last := len(merged) - 1; last >= 0 && r.Start <= merged[last].End {
				merged[last].End = max(merged[last].End, r.End)
			} else {
				merged = append(merged, r)
			}
		}
		if t.hidden.CompareAndSwap(old, &merged) {
			return
		}
	}
}

// Overlaps reports whether s overlaps one of some ranges, which are sorted and disjoint.
// An empty span counts as the byte at its position.
func (s Span) Overlaps(ranges []Range) bool {
	i := sort.Search(len(ranges), func(i int) bool { return ranges[i].End > int(s.start) })
	return s.HasLine() && i < len(ranges) && ranges[i].Start < int(max(s.end, s.start+1))
}

// IsHidden reports whether s overlaps a secret.
func (s Span) IsHidden() bool {
	if !s.HasLine() {
		return false
	}
	hidden := s.text.hidden.Load()
	return hidden != nil && s.Overlaps(*hidden)
}

// LineIsHidden reports whether the line on which s starts overlaps a secret.
func (s Span) LineIsHidden() bool {
	if !s.HasLine() || s.text.hidden.Load() == nil {
		return false
	}
	return s.text.Span(LineStart(s.text.data, int(s.start)), LineEnd(s.text.data, int(s.start))+1).IsHidden()
}
