package editor

import (
	"github.com/grecs-go/grecs/internal/ast"
	"github.com/grecs-go/grecs/internal/pathexpr"
	"github.com/grecs-go/grecs/internal/source"
)

// An expectation has the plans for each node that is a target.
type expectation map[*ast.Node][]*plan

// expected returns the tree that some plans should give. They are for one document.
func expected(plans ...*plan) *ast.Node {
	e := expectation{}
	for _, p := range plans {
		for _, n := range p.targets {
			e[n] = append(e[n], p)
		}
	}
	b := ast.NewBuilderLike(plans[0].root, nil)
	e.copyChildren(b, plans[0].root)
	return b.Root()
}

func (e expectation) copyChildren(b *ast.Builder, block *ast.Node) {
	for n := block.Child(); n != nil; n = n.Next() {
		e.insert(b, n, insertBefore)
		switch plans := e[n]; {
		case plans != nil && plans[0].action == remove:
		case plans != nil && !plans[0].action.adds():
			values := plans[0].values
			if plans[0].action == changeItems {
				values = plans[0].lists[n].result(n)
			}
			b.Within(source.Literal("", ""), func() {
				b.Begin(b.Store(n.Keyword(), 0, 0, false))
				pathexpr.Build(b, values, 0)
			})
		case n.IsBlock():
			b.Copy(n)
			b.Open()
			e.copyChildren(b, n)
			b.Close()
		default:
			b.Copy(n)
		}
		e.insert(b, n, insertAfter)
	}
	e.insert(b, block, appendChild)
}

func (e expectation) insert(b *ast.Builder, target *ast.Node, where action) {
	for _, p := range e[target] {
		if p.action == where {
			b.CopyTree(p.newNode)
		}
	}
}
