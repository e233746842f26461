// Package lcs finds the differences between two sequences, by lining them up along a longest common
// subsequence. For "abcde" and "axcdye" that is "acde", which leaves two gaps: "b" against "x", and
// nothing against "y".
//
// It uses Myers's algorithm in linear space, since go-udiff's own search gives up after about 100 edits.
// Picture a grid with the sequence a along x and the sequence b along y. A path leads from (0, 0) to the
// far corner. An edit is a step that skips one item of a or of b. Where a[x] equals b[y], the path may go
// on diagonally for free. Diagonal k is the points with x-y = k.
//
// For 1, 2, 3 and more edits, the search records how far along each diagonal a path can reach, both from the
// start and from the end. Where the two meet is the middle of a shortest path. The parts before and after
// that point are then solved in the same way.
package lcs

import (
	"slices"
	"strings"

	"github.com/grecs-go/grecs/internal/text/source"
)

// maxEdits is how far one search for a middle goes. Beyond it, the path may be a little longer than the
// shortest. That keeps the time near linear, and is where GNU diff gives up too.
const maxEdits = 4096

// center is the index of diagonal 0 in search.forward and search.backward, since diagonals may be negative.
const center = maxEdits + 1

// unreached is the reach of a diagonal that no path within the grid has come to.
const unreached = -1

// A Gap is a stretch in which the sequences differ: a[A:AEnd] against b[B:BEnd].
type Gap struct{ A, AEnd, B, BEnd int }

// Gaps returns the stretches of a and b that lie outside a longest common subsequence, in order.
func Gaps[T comparable](a, b []T) []Gap {
	inA, inB := numberValues(a), numberValues(b)
	s := search{forward: make([]int, 2*center+1), backward: make([]int, 2*center+1)}
	s.compare(sharedItems(a, inA, inB), sharedItems(b, inA, inB))

	s.match(len(a), len(b)) // a match just beyond the ends closes the last gap
	return s.gaps
}

// An item is an element that both sequences have.
type item struct {
	at    int // its index in its own sequence
	value int // a number that is the same for equal elements, and quicker to compare
}

// numberValues gives each distinct value in values a number of its own, which is never 0.
func numberValues[T comparable](values []T) map[T]int {
	numbers := make(map[T]int, len(values))
	for i, value := range values {
		numbers[value] = i + 1
	}
	return numbers
}

// sharedItems returns the elements of values that are both in inA and in inB. The other elements can be
// in no common subsequence, and are most of a usual change.
func sharedItems[T comparable](values []T, inA, inB map[T]int) []item {
	var shared []item
	for i, value := range values {
		if inA[value] != 0 && inB[value] != 0 {
			shared = append(shared, item{at: i, value: inA[value]})
		}
	}
	return shared
}

// A search is the state of one call of Gaps.
type search struct {
	// forward[center+k] is the largest x that a path from the start has reached on diagonal k. backward
	// is the same for paths from the end, with both sequences reversed.
	forward, backward []int

	nextA, nextB int // the indexes in the original sequences after the last match
	gaps         []Gap
}

// match records that the elements at i and j of the original sequences are the next pair of the common
// subsequence. Whatever lies between them and the last pair is a gap.
func (s *search) match(i, j int) {
	if i > s.nextA || j > s.nextB {
		s.gaps = append(s.gaps, Gap{A: s.nextA, AEnd: i, B: s.nextB, BEnd: j})
	}
	s.nextA, s.nextB = i+1, j+1
}

// compare calls match for each pair of a longest common subsequence of a and b, in order.
func (s *search) compare(a, b []item) {
	for len(a) > 0 && len(b) > 0 {
		if a[0].value == b[0].value {
			s.match(a[0].at, b[0].at)
			a, b = a[1:], b[1:]
			continue
		}

		// Solve the part before the middle, and go on with the part after it.
		x, y := s.middle(a, b)
		s.compare(a[:x], b[:y])
		a, b = a[x:], b[y:]
	}
}

// middle returns a point on a shortest path through a and b, which differ in their
// first items. It is neither the start nor the end, so both parts are smaller than the whole.
func (s *search) middle(a, b []item) (x, y int) {
	n, m := len(a), len(b)

	// A shortest path can always end with the common suffix.
	suffix := 0
	for suffix < min(n, m) && a[n-1-suffix].value == b[m-1-suffix].value {
		suffix++
	}
	if suffix > 0 {
		return n - suffix, m - suffix
	}
	if n == 1 && m == 1 {
		return 1, 0
	}

	// The first items differ, and so do the last, so with no edits neither path gets anywhere.
	s.forward[center], s.backward[center] = 0, 0
	equalFromStart := func(x, y int) bool { return a[x].value == b[y].value }
	equalFromEnd := func(x, y int) bool { return a[n-1-x].value == b[m-1-y].value }
	for edits := 1; edits <= maxEdits; edits++ {
		advance(s.forward, edits, n, m, equalFromStart)
		advance(s.backward, edits, n, m, equalFromEnd)
		if x, y, met := s.meetingPoint(edits, n, m); met {
			return x, y
		}
	}
	return s.furthestPoint()
}

// meetingPoint returns the end of a forward path with the given number of edits that has met or passed
// a backward path on its diagonal, if there is such a path. The grid is n by m.
func (s *search) meetingPoint(edits, n, m int) (x, y int, met bool) {
	// The edits of a whole path are odd in number exactly if n-m is odd. Then its backward part has one fewer.
	backwardEdits := edits
	if (n-m)%2 != 0 {
		backwardEdits--
	}

	for k := -edits; k <= edits; k += 2 {
		opposite := n - m - k // the same diagonal, as the backward search numbers it
		if opposite < -backwardEdits || opposite > backwardEdits {
			continue
		}

		fromStart, fromEnd := s.forward[center+k], s.backward[center+opposite]
		if fromStart != unreached && fromEnd != unreached && fromStart+fromEnd >= n {
			return fromStart, fromStart - k, true
		}
	}
	return 0, 0, false
}

// furthestPoint returns the end of the forward path that has come furthest in maxEdits edits. It stands
// in for the middle when the search gives up.
func (s *search) furthestPoint() (x, y int) {
	for k := -maxEdits; k <= maxEdits; k += 2 {
		reach := s.forward[center+k]
		if reach != unreached && reach+(reach-k) > x+y {
			x, y = reach, reach-k
		}
	}
	return x, y
}

// advance updates reach, which holds the paths with edits-1 edits, for paths with one edit more. The grid
// is n by m, and equal reports whether the items at a point are the same.
func advance(reach []int, edits, n, m int, equal func(x, y int) bool) {
	// Each edit moves to a neighboring diagonal, so only every other diagonal can be reached.
	for k := -edits; k <= edits; k += 2 {
		x := unreached
		if k > -edits { // skip an item of a, coming from diagonal k-1
			if from := reach[center+k-1]; from != unreached && from < n {
				x = from + 1
			}
		}
		if k < edits { // skip an item of b, coming from diagonal k+1
			if from := reach[center+k+1]; from-k <= m {
				x = max(x, from)
			}
		}

		for x >= 0 && x < n && x-k < m && equal(x, x-k) {
			x++
		}
		reach[center+k] = x
	}
}

// LineEdits returns the edits, of whole lines and in order, that turn the text before into the text after.
func LineEdits(before, after string) []source.Edit {
	oldLines := slices.Collect(strings.Lines(before))
	newLines := slices.Collect(strings.Lines(after))

	// starts has the offset of each old line, and then the length of before.
	starts := make([]int, len(oldLines)+1)
	for i, line := range oldLines {
		starts[i+1] = starts[i] + len(line)
	}

	var edits []source.Edit
	for _, gap := range Gaps(oldLines, newLines) {
		edits = append(edits, source.Edit{
			Start: starts[gap.A],
			End:   starts[gap.AEnd],
			Text:  strings.Join(newLines[gap.B:gap.BEnd], ""),
		})
	}
	return edits
}
