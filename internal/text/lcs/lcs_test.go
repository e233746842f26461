package lcs

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/grecs-go/grecs/internal/testing/gen"
)

// kept checks that what lies between the gaps is equal, and counts it.
func kept(t *testing.T, a, b []int) (count int) {
	t.Helper()
	i, j := 0, 0
	for _, gap := range append(Gaps(a, b), Gap{len(a), len(a), len(b), len(b)}) {
		if !slices.Equal(a[i:gap.A], b[j:gap.B]) {
			t.Fatalf("%v and %v differ before %v", a, b, gap)
		}
		count += gap.A - i
		i, j = gap.AEnd, gap.BEnd
	}
	return count
}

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

func random(r *rand.Rand, length, kinds int) []int {
	items := make([]int, length)
	for i := range items {
		items[i] = r.IntN(kinds)
	}
	return items
}

func TestTheSubsequenceIsALongestOne(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for range gen.Count(20_000) {
		kinds := 1 + r.IntN(8)
		a, b := random(r, r.IntN(25), kinds), random(r, r.IntN(25), kinds)
		if got, want := kept(t, a, b), longest(a, b); got != want {
			t.Fatalf("%v and %v: %d in common, want %d", a, b, got, want)
		}
	}
}

func TestBeyondItsPatienceTheResultIsStillRight(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	if count := kept(t, random(r, 8000, 100), random(r, 8000, 100)); count < 1300 {
		t.Errorf("only %d items are kept, of about 1400", count)
	}
}
