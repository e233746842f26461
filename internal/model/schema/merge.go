package schema

import (
	"slices"

	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/internal/model/listing"
)

// Layers are merged one block at a time, in two passes. The first pass sorts the block's statements into
// groups, by the rules in rules.go. The second pass writes each group as one node. If a group has several
// blocks, their contents are put together and merged in the same way.
//
// Repetition within one layer is left for the decoder to judge, unless a later layer has the keyword too.

// Merge returns the tree of a single file that has the same meaning as the layers in root.
func (t *Table) Merge(root *ast.Node) *ast.Node {
	top := t.Top()
	if top.Form == Hook { // it reads the layers itself
		return root
	}

	b := ast.NewBuilderLike(root, nil)
	b.MarkMerged()
	merge(b, top.Record.Statements(root), top.Record)
	return b.Root()
}

// A group is the uses of a keyword that count as one use.
type group struct {
	identity
	nodes    []*ast.Node // empty once they have been replaced, or moved to another group
	spelling string      // the keyword as its first use wrote it, which a map keeps as the key
}

// merge adds the merged form of nodes to b. The nodes are the contents of a block that record describes.
func merge(b *ast.Builder, nodes []*ast.Node, record *Record) {
	var groups []*group // in the order of the result
	byIdentity := map[identity][]*group{}
	mapBlocks := record.mapBlocks(nodes)

	for _, n := range nodes {
		id := record.identify(n, mapBlocks)
		earlier := byIdentity[id]
		spelling := n.Keyword()

		if id.rule != addUp && len(earlier) > 0 {
			first, latest := earlier[0], earlier[len(earlier)-1]
			startsLayer := latest.last().FromEarlierLayer(n) // n is the first such use in its layer

			switch {
			case id.rule == joinBlock && first.nodes[0].FromEarlierLayer(n):
				first.absorb(earlier[1:])
				first.nodes = append(first.nodes, n)
				byIdentity[id] = earlier[:1]
				continue

			case startsLayer && id.rule == replace:
				for _, g := range earlier {
					g.nodes = slices.DeleteFunc(g.nodes, id.isOneStatement)
				}
				spelling = first.spelling
				earlier = nil

			case startsLayer && len(earlier) == 1:
				// n continues an element. If several elements had its tag, there would be
				// no telling which is meant, and n would be an element of its own.
				first.nodes = append(first.nodes, n)
				continue
			}
		}

		g := &group{identity: id, nodes: []*ast.Node{n}, spelling: spelling}
		byIdentity[id] = append(earlier, g)
		groups = append(groups, g)
	}

	for _, g := range groups {
		g.addTo(b, record)
	}
}

// isOneStatement is false if a missing semicolon may have joined another statement to n.
// Replacing n would lose that statement too, so n stays for the decoder to report.
func (id identity) isOneStatement(n *ast.Node) bool {
	_, most := id.entry.Arity()
	return n.IsBlock() || !n.SpansLines() || n.Values().Len() <= most
}

// last returns the latest use in a group that is not empty.
func (g *group) last() *ast.Node { return g.nodes[len(g.nodes)-1] }

// absorb moves the uses of the other groups to the end of g.
func (g *group) absorb(others []*group) {
	for _, other := range others {
		g.nodes = append(g.nodes, other.nodes...)
		other.nodes = nil
	}
}

// addTo adds the group to b, as one node if its uses can be joined. record describes the enclosing block.
func (g *group) addTo(b *ast.Builder, record *Record) {
	if len(g.nodes) == 0 {
		return
	}
	head := g.head()
	if g.rule == passOn || head == nil {
		g.addSeparately(b)
		return
	}

	// Where case does not matter, "Key 1;" and then "key 2;" give "Key 2;".
	if g.entry == nil && g.spelling != head.Keyword() {
		done := b.Derive(head, g.spelling)
		b.AddValues(head.Values())
		done()
	} else {
		b.Copy(head)
	}
	if !slices.ContainsFunc(g.nodes, (*ast.Node).IsBlock) {
		return
	}

	b.Open()
	if len(g.nodes) == 1 {
		for _, child := range head.Children() {
			b.CopyTree(child)
		}
	} else {
		inner := record.Inside(head.Keyword())
		merge(b, g.contents(inner), inner)
	}
	b.Close()
}

// addSeparately adds each use to b as it is, and marks all but the first as continuations.
func (g *group) addSeparately(b *ast.Builder) {
	for i, n := range g.nodes {
		b.CopyTree(n)
		if i > 0 {
			b.MarkContinued()
		}
	}
}

// head returns the use that gives the group its tag and its position. That is the last use, unless
// the last leaves out a tag that an earlier use has. head returns nil if the uses have different tags
// or syntax errors, which the decoder must see.
func (g *group) head() *ast.Node {
	if len(g.nodes) == 1 {
		return g.last()
	}
	if slices.ContainsFunc(g.nodes, (*ast.Node).IsDamaged) {
		return nil
	}
	if g.rule == joinElement {
		return g.last() // the tags are equal, since they are the group's key
	}

	var head *ast.Node
	for _, n := range g.nodes {
		tag := listing.Key(n.Values())
		hasOwnTag := tag != g.key // n has values beyond the keys that the whole group shares
		if g.isMap() {
			// "env { ... }" can stand for the map, and "env A 1;" cannot.
			if !hasOwnTag {
				head = n
			}
			continue
		}
		if head == nil {
			head = n
			continue
		}

		headTag := listing.Key(head.Values())
		if headTag == g.key || headTag == tag {
			head = n
		} else if hasOwnTag {
			return nil
		}
	}
	return head
}

// contents returns the statements of all the group's blocks, which inner describes.
func (g *group) contents(inner *Record) []*ast.Node {
	var nodes []*ast.Node
	for _, n := range g.nodes {
		if g.isMap() && listing.Key(n.Values()) != g.key {
			// "env A 1;" becomes the statement "A 1;" of "env { ... }".
			nodes = append(nodes, n.Shift(g.entry.Shape.StatementKeys()))
		} else {
			nodes = append(nodes, inner.Statements(n)...)
		}
	}
	return nodes
}
