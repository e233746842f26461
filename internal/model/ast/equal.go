package ast

// Equal reports whether two nodes, and the siblings after them, have the same meaning. Either may be nil.
func Equal(a, b *Node) bool {
	for ; a != nil && b != nil; a, b = a.Next(), b.Next() {
		sameHead := a.Keyword() == b.Keyword() && a.IsBlock() == b.IsBlock() && a.Values().Equal(b.Values())
		if !sameHead || !Equal(a.Child(), b.Child()) {
			return false
		}
	}
	return a == nil && b == nil
}

// Equal reports whether two sequences of values have the same meaning. Quotes and positions do not count.
func (v Values) Equal(other Values) bool {
	for ; !v.Empty() && !other.Empty(); v, other = v.Rest(), other.Rest() {
		x, y := v.First(), other.First()
		if x.IsList() != y.IsList() || x.Text() != y.Text() {
			return false
		}
		if x.IsList() && !x.Items().Equal(y.Items()) {
			return false
		}
	}
	return v.Empty() && other.Empty()
}
