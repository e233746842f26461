package fileedit

import (
	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/internal/model/pathexpr"
	"github.com/grecs-go/grecs/internal/text/source"
)

// expectedTree returns the tree that the files should have after the plan is
// carried out. It is built from the old tree and not from any text, so
// comparing it with a parse of the new text checks the splices.
func (p *plan) expectedTree() *ast.Node {
	e := expectation{plan: p, tree: ast.NewBuilderLike(p.root, nil), isTarget: map[*ast.Node]bool{}}
	for _, n := range p.targets {
		e.isTarget[n] = true
	}
	e.copyChildren(p.root)
	return e.tree.Root()
}

// An expectation copies a tree, and applies a plan to each target that it passes.
type expectation struct {
	*plan
	tree     *ast.Builder
	isTarget map[*ast.Node]bool
}

// copyChildren adds the children that block has after the edit.
func (e *expectation) copyChildren(block *ast.Node) {
	for n := block.Child(); n != nil; n = n.Next() {
		if e.isTarget[n] {
			e.copyTarget(n)
		} else {
			e.copyNode(n)
		}
	}
	if e.action == appendChild && e.isTarget[block] {
		e.tree.CopyTree(e.newNode)
	}
}

// copyNode adds n with its own values, and with its children as they are after the edit.
func (e *expectation) copyNode(n *ast.Node) {
	e.tree.Copy(n)
	if n.IsBlock() {
		e.tree.Open()
		e.copyChildren(n)
		e.tree.Close()
	}
}

// copyTarget adds whatever takes the place of the target n.
func (e *expectation) copyTarget(n *ast.Node) {
	switch e.action {
	case remove:
		// Nothing takes its place.
	case replaceValues:
		e.addStatement(n.Keyword(), e.values)
	case changeItems:
		e.addStatement(n.Keyword(), e.lists[n].result(n))
	case insertBefore:
		e.tree.CopyTree(e.newNode)
		e.copyNode(n)
	case insertAfter:
		e.copyNode(n)
		e.tree.CopyTree(e.newNode)
	case appendChild:
		e.copyNode(n) // copyChildren adds the new node
	}
}

// addStatement adds a statement that has no position in any file.
func (e *expectation) addStatement(keyword string, values []pathexpr.Value) {
	e.tree.Within(source.Literal("", ""), func() { beginNode(e.tree, keyword, values) })
}
