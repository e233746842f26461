package dialect

import (
	"cmp"
	"reflect"
	"slices"
	"strings"

	"github.com/grecs-go/grecs/internal/load/engine"
	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/internal/model/schema"
	"github.com/grecs-go/grecs/internal/text/source"
	"github.com/grecs-go/grecs/tree"
)

// This file adapts a tree to the struct or the schema that it is loaded into. Other languages use
// blocks for much that grecs writes as values, and only the table can say what a block means:
//
//	the parser's tree            the table wants    the reshaped tree
//	allow-query { a; b; }        a list             allow-query (a, b);
//	alias { co checkout; }       a map              alias co checkout;
//	remote { origin { ... } }    a tagged block     remote origin { ... }
//	authoritative;               a boolean          authoritative true;

// A reshaper rewrites a tree into the form that a keyword table expects, so that the decoder needs no
// knowledge of the language. It copies what it cannot rewrite, for the decoder to reject.
type reshaper struct {
	Language
	log  *report.Log
	tree *ast.Builder
}

// An item is a statement or a block. If the language ignores case, one item stands for all the
// untagged blocks whose keywords differ only in case, such as Core and core.
type item struct {
	*ast.Node             // the statement, or the first of the blocks
	children  []*ast.Node // the children of all the blocks
	merged    bool        // whether there are several blocks
}

// A key is a keyword or a tag that will become a leading value of a statement.
type key struct {
	text  string
	place source.Span
}

// reshape returns a copy of the tree at root, in the form that the job's schema expects.
func (l Language) reshape(job *engine.Job, root *ast.Node) *ast.Node {
	r := reshaper{Language: l, log: &job.Log, tree: ast.NewBuilderLike(root, nil)}
	items := r.itemsOf(item{Node: root, children: root.Children()})
	r.addChildren(items, job.Schema.Top().Record)
	return r.tree.Root()
}

// itemsOf returns the items that block holds. Statements of merged blocks come in the file's order.
func (r *reshaper) itemsOf(block item) []item {
	if block.merged {
		slices.SortStableFunc(block.children, comparePositions)
	}

	var items []item
	indexOf := map[string]int{} // maps the folded keyword of an untagged block to its index in items
	for _, n := range block.children {
		if r.FoldCase && n.IsBlock() && n.Values().Empty() {
			// A block that is repeated with the same spelling stays separate,
			// unless its parent is itself the result of a merge.
			i, seen := indexOf[n.FoldedKeyword()]
			if seen && (block.merged || items[i].Keyword() != n.Keyword()) {
				items[i].children = append(items[i].children, n.Children()...)
				items[i].merged = true
				continue
			}
			indexOf[n.FoldedKeyword()] = len(items)
		}
		items = append(items, item{Node: n, children: n.Children()})
	}
	return items
}

// comparePositions orders two nodes by layer, and then by offset.
func comparePositions(a, b *ast.Node) int {
	if a.FromEarlierLayer(b) {
		return -1
	}
	if b.FromEarlierLayer(a) {
		return 1
	}

	_, startA, _ := a.Span().Bounds()
	_, startB, _ := b.Span().Bounds()
	return cmp.Compare(startA, startB)
}

// find returns record's entry for the keyword of n, and the name to give n in the reshaped tree.
// The entry is nil if record does not have the keyword.
func (r *reshaper) find(record *schema.Record, n *ast.Node) (*schema.Entry, string) {
	if entry := record.EntryFor(n); entry != nil || !r.FoldCase {
		return entry, n.Keyword()
	}
	for _, entry := range record.Entries {
		for _, name := range entry.Names {
			if strings.EqualFold(name, n.Keyword()) {
				return entry, name
			}
		}
	}
	return nil, ""
}

// addChildren adds items, which are the contents of a block that record describes.
func (r *reshaper) addChildren(items []item, record *schema.Record) {
	for _, it := range items {
		entry, name := r.find(record, it.Node)
		switch {
		case entry != nil:
			r.addUse(it, name, entry.Shape, nil)
		case record.Dynamic && it.IsBlock():
			r.addUntyped(it, it.Keyword(), nil, record)
		case it.isOperator() && record.Rest != nil && record.Rest.Shape.Inner().Form != schema.Raw:
			r.refuseUnordered(it)
		case record.Rest != nil && record.Rest.Shape.Form == schema.Dynamic && it.IsBlock():
			r.addUntyped(it, it.Keyword(), nil, record.Rest.Shape.Record)
		case it.merged:
			r.addBlock(it, it.Keyword(), nil, r.itemsOf(it), &schema.Record{})
		default:
			r.tree.CopyTree(it.Node)
		}
	}
}

// addUse adds it as one or more uses of the keyword name, for which the table wants shape. keys
// come before the item's own values.
func (r *reshaper) addUse(it item, name string, shape *schema.Shape, keys []key) {
	body := shape.Block()
	args := shape.Args()
	given := len(keys) + it.Values().Len()
	items := r.itemsOf(it)

	if fillsMap(shape, given) {
		if i := slices.IndexFunc(items, item.isOperator); i >= 0 {
			r.refuseUnordered(items[i])
			return
		}
	}

	if !it.IsBlock() {
		done := r.begin(it, name, keys)
		lacksBoolean := given == len(args)-1 && lastArgIs(args, schema.Bool)
		if r.BareTrue && lacksBoolean {
			r.tree.AddText(r.wordForTrue(), it.KeywordSpan())
		}
		done()
		return
	}

	lacksTag := given == 0 && len(args) > 0 && args[0].IsTag
	switch {
	case given < shape.Keys():
		// A map needs another key, which each child supplies: alias { co checkout; }
		for _, child := range items {
			r.addUse(child, name, shape, r.keysOf(it, keys, child))
		}
	case shape.Inner().Form == schema.Dynamic:
		r.addUntyped(it, name, keys, shape.Inner().Record)
	case body != nil && lacksTag:
		r.splitByTag(it, name, shape, items)
	case body != nil:
		r.addBlock(it, name, keys, items, body)
	case lastArgIs(args, schema.List) && !slices.ContainsFunc(items, item.isPlainBlock):
		r.addList(it, name, keys, items)
	default:
		// The table wants no block here. Keep it, for the decoder to reject.
		r.addBlock(it, name, keys, items, &schema.Record{})
	}
}

// lastArgIs reports whether the last of args has the given kind.
func lastArgIs(args []schema.Arg, kind schema.Kind) bool {
	return len(args) > 0 && args[len(args)-1].Type.Base().Kind == kind
}

// wordForTrue returns the value that is given to a bare keyword.
func (r *reshaper) wordForTrue() string {
	if len(r.True) > 0 {
		return r.True[0]
	}
	return ast.Grecs.True[0]
}

// keysOf returns the keys for a child of block: the outer keys, the block's tag and the child's keyword.
func (r *reshaper) keysOf(block item, outer []key, child item) []key {
	keys := slices.Clone(outer)
	for v := range block.Values().All {
		keys = append(keys, key{text: v.Text(), place: v.Span()})
	}
	return append(keys, key{text: child.FoldedKeyword(), place: child.KeywordSpan()})
}

// splitByTag adds a block that has no tag although the table wants a tag. An inner block whose
// keyword is quoted, or unknown to the table, supplies the tag: remote { origin { ... } } becomes
// remote origin { ... }. The other items stay together in a block with no tag.
func (r *reshaper) splitByTag(it item, name string, shape *schema.Shape, items []item) {
	var own, tagged []item
	for _, child := range items {
		if entry, _ := r.find(shape.Block(), child.Node); child.IsBlock() && (entry == nil || child.KeywordIsQuoted()) {
			tagged = append(tagged, child)
		} else {
			own = append(own, child)
		}
	}
	if own != nil || tagged == nil {
		r.addBlock(it, name, nil, own, shape.Block())
	}
	for _, child := range tagged {
		r.addUse(child, name, shape, r.keysOf(it, nil, child))
	}
}

// begin starts a copy of it with the keyword name, and with keys before its values. The caller
// may add more values, and must then call done.
func (r *reshaper) begin(it item, name string, keys []key) (done func()) {
	done = r.tree.Derive(it.Node, name)
	for _, k := range keys {
		r.tree.AddText(k.text, k.place)
	}
	r.tree.AddValues(it.Values())
	return done
}

// addBlock adds it as a block that holds items, which are reshaped for record.
func (r *reshaper) addBlock(it item, name string, keys []key, items []item, record *schema.Record) {
	done := r.begin(it, name, keys)
	done()

	r.tree.Open()
	r.addChildren(items, record)
	r.tree.Close()
}

// isOperator reports whether an item negates or groups others, as in BIND's address lists.
// The order of its block then matters.
func (it item) isOperator() bool {
	return !it.KeywordIsQuoted() && (it.Keyword() == "!" || it.Keyword() == "{}")
}

// isPlainBlock reports whether an item is a block other than a negation or a group.
func (it item) isPlainBlock() bool { return it.IsBlock() && !it.isOperator() }

// fillsMap reports whether the keywords within a block become the keys of a map. given is the
// number of leading values that the block already has.
func fillsMap(shape *schema.Shape, given int) bool {
	if given < shape.Keys() {
		return true
	}
	inner := shape.Inner()
	return given == shape.Keys() && inner.Form == schema.Dynamic && inner.Go.Kind() == reflect.Map
}

// refuseUnordered reports that the list which holds operator cannot be loaded into a map.
func (r *reshaper) refuseUnordered(operator item) {
	r.log.Errorf(operator.KeywordSpan(), code.WrongForm, "load it into a slice",
		"this list has a negation or a nested list, so its order matters, and a map cannot keep that")
}

// addUntyped adds a block whose destination has the type any. If the order of its items matters,
// the block becomes a list.
func (r *reshaper) addUntyped(it item, name string, keys []key, record *schema.Record) {
	if items := r.itemsOf(it); slices.ContainsFunc(items, item.isOperator) {
		r.addList(it, name, keys, items)
	} else {
		r.addBlock(it, name, keys, items, record)
	}
}

// addList adds the block it as a statement whose last value is the list of items.
func (r *reshaper) addList(it item, name string, keys []key, items []item) {
	done := r.begin(it, name, keys)
	_, start, end := it.Span().Bounds()
	r.addItems(items, start, end)
	done()
}

// addItems adds items as a list, which is placed from the offset start up to end.
func (r *reshaper) addItems(items []item, start, end int) {
	r.tree.OpenList(ast.Bare(start, start))
	for _, child := range items {
		words := []string{child.Keyword()}
		for v := range child.Values().All {
			words = append(words, cmp.Or(v.Text(), tree.Value(v).String()))
		}
		text := strings.Join(words, " ")

		switch {
		case !child.IsBlock(): // key k; becomes "key k"
			r.tree.AddText(text, child.Span())
		case text == "{}": // { a; b; } becomes (a, b)
			r.addItems(r.itemsOf(child), start, end)
		default: // ! { a; b; } becomes ("!", (a, b))
			r.tree.OpenList(ast.Bare(start, start))
			r.tree.AddText(text, child.KeywordSpan())
			r.addItems(r.itemsOf(child), start, end)
			r.tree.CloseList(ast.Bare(end, end))
		}
	}
	r.tree.CloseList(ast.Bare(end, end))
}
