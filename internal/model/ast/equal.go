package ast

// Equal reports whether two nodes, and the siblings after them, have the same meaning.
func Equal(a, b *Node) bool {
	for ; a != nil && b != nil; a, b = a.Next(), b.Next() {
		if a.Keyword() != b.Keyword() || a.IsBlock() != b.IsBlock() ||
			!a.Values().Equal(b.Values()) || !Equal(a.Child(), b.Child()) {
			return false
		}
	}
	return a == b
}

// Equal reports whether two runs of values have the same meaning.
func (vs Values) Equal(other Values) bool {
	for ; !vs.Empty() && !other.Empty(); vs, other = vs.Rest(), other.Rest() {
		x, y := vs.First(), other.First()
		if x.IsList() != y.IsList() || x.Text() != y.Text() || (x.IsList() && !x.Items().Equal(y.Items())) {
			return false
		}
	}
	return vs.Empty() && other.Empty()
}
