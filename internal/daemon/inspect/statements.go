package inspect

import (
	"cmp"
	"iter"
	"slices"
	"strings"

	"github.com/grecs-go/grecs/internal/text/lexical"
	"github.com/grecs-go/grecs/internal/text/source"
	"github.com/grecs-go/grecs/tree"
)

// Named yields the children of a block that have a keyword.
func Named(block *tree.Node, keyword string) iter.Seq[*tree.Node] {
	return func(yield func(*tree.Node) bool) {
		for n := range block.Children() {
			if n.Keyword() == keyword && !yield(n) {
				return
			}
		}
	}
}

// Last returns the last child of block that has the keyword, or nil. Of repeated statements, the last one counts.
func Last(block *tree.Node, keyword string) *tree.Node {
	var last *tree.Node
	for n := range Named(block, keyword) {
		last = n
	}
	return last
}

// LastInEach is Last for each block that a path leads to. For "database.conv", it
// returns the conv statement that counts in each database block that has one.
func LastInEach(root *tree.Node, path string) []*tree.Node {
	keyword, rest, isBlock := strings.Cut(path, ".")
	if !isBlock {
		if last := Last(root, keyword); last != nil {
			return []*tree.Node{last}
		}
		return nil
	}

	var found []*tree.Node
	for block := range Named(root, keyword) {
		found = append(found, LastInEach(block, rest)...)
	}
	return found
}

// Items yields each value of the statements. In place of a list, it yields the items of that list.
func Items(statements iter.Seq[*tree.Node]) iter.Seq[tree.Value] {
	return func(yield func(tree.Value) bool) {
		for n := range statements {
			for v := range n.Values() {
				for item := range v.Items() {
					if !yield(item) {
						return
					}
				}
			}
		}
	}
}

// ItemsOf is Items for one statement.
func ItemsOf(n *tree.Node) iter.Seq[tree.Value] { return Items(slices.Values([]*tree.Node{n})) }

// IsJoined reports whether a value was written as several quoted strings, which the parser has joined.
func IsJoined(v tree.Value) bool {
	text, start, end := source.Span(v.Span()).Bounds()
	return start < end && severalStrings().MatchString(text.String()[start:end])
}

// severalStrings matches a quoted string that something other than blanks follows.
var severalStrings = lexical.Regexp(`(?s)^"(\\.|[^"\\])*"\s*\S`)

// Place returns the node at which to report on a keyword: the last child of block that has
// the keyword, or else the block itself.
func Place(block *tree.Node, keyword string) *tree.Node { return cmp.Or(Last(block, keyword), block) }
