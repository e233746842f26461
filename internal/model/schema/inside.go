package schema

import (
	"cmp"
	"slices"

	"github.com/grecs-go/grecs/internal/model/ast"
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

// Superseded returns each statement or block of a tree that has no effect, with the later one that replaces it.
func (t *Table) Superseded(root *ast.Node) map[*ast.Node]*ast.Node {
	by := map[*ast.Node]*ast.Node{}
	t.Top().Record.supersede(root.Children(), by)
	return by
}

// InForce returns those of some nodes of a tree that have an effect.
func (t *Table) InForce(root *ast.Node, nodes []*ast.Node) []*ast.Node {
	superseded := t.Superseded(root)
	return slices.DeleteFunc(slices.Clone(nodes), func(n *ast.Node) bool {
		for n != nil && superseded[n] == nil {
			n = n.Parent()
		}
		return n != nil
	})
}

func (r *Record) supersede(nodes []*ast.Node, by map[*ast.Node]*ast.Node) {
	same := map[identity][]*ast.Node{}
	for _, n := range nodes {
		id := r.identify(n, nil)
		if id.rule == replace || id.rule == joinBlock {
			same[id] = append(same[id], n)
		} else if inner := r.BlockOf(n.Keyword()); inner != nil {
			inner.supersede(n.Children(), by)
		}
	}
	for id, uses := range same {
		last := uses[len(uses)-1]
		var contents []*ast.Node
		for _, n := range uses {
			if id.rule == replace && n != last {
				by[n] = last
			} else {
				contents = append(contents, n.Children()...)
			}
		}
		if inner := r.BlockOf(last.Keyword()); inner != nil {
			inner.supersede(contents, by)
		}
	}
}

// Union returns a table that has each top-level keyword of some tables, as the first to have it describes it.
// It serves to look keywords up, and cannot decode.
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

// NamesOf returns each keyword that means the same as one, which comes first.
func (r *Record) NamesOf(keyword string) []string {
	e := r.Find(keyword)
	if e == nil {
		return []string{keyword}
	}
	if inner := e.Shape.Inner().Record; inner != nil && inner.Keyword != nil { // as with allow and deny
		return []string{keyword}
	}
	return slices.Concat([]string{keyword}, e.Names, e.Former)
}
