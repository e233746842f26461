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
// the last is kept. Blocks with the same keyword and tag are merged at the position of the last.
func Reduce(root *Node) *Node {
	b := ast.NewBuilderLike(root.inner(), nil)
	reduce(b, []*Node{root})
	return (*Node)(b.Root())
}

// reduce adds the reduced contents of blocks, which are to count as one.
func reduce(b *ast.Builder, blocks []*Node) {
	type identity struct {
		keyword, tag string
		block        bool
	}
	var groups [][]*Node // by the index of their last member; nil elsewhere
	latest := map[identity]int{}
	for _, block := range blocks {
		for n := range block.Children() {
			id := identity{keyword: n.inner().FoldedKeyword(), block: n.IsBlock()}
			if id.block {
				id.tag = listing.Key(n.inner().Values())
			}
			var group []*Node
			if at, ok := latest[id]; ok {
				group, groups[at] = groups[at], nil
			}
			latest[id] = len(groups)
			groups = append(groups, append(group, n))
		}
	}
	for _, group := range groups {
		if group == nil {
			continue
		}
		last := group[len(group)-1]
		b.Copy(last.inner())
		if last.IsBlock() {
			b.Open()
			reduce(b, group)
			b.Close()
		}
	}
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
