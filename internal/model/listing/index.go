package listing

import (
	"bufio"
	"fmt"

	"github.com/grecs-go/grecs/internal/model/ast"
)

// An Indexer lists nodes as Paths does, with an index on each block that its keyword
// and tag do not tell from a sibling: .watcher[2].path. The zero value is ready to use.
type Indexer struct {
	index map[*ast.Node]int // 0 for a node that needs none
}

// Write writes one line for each statement in or below n, each after prefix.
func (x *Indexer) Write(out *bufio.Writer, prefix string, n *ast.Node) {
	paths(out, x.appendPath([]byte(prefix), n.Parent()), n, false, x.appendStep)
}

func (x *Indexer) appendPath(path []byte, n *ast.Node) []byte {
	if n == nil {
		return path
	}
	return x.appendStep(x.appendPath(path, n.Parent()), n)
}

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

// number counts as a path does: a step with no tag selects every use of its keyword.
func (x *Indexer) number(parent *ast.Node) {
	if x.index == nil {
		x.index = map[*ast.Node]int{}
	}
	counts := map[string]int{}
	head := func(n *ast.Node) string { return string(appendTag([]byte(n.FoldedKeyword()), n)) }
	for n := parent.Child(); n != nil; n = n.Next() {
		counts[n.FoldedKeyword()]++
		if head(n) != n.FoldedKeyword() {
			counts[head(n)]++
		}
		x.index[n] = counts[head(n)]
	}
	for n := parent.Child(); n != nil; n = n.Next() {
		if counts[head(n)] == 1 {
			x.index[n] = 0
		}
	}
}
