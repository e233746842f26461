// Package ast is the memory layout of a tree, which package tree wraps. Garbage collection is a large part
// of a parse's time, and grows with the bytes and pointers allocated. So nodes come from slabs and refer
// to each other by number, and values are offsets into the source text, in one array for each text.
package ast

import "github.com/grecs-go/grecs/internal/text/source"

// A store holds the nodes of one tree, and what the whole tree has in common.
type store struct {
	slabs    [][]Node
	load     Load     // nil unless a load is checking the tree right now
	reshaper Reshaper // nil unless the tree must be reshaped before it is decoded
}

// A ref is a node's slab, and its place there, plus one. Zero is no node.
type ref uint32

const slabBits = 10

func (s *store) node(r ref) *Node { return &s.slabs[(r-1)>>slabBits][(r-1)&(1<<slabBits-1)] }

// doc holds what the nodes of one tree that were parsed from one text share.
type doc struct {
	nodes     *store
	text      *source.Text
	data      string
	cells     []Cell
	strings   []string // text that does not stand in data as it is
	spelling  *Spelling
	layer     int  // counted from 1, in a tree that Layer made
	override  bool // it comes from no file, and may have been put into several blocks
	layered   bool // the root holds layers that have not been merged
	scoped    bool // the node applies to one program, of several that share its file
	continued bool // the node adds to the block before it

	standsFor *source.File // the file that is the node's body, if no text has the node itself
}

// A Cell is one string, or the head of a list whose items are the cells after it.
type Cell struct {
	Start, End int32
	info       uint32 // its kind, below an index into strings or the number of cells in a list
}

const kindBits = 3

// MaxNodes is the number of statements and values that a tree can hold.
const MaxNodes = 1 << 28

func (c Cell) kind() cellKind { return cellKind(c.info & (1<<kindBits - 1)) }
func (c Cell) number() int32  { return int32(c.info >> kindBits) }

func info(kind cellKind, number int) uint32 { return uint32(number)<<kindBits | uint32(kind) }

type cellKind uint32

const (
	bare         cellKind = iota // the text is data[Start:End]
	quoted                       // the same, less a quote at each end
	storedBare                   // the text is strings[number]
	storedQuoted                 // likewise
	list
)

// Bare returns the string that stands in the source from start up to end.
func Bare(start, end int) Cell { return Cell{Start: int32(start), End: int32(end)} }

// Quoted returns the string between the quotes at start and end-1.
func Quoted(start, end int) Cell {
	return Cell{Start: int32(start), End: int32(end), info: uint32(quoted)}
}

// Node is a statement, a block or a root.
type Node struct {
	doc                 *doc
	parent, child, next ref
	start, keyEnd, end  int32
	first               int32  // its values are the cells from here
	last                uint32 // up to here, once the flags are taken off
}

// The flags of a node.
const (
	blockFlag   = 1 << 31
	namedFlag   = 1 << 30 // the keyword is the cell before first
	damagedFlag = 1 << 29
	flags       = blockFlag | namedFlag | damagedFlag
)

func (n *Node) follow(r ref) *Node {
	if r == 0 {
		return nil
	}
	return n.doc.nodes.node(r)
}

// Parent returns the enclosing block or root.
func (n *Node) Parent() *Node { return n.follow(n.parent) }

// Child returns the first child.
func (n *Node) Child() *Node { return n.follow(n.child) }

// Next returns the next sibling.
func (n *Node) Next() *Node { return n.follow(n.next) }

// IsBlock reports whether n is a block or a root.
func (n *Node) IsBlock() bool { return n.last&blockFlag != 0 }

// IsDamaged reports whether n contains a syntax error, so that it should not be checked further. In the
// result of DropDamaged, it marks a block that has lost a statement.
func (n *Node) IsDamaged() bool { return n.last&damagedFlag != 0 }

// KeywordIsQuoted reports whether the keyword was written as a string.
func (n *Node) KeywordIsQuoted() bool {
	return n.last&namedFlag != 0 && Value{n.doc, n.first - 1}.IsQuoted()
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

// Span runs from the keyword to the last value or the closing brace.
func (n *Node) Span() source.Span { return n.spanTo(n.end) }

// KeywordSpan is the position of the keyword.
func (n *Node) KeywordSpan() source.Span { return n.spanTo(n.keyEnd) }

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
func (n *Node) Values() Values { return Values{n.doc, n.first, int32(n.last &^ flags)} }

// Values is a sequence of values, consumed from the front.
type Values struct {
	doc      *doc
	at, stop int32
}

// Empty reports whether no value is left.
func (v Values) Empty() bool { return v.at == v.stop }

// First returns the first value of a run that is not empty.
func (v Values) First() Value { return Value{v.doc, v.at} }

// Rest returns all but the first value of a run that is not empty.
func (v Values) Rest() Values {
	if cell := v.doc.cells[v.at]; cell.kind() == list {
		v.at += cell.number()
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
	at  int32
}

// IsList reports whether v is a list.
func (v Value) IsList() bool { return v.doc != nil && v.doc.cells[v.at].kind() == list }

// IsQuoted reports whether v is a string that was not written as a bare word.
func (v Value) IsQuoted() bool {
	return v.doc != nil && (v.doc.cells[v.at].kind() == quoted || v.doc.cells[v.at].kind() == storedQuoted)
}

// Spelling returns that of the language in which v was written.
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
		return Values{v.doc, v.at + 1, v.at + 1 + v.doc.cells[v.at].number()}
	}
	return Values{v.doc, v.at, v.at + 1}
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
	run := Values{v.doc, v.at, v.at}
	run.stop = run.Rest().at
	return run
}

// WithValues returns a node like n, in the same place, that has only some of its values.
func (n *Node) WithValues(values Values) *Node {
	other := *n
	if values.Empty() {
		values = Values{n.doc, n.first, n.first}
	}
	if n.last&namedFlag != 0 { // the keyword has to stay right before the values
		d := *n.doc
		d.cells = append([]Cell{d.cells[n.first-1]}, d.cells[values.at:values.stop]...)
		other.doc, values = &d, Values{&d, 1, int32(len(d.cells))}
	}
	other.first, other.last = values.at, n.last&flags|uint32(values.stop)
	return &other
}

// Shift returns a node like n whose keyword is the last of its first count values, and whose values are the others.
func (n *Node) Shift(count int) *Node {
	keys := n.Values().Take(count)
	other := *n
	other.first, other.last = keys.stop, n.last|namedFlag
	return &other
}

// Take returns the first values of a run, up to count of them.
func (v Values) Take(count int) Values {
	rest := v
	for ; count > 0 && !rest.Empty(); count-- {
		rest = rest.Rest()
	}
	v.stop = rest.at
	return v
}

// Children returns the nodes directly within n.
func (n *Node) Children() (nodes []*Node) {
	for child := n.Child(); child != nil; child = child.Next() {
		nodes = append(nodes, child)
	}
	return nodes
}

// Walk yields every node below n in reading order.
func (n *Node) Walk(yield func(*Node) bool) { n.walk(yield) }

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
	for ; v.at < v.stop; v.at++ {
		if value := v.First(); !value.IsList() && !yield(value) {
			return
		}
	}
}
