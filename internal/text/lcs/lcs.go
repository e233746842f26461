// Package lcs lines up two sequences by a longest common subsequence, with Myers's
// algorithm in linear space. go-udiff's own search gives up after about 100 edits.
package lcs

import (
	"slices"
	"strings"

	"github.com/grecs-go/grecs/internal/text/source"
)

// Beyond this many edits in one search, the result may be a little longer than the
// shortest. That keeps the time near linear, and is where GNU diff gives up too.
const maxEdits = 4096

// A Gap is a stretch in which the sequences differ: a[A:AEnd] against b[B:BEnd].
type Gap struct{ A, AEnd, B, BEnd int }

// Gaps returns the stretches that lie outside a longest common subsequence, in order.
func Gaps[T comparable](a, b []T) []Gap {
	inA, inB := indexes(a), indexes(b)
	s := search{a: shared(a, inA, inB), b: shared(b, inA, inB)}
	s.forward, s.backward = make([]int, 2*maxEdits+3), make([]int, 2*maxEdits+3)
	s.compare(s.a, s.b)
	s.match(len(a), len(b))
	return s.gaps
}

type item struct{ at, value int }

// indexes maps each value to one of its places, counted from 1.
func indexes[T comparable](items []T) map[T]int {
	places := make(map[T]int, len(items))
	for i, value := range items {
		places[value] = i + 1
	}
	return places
}

// shared returns those items that both sequences have. The rest can be in no common
// subsequence, and are most of a usual change.
func shared[T comparable](items []T, inA, inB map[T]int) (kept []item) {
	for i, value := range items {
		if inA[value] != 0 && inB[value] != 0 {
			kept = append(kept, item{at: i, value: inA[value]})
		}
	}
	return kept
}

type search struct {
	a, b              []item
	forward, backward []int // how far each diagonal has been reached from either end
	nextA, nextB      int   // the places after the last match
	gaps              []Gap
}

func (s *search) match(i, j int) {
	if i > s.nextA || j > s.nextB {
		s.gaps = append(s.gaps, Gap{s.nextA, i, s.nextB, j})
	}
	s.nextA, s.nextB = i+1, j+1
}

func (s *search) compare(a, b []item) {
	for len(a) > 0 && len(b) > 0 {
		if a[0].value == b[0].value {
			s.match(a[0].at, b[0].at)
			a, b = a[1:], b[1:]
			continue
		}
		x, y := s.middle(a, b)
		s.compare(a[:x], b[:y])
		a, b = a[x:], b[y:]
	}
}

// middle returns a point on a shortest path through a and b, which differ in their
// first items. It is neither the start nor the end.
func (s *search) middle(a, b []item) (x, y int) {
	const center = maxEdits + 1
	n, m := len(a), len(b)
	common := 0
	for common < min(n, m) && a[n-1-common].value == b[m-1-common].value {
		common++
	}
	switch {
	case common > 0:
		return n - common, m - common
	case n == 1 && m == 1:
		return 1, 0
	}
	fromStart := func(x, y int) bool { return a[x].value == b[y].value }
	fromEnd := func(x, y int) bool { return a[n-1-x].value == b[m-1-y].value }
	s.forward[center], s.backward[center] = 0, 0
	for edits := 1; edits <= maxEdits; edits++ {
		advance(s.forward, edits, n, m, fromStart)
		advance(s.backward, edits, n, m, fromEnd)
		reached := edits - (n-m)&1 // the backward step that can meet this forward one
		for k := -edits; k <= edits; k += 2 {
			x, opposite := s.forward[center+k], n-m-k
			if x >= 0 && max(opposite, -opposite) <= reached &&
				s.backward[center+opposite] >= 0 && x+s.backward[center+opposite] >= n {
				return x, x - k
			}
		}
	}
	for k, reach := range s.forward {
		k -= center
		if (k+maxEdits)%2 == 0 && reach >= 0 && 2*reach-k > x+y {
			x, y = reach, reach-k
		}
	}
	return x, y
}

// advance extends every diagonal by one edit. One that lies outside the n by m grid gets -1.
func advance(reach []int, edits, n, m int, equal func(x, y int) bool) {
	const center = maxEdits + 1
	for k := -edits; k <= edits; k += 2 {
		x := -1
		if k > -edits && reach[center+k-1] >= 0 && reach[center+k-1] < n {
			x = reach[center+k-1] + 1
		}
		if k < edits && reach[center+k+1]-k <= m {
			x = max(x, reach[center+k+1])
		}
		for x >= 0 && x < n && x-k < m && equal(x, x-k) {
			x++
		}
		reach[center+k] = x
	}
}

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
