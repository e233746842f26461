package fileedit

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/internal/model/pathexpr"
	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/internal/text/lexical"
	"github.com/grecs-go/grecs/internal/text/source"
)

// plan is one change: first as it affects the tree, then as it affects the files.
type plan struct {
	*document
	edit   Edit
	steps  []pathexpr.Step
	values []pathexpr.Value
	anchor []pathexpr.Step // the path of Before or After, or nil

	action   action
	targets  []*ast.Node
	newNode  *ast.Node                // the statement, within any new blocks, that is written
	lists    map[*ast.Node]listChange // for changeItems
	units    map[*source.File]string  // one level of indentation in each file
	warnings diag.List
}

// action is what happens to each target.
type action uint8

const (
	replaceValues action = iota
	remove
	appendChild
	insertBefore
	insertAfter
	changeItems
)

func (a action) adds() bool { return a == appendChild || a == insertBefore || a == insertAfter }

// find returns what the first count steps select.
func (p *plan) find(count int) []*ast.Node { return pathexpr.Pick(p.root, p.steps[:count]) }

// newPlan decides what an edit does to the tree of a document.
func newPlan(doc *document, edit Edit) (*plan, error) {
	steps, err := parsePath(edit.Path)
	if err != nil {
		return nil, err
	}
	anchor, err := edit.anchor()
	err = cmp.Or(err, CheckPath(doc.request, edit.Path), CheckPath(doc.request, edit.Before+edit.After))
	if err != nil {
		return nil, err
	}
	p := &plan{document: doc, edit: edit, steps: steps, anchor: anchor, values: edit.Values}
	p.units = map[*source.File]string{}
	return p, edit.decider()(p)
}

func (p *plan) set() error {
	found := p.inForce(p.find(len(p.steps)))
	if len(found) == 0 {
		return p.create(false, false)
	}
	if err := checkStatements(found); err != nil {
		return err
	}
	if err := p.buildNewNode([]pathexpr.Step{{Keyword: found[0].Keyword()}}, false); err != nil {
		return err
	}
	for _, n := range found {
		if err := p.checkSelectorStays(n); err != nil {
			return err
		}
	}
	return p.setTargets(replaceValues, p.edit.Path, found)
}

func checkStatements(found []*ast.Node) error {
	if i := slices.IndexFunc(found, (*ast.Node).IsBlock); i >= 0 {
		return report.Errorf(found[i].KeywordSpan(),
			"%s is a block: set a statement within it", report.Quote(found[i].Keyword()))
	}
	return nil
}

func (p *plan) add() error { return p.create(len(p.values) == 0, p.edit.Unique) }

// copyOfNewNode returns the child of a block that is what is to be added to it, or nil.
func (p *plan) copyOfNewNode(block *ast.Node) *ast.Node {
	for n := block.Child(); n != nil; n = n.Next() {
		if n.Keyword() != p.newNode.Keyword() || !n.Values().Equal(p.newNode.Values()) {
			continue
		}
		if len(p.values) > 0 && !n.IsBlock() && !p.newNode.IsBlock() ||
			len(p.values) == 0 && p.steps[len(p.steps)-1].Matches(n, pathexpr.Leading) {
			return n
		}
	}
	return nil
}

func (p *plan) unset() error {
	found := p.find(len(p.steps))
	if len(found) == 0 && p.edit.IfPresent {
		return nil
	}
	return p.setTargets(remove, p.edit.Path, found)
}

// create adds the last step, and the blocks before it that are missing. With unique, it leaves
// a block that has it already.
func (p *plan) create(block, unique bool) error {
	for known := len(p.steps) - 1; ; known-- {
		missing := p.steps[known:]
		if !canMake(missing[0], block && len(missing) == 1) {
			return p.noMatch(p.edit.Path)
		}
		found := p.ownBlocks(p.find(known), p.steps[:known])
		parents := slices.DeleteFunc(slices.Clone(found), func(n *ast.Node) bool { return !n.IsBlock() })
		switch {
		case len(found) == 0:
			continue
		case len(parents) == 0:
			return report.Errorf(found[0].Span(), "%s is a simple statement, so it cannot hold %s",
				report.Quote(found[0].Keyword()), report.Quote(p.shownPart(missing[0].Keyword)))
		case !block && !p.valuesFit(missing[len(missing)-1]):
			return p.noMatch(p.edit.Path)
		}
		if err := p.checkTags(known); err != nil {
			return err
		}
		if err := p.buildNewNode(p.joinChildren(parents[0], missing), block); err != nil {
			return err
		}
		err := p.place(parents, unique)
		p.placeInProgram()
		return err
	}
}

// canMake reports whether a step says exactly what to write. Its children do so only for
// a block that is itself to be added: elsewhere, one that is mistyped must not make a block.
func canMake(step pathexpr.Step, withChildren bool) bool {
	if withChildren && !slices.ContainsFunc(step.Where, pathexpr.Step.IsPattern) {
		step.Where = nil
	}
	return !step.IsPattern()
}

// valuesFit reports whether a step would select a statement that has the new values.
func (p *plan) valuesFit(step pathexpr.Step) bool {
	return step.Matches(statement(step.Keyword, p.values), pathexpr.Leading)
}

func (p *plan) buildNewNode(steps []pathexpr.Step, block bool) error {
	b := ast.NewBuilder(source.Literal("", ""), ast.Grecs, nil)
	begin := func(keyword string, values []pathexpr.Value) error {
		if !lexical.IsKeyword(keyword) {
			return diag.Diagnostic{Message: report.Quote(p.shownPart(keyword)) + " cannot be a keyword", Hint: dottedTagHint}
		}
		b.Begin(b.Store(keyword, 0, 0, false))
		pathexpr.Build(b, values, 0)
		return p.checkData(append([]pathexpr.Value{{Text: keyword}}, values...))
	}
	for i, step := range steps {
		values, isBlock := step.Tag, i < len(steps)-1 || block
		if !isBlock {
			values = p.values
		}
		if err := begin(step.Keyword, values); err != nil {
			return err
		}
		if isBlock {
			b.Open()
		}
		for _, child := range step.Where {
			if err := begin(child.Keyword, child.Tag); err != nil {
				return err
			}
		}
	}
	p.newNode = b.Root().Child()
	return nil
}

// macroSyntax matches text that could make the full m4 run a command before the result is checked.
var macroSyntax = lexical.Regexp("m4_|`|\\w[]']*\\(")

func (p *plan) checkData(values []pathexpr.Value) error {
	for _, v := range values {
		shown := report.Quote(v.Text)
		if p.hidesValues() {
			shown = "a value"
		}
		switch {
		case strings.Contains(v.Text, "\x00"):
			return fmt.Errorf("%s holds a NUL byte, which a grecs file cannot", shown)
		case p.request.Filter.Enabled() && !p.request.Filter.Restricted && macroSyntax().MatchString(v.Text):
			return fmt.Errorf("%s would be macro code to the preprocessor, even in quotes, "+
				"so it is not written; edit the file by hand", shown)
		}
		if err := p.checkData(v.Items); err != nil {
			return err
		}
	}
	return nil
}

// setTargets accepts what a path has matched, unless that is nothing or too much.
func (p *plan) setTargets(action action, path string, targets []*ast.Node) error {
	if written := withText(targets); len(written) > 0 {
		targets = written
	}
	if !p.edit.All {
		targets = preferWritten(targets)
	}
	p.action, p.targets = action, targets
	switch {
	case len(targets) == 0:
		return p.noMatch(path)
	case len(targets) == 1 || p.edit.All:
		return nil
	}
	return p.ambiguous(path, targets,
		"pick one by its tag or an index, as in .name=tag or .name[2], or change them all with --all")
}

func (p *plan) ambiguous(path string, matches []*ast.Node, advice string) error {
	var log report.Log
	for i, n := range matches {
		hint := ""
		if i == len(matches)-1 {
			hint = advice
		}
		log.Errorf(n.KeywordSpan(), code.Failure, hint, "%s %w: this is %d of %d",
			p.shownPath(path), ErrAmbiguous, i+1, len(matches))
	}
	return log.Finish(nil)
}

// allSplices returns what the change does to the files.
func (p *plan) allSplices() (all []Splice, err error) {
	for _, target := range p.targets {
		more, err := p.splices(target)
		if err != nil {
			return nil, err
		}
		all = append(all, more...)
	}
	if p.action == remove {
		return p.dropSpareBlankLines(all), nil
	}
	return all, nil
}
