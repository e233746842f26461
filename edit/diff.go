package edit

import (
	"bufio"
	"io"
	"strconv"
	"strings"

	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/internal/model/listing"
	"github.com/grecs-go/grecs/internal/text/lcs"
	"github.com/grecs-go/grecs/tree"
)

// Diff compares two lists of sibling nodes in two steps. First it lines up the
// nodes that are wholly equal, as a diff of lines would. In each gap that remains,
// it pairs the blocks that have the same head, which is the keyword and the tag,
// and compares their children in the same way. Any other node is a difference.
//
// Nodes are compared by numbers, called IDs, so that no subtree is walked twice.

// A Difference is a statement or a block that only one of two trees has in that place.
type Difference struct {
	Node  *tree.Node
	Added bool // Node is in the second tree; otherwise it is in the first
}

// String returns a line of the path listing for each statement, after "-" or "+". If sibling
// blocks have the same keyword and tag, the path includes an index: .watcher[2].
func (d Difference) String() string {
	var out strings.Builder
	_ = WriteDiff(&out, []Difference{d}) // into memory, it cannot fail
	return strings.TrimSuffix(out.String(), "\n")
}

// WriteDiff writes to w the lines that [Difference.String] returns for each difference.
// It takes linear time, so it is faster than calling String on each.
func WriteDiff(w io.Writer, differences []Difference) error {
	var indexer listing.Indexer
	out := bufio.NewWriter(w)
	for _, d := range differences {
		sign := "-"
		if d.Added {
			sign = "+"
		}
		indexer.Write(out, sign, (*ast.Node)(d.Node))
	}
	return out.Flush()
}

// Diff returns how two trees differ in meaning. Layout, comments, quoting and the
// division into files make no difference. Order does, since it matters to daemons.
func Diff(a, b *tree.Node) []Difference {
	d := differ{ids: map[string]int{}, whole: map[*ast.Node]int{}}
	d.compare((*ast.Node)(a).Children(), (*ast.Node)(b).Children())
	return d.found
}

// A differ holds the state of one call of Diff.
type differ struct {
	ids   map[string]int    // a number for each distinct description
	whole map[*ast.Node]int // the results of wholeID
	found []Difference
}

// id returns a number that is the same for equal descriptions, and differs for all others.
func (d *differ) id(description []byte) int {
	id, ok := d.ids[string(description)]
	if !ok {
		id = len(d.ids)
		d.ids[string(description)] = id
	}
	return id
}

// headID returns an ID that is the same for blocks with one keyword and tag, and for equal statements.
func (d *differ) headID(n *ast.Node) int {
	description := []byte(n.FoldedKeyword() + " ")
	description = strconv.AppendBool(description, n.IsBlock())
	description = listing.AppendValues(description, n.Values(), " ")
	return d.id(description)
}

// wholeID returns an ID that is the same for nodes that are equal in all that they hold.
func (d *differ) wholeID(n *ast.Node) int {
	if id, known := d.whole[n]; known {
		return id
	}

	description := strconv.AppendInt(nil, int64(d.headID(n)), 10)
	for child := n.Child(); child != nil; child = child.Next() {
		description = append(description, ',')
		description = strconv.AppendInt(description, int64(d.wholeID(child)), 10)
	}
	id := d.id(description)
	d.whole[n] = id
	return id
}

// idsOf returns the result of id for each node.
func idsOf(nodes []*ast.Node, id func(*ast.Node) int) []int {
	ids := make([]int, len(nodes))
	for i, n := range nodes {
		ids[i] = id(n)
	}
	return ids
}

// compare records the differences between the lists of siblings a and b.
func (d *differ) compare(a, b []*ast.Node) {
	for _, gap := range lcs.Gaps(idsOf(a, d.wholeID), idsOf(b, d.wholeID)) {
		before, after := a[gap.A:gap.AEnd], b[gap.B:gap.BEnd]
		i, j := 0, 0 // the first node of each side that is not yet accounted for
		for _, p := range d.pairs(before, after) {
			d.note(before[i:p.a], after[j:p.b])
			d.compare(before[p.a].Children(), after[p.b].Children())
			i, j = p.a+1, p.b+1
		}
		d.note(before[i:], after[j:])
	}
}

// note records a difference for each node that was removed or added.
func (d *differ) note(removed, added []*ast.Node) {
	for _, n := range removed {
		d.found = append(d.found, Difference{Node: (*tree.Node)(n)})
	}
	for _, n := range added {
		d.found = append(d.found, Difference{Node: (*tree.Node)(n), Added: true})
	}
}

// A pair holds the indexes of a node in the first list and of its counterpart in the second.
type pair struct{ a, b int }

// maxWeighedPairs is the largest number of possible pairs for which the blocks' contents are compared.
const maxWeighedPairs = 40_000

// pairs says which blocks of a have become which blocks of b.
func (d *differ) pairs(a, b []*ast.Node) []pair {
	headsA, headsB := idsOf(a, d.headID), idsOf(b, d.headID)

	// Several blocks may have one head, as "watcher { }" does. Prefer the pairs that share the most children.
	if len(a)*len(b) <= maxWeighedPairs {
		return heaviest(len(a), len(b), func(i, j int) int {
			if headsA[i] != headsB[j] {
				return 0
			}
			return 1 + 2*d.inCommon(a[i], b[j])
		})
	}

	// Weighing would take too long, so pair the nodes between the gaps in the
	// heads. An extra gap at the end collects the nodes after the last real gap.
	var pairs []pair
	i, j := 0, 0
	for _, gap := range append(lcs.Gaps(headsA, headsB), lcs.Gap{A: len(a)}) {
		for ; i < gap.A; i, j = i+1, j+1 {
			pairs = append(pairs, pair{a: i, b: j})
		}
		i, j = gap.AEnd, gap.BEnd
	}
	return pairs
}

// inCommon counts the children of b that a has too.
func (d *differ) inCommon(a, b *ast.Node) int {
	has := map[int]bool{}
	for n := a.Child(); n != nil; n = n.Next() {
		has[d.wholeID(n)] = true
	}

	count := 0
	for n := b.Child(); n != nil; n = n.Next() {
		if has[d.wholeID(n)] {
			count++
		}
	}
	return count
}

// heaviest pairs the items of two lists, whose lengths are n and m. It returns the
// order-preserving pairing with the largest total weight. Items of weight 0 are never paired.
func heaviest(n, m int, weight func(i, j int) int) []pair {
	// best[at(i, j)] is the largest total for the items from i on and from j on.
	at := func(i, j int) int { return i*(m+1) + j }
	best := make([]int, (n+1)*(m+1))
	weights := make([]int, (n+1)*(m+1))
	for i := n - 1; i >= 0; i-- {
		for j := m - 1; j >= 0; j-- {
			weights[at(i, j)] = weight(i, j)
			best[at(i, j)] = max(best[at(i+1, j)], best[at(i, j+1)], best[at(i+1, j+1)]+weights[at(i, j)])
		}
	}

	// Retrace the choices that gave the best total: pair i with j, skip i, or skip j.
	var pairs []pair
	for i, j := 0, 0; i < n && j < m; {
		here := at(i, j)
		switch {
		case weights[here] > 0 && best[here] == best[at(i+1, j+1)]+weights[here]:
			pairs = append(pairs, pair{a: i, b: j})
			i, j = i+1, j+1
		case best[here] == best[at(i+1, j)]:
			i++
		default:
			j++
		}
	}
	return pairs
}
