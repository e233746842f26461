package schema

import (
	"slices"

	"github.com/grecs-go/grecs/internal/ast"
	"github.com/grecs-go/grecs/internal/listing"
)

// Merge returns the tree of one file that means what the layers in root do. The decoder can
// read layers as they are, but an override must see each block once, with the values that count.
func Merge(root *ast.Node, top *Record) *ast.Node {
	b := ast.NewBuilderLike(root, nil)
	merge(b, top.Statements(root), top)
	return b.Root()
}

// An identity is what the uses of a keyword share if a later layer's joins or replaces an earlier one's.
type identity struct {
	entry   *Entry
	keyword string // if there is no entry
	key     string // a block's tag, or a statement's map keys
	isBlock bool
}

func merge(b *ast.Builder, nodes []*ast.Node, record *Record) {
	var groups [][]*ast.Node
	earlier := map[identity][]int{} // the groups that have each identity
	for _, n := range nodes {
		id, isElement, ok := identify(record, n)
		same := earlier[id]
		fromEarlierLayer := func(i int) bool { return groups[i][len(groups[i])-1].FromEarlierLayer(n) }
		switch {
		case !ok || len(same) == 0 || !fromEarlierLayer(same[len(same)-1]):
		case !id.isBlock:
			for _, i := range same {
				groups[i] = nil
			}
			same = nil
		case len(same) == 1 || !isElement: // of several elements with one tag, none is the one that is meant
			last := same[len(same)-1]
			groups[last] = append(groups[last], n)
			continue
		}
		earlier[id], groups = append(same, len(groups)), append(groups, []*ast.Node{n})
	}
	for _, group := range groups {
		addGroup(b, group, record)
	}
}

// addGroup adds some blocks as one, at the position of the last.
func addGroup(b *ast.Builder, group []*ast.Node, record *Record) {
	if group == nil {
		return
	}
	last := group[len(group)-1]
	if len(group) == 1 || !slices.ContainsFunc(group, (*ast.Node).IsBlock) {
		b.CopyTree(last)
		return
	}
	inner := record.Inside(last.Keyword())
	var children []*ast.Node
	for _, block := range group {
		children = append(children, inner.Statements(block)...)
	}
	b.Copy(last)
	b.Open()
	merge(b, children, inner)
	b.Close()
}

// identify returns the identity of a node, and whether repeats of it within one layer stay apart.
// ok is false if the uses of every layer add up.
func identify(record *Record, n *ast.Node) (id identity, isElement, ok bool) {
	id.entry = record.EntryFor(n)
	entry, keys := id.entry, 0
	if entry == nil {
		entry, id.keyword = record.Rest, n.FoldedKeyword()
	}
	switch {
	case entry == nil:
		id.isBlock, isElement, ok = n.IsBlock(), true, record.Dynamic
	case entry.Shape.Inner().Form == Dynamic:
		id.isBlock, isElement, ok, keys = n.IsBlock(), true, true, entry.Shape.StatementKeys()
	case entry.Shape.Inner().Form == Simple || entry.Shape.Inner().Form == Struct:
		id.isBlock, isElement, keys = entry.Shape.Block() != nil, entry.Shape.IsRepeated(), entry.Shape.Keys()
		ok = (id.isBlock || !n.IsBlock()) && !entry.Accumulate && (!isElement || (id.isBlock && n.Values().Len() > keys))
	}
	values := n.Values()
	if !id.isBlock {
		values = values.Take(keys)
	}
	if id.key = string(listing.AppendValues(nil, values, " ")); !ok {
		id = identity{}
	}
	return id, isElement, ok
}
