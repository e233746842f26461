package lcs

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/grecs-go/grecs/internal/testing/gen"
)

// kept checks that a and b are equal outside their gaps, and returns how many items lie there.
func kept(t *testing.T, a, b []int) (count int) {
	t.Helper()
	i, j := 0, 0
	end := Gap{A: len(a), AEnd: len(a), B: len(b), BEnd: len(b)}
	for _, gap := range append(Gaps(a, b), end) {
		if !slices.Equal(a[i:gap.A], b[j:gap.B]) {
			t.Fatalf("%v and %v differ before %v", a, b, gap)
		}
		count += gap.A - i
		i, j = gap.AEnd, gap.BEnd
	}
	return count
}

// longest returns the length of a longest common subsequence, by the textbook method in quadratic time.
func longest(a, b []int) int {
	row := make([]int, len(b)+1)
	for _, x := range a {
		above := slices.Clone(row)
		for j, y := range b {
			row[j+1] = max(row[j], above[j+1])
			if x == y {
				row[j+1] = above[j] + 1
			}
		}
	}
	return row[len(b)]
}

// random returns length numbers, each of which is below kinds.
func random(r *rand.Rand, length, kinds int) []int {
	items := make([]int, length)
	for i := range items {
		items[i] = r.IntN(kinds)
	}
	return items
}

func TestGapsLeaveALongestCommonSubsequence(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for range gen.Count(20_000) {
		kinds := 1 + r.IntN(8)
		a, b := random(r, r.IntN(25), kinds), random(r, r.IntN(25), kinds)
		if got, want := kept(t, a, b), longest(a, b); got != want {
			t.Fatalf("%v and %v: %d in common, want %d", a, b, got, want)
		}
	}
}

func TestGapsStayValidBeyondMaxEdits(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	if count := kept(t, random(r, 8000, 100), random(r, 8000, 100)); count < 1300 {
		t.Errorf("only %d items are kept, of about 1400", count)
	}
}
