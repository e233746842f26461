package schema

import (
	"cmp"

	"github.com/grecs-go/grecs/internal/ast"
)

// Walking a tree beside its keywords, where those need not describe all of it.

// unread stands for a block that the program reads for itself, so that only the file shows its form.
var unread = &Record{Open: true}

// Inside is BlockOf, but also has a record for whatever may be a block: the keywords that
// the rest takes, and those of hooks and nodes.
func (r *Record) Inside(keyword string) *Record {
	entry := cmp.Or(r.Find(keyword), r.Rest)
	switch inner := r.BlockOf(keyword); {
	case inner != nil:
		return inner
	case entry == nil && r.Open:
		return unread
	case entry == nil:
		return nil
	}
	switch shape := entry.Shape.Inner(); {
	case shape.Form == Dynamic:
		return shape.Record
	case shape.Block() == nil && (shape.Form == Hook || shape.Form == Raw):
		return unread
	}
	return entry.Shape.Block()
}

// IsUntyped reports whether only the file shows if the keyword of this record is a block at all.
func (r *Record) IsUntyped() bool { return r.Dynamic || r == unread }

// Statements returns what a block holds, with "module (a, b);" as a node for each name.
func (r *Record) Statements(block *ast.Node) (nodes []*ast.Node) {
	for n := block.Child(); n != nil; n = n.Next() {
		entry := r.Find(n.Keyword())
		if entry == nil || !entry.Shape.IsNameList(n, n.Values()) {
			nodes = append(nodes, n)
			continue
		}
		for name := range n.Values().First().Items().All {
			nodes = append(nodes, n.WithValues(name.Alone()))
		}
	}
	return nodes
}
