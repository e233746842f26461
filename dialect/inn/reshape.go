package inn

import (
	"maps"
	"slices"

	"github.com/grecs-go/grecs/internal/load/engine"
	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/internal/model/schema"
)

// This file adapts a tree to the struct or the schema that it is loaded into. An INN file may
// wrap groups in other groups only to share parameters, which a table knows nothing of:
//
//	group { port: 433
//	        peer a { } }     becomes     peer a { port 433; }
//
// Each group is copied into the innermost enclosing block whose record takes its type, together
// with the inherited parameters that its own record takes. A group that no record takes, and that
// holds other groups, is a wrapper. It passes its parameters down, and disappears.

// A reshaper rewrites a tree into the form that a keyword table expects, so that the decoder needs no
// knowledge of the language. It copies what it cannot rewrite, for the decoder to reject.
type reshaper struct {
	job  *engine.Job
	tree *ast.Builder

	nested    map[string]bool // the table's keywords below the top level
	anyNested bool            // whether a block below the top level takes any keyword
}

// A group is a block of the original tree.
type group struct {
	node  *ast.Node
	outer []*ast.Node // the parameters in effect around the block
}

// reshape returns a copy of the tree at root, in the form that the job's schema expects.
func reshape(job *engine.Job, root *ast.Node) *ast.Node {
	r := reshaper{job: job, tree: ast.NewBuilderLike(root, job), nested: map[string]bool{}}
	top := job.Schema.Top().Record
	top.Visit(func(record *schema.Record, _ []string) {
		for _, entry := range record.Entries {
			r.noteNested(entry.Shape)
		}
	})

	r.block(group{node: root}, []*schema.Record{top})
	return r.tree.Root()
}

// noteNested records the keywords within shape, if it is a block.
func (r *reshaper) noteNested(shape *schema.Shape) {
	block := shape.Block()
	if block == nil {
		return
	}

	if block.Open {
		r.anyNested = true
	}
	for _, entry := range block.Entries {
		for _, name := range entry.Names {
			r.nested[name] = true
		}
	}
}

// block copies the contents of g into the open block of the new tree. open holds the records of the
// open blocks, outermost first. It returns the groups within g that belong further out.
func (r *reshaper) block(g group, open []*schema.Record) []group {
	record := open[len(open)-1]
	if record.Open { // It takes any keyword, so nothing needs to move.
		copyInheriting(r.job, r.tree, g.node, g.outer)
		return nil
	}

	params := inEffect(g.outer, g.node)
	passesDown := g.node.IsRoot() || holdsGroups(g.node)
	for _, param := range params {
		entry := record.Find(param.Keyword())
		if param.Parent() != g.node {
			// An inherited parameter is copied only where the record has a statement for it.
			if entry != nil && entry.Shape.Block() == nil {
				r.tree.Copy(param)
			}
			continue
		}

		// A parameter that the record lacks may be meant for the groups within.
		// If it cannot be, it is copied for the table to refuse.
		onlyForInnerGroups := entry == nil && passesDown && r.mayInherit(param)
		if !onlyForInnerGroups {
			r.tree.Copy(param)
		}
	}

	return r.groups(g.node, params, open)
}

// mayInherit reports whether any block below the top level takes param.
func (r *reshaper) mayInherit(param *ast.Node) bool { return r.anyNested || r.nested[param.Keyword()] }

// groups places each group within parent, in which params are in effect. It returns the groups that
// belong further out.
func (r *reshaper) groups(parent *ast.Node, params []*ast.Node, open []*schema.Record) []group {
	var outward []group
	for n := parent.Child(); n != nil && !r.job.Log.Stopped(); n = n.Next() {
		if n.IsBlock() {
			outward = append(outward, r.place(group{node: n, outer: params}, open)...)
		}
	}
	return outward
}

// place copies g into the open block, if the block's record takes it. It returns the groups that
// belong further out, which may be g itself or groups within g.
func (r *reshaper) place(g group, open []*schema.Record) []group {
	groupType := g.node.Keyword()
	record := open[len(open)-1]
	if entry := record.Find(groupType); entry != nil {
		return r.copyGroup(g, entry, open)
	}

	takesGroup := func(outer *schema.Record) bool { return outer.Find(groupType) != nil }
	if slices.ContainsFunc(open, takesGroup) {
		return []group{g}
	}

	isWrapper := holdsGroups(g.node) && !r.nested[groupType] && !resemblesBlock(groupType, record)
	if !isWrapper {
		r.tree.Copy(g.node) // for the table to refuse
		return nil
	}

	// The decoder will never see the wrapper, so its parameters are checked here.
	for _, param := range ownParams(g.node) {
		if !r.mayInherit(param) {
			r.job.Log.Errorf(param.KeywordSpan(), code.UnknownKeyword, "", "unknown parameter %s: no group takes it%s",
				report.Quote(param.Keyword()), report.Suggest(param.Keyword(), slices.Sorted(maps.Keys(r.nested))))
		}
	}
	return r.groups(g.node, inEffect(g.outer, g.node), open)
}

// copyGroup copies g into the open block, whose record has entry for it. It returns the groups
// within g that belong further out than the open block.
func (r *reshaper) copyGroup(g group, entry *schema.Entry, open []*schema.Record) []group {
	inner := entry.Shape.Block()
	if inner == nil {
		inner = &schema.Record{Open: true}
	}

	r.tree.Copy(g.node)
	r.tree.Open()
	leftOver := r.block(g, append(slices.Clip(open), inner))
	r.tree.Close()

	// The groups that did not fit within g may fit beside it.
	var outward []group
	for _, other := range leftOver {
		outward = append(outward, r.place(other, open)...)
	}
	return outward
}

// holdsGroups reports whether block has a group among its children.
func holdsGroups(block *ast.Node) bool {
	for n := block.Child(); n != nil; n = n.Next() {
		if n.IsBlock() {
			return true
		}
	}
	return false
}

// resemblesBlock reports whether groupType is spelled almost like a block of record. It is then more
// likely a typo than a wrapper.
func resemblesBlock(groupType string, record *schema.Record) bool {
	return slices.ContainsFunc(record.Entries, func(entry *schema.Entry) bool {
		return entry.Shape.Block() != nil && report.Suggest(groupType, entry.Names) != ""
	})
}
