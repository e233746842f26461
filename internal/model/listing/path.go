// Package listing prints trees: as libgrecs's path listing, as JSON and as grecs.
package listing

import (
	"bufio"

	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/internal/text/lexical"
)

// EmptyBlock stands for the value of a block with nothing in it, which libgrecs
// cannot have.
const EmptyBlock = "{}"

// Paths writes one line for each statement in or below the nodes.
func Paths(out *bufio.Writer, nodes []*ast.Node, locus bool) {
	room := make([]byte, 256) // siblings then extend their parent's path in place
	for _, n := range nodes {
		if n.IsRoot() && n.Child() == nil {
			_ = out.WriteByte('\n') // as libgrecs does; the caller's Flush reports failures
		}
		paths(out, AppendPath(room[:0], n.Parent()), n, locus, AppendStep)
	}
}

func paths(out *bufio.Writer, path []byte, n *ast.Node, locus bool, appendStep func([]byte, *ast.Node) []byte) {
	path = appendStep(path, n)
	if n.IsRoot() || n.Child() != nil {
		for child := n.Child(); child != nil; child = child.Next() {
			paths(out, path, child, locus, appendStep)
		}
		return
	}
	line := out.AvailableBuffer()
	if locus {
		line = append(append(line, n.Span().String()...), ": "...)
	}
	line = append(append(line, path...), ": "...)
	if n.IsBlock() {
		line = append(line, EmptyBlock...)
	} else {
		line = AppendValues(line, n.Values(), " ")
	}
	_, _ = out.Write(append(line, '\n'))
}

// AppendPath appends the path from the root to n, which may be nil.
func AppendPath(path []byte, n *ast.Node) []byte {
	if n == nil {
		return path
	}
	return AppendStep(AppendPath(path, n.Parent()), n)
}

// AppendStep appends the last step of the path to n.
func AppendStep(path []byte, n *ast.Node) []byte {
	if n.IsRoot() {
		return path
	}
	return appendTag(append(append(path, '.'), n.Keyword()...), n)
}

func appendTag(path []byte, n *ast.Node) []byte {
	if n.IsBlock() && !n.Values().Empty() {
		path = AppendValues(append(path, '='), n.Values(), " ")
	}
	return path
}

// AppendValues appends values as the listing spells them. Different values never
// have the same spelling.
func AppendValues(out []byte, values ast.Values, separator string) []byte {
	for ; !values.Empty(); values = values.Rest() {
		out = AppendValue(out, values.First())
		if !values.Rest().Empty() {
			out = append(out, separator...)
		}
	}
	return out
}

// Key returns a string that is the same only for the same values.
func Key(values ast.Values) string { return string(AppendValues(nil, values, " ")) }

// AppendValue is AppendValues for one value.
func AppendValue(out []byte, v ast.Value) []byte {
	if v.IsList() {
		return append(AppendValues(append(out, '('), v.Items(), ", "), ')')
	}
	out = append(out, '"')
	text, plain := v.Text(), 0
	for plain < len(text) && text[plain] >= ' ' && text[plain] < 0x7f && text[plain] != '"' && text[plain] != '\\' {
		plain++
	}
	out = append(out, text[:plain]...)
	for _, c := range []byte(text[plain:]) {
		if letter, ok := lexical.Escape(c); ok {
			out = append(out, '\\', letter)
		} else if c < ' ' || c > 0x7f {
			out = append(out, '\\', '0'+c>>6, '0'+c>>3&7, '0'+c&7)
		} else {
			out = append(out, c)
		}
	}
	return append(out, '"')
}

// Flatten replaces each root among nodes by its children.
func Flatten(nodes []*ast.Node) []*ast.Node {
	var flat []*ast.Node
	for _, n := range nodes {
		if n.IsRoot() {
			flat = append(flat, n.Children()...)
		} else {
			flat = append(flat, n)
		}
	}
	return flat
}
