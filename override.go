package grecs

import (
	"github.com/grecs-go/grecs/internal/ast"
	"github.com/grecs-go/grecs/internal/engine"
	"github.com/grecs-go/grecs/internal/pathexpr"
	"github.com/grecs-go/grecs/internal/schema"
	"github.com/grecs-go/grecs/internal/source"
)

// override is one PATH=VALUE.
type override struct {
	text   *source.Text
	blocks []pathexpr.Step
	last   pathexpr.Step
	values []pathexpr.Value
	adds   bool // the keyword fills a map, whose other keys are to stay
	tree   *ast.Builder
}

// applyOverride returns root with the statement that text names replaced or added,
// in every block that the path matches.
func applyOverride(job *engine.Job, root *ast.Node, text string) *ast.Node {
	o := override{text: source.Literal("--set", text)}
	if job.Schema == nil {
		job.Log.Errorf(o.text.Whole(), "", "an override needs a keyword table")
		return root
	}
	if err := o.read(job.Schema.Top().Record); err != nil {
		job.Log.Errorf(o.text.Span(err.Offset, err.Offset), "write .keyword=VALUE or .block=TAG.keyword=VALUE", "%s", err.Message)
	}
	if job.Log.Failed() {
		return root
	}
	o.tree = ast.NewBuilderLike(root, nil)
	o.copyBlock(root, o.blocks)
	return o.tree.Root()
}

// read uses the table to tell the '=' of a tag from that of the value. An unknown
// keyword is left for the table to report.
func (o *override) read(record *schema.Record) *pathexpr.Error {
	s := pathexpr.Scanner{Text: o.text.String()}
	for s.Delimiters(); s.Err == nil; s.Delimiters() {
		step := s.Keyword("")
		entry, equals := record.Find(step.Keyword), s.Take('=')
		if entry != nil && entry.Shape.Block() != nil && !s.Done() {
			if record = entry.Shape.Block(); equals {
				step.Tag = s.Tag("")
			}
			if o.blocks = append(o.blocks, step); s.Done() {
				s.Fail(step.Start, "this is a block: a keyword within it must follow")
			}
			continue
		}
		if o.last = step; entry == nil && !record.Open {
			return s.Err
		}
		if !equals {
			s.Fail(step.End, "'=' and a value must follow the keyword")
			break
		}
		args := []schema.Arg{{Type: &schema.Type{Kind: schema.List}}}
		if entry != nil {
			args, o.adds = entry.Shape.Args(), entry.Shape.Form == schema.Keyed
		}
		o.values, s.Err = schema.ReadValues(args, s.Text, s.Off)
		break
	}
	return s.Err
}

// copyBlock copies what block holds, which is nothing if it is nil, and applies
// the override below the blocks that are still to be entered.
func (o *override) copyBlock(block *ast.Node, path []pathexpr.Step) {
	entered := false
	var n *ast.Node
	if block != nil {
		n = block.Child()
	}
	for ; n != nil; n = n.Next() {
		switch {
		case len(path) == 0 && n.Keyword() == o.last.Keyword && !o.adds:
		case len(path) > 0 && path[0].Matches(n, 0):
			entered = true
			o.tree.Copy(n)
			o.enter(n, path)
		default:
			o.tree.CopyTree(n)
		}
	}
	switch {
	case len(path) == 0:
		o.add(o.last, o.values)
	case !entered:
		o.add(path[0], path[0].Tag)
		o.enter(nil, path)
	}
}

func (o *override) enter(block *ast.Node, path []pathexpr.Step) {
	o.tree.Open()
	o.copyBlock(block, path[1:])
	o.tree.Close()
}

func (o *override) add(step pathexpr.Step, values []pathexpr.Value) {
	o.tree.Within(o.text, func() {
		o.tree.Begin(ast.Bare(step.Start, step.End))
		pathexpr.Build(o.tree, values, 0)
	})
}
