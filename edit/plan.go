package edit

import (
	"context"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/include"
	"github.com/grecs-go/grecs/internal/ast"
	"github.com/grecs-go/grecs/internal/engine"
	"github.com/grecs-go/grecs/internal/lexical"
	"github.com/grecs-go/grecs/internal/pathexpr"
	"github.com/grecs-go/grecs/internal/report"
	"github.com/grecs-go/grecs/internal/source"
)

// plan is one change: first as it affects the tree, then as it affects the files.
type plan struct {
	*document
	path   string
	steps  []pathexpr.Step
	values []pathexpr.Value
	all    bool

	action  action
	targets []*ast.Node
	fresh   *ast.Node               // the statement, within any new blocks, that is written
	units   map[*source.File]string // one level of indentation in each file
}

// action is what happens to each target.
type action uint8

const (
	replaceValues action = iota
	remove
	appendChild
)

// find returns what the first count steps select. A tag is matched whole if that
// finds anything, so that "srv db" can be told from "srv db x".
func (p *plan) find(count int) []*ast.Node {
	mode, tagged := pathexpr.Wild, count
	for tagged > 0 && p.steps[tagged-1].Tag == nil {
		tagged--
	}
	if len(pathexpr.Select(p.root, p.steps[:tagged], mode)) == 0 {
		mode |= pathexpr.Leading
	}
	return pathexpr.Select(p.root, p.steps[:count], mode)
}

func (p *plan) set() error {
	found := p.find(len(p.steps))
	if len(found) == 0 {
		return p.create(false)
	}
	if i := slices.IndexFunc(found, (*ast.Node).IsBlock); i >= 0 {
		return diag.Errorf(diag.Span(found[i].KeywordSpan()), "%s is a block: set a statement within it", report.Quote(found[i].Keyword()))
	}
	if err := p.makeFresh([]pathexpr.Step{{Keyword: found[0].Keyword()}}, false); err != nil {
		return err
	}
	return p.aim(replaceValues, found)
}

func (p *plan) add() error { return p.create(len(p.values) == 0) }

func (p *plan) unset() error { return p.aim(remove, p.find(len(p.steps))) }

// create adds the last step, and the blocks before it that are missing.
func (p *plan) create(block bool) error {
	for known := len(p.steps) - 1; ; known-- {
		missing := p.steps[known:]
		if missing[0].IsPattern() {
			return noMatch(diag.Span(p.root.Span()), p.path)
		}
		found := p.find(known)
		parents := slices.DeleteFunc(slices.Clone(found), func(n *ast.Node) bool { return !n.IsBlock() })
		switch {
		case len(found) == 0:
			continue
		case len(parents) == 0:
			return diag.Errorf(diag.Span(found[0].Span()), "%s is a simple statement, so it cannot hold %s",
				report.Quote(found[0].Keyword()), report.Quote(missing[0].Keyword))
		case !block && missing[len(missing)-1].Tag != nil:
			return noMatch(diag.Span(p.root.Span()), p.path)
		}
		if err := p.makeFresh(missing, block); err != nil {
			return err
		}
		return p.aim(appendChild, parents)
	}
}

func (p *plan) makeFresh(steps []pathexpr.Step, block bool) error {
	b := ast.NewBuilder(source.Literal("", ""), ast.Grecs, nil)
	for i, step := range steps {
		if !lexical.IsKeyword(step.Keyword) {
			hint := `a tag that holds a dot needs quotes: .host="example.org".port`
			return diag.Diagnostic{Message: report.Quote(step.Keyword) + " cannot be a keyword", Hint: hint}
		}
		values := step.Tag
		if i == len(steps)-1 && !block {
			values = p.values
		}
		if err := p.checkData(append([]pathexpr.Value{{Text: step.Keyword}}, values...)); err != nil {
			return err
		}
		b.Begin(b.Store(step.Keyword, 0, 0, false))
		if pathexpr.Build(b, values, 0); i < len(steps)-1 || block {
			b.Open()
		}
	}
	p.fresh = b.Root().Child()
	return nil
}

// macroSyntax matches text on which m4 could act before the result is checked.
var macroSyntax = regexp.MustCompile("m4_|`|\\w[]']*\\(")

func (p *plan) checkData(values []pathexpr.Value) error {
	external := p.loader.M4 || p.loader.Preprocessor != "" || len(p.loader.Defines) > 0
	for _, v := range values {
		switch {
		case strings.Contains(v.Text, "\x00"):
			return fmt.Errorf("%s holds a NUL byte, which a grecs file cannot", report.Quote(v.Text))
		case external && macroSyntax.MatchString(v.Text):
			return fmt.Errorf("%s would be macro code to the preprocessor, even in quotes, so it is not written", report.Quote(v.Text))
		}
		if err := p.checkData(v.Items); err != nil {
			return err
		}
	}
	return nil
}

func (p *plan) aim(action action, targets []*ast.Node) error {
	p.action, p.targets = action, targets
	switch {
	case len(targets) == 0:
		return noMatch(diag.Span(p.root.Span()), p.path)
	case len(targets) == 1 || p.all:
		return nil
	}
	var log report.Log
	for i, n := range targets {
		hint := ""
		if i == len(targets)-1 {
			hint = "pick one by its tag or an index, as in .name=tag or .name[2], or change them all with --all"
		}
		log.Errorf(n.KeywordSpan(), hint, "%s %w: this is %d of %d", report.Clip(p.path), ErrAmbiguous, i+1, len(targets))
	}
	return log.Finish(nil)
}

// changes returns the new files, once it has shown that they mean what was asked.
func (p *plan) changes(ctx context.Context) ([]Change, error) {
	var splices []splice
	for _, target := range p.targets {
		more, err := p.splices(target)
		if err != nil {
			return nil, err
		}
		splices = append(splices, more...)
	}
	changes, err := applySplices(p.loader.Root, splices)
	if err != nil {
		return nil, err
	}
	return changes, p.verify(ctx, changes)
}

func (p *plan) verify(ctx context.Context, changes []Change) error {
	overlay := map[include.ID]string{}
	for _, change := range changes {
		id, err := new(include.Files).Identify(change.path)
		if err != nil {
			return err
		}
		overlay[id] = string(change.After)
	}
	loader := p.loader
	loader.Syntax, loader.Warn = grecs.Syntax(engine.Wrap(engine.Language{Overlay: overlay})), nil
	got, err := loader.ParseFile(ctx, p.file)
	refusal := diag.Errorf(diag.Span(p.root.Span()), "left unchanged, since the change would not load")
	if err != nil {
		return append(diag.From(err), refusal)
	}
	targets := make(map[*ast.Node]bool, len(p.targets))
	for _, n := range p.targets {
		targets[n] = true
	}
	want := ast.NewBuilderLike(p.root, nil)
	if p.expect(want, p.root, targets); equalTrees(want.Root(), (*ast.Node)(got)) {
		return nil
	}
	refusal.Message = "left unchanged, since the result would differ by more or less than the change asked for"
	refusal.Hint = "the file may be included more than once, or a macro may be involved"
	return refusal
}

// expect builds what block should hold after the change.
func (p *plan) expect(b *ast.Builder, block *ast.Node, targets map[*ast.Node]bool) {
	for n := block.Child(); n != nil; n = n.Next() {
		switch {
		case targets[n] && p.action == remove:
		case targets[n] && p.action == replaceValues:
			b.Within(source.Literal("", ""), func() {
				b.Begin(b.Store(n.Keyword(), 0, 0, false))
				pathexpr.Build(b, p.values, 0)
			})
		default:
			if b.Copy(n); n.IsBlock() {
				b.Open()
				p.expect(b, n, targets)
				b.Close()
			}
		}
	}
	if targets[block] && p.action == appendChild {
		b.CopyTree(p.fresh)
	}
}
