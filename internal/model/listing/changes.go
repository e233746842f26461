package listing

import (
	"bufio"
	"cmp"
	"slices"
	"strings"

	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/internal/text/lexical"
)

// A Change is a node that only one of two trees has.
type Change struct {
	Node  *ast.Node
	Added bool // the new tree has the node; otherwise the old tree has it
}

// Changes writes a JSON array with an object for each statement, and each empty block, in or below
// the changed nodes:
//
//	{"change": "added", "path": ".port", "values": ["80"], "locus": "new.conf:1.1-7"}
func Changes(out *bufio.Writer, changes []Change) {
	w := newJSONWriter(out)
	names := namer{steps: map[*ast.Node]string{}}
	separator := "\n"

	w.raw("[")
	for _, change := range changes {
		verb := "removed"
		if change.Added {
			verb = "added"
		}
		walk([]*ast.Node{change.Node}, func(n *ast.Node) {
			if n.Child() == nil {
				w.raw(separator)
				w.change(verb, names.path(n), n)
				separator = ",\n"
			}
		})
	}
	if len(changes) > 0 {
		w.raw("\n")
	}
	w.raw("]\n")
}

// change writes the object for n, a statement or an empty block that has been added or removed.
func (w *jsonWriter) change(verb, path string, n *ast.Node) {
	values := n.Values()
	if n.IsBlock() { // its tag is in its path
		values = ast.Values{}
	}

	w.raw(`  {"change": "` + verb + `", "path": `)
	w.string(path)
	w.raw(`, "values": `)
	w.values(values)
	w.raw(`, "locus": `)
	w.string(n.Span().String())
	w.raw("}")
}

// A namer makes paths as a person would write them: .database[name=wn], and not .database[2].
type namer struct {
	Indexer

	// steps has the step of each block that one of its statements tells from its siblings.
	// It has "" for the other nodes that have been looked at, which the Indexer names.
	steps map[*ast.Node]string
}

// path returns the path from the root to n.
func (m *namer) path(n *ast.Node) string {
	if n.IsRoot() {
		return ""
	}
	if _, known := m.steps[n]; !known {
		m.nameChildren(n.Parent())
	}
	return m.path(n.Parent()) + cmp.Or(m.steps[n], string(m.appendStep(nil, n)))
}

// nameChildren fills in m.steps for the children of parent.
func (m *namer) nameChildren(parent *ast.Node) {
	stepUses := map[string]int{}
	keywordUses := map[string]int{}
	for _, n := range parent.Children() {
		m.steps[n] = ""
		keywordUses[n.Keyword()]++
		for _, step := range selectors(n) {
			stepUses[step]++
		}
	}

	// Each block takes the first selector that is its alone. The only block with its keyword needs
	// no selector, but a name is worth showing even then.
	for _, n := range parent.Children() {
		for _, step := range selectors(n) {
			isUseful := keywordUses[n.Keyword()] > 1 || strings.Contains(step, "[name=")
			if stepUses[step] == 1 && isUseful {
				m.steps[n] = step
				break
			}
		}
	}
}

// plainValue matches a value that can stand in a selector without quotes.
var plainValue = lexical.Regexp(`^[\w/.:-]+$`)

// selectors returns the steps that select a block by one of its statements, such as ".database[name=wn]".
// A step that uses "name" comes first. A block that has a tag gets no such steps.
func selectors(block *ast.Node) []string {
	if !block.Values().Empty() {
		return nil
	}

	var steps []string
	for n := block.Child(); n != nil; n = n.Next() {
		if n.IsBlock() || n.Values().Empty() {
			continue
		}
		value := n.Values().First().Text()
		if !plainValue().MatchString(value) {
			continue
		}

		step := "." + block.Keyword() + "[" + n.Keyword() + "=" + value + "]"
		if n.Keyword() == "name" {
			steps = slices.Insert(steps, 0, step)
		} else {
			steps = append(steps, step)
		}
	}
	return steps
}
