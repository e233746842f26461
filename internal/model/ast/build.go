package ast

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/grecs-go/grecs/internal/text/source"
)

// The sizes of a Builder's allocations, which start small for the sake of small trees.
const (
	smallestSlab   = 8             // nodes
	largestSlab    = 1 << slabBits // nodes
	fewValues      = 16            // the least room that is added for cells
	fewStrings     = 4             // the least room that is added for stored strings
	bytesPerString = 128           // a guess at how often a string has escapes
	arenaChunk     = 64 << 10      // the usual limit on the bytes that StoreBytes allocates at once
)

// A Budget limits the size of a tree. It is asked in batches, so that limits and
// cancellation cost nothing for each node.
type Budget interface {
	// Grant returns how many more statements and values a tree may have, when it has the number used.
	// at is the position of the latest statement.
	Grant(used int, at source.Span) int
}

// A Builder makes a tree in reading order. For "server web { port 80; }" the calls are Begin and Add for
// the keyword and the tag, Open, Begin and Add for the statement, and Close.
//
// Most methods act on the last node, which is the latest child of the open block.
type Builder struct {
	nodes  *store
	parent ref     // the open block
	last   ref     // its latest child, or 0
	doc    *doc    // the doc of the nodes that Begin makes
	lists  []int32 // the index of the head of each open list, outermost first

	// A doc belongs to one tree. These fields map the docs of other trees to docs of this tree.
	copies  map[*doc]*doc // for Copy
	derived map[*doc]*doc // for Derive
	layer   int           // if not 0, the layer that copied nodes are given

	free, slabEnd ref             // the range of unused nodes in the last slab
	slabSize      int             // the size of the next slab
	arena         strings.Builder // the current chunk of memory for StoreBytes

	budget  Budget // nil if there is no limit
	granted int    // the statements and values that budget has allowed so far
	left    int    // how many of them are unused
}

// root is the ref of every tree's root, which is alone in the first slab.
const root ref = 1

// NewBuilder starts a tree whose positions are in text. budget may be nil.
func NewBuilder(text *source.Text, spelling *Spelling, budget Budget) *Builder {
	b := new(Builder)
	b.Reset(text, spelling, budget)
	return b
}

// Reset is NewBuilder for a Builder that already exists.
func (b *Builder) Reset(text *source.Text, spelling *Spelling, budget Budget) {
	b.start(doc{text: text, data: text.String(), spelling: spelling}, budget)
}

// NewBuilderLike starts a tree to be filled by Copy. Its root has the position of like, and is layered
// or damaged if like is. Both like and budget may be nil.
func NewBuilderLike(like *Node, budget Budget) *Builder {
	b := new(Builder)
	if like == nil || like.doc == nil {
		b.start(doc{spelling: Grecs}, budget)
		return b
	}

	b.start(doc{text: like.doc.text, data: like.doc.data, spelling: like.doc.spelling}, budget)
	b.doc.layered = like.doc.layered
	b.Root().last |= like.last & damagedFlag
	return b
}

// start makes b an empty tree whose first doc is d.
func (b *Builder) start(d doc, budget Budget) {
	// The parts that every tree has share one allocation, which matters for small trees.
	first := &struct {
		doc     doc
		nodes   store
		slabs   [2][]Node
		root    [1]Node
		strings [fewStrings]string
	}{doc: d}
	first.root[0] = Node{doc: &first.doc, last: blockFlag}
	first.nodes.slabs = append(first.slabs[:0], first.root[:])
	first.doc.nodes = &first.nodes
	first.doc.strings = first.strings[:0]

	*b = Builder{nodes: &first.nodes, parent: root, doc: &first.doc, budget: budget, slabSize: smallestSlab}
}

// Expect makes room for about the given numbers of statements and values.
func (b *Builder) Expect(statements, values int) {
	b.slabSize = max(smallestSlab, min(statements, largestSlab))
	b.doc.cells = slices.Grow(b.doc.cells, values)
}

// Within calls body. The offsets of the nodes that body builds refer to text, and not to the builder's own.
func (b *Builder) Within(text *source.Text, body func()) {
	outer := b.doc
	b.doc = &doc{nodes: b.nodes, text: text, data: text.String(), spelling: outer.spelling}
	body()
	b.doc = outer
}

// Root returns the tree.
func (b *Builder) Root() *Node { return b.nodes.node(root) }

// Last returns the node most recently begun, copied or closed; nil if a block has just opened.
func (b *Builder) Last() *Node { return b.Root().follow(b.last) }

// Begin starts a statement in the open block.
func (b *Builder) Begin(keyword Cell) {
	n := b.link()
	d := b.doc

	// A bare keyword needs no cell, since the node's offsets give its text.
	if keyword.kind() != bare {
		d.cells = append(d.cells, keyword)
		n.last = namedFlag
	}

	n.doc = d
	n.start = keyword.Start
	n.keyEnd = keyword.End
	n.end = keyword.End
	n.first = int32(len(d.cells))
	n.last |= uint32(len(d.cells))
	b.charge()
}

// Copy adds a node like n, without its children. The copy shares the cells of n, so the tree of n must
// not grow while the builder's tree is built.
func (b *Builder) Copy(n *Node) {
	fresh := b.link()
	*fresh = *n
	fresh.doc = b.adopt(n.doc)
	fresh.parent = b.parent
	fresh.child, fresh.next = 0, 0
	b.charge()
}

// adopt returns this tree's copy of a doc of another tree, and makes the copy on first use.
func (b *Builder) adopt(other *doc) *doc {
	if own := b.copies[other]; own != nil {
		return own
	}
	if b.copies == nil {
		b.copies = map[*doc]*doc{}
	}

	own := *other
	own.nodes = b.nodes
	own.layer = cmp.Or(b.layer, own.layer)
	b.copies[other] = &own
	return &own
}

// CopyTree adds a node like n with copies of all that it holds.
func (b *Builder) CopyTree(n *Node) {
	b.Copy(n)
	if n.IsBlock() {
		b.Open()
		for child := n.Child(); child != nil; child = child.Next() {
			b.CopyTree(child)
		}
		b.Close()
	}
}

// link takes an unused node, makes it the last child of the open block, and returns it.
func (b *Builder) link() *Node {
	// When a slab is full, start another of twice the size.
	if b.free == b.slabEnd {
		b.free = ref(len(b.nodes.slabs))<<slabBits + 1
		b.slabEnd = b.free + ref(b.slabSize)
		b.nodes.slabs = append(b.nodes.slabs, make([]Node, b.slabSize))
		b.slabSize = min(2*b.slabSize, largestSlab)
	}

	if b.last == 0 {
		b.nodes.node(b.parent).child = b.free
	} else {
		b.nodes.node(b.last).next = b.free
	}
	b.last = b.free
	b.free++

	n := b.nodes.node(b.last)
	n.parent = b.parent
	return n
}

// charge counts one statement or value against the budget. The rare case is in renew, so that charge
// can be inlined.
func (b *Builder) charge() {
	b.left--
	if b.left < 0 {
		b.renew()
	}
}

// renew asks the budget for the next batch, and charges the item that did not fit to it.
func (b *Builder) renew() {
	if b.budget == nil {
		b.left = math.MaxInt
		return
	}
	more := b.budget.Grant(b.granted, b.Last().KeywordSpan())
	b.granted += more
	b.left = more - 1
}

// Add gives the last statement, or its open list, one more value.
func (b *Builder) Add(value Cell) {
	d := b.doc
	n := b.nodes.node(b.last)

	// Double the room, which append would not do for a large slice.
	if len(d.cells) == cap(d.cells) {
		d.cells = slices.Grow(d.cells, len(d.cells)+fewValues)
	}
	d.cells = append(d.cells, value)

	n.last++
	n.end = max(n.end, value.End)
	b.charge()
}

// OpenList starts a list at the given bracket.
func (b *Builder) OpenList(bracket Cell) {
	b.lists = append(b.lists, int32(len(b.doc.cells)))
	b.Add(Cell{Start: bracket.Start, End: bracket.End, info: uint32(list)})
}

// CloseList ends the innermost list at the given bracket.
func (b *Builder) CloseList(bracket Cell) {
	at := b.lists[len(b.lists)-1]
	b.lists = b.lists[:len(b.lists)-1]

	head := &b.doc.cells[at]
	head.End = bracket.End
	head.info = info(list, len(b.doc.cells)-int(at)-1)
	b.Extend(bracket)
}

// Extend makes the last statement reach to the end of token.
func (b *Builder) Extend(token Cell) {
	n := b.nodes.node(b.last)
	n.end = max(n.end, token.End)
}

// Open makes the last statement a block, and its values the tag.
func (b *Builder) Open() {
	b.nodes.node(b.last).last |= blockFlag
	b.parent = b.last
	b.last = 0
}

// Close ends the open block, which becomes the last node.
func (b *Builder) Close() {
	b.last = b.parent
	b.parent = b.nodes.node(b.last).parent
}

// CloseAsStatement makes the block that was just closed a simple statement, if it holds nothing.
func (b *Builder) CloseAsStatement() {
	if n := b.nodes.node(b.last); n.child == 0 {
		n.last &^= blockFlag
	}
}

// AbandonLists ends every open list, after a mistake.
func (b *Builder) AbandonLists() {
	for len(b.lists) > 0 {
		b.CloseList(Cell{End: b.Last().end})
	}
}

// Text returns the text of a string that was made for this tree.
func (b *Builder) Text(value Cell) string { return b.doc.textOf(value) }

// Store returns a string value whose text differs from the source between start and end.
func (b *Builder) Store(text string, start, end int, isQuoted bool) Cell {
	kind := storedBare
	if isQuoted {
		kind = storedQuoted
	}
	d := b.doc
	cell := Cell{Start: int32(start), End: int32(end), info: info(kind, len(d.strings))}

	// Double the room, or go straight to what a text of this size is likely to need.
	if len(d.strings) == cap(d.strings) {
		likely := min(len(d.data)/bytesPerString, largestSlab)
		d.strings = slices.Grow(d.strings, max(len(d.strings), likely, fewStrings))
	}
	d.strings = append(d.strings, text)
	return cell
}

// StoreBytes is Store for a quoted string decoded into a buffer that the caller
// will use again. The copies share a few large allocations.
func (b *Builder) StoreBytes(text []byte, start, end int) Cell {
	// Start a new chunk, and do not grow the old chunk, which would copy the strings that it holds.
	if b.arena.Cap()-b.arena.Len() < len(text) {
		b.arena = strings.Builder{}
		b.arena.Grow(max(len(text), min(len(b.doc.data)/4, arenaChunk)))
	}

	from := b.arena.Len()
	b.arena.Write(text)
	return b.Store(b.arena.String()[from:], start, end, true)
}

// Resolve replaces the text of each string that contains mark by what resolve returns for that text.
// The string then counts as quoted.
func (b *Builder) Resolve(mark string, resolve func(string) string) {
	for i, cell := range b.doc.cells {
		if text := b.doc.textOf(cell); strings.Contains(text, mark) {
			b.doc.cells[i] = b.Store(resolve(text), int(cell.Start), int(cell.End), true)
		}
	}
}

// A Place is an insertion point: a block and its last child.
type Place struct{ parent, last ref }

// Place returns where the next statement would go.
func (b *Builder) Place() Place { return Place{parent: b.parent, last: b.last} }

// Resume makes the next statement go to place, which must still be the end of its block.
func (b *Builder) Resume(place Place) { b.parent, b.last = place.parent, place.last }

// ResumeValues lets a block that has been closed take more values for its tag.
func (b *Builder) ResumeValues() {
	d := b.doc
	n := b.nodes.node(b.last)

	// Values are added at the end of the cells, and the block's contents have come after its tag.
	// So copy the tag to the end, with the keyword if that is a cell.
	values := n.Values()
	if n.last&namedFlag != 0 {
		d.cells = append(d.cells, d.cells[n.first-1])
	}
	n.first = int32(len(d.cells))
	d.cells = append(d.cells, d.cells[values.at:values.stop]...)
	n.last = n.last&flags | uint32(len(d.cells))
}

// Damage marks the last statement, if there is one, as containing a syntax error.
func (b *Builder) Damage() {
	if b.last != 0 {
		b.nodes.node(b.last).last |= damagedFlag
	}
}

// Derive adds a node with the given keyword and no values, at the position of n. Until done is called,
// offsets refer to the text of n.
func (b *Builder) Derive(n *Node, keyword string) (done func()) {
	outer := b.doc
	if b.derived == nil {
		b.derived = map[*doc]*doc{}
	}
	if b.derived[n.doc] == nil {
		b.derived[n.doc] = &doc{
			nodes: b.nodes, text: n.doc.text, data: n.doc.data, spelling: n.doc.spelling, layer: n.doc.layer,
		}
	}
	b.doc = b.derived[n.doc]

	b.Begin(b.Store(keyword, int(n.start), int(n.keyEnd), false))
	b.Extend(Cell{End: n.end})
	b.nodes.node(b.last).last |= n.last & damagedFlag
	return func() { b.doc = outer }
}

// AddText adds a string to the last statement. Its position is place if that is in the builder's text,
// and otherwise the position of the keyword.
func (b *Builder) AddText(text string, place source.Span) {
	in, start, end := place.Bounds()
	if in != b.doc.text {
		start, end = int(b.Last().start), int(b.Last().keyEnd)
	}
	b.Add(b.Store(text, start, end, true))
}

// AddValues adds copies of values to the last statement. They must come from the builder's text.
func (b *Builder) AddValues(values Values) {
	for ; values.at < values.stop; values.at++ {
		cell := values.doc.cells[values.at]

		// The number of a stored string is an index into its own doc, so store the string again.
		if kind := cell.kind(); kind == storedBare || kind == storedQuoted {
			cell = b.Store(values.doc.textOf(cell), int(cell.Start), int(cell.End), kind == storedQuoted)
		}
		b.Add(cell)
	}
}
