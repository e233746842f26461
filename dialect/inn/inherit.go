package inn

import (
	"slices"

	"github.com/grecs-go/grecs/internal/load/engine"
	"github.com/grecs-go/grecs/internal/model/ast"
)

// withInherited returns a tree in which each block starts with the parameters
// that it inherits and does not set.
func withInherited(job *engine.Job, root *ast.Node) *ast.Node {
	tree := ast.NewBuilderLike(root, job)
	copyInheriting(job, tree, root, nil)
	return tree.Root()
}

// copyInheriting copies the contents of block to tree, and adds the inherited parameters to each
// group. outer holds the parameters in effect around block.
func copyInheriting(job *engine.Job, tree *ast.Builder, block *ast.Node, outer []*ast.Node) {
	params := inEffect(outer, block)
	for _, param := range params {
		tree.Copy(param)
	}
	for n := block.Child(); n != nil && !job.Log.Stopped(); n = n.Next() {
		if n.IsBlock() {
			tree.Copy(n)
			tree.Open()
			copyInheriting(job, tree, n, params)
			tree.Close()
		}
	}
}

// inEffect returns the parameters in effect within block: the outer parameters that block does not
// set, and then its own parameters.
func inEffect(outer []*ast.Node, block *ast.Node) []*ast.Node {
	own := ownParams(block)
	if len(own) == 0 {
		return outer
	}

	isSet := make(map[string]bool, len(own))
	for _, param := range own {
		isSet[param.Keyword()] = true
	}
	inherited := slices.DeleteFunc(slices.Clone(outer), func(param *ast.Node) bool { return isSet[param.Keyword()] })
	return append(inherited, own...)
}

// ownParams returns the parameters that block itself sets.
func ownParams(block *ast.Node) []*ast.Node {
	var params []*ast.Node
	for n := block.Child(); n != nil; n = n.Next() {
		if !n.IsBlock() {
			params = append(params, n)
		}
	}
	return params
}
