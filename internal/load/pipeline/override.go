package pipeline

import (
	"maps"
	"slices"
	"strings"

	"github.com/grecs-go/grecs/internal/load/engine"
	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/internal/model/pathexpr"
	"github.com/grecs-go/grecs/internal/model/schema"
	"github.com/grecs-go/grecs/internal/text/source"
)

// override is one PATH=VALUE, on its way into a tree.
type override struct {
	schema.Override
	text    *source.Text
	tree    *ast.Builder
	applied bool
}

// applyOverride returns root with the statement that text names replaced or added,
// in every block that the path matches.
func applyOverride(job *engine.Job, root *ast.Node, text string) *ast.Node {
	o := override{text: source.Literal("--set", text)}
	if job.Schema == nil {
		job.Log.Errorf(o.text.Whole(), code.Override, "", "an override needs a keyword table")
		return root
	}
	top := job.Schema.Top().Record
	err := o.Read(top, root, text)
	if equals := strings.LastIndexByte(text, '='); (err != nil || o.Unknown) &&
		equals >= 0 && job.SecretKeywords() != nil {
		o.text.Hide(source.Range{Start: equals + 1, End: len(text)}) // it may have been meant for a secret keyword
	}
	if err != nil {
		job.Log.Errorf(o.text.Span(err.Offset, err.Offset), code.Override,
			"write .keyword=VALUE or .block=TAG.keyword=VALUE", "%s", err.Message)
		return root
	}
	if root.FoldsCase() {
		o.foldKey(root)
	}
	o.tree = ast.NewBuilderLike(root, nil)
	o.copyBlock(top.Statements(root), top, o.Blocks, !slices.ContainsFunc(o.Blocks, pathexpr.Step.IsWildcard))
	if !o.applied {
		job.Log.Errorf(o.text.Span(0, o.Last.End), code.Override,
			"a path with a wildcard or an index can only change statements that the file already has",
			"nothing matches this path")
	}
	return o.tree.Root()
}

// foldKey puts the override's last map key in lower case, if the tree has it only so. A key
// that was a keyword in the file has been folded, and one that was a value has not.
func (o *override) foldKey(root *ast.Node) {
	if len(o.Last.Tag) == 0 {
		return
	}
	var nodes []*ast.Node
	for _, block := range pathexpr.Pick(root, o.Blocks) {
		nodes = append(nodes, block.Children()...)
	}
	folded := o.Override
	folded.Last.Tag = slices.Clone(o.Last.Tag)
	key := &folded.Last.Tag[len(o.Last.Tag)-1]
	key.Text, key.Glob = strings.ToLower(key.Text), strings.ToLower(key.Glob)
	if len(o.Picks(nodes)) == 0 && len(folded.Picks(nodes)) > 0 {
		o.Override = folded
	}
}

// copyBlock copies the nodes of a block, and applies the override below the blocks that
// are still to be entered. With mayAdd, it makes what is missing.
func (o *override) copyBlock(nodes []*ast.Node, record *schema.Record, path []pathexpr.Step, mayAdd bool) {
	if len(path) == 0 {
		o.replace(nodes, record, mayAdd)
		return
	}
	if path[0].Keyword == pathexpr.AnyDepth {
		o.copyAnyDepth(nodes, record, path)
		return
	}
	picked := map[*ast.Node]bool{}
	for _, name := range record.NamesOf(path[0].Keyword) {
		step := path[0]
		step.Keyword = name
		maps.Copy(picked, step.Among(nodes))
	}
	for _, n := range nodes {
		if inner := record.Inside(n.Keyword()); picked[n] && inner != nil && (n.IsBlock() || !inner.IsUntyped()) {
			o.tree.Copy(n)
			o.enter(inner.Statements(n), inner, path[1:], mayAdd)
		} else {
			o.tree.CopyTree(n)
		}
	}
	if mayAdd && len(picked) == 0 && !slices.ContainsFunc(path, pathexpr.Step.IsPattern) {
		o.add(path[0], path[0].Tag)
		o.enter(nil, record.Inside(path[0].Keyword), path[1:], mayAdd)
	}
}

// copyAnyDepth applies the rest of the path to a block, and the whole of it to each block within.
func (o *override) copyAnyDepth(nodes []*ast.Node, record *schema.Record, path []pathexpr.Step) {
	const mayAdd = false
	outer := o.tree
	o.tree = ast.NewBuilderLike(outer.Root(), nil)
	o.copyBlock(nodes, record, path[1:], mayAdd)
	changed := o.tree.Root()
	o.tree = outer
	for n := changed.Child(); n != nil; n = n.Next() {
		if inner := record.Inside(n.Keyword()); inner != nil && n.IsBlock() {
			o.tree.Copy(n)
			o.enter(inner.Statements(n), inner, path, mayAdd)
		} else {
			o.tree.CopyTree(n)
		}
	}
}

func (o *override) enter(nodes []*ast.Node, record *schema.Record, path []pathexpr.Step, mayAdd bool) {
	o.tree.Open()
	o.copyBlock(nodes, record, path, mayAdd)
	o.tree.Close()
}

// replace copies the nodes of the innermost block, with the override in place of those that it picks.
func (o *override) replace(nodes []*ast.Node, record *schema.Record, mayAdd bool) {
	picked := map[*ast.Node]bool{}
	if mayAdd || record.Find(o.Last.Keyword) != nil || record.IsUntyped() {
		for _, name := range record.NamesOf(o.Last.Keyword) {
			under := o.Override
			under.Last.Keyword = name
			maps.Copy(picked, under.Picks(nodes))
		}
	}
	last := o.Last
	inPlace := o.Last.IsPattern()
	for _, n := range nodes {
		if picked[n] && n.HasKeyword(last.Keyword) {
			last.Keyword = n.Keyword() // the file's spelling, which a map keeps
		}
		switch {
		case !picked[n]:
			o.tree.CopyTree(n)
		case inPlace:
			o.add(last, slices.Concat(o.KeysOf(n), o.Values))
			o.applied = true
		}
	}
	if !inPlace && (mayAdd || len(picked) > 0) {
		o.add(last, slices.Concat(o.Last.Tag, o.Values))
		o.applied = true
	}
}

func (o *override) add(step pathexpr.Step, values []pathexpr.Value) {
	o.tree.Override(o.text, func() {
		o.tree.Begin(o.tree.Store(step.Keyword, step.Start, step.End, false))
		pathexpr.Build(o.tree, values, 0)
	})
}
