package tree

import (
	"slices"
	"strings"

	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/internal/model/listing"
)

// Join returns a tree that has the children of each of the given roots or blocks, in order.
func Join(roots ...*Node) *Node {
	var first *ast.Node
	if len(roots) > 0 {
		first = roots[0].inner()
	}

	b := ast.NewBuilderLike(first, nil)
	for _, root := range roots {
		for child := range root.Children() {
			b.CopyTree(child.inner())
		}
	}
	return (*Node)(b.Root())
}

// Reduce returns a tree with no repeated keywords. If several statements have the same keyword,
// the last is kept. Blocks with the same keyword and tag are merged, and take the place of the last block.
func Reduce(root *Node) *Node {
	b := ast.NewBuilderLike(root.inner(), nil)
	reduce(b, []*Node{root})
	return (*Node)(b.Root())
}

// reduce adds the reduced contents of blocks to b. The blocks count as one.
func reduce(b *ast.Builder, blocks []*Node) {
	for _, group := range groupChildren(blocks) {
		last := group[len(group)-1]
		b.Copy(last.inner())
		if last.IsBlock() {
			b.Open()
			reduce(b, group)
			b.Close()
		}
	}
}

// groupChildren sorts the children of blocks into the groups that Reduce makes one node of.
// The groups are in the order of their last members.
func groupChildren(blocks []*Node) [][]*Node {
	type identity struct {
		keyword, tag string
		isBlock      bool
	}

	var groups [][]*Node
	indexOf := map[identity]int{}
	for _, block := range blocks {
		for n := range block.Children() {
			id := identity{keyword: n.inner().FoldedKeyword(), isBlock: n.IsBlock()}
			if id.isBlock {
				id.tag = listing.Key(n.inner().Values())
			}

			// A group that gains a member moves to the end, and leaves a gap.
			var group []*Node
			if i, ok := indexOf[id]; ok {
				group = groups[i]
				groups[i] = nil
			}
			indexOf[id] = len(groups)
			groups = append(groups, append(group, n))
		}
	}
	return slices.DeleteFunc(groups, func(group []*Node) bool { return group == nil })
}

// Sort returns a tree in which the nodes of every block are in the order that
// compare gives, or in the order of their keywords if it is nil. Nodes that
// compare as equal keep their order.
func Sort(root *Node, compare func(a, b *Node) int) *Node {
	if compare == nil {
		compare = func(a, b *Node) int { return strings.Compare(a.Keyword(), b.Keyword()) }
	}
	b := ast.NewBuilderLike(root.inner(), nil)
	sortBlock(b, root, compare)
	return (*Node)(b.Root())
}

// sortBlock adds the contents of block to b, sorted at every depth.
func sortBlock(b *ast.Builder, block *Node, compare func(a, b *Node) int) {
	for _, n := range slices.SortedStableFunc(block.Children(), compare) {
		b.Copy(n.inner())
		if n.IsBlock() {
			b.Open()
			sortBlock(b, n, compare)
			b.Close()
		}
	}
}
