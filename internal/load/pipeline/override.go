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

// An override such as ".server=web.port=8080" changes a tree as if the file had been edited. Its path has
// steps for blocks (server=web), and a last step for the statement (port).
//
// A finished tree cannot be changed, so the override makes a copy. It follows the path through the blocks,
// and copies whatever is not on the path as it is. In each innermost block, it leaves out the statements that
// the last step picks, and adds its own. Unless the path is a pattern, missing blocks are made on the way.

// An override is one PATH=VALUE, on its way into a tree.
type override struct {
	schema.Override
	text    *source.Text // the PATH=VALUE, in which the new nodes have their positions
	tree    *ast.Builder // the copy that is being made
	applied bool         // at least one statement has been replaced or added
}

// applyOverride returns a copy of root in which the statement that text names is replaced or added,
// in every block that the path matches. If text is malformed, it logs that and returns root.
func applyOverride(job *engine.Job, root *ast.Node, text string) *ast.Node {
	o := override{text: source.Literal("--set", text)}
	if job.Schema == nil {
		job.Log.Errorf(o.text.Whole(), code.Override, "", "an override needs a keyword table")
		return root
	}

	top := job.Schema.Top().Record
	err := o.Read(top, root, text)
	if err != nil || o.Unknown {
		o.hideValue(job)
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
	mayAdd := !slices.ContainsFunc(o.Blocks, pathexpr.Step.IsWildcard)
	o.copyBlock(top.Statements(root), top, o.Blocks, mayAdd)
	if !o.applied {
		job.Log.Errorf(o.text.Span(0, o.Last.End), code.Override,
			"a path with a wildcard or an index can only change statements that the file already has",
			"nothing matches this path")
	}
	return o.tree.Root()
}

// hideValue hides what follows the last '=' of an override that is not understood, if the job has
// secret keywords. The value in ".pasword=hunter2" may have been meant for one of them.
func (o *override) hideValue(job *engine.Job) {
	text := o.text.String()
	equals := strings.LastIndexByte(text, '=')
	if equals >= 0 && job.SecretKeywords() != nil {
		o.text.Hide(source.Range{Start: equals + 1, End: len(text)})
	}
}

// foldKey puts the override's last map key in lower case, if the tree has that key only in lower case.
// In a language that ignores case, a key that was a keyword in the file has been folded, and a key that
// was a value has not. So ".alias=CO=x" has to find the key "co" that git's "CO = checkout" has become.
func (o *override) foldKey(root *ast.Node) {
	if len(o.Last.Tag) == 0 {
		return
	}

	var candidates []*ast.Node
	for _, block := range pathexpr.Pick(root, o.Blocks) {
		candidates = append(candidates, block.Children()...)
	}

	folded := o.Override
	folded.Last.Tag = slices.Clone(o.Last.Tag)
	key := &folded.Last.Tag[len(o.Last.Tag)-1]
	key.Text = strings.ToLower(key.Text)
	key.Glob = strings.ToLower(key.Glob)

	if len(o.Picks(candidates)) == 0 && len(folded.Picks(candidates)) > 0 {
		o.Override = folded
	}
}

// copyBlock copies nodes, the statements of a block that record describes, and applies the override within
// them. The path has the blocks that are still to be entered. If mayAdd is set, what is missing is made.
func (o *override) copyBlock(nodes []*ast.Node, record *schema.Record, path []pathexpr.Step, mayAdd bool) {
	if len(path) == 0 {
		o.replace(nodes, record, mayAdd)
		return
	}
	step, rest := path[0], path[1:]
	if step.Keyword == pathexpr.AnyDepth {
		o.copyAnyDepth(nodes, record, path)
		return
	}

	// The file may use another of the keyword's names than the override does.
	picked := map[*ast.Node]bool{}
	for _, name := range record.NamesOf(step.Keyword) {
		renamed := step
		renamed.Keyword = name
		maps.Copy(picked, renamed.Among(nodes))
	}

	for _, n := range nodes {
		// "module gcide;" is short for an empty block, but only a type can tell us so.
		inner := record.Inside(n.Keyword())
		canEnter := inner != nil && (n.IsBlock() || !inner.IsUntyped())
		if picked[n] && canEnter {
			o.tree.Copy(n)
			o.enter(inner.Statements(n), inner, rest, mayAdd)
		} else {
			o.tree.CopyTree(n)
		}
	}

	if mayAdd && len(picked) == 0 && !slices.ContainsFunc(path, pathexpr.Step.IsPattern) {
		o.add(step, step.Tag)
		o.enter(nil, record.Inside(step.Keyword), rest, mayAdd)
	}
}

// copyAnyDepth is copyBlock for a path whose first step matches any number of blocks.
func (o *override) copyAnyDepth(nodes []*ast.Node, record *schema.Record, path []pathexpr.Step) {
	const mayAdd = false

	// First let the step match no block: apply the rest of the path here, in a tree of its own.
	outer := o.tree
	o.tree = ast.NewBuilderLike(outer.Root(), nil)
	o.copyBlock(nodes, record, path[1:], mayAdd)
	changed := o.tree.Root()
	o.tree = outer

	// Then copy that tree, and apply the whole path again within each of its blocks.
	for n := changed.Child(); n != nil; n = n.Next() {
		inner := record.Inside(n.Keyword())
		if inner != nil && n.IsBlock() {
			o.tree.Copy(n)
			o.enter(inner.Statements(n), inner, path, mayAdd)
		} else {
			o.tree.CopyTree(n)
		}
	}
}

// enter makes the last node of the copy a block, and fills it by calling copyBlock.
func (o *override) enter(nodes []*ast.Node, record *schema.Record, path []pathexpr.Step, mayAdd bool) {
	o.tree.Open()
	o.copyBlock(nodes, record, path, mayAdd)
	o.tree.Close()
}

// replace copies nodes, the statements of the innermost block, with the
// override in place of the statements that its last step picks.
func (o *override) replace(nodes []*ast.Node, record *schema.Record, mayAdd bool) {
	// A wildcard also leads to blocks that do not take the keyword, and such blocks stay as they are.
	picked := map[*ast.Node]bool{}
	if mayAdd || record.Find(o.Last.Keyword) != nil || record.IsUntyped() {
		for _, name := range record.NamesOf(o.Last.Keyword) {
			renamed := o.Override
			renamed.Last.Keyword = name
			maps.Copy(picked, renamed.Picks(nodes))
		}
	}

	// A pattern, as in ".env=*=x" or ".pair[1]=z", changes each statement where it stands.
	// Any other override removes the statements, and adds one at the end of the block.
	inPlace := o.Last.IsPattern()
	last := o.Last
	for _, n := range nodes {
		if !picked[n] {
			o.tree.CopyTree(n)
			continue
		}
		if n.HasKeyword(last.Keyword) {
			last.Keyword = n.Keyword() // the file's spelling, which a map keeps
		}
		if inPlace {
			o.add(last, slices.Concat(o.KeysOf(n), o.Values))
			o.applied = true
		}
	}

	if !inPlace && (mayAdd || len(picked) > 0) {
		o.add(last, slices.Concat(o.Last.Tag, o.Values))
		o.applied = true
	}
}

// add adds a statement with the keyword of step and the given values, positioned in the override's text.
func (o *override) add(step pathexpr.Step, values []pathexpr.Value) {
	const isQuoted = false
	o.tree.Override(o.text, func() {
		o.tree.Begin(o.tree.Store(step.Keyword, step.Start, step.End, isQuoted))
		pathexpr.Build(o.tree, values, 0)
	})
}
