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

// reshaper rewrites a tree into the form that a keyword table expects, so that the decoder needs no
// knowledge of the language. It copies what it cannot rewrite, for the decoder to reject.
type reshaper struct {
	Language
	log  *report.Log
	tree *ast.Builder
}

// An item is a statement or a block, with the children of every block that is the same but for case.
type item struct {
	*ast.Node
	children []*ast.Node
	merged   bool
}

// A key is a keyword or a tag that will become a leading value of a statement.
type key struct {
	text  string
	place source.Span
}

func (l Language) reshape(job *engine.Job, root *ast.Node) *ast.Node {
	f := reshaper{l, &job.Log, ast.NewBuilderLike(root, nil)}
	f.block(f.itemsOf(item{Node: root, children: root.Children()}), job.Schema.Top().Record)
	return f.tree.Root()
}

// itemsOf returns what a block holds. Statements of merged blocks come in the file's order.
func (f *reshaper) itemsOf(block item) (items []item) {
	first := map[string]int{}
	if block.merged {
		slices.SortStableFunc(block.children, func(a, b *ast.Node) int {
			_, x, _ := a.Span().Bounds()
			_, y, _ := b.Span().Bounds()
			switch {
			case a.FromEarlierLayer(b):
				return -1
			case b.FromEarlierLayer(a):
				return 1
			}
			return cmp.Compare(x, y)
		})
	}
	for _, n := range block.children {
		if f.FoldCase && n.IsBlock() && n.Values().Empty() {
			i, seen := first[n.FoldedKeyword()]
			if seen && (block.merged || items[i].Keyword() != n.Keyword()) {
				items[i].children, items[i].merged = append(items[i].children, n.Children()...), true
				continue
			}
			first[n.FoldedKeyword()] = len(items)
		}
		items = append(items, item{Node: n, children: n.Children()})
	}
	return items
}

func (f *reshaper) find(record *schema.Record, n *ast.Node) (*schema.Entry, string) {
	if entry := record.EntryFor(n); entry != nil || !f.FoldCase {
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

func (f *reshaper) block(items []item, record *schema.Record) {
	for _, it := range items {
		entry, name := f.find(record, it.Node)
		switch {
		case entry != nil:
			f.use(it, name, entry.Shape, nil)
		case record.Dynamic && it.IsBlock():
			f.untyped(it, it.Keyword(), nil, record)
		case it.isOperator() && record.Rest != nil && record.Rest.Shape.Inner().Form != schema.Raw:
			f.refuseUnordered(it)
		case record.Rest != nil && record.Rest.Shape.Form == schema.Dynamic && it.IsBlock():
			f.untyped(it, it.Keyword(), nil, record.Rest.Shape.Record)
		case it.merged:
			f.body(it, it.Keyword(), nil, f.itemsOf(it), &schema.Record{})
		default:
			f.tree.CopyTree(it.Node)
		}
	}
}

// use adds an item as one or more uses of the keyword name. keys come before its values.
func (f *reshaper) use(it item, name string, shape *schema.Shape, keys []key) {
	inner, args, given := shape.Block(), shape.Args(), len(keys)+it.Values().Len()
	lastIs := func(kind schema.Kind) bool { return len(args) > 0 && args[len(args)-1].Type.Base().Kind == kind }
	switch items := f.itemsOf(it); {
	case fillsMap(shape, given) && slices.ContainsFunc(items, item.isOperator):
		f.refuseUnordered(items[slices.IndexFunc(items, item.isOperator)])
	case shape.Inner().Form == schema.Dynamic && given >= shape.Keys() && it.IsBlock():
		f.untyped(it, name, keys, shape.Inner().Record)
	case !it.IsBlock():
		done := f.begin(it, name, keys)
		if f.BareTrue && given == len(args)-1 && lastIs(schema.Bool) {
			f.tree.AddText(slices.Concat(f.True, ast.Grecs.True)[0], it.KeywordSpan())
		}
		done()
	case given < shape.Keys():
		for _, child := range items {
			f.use(child, name, shape, f.keysOf(it, keys, child))
		}
	case inner != nil && given == 0 && len(args) > 0 && args[0].IsTag:
		f.splitByTag(it, name, shape, items)
	case inner != nil:
		f.body(it, name, keys, items, inner)
	case lastIs(schema.List) && !slices.ContainsFunc(items, item.isPlainBlock):
		f.list(it, name, keys, items)
	default:
		f.body(it, name, keys, items, &schema.Record{})
	}
}

func (f *reshaper) keysOf(block item, outer []key, child item) []key {
	keys := slices.Clone(outer)
	for v := range block.Values().All {
		keys = append(keys, key{v.Text(), v.Span()})
	}
	return append(keys, key{child.FoldedKeyword(), child.KeywordSpan()})
}

// splitByTag takes each block within that the table does not know for a tagged use.
func (f *reshaper) splitByTag(it item, name string, shape *schema.Shape, items []item) {
	var own, tagged []item
	for _, child := range items {
		if entry, _ := f.find(shape.Block(), child.Node); child.IsBlock() && (entry == nil || child.KeywordIsQuoted()) {
			tagged = append(tagged, child)
		} else {
			own = append(own, child)
		}
	}
	if own != nil || tagged == nil {
		f.body(it, name, nil, own, shape.Block())
	}
	for _, child := range tagged {
		f.use(child, name, shape, f.keysOf(it, nil, child))
	}
}

func (f *reshaper) begin(it item, name string, keys []key) (done func()) {
	done = f.tree.Derive(it.Node, name)
	for _, k := range keys {
		f.tree.AddText(k.text, k.place)
	}
	f.tree.AddValues(it.Values())
	return done
}

func (f *reshaper) body(it item, name string, keys []key, items []item, record *schema.Record) {
	f.begin(it, name, keys)()
	f.tree.Open()
	f.block(items, record)
	f.tree.Close()
}

// isOperator reports whether an item negates or groups others, as in BIND's address lists.
// The order of its block then matters.
func (it item) isOperator() bool {
	return !it.KeywordIsQuoted() && (it.Keyword() == "!" || it.Keyword() == "{}")
}

func (it item) isPlainBlock() bool { return it.IsBlock() && !it.isOperator() }

// fillsMap reports whether the keywords within a block become the keys of a map, after given leading values.
func fillsMap(shape *schema.Shape, given int) bool {
	inner := shape.Inner()
	return given < shape.Keys() ||
		(given == shape.Keys() && inner.Form == schema.Dynamic && inner.Go.Kind() == reflect.Map)
}

func (f *reshaper) refuseUnordered(operator item) {
	f.log.Errorf(operator.KeywordSpan(), code.WrongForm, "load it into a slice",
		"this list has a negation or a nested list, so its order matters, and a map cannot keep that")
}

// untyped adds a block whose destination is any. If its order matters, that becomes a list.
func (f *reshaper) untyped(it item, name string, keys []key, record *schema.Record) {
	if items := f.itemsOf(it); slices.ContainsFunc(items, item.isOperator) {
		f.list(it, name, keys, items)
	} else {
		f.body(it, name, keys, items, record)
	}
}

// list makes a block a statement, with a list of what it holds.
func (f *reshaper) list(it item, name string, keys []key, items []item) {
	defer f.begin(it, name, keys)()
	_, start, end := it.Span().Bounds()
	f.addItems(items, start, end)
}

// addItems adds a list with one item for each statement: its words, joined by blanks. A group
// is a list, and any other block is the list of its words and that group.
func (f *reshaper) addItems(items []item, start, end int) {
	f.tree.OpenList(ast.Bare(start, start))
	for _, child := range items {
		words := []string{child.Keyword()}
		for v := range child.Values().All {
			words = append(words, cmp.Or(v.Text(), tree.Value(v).String()))
		}
		switch text := strings.Join(words, " "); {
		case !child.IsBlock():
			f.tree.AddText(text, child.Span())
		case text == "{}":
			f.addItems(f.itemsOf(child), start, end)
		default:
			f.tree.OpenList(ast.Bare(start, start))
			f.tree.AddText(text, child.KeywordSpan())
			f.addItems(f.itemsOf(child), start, end)
			f.tree.CloseList(ast.Bare(end, end))
		}
	}
	f.tree.CloseList(ast.Bare(end, end))
}
