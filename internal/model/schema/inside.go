package schema

import (
	"cmp"
	"slices"

	"github.com/grecs-go/grecs/internal/model/ast"
)

// This file has what is needed to walk a tree beside its table, which need not describe all of the tree.

// unread stands for a block that the program reads for itself, so that only the file shows its form.
var unread = &Record{Open: true}

// Inside is like BlockOf, but also returns a record for a keyword that only may be a block: a keyword
// that r.Rest or an open block takes, and a keyword that fills a hook or a raw node.
func (r *Record) Inside(keyword string) *Record {
	if inner := r.BlockOf(keyword); inner != nil {
		return inner
	}

	entry := cmp.Or(r.Find(keyword), r.Rest)
	if entry == nil {
		if r.Open {
			return unread
		}
		return nil
	}

	shape := entry.Shape.Inner()
	if shape.Form == Dynamic {
		return shape.Record
	}
	if shape.Block() == nil && (shape.Form == Hook || shape.Form == Raw) {
		return unread
	}
	return shape.Block()
}

// IsUntyped reports whether the table leaves it to the file whether r's keyword is a block or a statement.
func (r *Record) IsUntyped() bool { return r.Dynamic || r == unread }

// Statements returns the children of a block that r describes. A list of names, as in "module (a, b);",
// becomes one node for each name.
func (r *Record) Statements(block *ast.Node) []*ast.Node {
	var nodes []*ast.Node
	for n := block.Child(); n != nil; n = n.Next() {
		entry := r.Find(n.Keyword())
		if entry == nil || !entry.Shape.IsNameList(n, n.Values()) {
			nodes = append(nodes, n)
			continue
		}
		for name := range n.Values().First().Items().All {
			nodes = append(nodes, n.WithValues(name.AsValues()))
		}
	}
	return nodes
}

// RecordOf returns the keywords of a block or a root, or nil if they are not known.
func (t *Table) RecordOf(block *ast.Node) *Record {
	if block.IsRoot() {
		return t.Top().Record
	}
	if outer := t.RecordOf(block.Parent()); outer != nil {
		return outer.BlockOf(block.Keyword())
	}
	return nil
}

// Superseded maps each statement or block below root that has no effect to the later node that replaces it.
// It is wrong about a field of type any: it lists a repeated statement there, although the decoder keeps them all.
func (t *Table) Superseded(root *ast.Node) map[*ast.Node]*ast.Node {
	replacedBy := map[*ast.Node]*ast.Node{}
	t.Top().Record.supersede(root.Children(), replacedBy)
	return replacedBy
}

// InForce returns the nodes that have an effect, among the given nodes of the tree in root.
// A node has none if it is superseded, or if a block around it is.
func (t *Table) InForce(root *ast.Node, nodes []*ast.Node) []*ast.Node {
	superseded := t.Superseded(root)
	return slices.DeleteFunc(slices.Clone(nodes), func(n *ast.Node) bool {
		for ; n != nil; n = n.Parent() {
			if superseded[n] != nil {
				return true
			}
		}
		return false
	})
}

// supersede adds to replacedBy each node that a later node replaces, among or below nodes.
// The nodes are the contents of a block that r describes.
func (r *Record) supersede(nodes []*ast.Node, replacedBy map[*ast.Node]*ast.Node) {
	// Group the uses that affect each other. Every other block is searched by itself.
	same := map[identity][]*ast.Node{}
	for _, n := range nodes {
		id := r.identify(n, nil)
		if id.rule == replace || id.rule == joinBlock {
			same[id] = append(same[id], n)
		} else if inner := r.BlockOf(n.Keyword()); inner != nil {
			inner.supersede(n.Children(), replacedBy)
		}
	}

	// Blocks that are joined count as one, so a statement in one may replace a statement in another.
	for id, uses := range same {
		last := uses[len(uses)-1]
		var contents []*ast.Node
		for _, n := range uses {
			if id.rule == replace && n != last {
				replacedBy[n] = last
			} else {
				contents = append(contents, n.Children()...)
			}
		}
		if inner := r.BlockOf(last.Keyword()); inner != nil {
			inner.supersede(contents, replacedBy)
		}
	}
}

// Union returns a table that has the top-level entries of the given tables. Of the entries that have the same
// first name, only the first is kept. The result serves to look keywords up, and cannot decode.
func Union(tables ...*Table) *Table {
	all := &Record{IsBlock: true}
	for _, t := range tables {
		for _, entry := range t.Top().Record.Entries {
			if all.Find(entry.Names[0]) == nil {
				all.Add(entry)
			}
		}
	}
	return New(&Shape{Form: Struct, Record: all})
}

// NamesOf returns keyword, followed by all the names that mean the same. The result may repeat a name.
func (r *Record) NamesOf(keyword string) []string {
	e := r.Find(keyword)
	if e == nil {
		return []string{keyword}
	}
	if inner := e.Shape.Inner().Record; inner != nil && inner.Keyword != nil {
		// The struct is told its keyword, so the names differ in meaning, as allow and deny do.
		return []string{keyword}
	}
	return slices.Concat([]string{keyword}, e.Names, e.Former)
}
