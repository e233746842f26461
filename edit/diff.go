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

// A Difference is a statement or a block that only one of two trees has in that place.
type Difference struct {
	Node  *tree.Node
	Added bool // it is in the second tree
}

// String returns a line of the path listing for each statement, after "-" or "+". If sibling
// blocks have the same keyword and tag, the path includes an index: .watcher[2].
func (d Difference) String() string {
	var out strings.Builder
	_ = WriteDiff(&out, []Difference{d}) // into memory, it cannot fail
	return strings.TrimSuffix(out.String(), "\n")
}

// WriteDiff writes the lines of each difference. It takes linear time, so it is faster than
// calling String on each.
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

type differ struct {
	ids   map[string]int    // a number for each distinct description
	whole map[*ast.Node]int // those already worked out by wholeID
	found []Difference
}

func (d *differ) id(description []byte) int {
	id, ok := d.ids[string(description)]
	if !ok {
		id = len(d.ids)
		d.ids[string(description)] = id
	}
	return id
}

// headID is the same for blocks with one keyword and tag, and for equal statements.
func (d *differ) headID(n *ast.Node) int {
	return d.id(listing.AppendValues(strconv.AppendBool([]byte(n.FoldedKeyword()+" "), n.IsBlock()), n.Values(), " "))
}

// wholeID is the same for nodes that are equal in all that they hold.
func (d *differ) wholeID(n *ast.Node) int {
	id, ok := d.whole[n]
	if !ok {
		description := strconv.AppendInt(nil, int64(d.headID(n)), 10)
		for child := n.Child(); child != nil; child = child.Next() {
			description = strconv.AppendInt(append(description, ','), int64(d.wholeID(child)), 10)
		}
		id = d.id(description)
		d.whole[n] = id
	}
	return id
}

func idsOf(nodes []*ast.Node, id func(*ast.Node) int) []int {
	ids := make([]int, len(nodes))
	for i, n := range nodes {
		ids[i] = id(n)
	}
	return ids
}

// compare first lines up the nodes that are equal. Among the rest it pairs blocks
// that have the same head, and looks within them.
func (d *differ) compare(a, b []*ast.Node) {
	for _, gap := range lcs.Gaps(idsOf(a, d.wholeID), idsOf(b, d.wholeID)) {
		gone, come := a[gap.A:gap.AEnd], b[gap.B:gap.BEnd]
		i, j := 0, 0
		for _, p := range d.pairs(gone, come) {
			d.note(gone[i:p.a], come[j:p.b])
			d.compare(gone[p.a].Children(), come[p.b].Children())
			i, j = p.a+1, p.b+1
		}
		d.note(gone[i:], come[j:])
	}
}

func (d *differ) note(gone, come []*ast.Node) {
	for _, n := range gone {
		d.found = append(d.found, Difference{Node: (*tree.Node)(n)})
	}
	for _, n := range come {
		d.found = append(d.found, Difference{Node: (*tree.Node)(n), Added: true})
	}
}

type pair struct{ a, b int }

// maxWeighedPairs is the number of possible pairs up to which their contents are compared.
const maxWeighedPairs = 40_000

// pairs says which blocks of a have become which of b.
func (d *differ) pairs(a, b []*ast.Node) (pairs []pair) {
	headsA, headsB := idsOf(a, d.headID), idsOf(b, d.headID)
	if len(a)*len(b) <= maxWeighedPairs {
		return heaviest(len(a), len(b), func(i, j int) int {
			if headsA[i] != headsB[j] {
				return 0
			}
			return 1 + 2*d.inCommon(a[i], b[j])
		})
	}
	i, j := 0, 0
	for _, gap := range append(lcs.Gaps(headsA, headsB), lcs.Gap{A: len(a)}) {
		for ; i < gap.A; i, j = i+1, j+1 {
			pairs = append(pairs, pair{i, j})
		}
		i, j = gap.AEnd, gap.BEnd
	}
	return pairs
}

// inCommon counts the children of b that a has too.
func (d *differ) inCommon(a, b *ast.Node) (count int) {
	has := map[int]bool{}
	for n := a.Child(); n != nil; n = n.Next() {
		has[d.wholeID(n)] = true
	}
	for n := b.Child(); n != nil; n = n.Next() {
		if has[d.wholeID(n)] {
			count++
		}
	}
	return count
}

// heaviest returns the order-preserving pairing with the largest total weight.
func heaviest(n, m int, weight func(i, j int) int) (pairs []pair) {
	best, weights := make([]int, (n+1)*(m+1)), make([]int, (n+1)*(m+1))
	at := func(i, j int) int { return i*(m+1) + j }
	for i := n - 1; i >= 0; i-- {
		for j := m - 1; j >= 0; j-- {
			weights[at(i, j)] = weight(i, j)
			best[at(i, j)] = max(best[at(i+1, j)], best[at(i, j+1)], best[at(i+1, j+1)]+weights[at(i, j)])
		}
	}
	for i, j := 0, 0; i < n && j < m; {
		switch here := at(i, j); {
		case weights[here] > 0 && best[here] == best[at(i+1, j+1)]+weights[here]:
			pairs = append(pairs, pair{i, j})
			i, j = i+1, j+1
		case best[here] == best[at(i+1, j)]:
			i++
		default:
			j++
		}
	}
	return pairs
}
