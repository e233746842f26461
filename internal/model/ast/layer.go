package ast

import "github.com/grecs-go/grecs/internal/text/source"

// Layer returns one tree that has the contents of all the roots, in order. Each node remembers which
// root it came from, for FromEarlierLayer. There must be at least one root.
func Layer(roots []*Node, budget Budget) *Node {
	b := NewBuilderLike(roots[len(roots)-1], budget)
	b.doc.layered = true
	for i, root := range roots {
		b.layer = i + 1
		for n := root.Child(); n != nil; n = n.Next() {
			b.CopyTree(n)
		}
	}
	return b.Root()
}

// HasLayers reports whether n is a root whose layers have not been merged.
func (n *Node) HasLayers() bool { return n.IsRoot() && n.doc.layered }

// MarkMerged records that the tree has no layers left to merge.
func (b *Builder) MarkMerged() { b.Root().doc.layered = false }

// MarkContinued records that the last block and the block before it are one element of a slice.
func (b *Builder) MarkContinued() { b.ownDoc().continued = true }

// MarkScoped records that the last node applies to one program, of several that share its file.
func (b *Builder) MarkScoped() { b.ownDoc().scoped = true }

// MarkStandsFor records that the last block is written nowhere, and holds the statements of a file.
func (b *Builder) MarkStandsFor(file *source.File) { b.ownDoc().standsFor = file }

// StandsFor returns the file that MarkStandsFor has recorded for n, or nil.
func (n *Node) StandsFor() *source.File { return n.doc.standsFor }

// ownDoc gives the last node a doc that no other node has, so that a mark in it is about that node alone.
func (b *Builder) ownDoc() *doc {
	b.Last().doc = new(*b.Last().doc)
	return b.Last().doc
}

// IsScoped reports whether MarkScoped was called for n, or for a block around it.
func (n *Node) IsScoped() bool { return !n.IsRoot() && (n.doc.scoped || n.Parent().IsScoped()) }

// IsContinued reports whether MarkContinued was called for n.
func (n *Node) IsContinued() bool { return n.doc.continued }

// FromEarlierLayer reports whether n comes from an earlier layer than other.
func (n *Node) FromEarlierLayer(other *Node) bool {
	return n.doc != nil && other.doc != nil && n.doc.layer != 0 && n.doc.layer < other.doc.layer
}

// Override is like Within, and also marks the nodes that body builds as coming from an override.
func (b *Builder) Override(text *source.Text, body func()) {
	b.Within(text, func() {
		b.doc.override = true
		body()
	})
}

// SameOverride reports whether n and other are one override that was put into two blocks, as a
// wildcard in its path may do.
func (n *Node) SameOverride(other *Node) bool {
	return !n.IsBlock() && n.doc.override && n.Span() == other.Span()
}
