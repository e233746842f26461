// Package listing prints trees in three formats. For "server web { port 80; }" they are:
//
//	.server="web".port: "80"                          the path listing of libgrecs; see [Paths]
//	[{"keyword": "server", "values": ["web"], ...}]   JSON; see [JSON]
//	server web { port 80; }                           grecs, a statement to a line; see [Speller.Conf]
//
// In a path, each keyword with its tag is a step. A locus is the position of a statement.
//
// The functions write to a bufio.Writer and ignore its errors, which the caller's Flush reports.
package listing

import (
	"bufio"

	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/internal/text/lexical"
)

// EmptyBlock stands for the value of a block with nothing in it, which libgrecs
// cannot have.
const EmptyBlock = "{}"

// Paths writes one line for each statement in or below the nodes. With locus, each line starts with the
// position of its statement.
func Paths(out *bufio.Writer, nodes []*ast.Node, locus bool) {
	room := make([]byte, 256) // siblings then extend their parent's path in place
	for _, n := range nodes {
		if n.IsRoot() && n.Child() == nil {
			_ = out.WriteByte('\n') // as libgrecs does; the caller's Flush reports failures
		}
		writePaths(out, AppendPath(room[:0], n.Parent()), n, locus, AppendStep)
	}
}

// A stepFunc appends the step for n to the path of its parent.
type stepFunc func(path []byte, n *ast.Node) []byte

// writePaths writes the lines for n and all that it holds. path is the path of n's parent.
func writePaths(out *bufio.Writer, path []byte, n *ast.Node, locus bool, appendStep stepFunc) {
	path = appendStep(path, n)
	if n.IsRoot() || n.Child() != nil {
		for child := n.Child(); child != nil; child = child.Next() {
			writePaths(out, path, child, locus, appendStep)
		}
		return
	}

	// Building the line in the writer's own buffer saves an allocation.
	line := out.AvailableBuffer()
	if locus {
		line = append(line, n.Span().String()...)
		line = append(line, ": "...)
	}
	line = append(line, path...)
	line = append(line, ": "...)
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
	path = append(path, '.')
	path = append(path, n.Keyword()...)
	return appendTag(path, n)
}

// appendTag appends '=' and the tag of n, if n is a block that has a tag.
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

// AppendValue appends one value as the listing spells it: "a", or ("a", "b").
func AppendValue(out []byte, v ast.Value) []byte {
	if v.IsList() {
		out = append(out, '(')
		out = AppendValues(out, v.Items(), ", ")
		return append(out, ')')
	}

	// Most strings need no escape, so the plain start of the text is copied in one piece.
	text := v.Text()
	plain := 0
	for plain < len(text) && isPlain(text[plain]) {
		plain++
	}
	out = append(out, '"')
	out = append(out, text[:plain]...)

	for _, c := range []byte(text[plain:]) {
		if letter, ok := lexical.Escape(c); ok {
			out = append(out, '\\', letter)
		} else if c < ' ' || c > 0x7f {
			out = append(out, '\\', '0'+c>>6, '0'+c>>3&7, '0'+c&7) // three octal digits
		} else {
			out = append(out, c)
		}
	}
	return append(out, '"')
}

// isPlain reports whether c is printable ASCII that needs no escape within quotes.
func isPlain(c byte) bool { return c >= ' ' && c < 0x7f && c != '"' && c != '\\' }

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
