package ast

import "github.com/grecs-go/grecs/internal/text/source"

// A program's hooks and validators are given nothing but a node, and so is
// keywords.Table.Decode. Whatever else they need must be found through the tree.
// The types that implement these interfaces are in package engine, which this
// package cannot import.

// A Load is the load that is checking a tree, through which a hook can read files.
type Load interface {
	ReadFile(name string, at source.Span) (string, error)
}

// A Reshaper stands for a language whose trees need another form to be decoded.
type Reshaper interface {
	LanguageName() string
}

// SetLoad makes load, which may be nil, the load of every node in the tree of n.
// A copy of the tree does not inherit it.
func (n *Node) SetLoad(load Load) { n.doc.nodes.load = load }

// Load returns what SetLoad has given the tree of n, or nil. n may be nil.
func (n *Node) Load() Load {
	if n == nil || n.doc == nil || n.doc.nodes == nil {
		return nil
	}
	return n.doc.nodes.load
}

// SetReshaper records how the tree of n is to be reshaped before it is decoded.
func (n *Node) SetReshaper(reshaper Reshaper) { n.doc.nodes.reshaper = reshaper }

// Reshaper returns what SetReshaper has given the tree of n, or nil.
func (n *Node) Reshaper() Reshaper {
	if n.doc == nil || n.doc.nodes == nil {
		return nil
	}
	return n.doc.nodes.reshaper
}
