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

// reshaper rewrites a tree into the form that a keyword table expects, so that the decoder needs no
// knowledge of the language. It copies what it cannot rewrite, for the decoder to reject.
type reshaper struct {
	job  *engine.Job
	tree *ast.Builder

	nested    map[string]bool // the keywords below the top level
	anyNested bool            // some block there takes any keyword
}

// group is a group with the parameters in effect around it.
type group struct {
	node  *ast.Node
	outer []*ast.Node
}

func reshape(job *engine.Job, root *ast.Node) *ast.Node {
	f := reshaper{job: job, tree: ast.NewBuilderLike(root, job), nested: map[string]bool{}}
	top := job.Schema.Top().Record
	top.Visit(func(record *schema.Record, _ []string) {
		for _, entry := range record.Entries {
			f.noteNested(entry.Shape)
		}
	})
	f.block(group{node: root}, []*schema.Record{top})
	return f.tree.Root()
}

func (f *reshaper) noteNested(shape *schema.Shape) {
	if block := shape.Block(); block != nil {
		f.anyNested = f.anyNested || block.Open
		for _, entry := range block.Entries {
			for _, name := range entry.Names {
				f.nested[name] = true
			}
		}
	}
}

// block fills the innermost of the open records from a group. It returns the
// groups within that belong further out.
func (f *reshaper) block(g group, open []*schema.Record) []group {
	record := open[len(open)-1]
	if record.Open {
		copyInheriting(f.job, f.tree, g.node, g.outer)
		return nil
	}
	params := inEffect(g.outer, g.node)
	passesDown := g.node.IsRoot() || holdsGroups(g.node)
	for _, param := range params {
		entry, own := record.Find(param.Keyword()), param.Parent() == g.node
		switch {
		case entry != nil && (own || entry.Shape.Block() == nil):
			f.tree.Copy(param)
		case own && (!passesDown || !f.mayInherit(param)):
			f.tree.Copy(param) // for the table to refuse
		}
	}
	return f.groups(g.node, params, open)
}

func (f *reshaper) mayInherit(param *ast.Node) bool { return f.anyNested || f.nested[param.Keyword()] }

func (f *reshaper) groups(parent *ast.Node, params []*ast.Node, open []*schema.Record) (outward []group) {
	for n := parent.Child(); n != nil && !f.job.Log.Stopped(); n = n.Next() {
		if n.IsBlock() {
			outward = append(outward, f.place(group{n, params}, open)...)
		}
	}
	return outward
}

// place puts a group into the innermost open record, or returns it to go further out.
func (f *reshaper) place(g group, open []*schema.Record) (outward []group) {
	takes := func(record *schema.Record) bool { return record.Find(g.node.Keyword()) != nil }
	record := open[len(open)-1]
	switch {
	case takes(record):
		inner := record.Find(g.node.Keyword()).Shape.Block()
		if inner == nil {
			inner = &schema.Record{Open: true}
		}
		f.tree.Copy(g.node)
		f.tree.Open()
		left := f.block(g, append(slices.Clip(open), inner))
		f.tree.Close()
		for _, other := range left {
			outward = append(outward, f.place(other, open)...)
		}
		return outward
	case slices.ContainsFunc(open, takes):
		return []group{g}
	case !holdsGroups(g.node) || f.nested[g.node.Keyword()] || resemblesBlock(g.node.Keyword(), record):
		f.tree.Copy(g.node) // for the table to refuse
		return nil
	}
	for _, param := range ownParams(g.node) {
		if !f.mayInherit(param) {
			f.job.Log.Errorf(param.KeywordSpan(), code.UnknownKeyword, "", "unknown parameter %s: no group takes it%s",
				report.Quote(param.Keyword()), report.Suggest(param.Keyword(), slices.Sorted(maps.Keys(f.nested))))
		}
	}
	return f.groups(g.node, inEffect(g.outer, g.node), open)
}

func holdsGroups(block *ast.Node) bool {
	for n := block.Child(); n != nil; n = n.Next() {
		if n.IsBlock() {
			return true
		}
	}
	return false
}

// resemblesBlock reports whether an unknown type is more likely a typo than a wrapper.
func resemblesBlock(groupType string, record *schema.Record) bool {
	return slices.ContainsFunc(record.Entries, func(entry *schema.Entry) bool {
		return entry.Shape.Block() != nil && report.Suggest(groupType, entry.Names) != ""
	})
}
