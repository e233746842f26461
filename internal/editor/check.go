package editor

import (
	"context"
	"math"
	"slices"
	"unicode/utf8"

	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/ast"
	"github.com/grecs-go/grecs/internal/engine"
	"github.com/grecs-go/grecs/internal/pathexpr"
	"github.com/grecs-go/grecs/internal/pipeline"
	"github.com/grecs-go/grecs/internal/report"
	"github.com/grecs-go/grecs/internal/source"
)

// check loads the changed files, and shows that they mean what was asked. It
// returns warnings about what the change introduces.
func (p *plan) check(ctx context.Context, changes []Change) (warnings diag.List, err error) {
	changed := p.request
	changed.Overlay, err = overlayOf(changes)
	if err != nil {
		return nil, err
	}
	after := Load(ctx, changed.Unchecked())
	warnings = Verify(p.reading, after, Intent{Tree: p.expected()})
	if report.HasErrors(warnings) {
		return nil, warnings
	}
	if changed.Schema != nil || changed.Check != nil || changed.Portable {
		if err := p.runChecks(ctx, changed); err != nil {
			return nil, err
		}
	}
	return slices.Concat(warnings, report.Added(p.reading.Unportable, after.Unportable), p.encodingWarnings(changes)), nil
}

// runChecks refuses a change if the loader's own checks object to the changed files.
func (p *plan) runChecks(ctx context.Context, changed engine.Request) error {
	var found diag.List
	why := "would not load"
	switch {
	case !p.editor.AllowOldErrors:
		found = diag.From(pipeline.Run(ctx, changed).Err(nil))
	case len(changed.Overlay) > 0:
		found, why = report.Added(allErrors(ctx, p.request), allErrors(ctx, changed)), "would add a mistake"
	}
	if len(found) == 0 {
		return nil
	}
	return append(found, diag.Errorf(diag.Span(p.root.Span()), "left unchanged, since the change %s", why))
}

// allErrors returns every error of a load, even those that follow from others. Otherwise
// an old error could hide a new one, and correcting one could seem to cause another.
func allErrors(ctx context.Context, request engine.Request) diag.List {
	if request.Schema != nil {
		request.Schema = request.Schema.Thorough()
	}
	request.Limits.Diagnostics = math.MaxInt32
	found := pipeline.Run(ctx, request).Diagnostics
	if request.SimulateM4 { // that reports nothing of m4's own
		request.SimulateM4 = false
		found = append(found, pipeline.Run(ctx, request.Unchecked()).Diagnostics...)
	}
	return report.Errors(found)
}

// encodingWarnings warns about each file that would contain two encodings.
func (p *plan) encodingWarnings(changes []Change) (warnings diag.List) {
	written := p.inline(p.newNode)
	if utf8.RuneCountInString(written) == len(written) {
		return nil
	}
	for _, change := range changes {
		if text, _, _ := source.Decode(string(change.Before)); !utf8.ValidString(text) {
			d := diag.Warningf(diag.Span(source.Whole(change.Name)), "the new value is in UTF-8, but the file is not")
			d.Hint = "convert the file or the value, as with iconv"
			warnings = append(warnings, d)
		}
	}
	return warnings
}

// expected returns the tree that the change should give.
func (p *plan) expected() *ast.Node {
	targets := make(map[*ast.Node]bool, len(p.targets))
	for _, n := range p.targets {
		targets[n] = true
	}
	b := ast.NewBuilderLike(p.root, nil)
	p.expect(b, p.root, targets)
	return b.Root()
}

func (p *plan) expect(b *ast.Builder, block *ast.Node, targets map[*ast.Node]bool) {
	for n := block.Child(); n != nil; n = n.Next() {
		if targets[n] && p.action == insertBefore {
			b.CopyTree(p.newNode)
		}
		switch {
		case targets[n] && p.action == remove:
		case targets[n] && !p.action.adds():
			values := p.values
			if p.action == changeItems {
				values = p.lists[n].result(n)
			}
			b.Within(source.Literal("", ""), func() {
				b.Begin(b.Store(n.Keyword(), 0, 0, false))
				pathexpr.Build(b, values, 0)
			})
		case n.IsBlock():
			b.Copy(n)
			b.Open()
			p.expect(b, n, targets)
			b.Close()
		default:
			b.Copy(n)
		}
		if targets[n] && p.action == insertAfter {
			b.CopyTree(p.newNode)
		}
	}
	if targets[block] && p.action == appendChild {
		b.CopyTree(p.newNode)
	}
}
