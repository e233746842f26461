package listing

import (
	"bufio"
	"fmt"

	"github.com/grecs-go/grecs/internal/model/ast"
)

// An Indexer lists nodes as Paths does, with an index on each block that its keyword
// and tag do not tell from a sibling: .watcher[2].path. The zero value is ready to use.
type Indexer struct {
	index map[*ast.Node]int // counted from 1; 0 for a node that needs no index
}

// Write writes one line for each statement in or below n, each after prefix.
func (x *Indexer) Write(out *bufio.Writer, prefix string, n *ast.Node) {
	const locus = false
	writePaths(out, x.appendPath([]byte(prefix), n.Parent()), n, locus, x.appendStep)
}

// appendPath is AppendPath with indexes.
func (x *Indexer) appendPath(path []byte, n *ast.Node) []byte {
	if n == nil {
		return path
	}
	return x.appendStep(x.appendPath(path, n.Parent()), n)
}

// appendStep is AppendStep with an index, if n needs an index.
func (x *Indexer) appendStep(path []byte, n *ast.Node) []byte {
	if n.IsRoot() || !n.IsBlock() {
		return AppendStep(path, n)
	}

	if _, known := x.index[n]; !known {
		x.number(n.Parent())
	}
	if x.index[n] == 0 {
		return AppendStep(path, n)
	}
	return appendTag(fmt.Appendf(path, ".%s[%d]", n.Keyword(), x.index[n]), n)
}

// number gives each child of parent its index. It counts as a path does: a step with a tag selects the
// blocks that have the tag, and a step with no tag selects every use of its keyword.
func (x *Indexer) number(parent *ast.Node) {
	if x.index == nil {
		x.index = map[*ast.Node]int{}
	}

	counts := map[string]int{} // how many nodes each step selects
	stepOf := func(n *ast.Node) string { return string(appendTag([]byte(n.FoldedKeyword()), n)) }

	for n := parent.Child(); n != nil; n = n.Next() {
		counts[n.FoldedKeyword()]++
		if stepOf(n) != n.FoldedKeyword() {
			counts[stepOf(n)]++
		}
		x.index[n] = counts[stepOf(n)]
	}

	// A step that selects only one node needs no index.
	for n := parent.Child(); n != nil; n = n.Next() {
		if counts[stepOf(n)] == 1 {
			x.index[n] = 0
		}
	}
}
