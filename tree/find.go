package tree

import "github.com/grecs-go/grecs/internal/model/pathexpr"

// Lookup returns the first node below n that has exactly this path, or nil if none
// has. A step with no tag matches any tag. It returns an error only if the path is malformed.
//
// A path is keywords separated by dots, each with an optional tag: .server="web".port. If it
// starts with other punctuation, that is the separator: /host=example.org/port. An index picks one
// of several: .watcher[2], or .watcher[-1] for the last. To select a block without a tag, name a
// statement inside it: .database[name=wn].
func (n *Node) Lookup(path string) (*Node, error) {
	found, err := n.find(path, 0)
	if len(found) == 0 {
		return nil, err
	}
	return found[0], nil
}

// Match returns the nodes below n that a pattern selects, in reading order.
//
// A pattern is a path in which % stands for any one keyword, * for any number of
// levels, and tags are shell globs. As in libgrecs, a tag that is one string also
// matches several values, or a list, that start with it.
func (n *Node) Match(pattern string) ([]*Node, error) {
	return n.find(pattern, pathexpr.Wild|pathexpr.Leading)
}

func (n *Node) find(path string, mode pathexpr.Mode) ([]*Node, error) {
	steps, err := pathexpr.Parse(path)
	if err != nil {
		return nil, err
	}
	var nodes []*Node
	for _, found := range pathexpr.Select(n.inner(), steps, mode) {
		nodes = append(nodes, (*Node)(found))
	}
	return nodes, nil
}
