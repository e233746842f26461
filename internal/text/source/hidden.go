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
	// Loads may share a text. If another goroutine has hidden more meanwhile, start again from its list.
	for {
		old := t.hidden.Load()
		all := slices.Clone(ranges)
		if old != nil {
			all = append(all, *old...)
		}

		merged := mergeRanges(all)
		swapped := t.hidden.CompareAndSwap(old, &merged)
		if swapped {
			return
		}
	}
}

// mergeRanges sorts ranges in place, and returns a list in which ranges that overlap or touch are joined.
func mergeRanges(ranges []Range) []Range {
	slices.SortFunc(ranges, func(a, b Range) int { return a.Start - b.Start })

	var merged []Range
	for _, r := range ranges {
		if last := len(merged) - 1; last >= 0 && r.Start <= merged[last].End {
			merged[last].End = max(merged[last].End, r.End)
		} else {
			merged = append(merged, r)
		}
	}
	return merged
}

// Overlaps reports whether s overlaps any of ranges, which must be sorted and disjoint.
// An empty span counts as the byte at its position.
func (s Span) Overlaps(ranges []Range) bool {
	if !s.HasLine() {
		return false
	}
	start, end := int(s.start), int(max(s.end, s.start+1))
	i := sort.Search(len(ranges), func(i int) bool { return ranges[i].End > start })
	return i < len(ranges) && ranges[i].Start < end
}

// IsHidden reports whether s overlaps a secret.
func (s Span) IsHidden() bool {
	if !s.HasLine() {
		return false
	}
	hidden := s.text.hidden.Load()
	return hidden != nil && s.Overlaps(*hidden)
}

// LineIsHidden reports whether the line on which s starts, with its newline, overlaps a secret.
func (s Span) LineIsHidden() bool {
	if !s.HasLine() || s.text.hidden.Load() == nil {
		return false
	}
	start, end := LineStart(s.text.data, int(s.start)), LineEnd(s.text.data, int(s.start))
	return s.text.Span(start, end+1).IsHidden()
}
