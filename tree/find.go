package tree

import "github.com/grecs-go/grecs/internal/model/pathexpr"

// Lookup returns the first node below n that has exactly this path, or nil if there is none.
// It returns an error only if the path is malformed.
//
// A path is a sequence of keywords, separated by dots:
//
//	.server.port               a keyword with no tag matches any tag
//	.server="web".port         a tag follows '='
//	/host=example.org/port     other punctuation at the start becomes the separator
//	.watcher[2]                the second watcher; [-1] is the last
//	.database[name=wn]         the database that holds the statement "name wn;"
func (n *Node) Lookup(path string) (*Node, error) {
	const exact pathexpr.Mode = 0
	found, err := n.find(path, exact)
	if len(found) == 0 {
		return nil, err
	}
	return found[0], nil
}

// Match returns the nodes below n that a pattern selects, in reading order.
// It returns an error only if the pattern is malformed.
//
// A pattern is a path, as for [Node.Lookup], in which % stands for any one keyword, * for any number of
// levels, and tags are shell globs. As in libgrecs, a tag that is one string also matches several values,
// or a list, that start with it: .server=web selects "server web 80 { }".
func (n *Node) Match(pattern string) ([]*Node, error) {
	return n.find(pattern, pathexpr.Wild|pathexpr.Leading)
}

// find returns the nodes below n that path selects in the given mode.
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
