// Package ast is the memory layout of a tree, which package tree wraps.
//
// Garbage collection is a large part of a parse's time, and grows with the bytes and pointers allocated.
// So nodes are allocated in arrays called slabs, and refer to each other by number. Values are not
// strings but cells, which hold offsets into the source text. The statement
//
//	allow "a b" (x, y);
//
// is one [Node], which has the offsets of its keyword and a range of four cells:
//
//	quoted "a b" | list of 2 cells | bare x | bare y
//
// The cells of all the nodes that come from one text are in one array, in a doc. The doc also holds the
// strings that are not a plain slice of the text, such as a string with escapes. [Value] and [Values]
// are small views of that array.
//
// A [Builder] makes a tree in reading order. To change a tree, build another from copies of its nodes.
package ast

import "github.com/grecs-go/grecs/internal/text/source"

// A store holds the nodes of one tree, and what the whole tree has in common.
type store struct {
	slabs    [][]Node // a slab never moves, so a *Node stays valid while the tree grows
	load     Load     // nil unless a load is checking the tree right now
	reshaper Reshaper // nil unless the tree must be reshaped before it is decoded
}

// A ref names a node within a store. Less one, its high bits are the index of the slab and its low
// bits are the index within the slab. The zero ref is no node.
type ref uint32

// slabBits is the number of low bits in a ref.
const slabBits = 10

// node returns the node that r names. r must not be zero.
func (s *store) node(r ref) *Node { return &s.slabs[(r-1)>>slabBits][(r-1)&(1<<slabBits-1)] }

// A doc holds what is shared by the nodes of one tree that were parsed from one text.
type doc struct {
	nodes    *store
	text     *source.Text
	data     string   // the contents of text
	cells    []Cell   // the values of all the nodes
	strings  []string // the text of the values that do not stand in data as they are
	spelling *Spelling
	layer    int  // counted from 1 in a tree that Layer made, and otherwise 0
	override bool // the nodes come from no file, and may have been put into several blocks

	// The remaining fields are facts about a single node. They are rare, so they are kept here, to keep
	// every Node small. See Builder.ownDoc.
	layered   bool         // the root holds layers that have not been merged
	scoped    bool         // the node applies to one program, of several that share its file
	continued bool         // the node adds to the block before it
	standsFor *source.File // the file that is the node's body, if no text has the node itself
}

// A Cell is one string, or the head of a list whose items are the cells after it.
type Cell struct {
	Start, End int32  // offsets into the text, quotes and parentheses included
	info       uint32 // the kind in the low bits, and the number in the others
}

// kindBits is the number of bits in Cell.info that hold the kind.
const kindBits = 3

// MaxNodes is the number of statements and values that a tree can hold.
const MaxNodes = 1 << 28

// kind says where the cell's text is, or that the cell is a list.
func (c Cell) kind() cellKind { return cellKind(c.info & (1<<kindBits - 1)) }

// number is an index into doc.strings for a stored string. For a list, it counts the cells that follow
// and belong to it, at any depth.
func (c Cell) number() int32 { return int32(c.info >> kindBits) }

// info packs a kind and a number for Cell.info.
func info(kind cellKind, number int) uint32 { return uint32(number)<<kindBits | uint32(kind) }

// A cellKind says how a Cell is to be read.
type cellKind uint32

const (
	bare         cellKind = iota // the text is data[Start:End]
	quoted                       // the text is data[Start+1:End-1]
	storedBare                   // the text is strings[number]
	storedQuoted                 // the text is strings[number], and counts as quoted
	list                         // the items are in the next number cells
)

// Bare returns the string that stands in the source from start up to end.
func Bare(start, end int) Cell { return Cell{Start: int32(start), End: int32(end)} }

// Quoted returns the string between the quotes at start and end-1.
func Quoted(start, end int) Cell {
	return Cell{Start: int32(start), End: int32(end), info: uint32(quoted)}
}

// A Node is a statement, a block or a root.
type Node struct {
	doc                 *doc
	parent, child, next ref    // child is the first child, and next is the next sibling
	start, keyEnd, end  int32  // the offsets of the keyword's start, the keyword's end and the node's end
	first               int32  // the index of the first cell of its values
	last                uint32 // the index after the last cell, with the flags in the high bits
}

// The flags of a node, which share Node.last with an index to keep the node small.
const (
	blockFlag   = 1 << 31
	namedFlag   = 1 << 30 // the keyword is not a slice of the text, but the cell before first
	damagedFlag = 1 << 29
	flags       = blockFlag | namedFlag | damagedFlag
)

// follow returns the node that r names in the tree of n, or nil if r is zero.
func (n *Node) follow(r ref) *Node {
	if r == 0 {
		return nil
	}
	return n.doc.nodes.node(r)
}

// Parent returns the enclosing block or root, or nil for a root.
func (n *Node) Parent() *Node { return n.follow(n.parent) }

// Child returns the first child, or nil.
func (n *Node) Child() *Node { return n.follow(n.child) }

// Next returns the next sibling, or nil.
func (n *Node) Next() *Node { return n.follow(n.next) }

// IsBlock reports whether n is a block or a root.
func (n *Node) IsBlock() bool { return n.last&blockFlag != 0 }

// IsDamaged reports whether n contains a syntax error, so that it should not be checked further. In the
// result of DropDamaged, it marks a block that has lost a statement.
func (n *Node) IsDamaged() bool { return n.last&damagedFlag != 0 }

// KeywordIsQuoted reports whether the keyword was written as a string.
func (n *Node) KeywordIsQuoted() bool {
	return n.last&namedFlag != 0 && Value{doc: n.doc, at: n.first - 1}.IsQuoted()
}

// IsRoot reports whether n is a root.
func (n *Node) IsRoot() bool { return n.parent == 0 && n.IsBlock() }

// Keyword returns the keyword; a root has none.
func (n *Node) Keyword() string {
	switch {
	case n.doc == nil:
		return ""
	case n.last&namedFlag != 0:
		return n.doc.textOf(n.doc.cells[n.first-1])
	}
	return n.doc.data[n.start:n.keyEnd]
}

// Span returns the position of n, from the keyword to the last value or the closing brace.
func (n *Node) Span() source.Span { return n.spanTo(n.end) }

// KeywordSpan returns the position of the keyword.
func (n *Node) KeywordSpan() source.Span { return n.spanTo(n.keyEnd) }

// spanTo returns the position from the start of n up to the offset end. For a root it is the whole file.
func (n *Node) spanTo(end int32) source.Span {
	switch {
	case n.doc == nil || n.doc.text == nil:
		return source.Span{}
	case n.IsRoot():
		return n.doc.text.Whole()
	}
	return n.doc.text.Span(int(n.start), int(end))
}

// Values returns a statement's values or a block's tag.
func (n *Node) Values() Values {
	return Values{doc: n.doc, at: n.first, stop: int32(n.last &^ flags)}
}

// Values is a sequence of values, consumed from the front with First and Rest.
type Values struct {
	doc      *doc
	at, stop int32 // the values are in doc.cells[at:stop]
}

// Empty reports whether no value is left.
func (v Values) Empty() bool { return v.at == v.stop }

// First returns the first value of a sequence that is not empty.
func (v Values) First() Value { return Value{doc: v.doc, at: v.at} }

// Rest returns all but the first value of a sequence that is not empty.
func (v Values) Rest() Values {
	if cell := v.doc.cells[v.at]; cell.kind() == list {
		v.at += cell.number() // skip the items
	}
	v.at++
	return v
}

// Len counts the values.
func (v Values) Len() int {
	n := 0
	for ; !v.Empty(); v = v.Rest() {
		n++
	}
	return n
}

// All yields the values in order.
func (v Values) All(yield func(Value) bool) {
	for !v.Empty() && yield(v.First()) {
		v = v.Rest()
	}
}

// Value is a string or a list. The zero Value is an empty string with no position.
type Value struct {
	doc *doc
	at  int32 // the index of its cell
}

// IsList reports whether v is a list.
func (v Value) IsList() bool { return v.doc != nil && v.doc.cells[v.at].kind() == list }

// IsQuoted reports whether v is a string that was not written as a bare word.
func (v Value) IsQuoted() bool {
	return v.doc != nil && (v.doc.cells[v.at].kind() == quoted || v.doc.cells[v.at].kind() == storedQuoted)
}

// Spelling returns the spelling of the language in which v was written.
func (v Value) Spelling() *Spelling {
	if v.doc == nil {
		return Grecs
	}
	return v.doc.spelling
}

// Text returns the text of a string, or "" for a list.
func (v Value) Text() string {
	if v.doc == nil {
		return ""
	}
	return v.doc.textOf(v.doc.cells[v.at])
}

// textOf returns the text of one of the doc's cells, or "" for a list.
func (d *doc) textOf(cell Cell) string {
	switch cell.kind() {
	case bare:
		return d.data[cell.Start:cell.End]
	case quoted:
		return d.data[cell.Start+1 : cell.End-1]
	case list:
		return ""
	default:
		return d.strings[cell.number()]
	}
}

// Items returns the items of a list. A string is a list of itself alone.
func (v Value) Items() Values {
	switch {
	case v.doc == nil:
		return Values{}
	case v.IsList():
		return Values{doc: v.doc, at: v.at + 1, stop: v.at + 1 + v.doc.cells[v.at].number()}
	}
	return Values{doc: v.doc, at: v.at, stop: v.at + 1}
}

// Span returns the position of v, quotes and parentheses included.
func (v Value) Span() source.Span {
	if v.doc == nil {
		return source.Span{}
	}
	cell := v.doc.cells[v.at]
	return v.doc.text.Span(int(cell.Start), int(cell.End))
}

// AsValues returns a sequence that contains only v.
func (v Value) AsValues() Values {
	values := Values{doc: v.doc, at: v.at}
	values.stop = values.Rest().at
	return values
}

// WithValues returns a node like n, at the same position, that has only the given values.
// They must be a part of the values of n.
func (n *Node) WithValues(values Values) *Node {
	other := *n
	if values.Empty() {
		values = Values{doc: n.doc, at: n.first, stop: n.first}
	}

	// A keyword that is a cell has to stay right before the values, so the node needs cells of its own.
	if n.last&namedFlag != 0 {
		d := *n.doc
		d.cells = append([]Cell{d.cells[n.first-1]}, d.cells[values.at:values.stop]...)
		other.doc = &d
		values = Values{doc: &d, at: 1, stop: int32(len(d.cells))}
	}

	other.first = values.at
	other.last = n.last&flags | uint32(values.stop)
	return &other
}

// Shift returns a node like n without its keyword and first count values, the last of which becomes
// the keyword. With a count of 1, "env A 1;" becomes "A 1;".
func (n *Node) Shift(count int) *Node {
	keys := n.Values().Take(count)
	other := *n
	other.first = keys.stop
	other.last |= namedFlag
	return &other
}

// Take returns the first values of a sequence, up to count of them.
func (v Values) Take(count int) Values {
	rest := v
	for ; count > 0 && !rest.Empty(); count-- {
		rest = rest.Rest()
	}
	v.stop = rest.at
	return v
}

// Children returns the nodes directly within n.
func (n *Node) Children() []*Node {
	var nodes []*Node
	for child := n.Child(); child != nil; child = child.Next() {
		nodes = append(nodes, child)
	}
	return nodes
}

// Walk yields every node below n in reading order.
func (n *Node) Walk(yield func(*Node) bool) { n.walk(yield) }

// walk is Walk, and reports whether yield wants more nodes.
func (n *Node) walk(yield func(*Node) bool) bool {
	for child := n.Child(); child != nil; child = child.Next() {
		if !yield(child) || !child.walk(yield) {
			return false
		}
	}
	return true
}

// Strings yields every string among the values, including those in lists at any depth.
func (v Values) Strings(yield func(Value) bool) {
	// The items of a list follow its head, so a pass over the cells reaches every depth.
	for ; v.at < v.stop; v.at++ {
		if value := v.First(); !value.IsList() && !yield(value) {
			return
		}
	}
}
