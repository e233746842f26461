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
	Added bool
}

// Changes writes a JSON array with an object for each statement, and each empty block, in or below the nodes.
func Changes(out *bufio.Writer, changes []Change) {
	w, names, separator := newJSONWriter(out, false), namer{steps: map[*ast.Node]string{}}, "\n"
	w.raw("[")
	for _, c := range changes {
		verb := "removed"
		if c.Added {
			verb = "added"
		}
		each([]*ast.Node{c.Node}, func(n *ast.Node) {
			if n.Child() != nil {
				return
			}
			values := n.Values()
			if n.IsBlock() { // its tag is in its path
				values = ast.Values{}
			}
			w.raw(separator + `  {"change": "` + verb + `", "path": `)
			w.string(names.path(n))
			w.raw(`, "values": `)
			w.values(values)
			w.raw(`, "locus": `)
			w.string(n.Span().String())
			w.raw("}")
			separator = ",\n"
		})
	}
	if len(changes) > 0 {
		w.raw("\n")
	}
	w.raw("]\n")
}

// A namer makes paths as a person would write them: .database[name=wn], and not .database[2].
type namer struct {
	Indexer
	steps map[*ast.Node]string // of the blocks that a statement tells from their siblings, and "" for others
}

func (m *namer) path(n *ast.Node) string {
	if n.IsRoot() {
		return ""
	}
	if _, known := m.steps[n]; !known {
		m.name(n.Parent())
	}
	return m.path(n.Parent()) + cmp.Or(m.steps[n], string(m.appendStep(nil, n)))
}

func (m *namer) name(parent *ast.Node) {
	uses, blocks := map[string]int{}, map[string]int{}
	for _, n := range parent.Children() {
		m.steps[n] = ""
		blocks[n.Keyword()]++
		for _, step := range selectors(n) {
			uses[step]++
		}
	}
	for _, n := range parent.Children() {
		for _, step := range selectors(n) {
			if uses[step] == 1 && (blocks[n.Keyword()] > 1 || strings.Contains(step, "[name=")) {
				m.steps[n] = step
				break
			}
		}
	}
}

var plainValue = lexical.Regexp(`^[\w/.:-]+$`)

// selectors returns the steps that select a block with no tag by one of its statements, with any "name" first.
func selectors(block *ast.Node) (steps []string) {
	for n := block.Child(); n != nil && block.Values().Empty(); n = n.Next() {
		if n.IsBlock() || n.Values().Empty() || !plainValue().MatchString(n.Values().First().Text()) {
			continue
		}
		at := len(steps)
		if n.Keyword() == "name" {
			at = 0
		}
		steps = slices.Insert(steps, at, "."+block.Keyword()+"["+n.Keyword()+"="+n.Values().First().Text()+"]")
	}
	return steps
}
