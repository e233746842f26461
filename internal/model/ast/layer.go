package ast

import "github.com/grecs-go/grecs/internal/text/source"

// Layer returns one tree that holds what each root does, and whose nodes know the
// order of those roots.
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

// MarkContinued records that the last block and the one before it are one element of a slice.
func (b *Builder) MarkContinued() { b.ownDoc().continued = true }

// MarkScoped records that the last node applies to one program, of several that share its file.
func (b *Builder) MarkScoped() { b.ownDoc().scoped = true }

// MarkStandsFor records that the last block is written nowhere, and holds the statements of a file.
func (b *Builder) MarkStandsFor(file *source.File) { b.ownDoc().standsFor = file }

// StandsFor returns the file that MarkStandsFor has recorded for n, or nil.
func (n *Node) StandsFor() *source.File { return n.doc.standsFor }

// ownDoc gives the last node a doc that no other node has.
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

// Override is Within for the text of an override.
func (b *Builder) Override(text *source.Text, body func()) {
	b.Within(text, func() {
		b.doc.override = true
		body()
	})
}

// SameOverride reports whether two statements are one override, put into two blocks.
func (n *Node) SameOverride(other *Node) bool {
	return !n.IsBlock() && n.doc.override && n.Span() == other.Span()
}
