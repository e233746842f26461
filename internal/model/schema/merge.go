package schema

import (
	"reflect"
	"slices"

	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/internal/model/listing"
)

// Merge returns the tree of one file that means what the layers in root do.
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

// A mergeRule says what a later layer's use of a keyword does to an earlier one's.
type mergeRule uint8

const (
	addUp       mergeRule = iota // both stay
	replace                      // the earlier statement goes
	joinBlock                    // all the blocks become one
	joinElement                  // the block joins the one element that has its tag
	passOn                       // the same, but the program reads each block for itself
)

// An identity is what the uses of a keyword share if a mergeRule is to apply to them.
type identity struct {
	rule    mergeRule
	entry   *Entry
	keyword string // if there is no entry
	key     string // an element's tag, or the keys of maps
}

// A group is the uses that count as one.
type group struct {
	identity
	nodes    []*ast.Node
	spelling string // of the first use's keyword, which a map keeps
}

func merge(b *ast.Builder, nodes []*ast.Node, record *Record) {
	var groups []*group
	earlier := map[identity][]*group{}
	mapBlocks := record.mapBlocks(nodes)
	for _, n := range nodes {
		id := record.identify(n, mapBlocks)
		g := &group{id, []*ast.Node{n}, n.Keyword()}
		same := earlier[id]
		switch {
		case id.rule == addUp || len(same) == 0:
		case id.rule == joinBlock && same[0].nodes[0].FromEarlierLayer(n):
			for _, other := range append(same[1:], g) {
				same[0].nodes = append(same[0].nodes, other.nodes...)
				other.nodes = nil
			}
			earlier[id] = same[:1]
			continue
		case !same[len(same)-1].last().FromEarlierLayer(n):
		case id.rule == replace:
			for _, other := range same {
				other.nodes = slices.DeleteFunc(other.nodes, id.isOneStatement)
			}
			g.spelling = same[0].spelling
			same = nil
		case len(same) == 1: // of several elements with one tag, none is the one that is meant
			same[0].nodes = append(same[0].nodes, n)
			continue
		}
		earlier[id] = append(same, g)
		groups = append(groups, g)
	}
	for _, g := range groups {
		g.addTo(b, record)
	}
}

// isOneStatement is false if a missing semicolon may have joined another statement to n.
// Replacing n would lose that one too, so it stays for the decoder to report.
func (id identity) isOneStatement(n *ast.Node) bool {
	_, most := id.entry.Arity()
	return n.IsBlock() || !n.SpansLines() || n.Values().Len() <= most
}

func (g *group) last() *ast.Node { return g.nodes[len(g.nodes)-1] }

// addTo adds the group as one node, at the position of its last use.
func (g *group) addTo(b *ast.Builder, record *Record) {
	if len(g.nodes) == 0 {
		return
	}
	head, agree := g.head()
	if g.rule == passOn || !agree {
		for i, n := range g.nodes {
			b.CopyTree(n)
			if i > 0 {
				b.MarkContinued()
			}
		}
		return
	}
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

// head returns the use that stands for the group: the last, unless that leaves out a tag.
// agree is false if the uses have different tags or mistakes, which the decoder must see.
func (g *group) head() (head *ast.Node, agree bool) {
	if len(g.nodes) == 1 {
		return g.last(), true
	}
	if slices.ContainsFunc(g.nodes, (*ast.Node).IsDamaged) {
		return nil, false
	}
	for _, n := range g.nodes {
		switch values := listing.Key(n.Values()); {
		case g.isMap():
			if values == g.key {
				head = n
			}
		case head == nil || g.rule == joinElement,
			listing.Key(head.Values()) == g.key || listing.Key(head.Values()) == values:
			head = n
		case values != g.key:
			return nil, false
		}
	}
	return head, head != nil
}

// contents returns the statements of all the group's blocks.
func (g *group) contents(inner *Record) (nodes []*ast.Node) {
	for _, n := range g.nodes {
		if g.isMap() && listing.Key(n.Values()) != g.key {
			nodes = append(nodes, n.Shift(g.entry.Shape.StatementKeys()))
		} else {
			nodes = append(nodes, inner.Statements(n)...)
		}
	}
	return nodes
}

func (id identity) isMap() bool { return id.rule == joinBlock && id.entry.isAnyMap() }

// isAnyMap reports whether the keyword fills a map[string]any, for which "env A 1;" and
// "env { A 1; }" are the same. e may be nil.
func (e *Entry) isAnyMap() bool { return e != nil && e.Shape.StatementKeys() > e.Shape.Keys() }

// mapBlocks returns the identity of each map[string]any that some node writes as a block with no tag.
func (r *Record) mapBlocks(nodes []*ast.Node) map[identity]bool {
	found := map[identity]bool{}
	for _, n := range nodes {
		if e := r.EntryFor(n); e.isAnyMap() && n.IsBlock() && n.Values().Len() == e.Shape.Keys() {
			found[identity{rule: joinBlock, entry: e, key: listing.Key(n.Values())}] = true
		}
	}
	return found
}

// fitsMap reports whether n has, after its keys, a word for the map's own key, or else a block.
func fitsMap(n *ast.Node, keys int) bool {
	values := slices.Collect(n.Values().All)
	if len(values) > keys {
		return !values[keys].IsList()
	}
	return len(values) == keys && n.IsBlock()
}

func (r *Record) identify(n *ast.Node, mapBlocks map[identity]bool) identity {
	id := identity{entry: r.EntryFor(n)}
	entry := id.entry
	if entry == nil {
		entry, id.keyword = r.Rest, n.FoldedKeyword()
	}
	if entry.isAnyMap() {
		block := identity{rule: joinBlock, entry: entry, key: listing.Key(n.Values().Take(entry.Shape.Keys()))}
		if mapBlocks[block] && fitsMap(n, entry.Shape.Keys()) {
			return block
		}
	}
	rule, keys := r.ruleFor(entry, n)
	if rule == addUp {
		return identity{}
	}
	if rule == joinElement || rule == passOn {
		keys = n.Values().Len()
	}
	id.rule, id.key = rule, listing.Key(n.Values().Take(keys))
	if rule == joinElement && entry != nil && entry.Shape.Keys() == 0 && entry.Shape.Block() != nil {
		id.key = entry.Shape.Block().KeyOf(n, n.Values())
	}
	return id
}

// ruleFor returns the rule for a use of an entry, which may be nil, and how many of its values are keys of maps.
func (r *Record) ruleFor(entry *Entry, n *ast.Node) (rule mergeRule, keys int) {
	if entry == nil && !r.Dynamic {
		return addUp, 0
	}
	if entry == nil || entry.Shape.Inner().Form == Dynamic {
		switch {
		case n.IsBlock():
			return joinElement, 0
		case entry == nil:
			return replace, 0
		}
		return replace, entry.Shape.StatementKeys()
	}
	return entry.ruleFor(n), entry.Shape.Keys()
}

func (e *Entry) ruleFor(n *ast.Node) mergeRule {
	shape := e.Shape
	form, isBlock := shape.Inner().Form, shape.Block() != nil
	isElement := shape.IsRepeated() && isBlock && n.Values().Len() > shape.Keys()
	switch {
	case isElement && form == Struct:
		return joinElement
	case isElement && form != FromHelp:
		return passOn
	case form == Hook && !shape.IsRepeated() && (e.Replace || !n.IsBlock() && !canCollect(shape.Inner().Go, 0)):
		return replace
	case shape.IsRepeated() || e.Accumulate || (form != Simple && form != Struct):
		return addUp
	case isBlock == n.IsBlock() && (e.Replace || !isBlock):
		return replace
	case isBlock && (n.IsBlock() || len(shape.Args()) > 0 && !n.Values().Empty()):
		return joinBlock
	}
	return addUp
}

// canCollect reports whether a type that reads itself has a slice or a map, in which it may gather its statements.
func canCollect(t reflect.Type, depth int) bool {
	const maxDepth = 8
	switch kind := t.Kind(); {
	case depth > maxDepth, kind == reflect.Map, kind == reflect.Interface:
		return true
	case kind == reflect.Slice:
		return t.Elem().Kind() != reflect.Uint8
	case kind == reflect.Pointer, kind == reflect.Array:
		return canCollect(t.Elem(), depth+1)
	case kind == reflect.Struct:
		return slices.ContainsFunc(slices.Collect(t.Fields()), func(f reflect.StructField) bool {
			return canCollect(f.Type, depth+1)
		})
	}
	return false
}
