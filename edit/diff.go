package edit

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/aymanbagabas/go-udiff"

	"github.com/grecs-go/grecs/internal/ast"
	"github.com/grecs-go/grecs/internal/listing"
	"github.com/grecs-go/grecs/tree"
)

// A Difference is a statement or a block that only one of two trees has in that place.
type Difference struct {
	Node  *tree.Node
	Added bool // it is in the second tree
}

// String returns a line of the path listing for each statement, after "-" or "+".
func (d Difference) String() string {
	sign := "-"
	if d.Added {
		sign = "+"
	}
	var lines, out strings.Builder
	_ = tree.Printer{}.Print(&lines, d.Node) // this format into memory cannot fail
	for line := range strings.Lines(lines.String()) {
		out.WriteString(sign + line)
	}
	return strings.TrimSuffix(out.String(), "\n")
}

// Diff returns how two trees differ in meaning. Layout, comments, quoting and the
// division into files make no difference. Order does, since it matters to daemons.
func Diff(a, b *tree.Node) []Difference {
	d := differ{ids: map[string]int{}, whole: map[*ast.Node]int{}}
	d.compare(children((*ast.Node)(a)), children((*ast.Node)(b)))
	return d.found
}

type differ struct {
	ids   map[string]int    // a number for each distinct description
	whole map[*ast.Node]int // those already worked out by wholeID
	found []Difference
}

func children(block *ast.Node) []*ast.Node {
	var nodes []*ast.Node
	for n := block.Child(); n != nil; n = n.Next() {
		nodes = append(nodes, n)
	}
	return nodes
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
	return d.id(listing.AppendValues(strconv.AppendBool([]byte(n.Keyword()+" "), n.IsBlock()), n.Values(), " "))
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

// compare first lines up the nodes that are equal. Among the rest it pairs blocks
// that have the same head, and looks within them.
func (d *differ) compare(a, b []*ast.Node) {
	align(a, b, d.wholeID, func(*ast.Node, *ast.Node) {}, func(a, b []*ast.Node) {
		align(a, b, d.headID, func(x, y *ast.Node) { d.compare(children(x), children(y)) }, func(gone, come []*ast.Node) {
			for _, n := range gone {
				d.found = append(d.found, Difference{Node: (*tree.Node)(n)})
			}
			for _, n := range come {
				d.found = append(d.found, Difference{Node: (*tree.Node)(n), Added: true})
			}
		})
	})
}

// align calls, in order, same for each pair of nodes in a longest common
// subsequence by id, and differ for each stretch between those.
func align(a, b []*ast.Node, id func(*ast.Node) int, same func(x, y *ast.Node), differ func(a, b []*ast.Node)) {
	const width = 9 // lines of one width turn offsets into indexes
	lines := func(nodes []*ast.Node) string {
		var out []byte
		for _, n := range nodes {
			out = fmt.Appendf(out, "%08x\n", id(n))
		}
		return string(out)
	}
	i, j := 0, 0
	edits := udiff.Lines(lines(a), lines(b))
	for k := 0; k < len(edits); k++ {
		for ; i < edits[k].Start/width; i, j = i+1, j+1 {
			same(a[i], b[j])
		}
		added := len(edits[k].New)
		for k+1 < len(edits) && edits[k+1].Start == edits[k].End {
			k++
			added += len(edits[k].New)
		}
		differ(a[i:edits[k].End/width], b[j:j+added/width])
		i, j = edits[k].End/width, j+added/width
	}
	for ; i < len(a); i, j = i+1, j+1 {
		same(a[i], b[j])
	}
}
