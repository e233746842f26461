package ast

import (
	"slices"
	"strings"

	"github.com/grecs-go/grecs/internal/source"
)

const (
	smallestSlab = 8
	largestSlab  = 1024
	arenaChunk   = 64 << 10
)

// A Grant lets a Builder make some more statements and values, and says how
// many. It is how limits and cancellation are checked without a cost per node.
type Grant func(at source.Span) int

// A Builder makes a tree in reading order.
type Builder struct {
	root   *Node
	parent *Node // the open block
	last   *Node // its latest child
	doc    *doc
	lists  []int32 // the open lists

	slab     []Node
	slabSize int
	arena    strings.Builder
	grant    Grant
	left     int
}

// NewBuilder starts a tree whose nodes stand in text. grant may be nil.
func NewBuilder(text *source.Text, spelling Spelling, grant Grant) *Builder {
	d := &doc{text: text, data: text.String(), spelling: spelling}
	return rooted(d, grant)
}

// NewBuilderLike starts a tree to be filled by Copy. Its root is named as like's is.
func NewBuilderLike(like *Node, grant Grant) *Builder {
	if like == nil {
		return rooted(nil, grant)
	}
	return rooted(like.doc, grant)
}

func rooted(d *doc, grant Grant) *Builder {
	root := &Node{doc: d, block: true, root: true}
	return &Builder{root: root, parent: root, doc: d, grant: grant, slabSize: smallestSlab}
}

// Expect makes room for about that many statements and values.
func (b *Builder) Expect(statements, values int) {
	b.slabSize = max(smallestSlab, min(statements, largestSlab))
	b.doc.cells = slices.Grow(b.doc.cells, values)
}

// Within makes the nodes that body builds stand in another text.
func (b *Builder) Within(text *source.Text, body func()) {
	outer := b.doc
	b.doc = &doc{text: text, data: text.String(), spelling: outer.spelling}
	body()
	b.doc = outer
}

// Root returns the tree.
func (b *Builder) Root() *Node { return b.root }

// Last returns the node most recently begun, copied or closed.
func (b *Builder) Last() *Node { return b.last }

// Begin starts a statement in the open block.
func (b *Builder) Begin(keyword Cell) {
	n := b.link()
	n.doc = b.doc
	n.start, n.keyEnd, n.end = keyword.Start, keyword.End, keyword.End
	n.first = int32(len(b.doc.cells))
	n.last = n.first
	if keyword.kind == storedBare || keyword.kind == storedQuoted {
		n.name = keyword.ref + 1
	}
	b.charge()
}

// Copy adds a node like n, from any tree, without its children.
func (b *Builder) Copy(n *Node) {
	fresh := b.link()
	*fresh = *n
	fresh.parent, fresh.child, fresh.next = b.parent, nil, nil
	b.charge()
}

// CopyTree adds a node like n with copies of all that it holds.
func (b *Builder) CopyTree(n *Node) {
	b.Copy(n)
	if n.block {
		b.Open()
		for child := n.child; child != nil; child = child.next {
			b.CopyTree(child)
		}
		b.Close()
	}
}

func (b *Builder) link() *Node {
	if len(b.slab) == 0 {
		b.slab = make([]Node, b.slabSize)
		b.slabSize = min(2*b.slabSize, largestSlab)
	}
	n := &b.slab[0]
	b.slab = b.slab[1:]
	n.parent = b.parent
	if b.last == nil {
		b.parent.child = n
	} else {
		b.last.next = n
	}
	b.last = n
	return n
}

func (b *Builder) charge() {
	if b.left--; b.left < 0 && b.grant != nil {
		b.left = b.grant(b.last.KeywordSpan()) - 1
	}
}

// Add gives the latest statement, or its open list, one more value.
func (b *Builder) Add(value Cell) {
	d, n := b.doc, b.last
	if len(d.cells) == cap(d.cells) {
		d.cells = slices.Grow(d.cells, len(d.cells)+1)
	}
	d.cells = append(d.cells, value)
	n.last++
	n.end = max(n.end, value.End)
	b.charge()
}

// OpenList starts a list at the given bracket.
func (b *Builder) OpenList(bracket Cell) {
	b.lists = append(b.lists, int32(len(b.doc.cells)))
	b.Add(Cell{Start: bracket.Start, End: bracket.End, kind: list})
}

// CloseList ends the innermost list at the given bracket.
func (b *Builder) CloseList(bracket Cell) {
	at := b.lists[len(b.lists)-1]
	b.lists = b.lists[:len(b.lists)-1]
	head := &b.doc.cells[at]
	head.End, head.ref = bracket.End, int32(len(b.doc.cells))-at-1
	b.Extend(bracket)
}

// Extend makes the latest statement reach to the end of token.
func (b *Builder) Extend(token Cell) { b.last.end = max(b.last.end, token.End) }

// Open makes the latest statement a block, and its values the tag.
func (b *Builder) Open() {
	b.last.block = true
	b.parent, b.last = b.last, nil
}

// Close ends the open block.
func (b *Builder) Close() { b.parent, b.last = b.parent.parent, b.parent }

// Abandon forgets every open block and list, after an error has made the tree
// worthless.
func (b *Builder) Abandon() { b.parent, b.last, b.lists = b.root, nil, b.lists[:0] }

// Text returns the text of a string that was made for this tree.
func (b *Builder) Text(value Cell) string { return b.doc.textOf(value) }

// Store returns a string whose text is not what stands from start up to end.
func (b *Builder) Store(text string, start, end int, isQuoted bool) Cell {
	cell := Cell{Start: int32(start), End: int32(end), ref: int32(len(b.doc.strings)), kind: storedBare}
	if isQuoted {
		cell.kind = storedQuoted
	}
	b.doc.strings = append(b.doc.strings, text)
	return cell
}

// StoreBytes is Store for a quoted string decoded into a buffer that the caller
// will use again. The copies share a few large allocations.
func (b *Builder) StoreBytes(text []byte, start, end int) Cell {
	if b.arena.Cap()-b.arena.Len() < len(text) {
		b.arena = strings.Builder{}
		b.arena.Grow(max(len(text), min(len(b.doc.data)/4, arenaChunk)))
	}
	from := b.arena.Len()
	b.arena.Write(text)
	return b.Store(b.arena.String()[from:], start, end, true)
}
