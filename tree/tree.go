// Package tree is a parsed configuration: statements and blocks, their values and
// their positions, whatever language they were written in.
//
//	server web {
//	    listen (80, 443);
//	}
//
// Here the root has one child, a block. Its keyword is "server", and its tag is the value "web".
// The block holds a statement with the keyword "listen" and one value, which is a list of two strings.
// The root, the block and the statement are each a [Node], and the strings and the list are each a [Value].
//
// Get a tree from package grecs. Go through it with [Node.Children] or [Node.Walk], search it with
// [Node.Lookup] or [Node.Match], and write it out with a [Printer].
//
// A tree never changes, so any number of goroutines may read it. [Join], [Reduce]
// and [Sort] return new trees.
package tree

import (
	"iter"

	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/internal/model/listing"
)

// A Node is a statement, a block, or the root of a tree. The root is a block with
// no keyword and no parent.
type Node ast.Node

// inner returns n as the type that has the internal methods.
func (n *Node) inner() *ast.Node { return (*ast.Node)(n) }

// Keyword returns the word that the statement or block starts with.
func (n *Node) Keyword() string { return n.inner().Keyword() }

// IsBlock reports whether n is a block, even an empty one, or a root.
func (n *Node) IsBlock() bool { return n.inner().IsBlock() }

// Parent returns the block or root that holds n, or nil for a root.
func (n *Node) Parent() *Node { return (*Node)(n.inner().Parent()) }

// Span returns the position of n, from its keyword to its last value or its closing
// brace. For a root it is the main file as a whole.
func (n *Node) Span() diag.Span { return diag.Span(n.inner().Span()) }

// KeywordSpan returns the position of the keyword.
func (n *Node) KeywordSpan() diag.Span { return diag.Span(n.inner().KeywordSpan()) }

// Path returns the path of n as a listing shows it: .server="web".port.
// For a root it is ".".
func (n *Node) Path() string {
	if n.inner().IsRoot() {
		return "."
	}
	return string(listing.AppendPath(nil, n.inner()))
}

// Values yields the values of a statement, or those that make up a block's tag.
func (n *Node) Values() iter.Seq[Value] { return publicValues(n.inner().Values()) }

// NumValues returns the number of values that Values yields.
func (n *Node) NumValues() int { return n.inner().Values().Len() }

// Value returns the first value, or the zero Value if there is none.
func (n *Node) Value() Value {
	if values := n.inner().Values(); !values.Empty() {
		return Value(values.First())
	}
	return Value{}
}

// Children yields the statements and blocks directly within n, in order.
func (n *Node) Children() iter.Seq[*Node] {
	return func(yield func(*Node) bool) {
		for child := n.inner().Child(); child != nil; child = child.Next() {
			if !yield((*Node)(child)) {
				return
			}
		}
	}
}

// Walk yields every node below n in reading order: a block comes before what it holds.
func (n *Node) Walk() iter.Seq[*Node] {
	return func(yield func(*Node) bool) {
		n.inner().Walk(func(below *ast.Node) bool { return yield((*Node)(below)) })
	}
}

// A Value is a string or a list of values. Numbers and booleans are strings until
// package keywords converts them. The zero Value is an empty string with no position.
type Value ast.Value

// IsList reports whether v is a list.
func (v Value) IsList() bool { return ast.Value(v).IsList() }

// Text returns the text of a string, with escapes decoded. It is "" for a list.
func (v Value) Text() string { return ast.Value(v).Text() }

// Items yields the items of a list. A string counts as a list of one item.
func (v Value) Items() iter.Seq[Value] { return publicValues(ast.Value(v).Items()) }

// Span returns the position of v, quotes and parentheses included.
func (v Value) Span() diag.Span { return diag.Span(ast.Value(v).Span()) }

// String returns v as a listing shows it: "a", or ("a", "b").
func (v Value) String() string { return string(listing.AppendValue(nil, ast.Value(v))) }

// publicValues yields each of the values as a Value.
func publicValues(values ast.Values) iter.Seq[Value] {
	return func(yield func(Value) bool) {
		values.All(func(v ast.Value) bool { return yield(Value(v)) })
	}
}
