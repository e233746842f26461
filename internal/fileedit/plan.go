package fileedit

import (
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

// A plan says what one edit does. It is decided on the tree, as an action and its
// targets. Both the splices and the expected tree are then derived from it.
type plan struct {
	*document
	edit   Edit
	steps  []pathexpr.Step  // the edit's path
	values []pathexpr.Value // the edit's values
	anchor []pathexpr.Step  // the path of Before or After, or nil

	action   action
	targets  []*ast.Node              // empty if there is nothing to do
	newNode  *ast.Node                // the statement, within any new blocks, that is written
	lists    map[*ast.Node]listChange // the change to each target, for changeItems
	units    map[*source.File]string  // the results of indentUnit
	warnings diag.List
}

// An action is what happens to each target of a plan.
type action uint8

const (
	replaceValues action = iota // the target gets the values of newNode
	remove                      // the target is removed
	appendChild                 // newNode becomes the target's last child
	insertBefore                // newNode goes before the target
	insertAfter                 // newNode goes after the target
	changeItems                 // the target's list gains or loses items
)

// adds reports whether the action adds a node, and leaves what is there as it is.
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
	if err != nil {
		return nil, err
	}
	if err := CheckPath(doc.request, edit.Path); err != nil {
		return nil, err
	}
	if err := CheckPath(doc.request, edit.Before+edit.After); err != nil { // at most one is set
		return nil, err
	}

	p := &plan{
		document: doc,
		edit:     edit,
		steps:    steps,
		anchor:   anchor,
		values:   edit.Values,
		units:    map[*source.File]string{},
	}
	return p, p.decide()
}

// decide fills in the plan's action and targets.
func (p *plan) decide() error {
	var decide decideFunc
	switch p.edit.Op {
	case Add:
		decide = (*plan).add
	case AddItems:
		decide = (*plan).addItems
	case RemoveItems:
		decide = (*plan).removeItems
	case Unset:
		decide = (*plan).unset
	default:
		decide = (*plan).setAndWarn
	}

	if p.edit.promisesRepeatability() {
		return p.decideRepeatably(decide)
	}
	return decide(p)
}

// set plans to replace the values of the statement at the path, or to create it if there is none.
func (p *plan) set() error {
	found := p.inForce(p.find(len(p.steps)))
	if len(found) == 0 {
		return p.create(creation{})
	}
	if err := checkStatements(found); err != nil {
		return err
	}

	if err := p.buildStatement(found[0].Keyword()); err != nil {
		return err
	}
	for _, n := range found {
		if err := p.checkSelectorStays(n); err != nil {
			return err
		}
	}
	return p.setTargets(replaceValues, p.edit.Path, found)
}

// checkStatements returns an error if any node in found is a block.
func checkStatements(found []*ast.Node) error {
	if i := slices.IndexFunc(found, (*ast.Node).IsBlock); i >= 0 {
		return report.Errorf(found[i].KeywordSpan(),
			"%s is a block: set a statement within it", report.Quote(found[i].Keyword()))
	}
	return nil
}

// add plans to add a statement or, if the edit has no values, a block.
func (p *plan) add() error {
	return p.create(creation{isBlock: len(p.values) == 0, unique: p.edit.Unique})
}

// copyOfNewNode returns the child of block that makes adding the new node unnecessary, or nil.
func (p *plan) copyOfNewNode(block *ast.Node) *ast.Node {
	last := p.steps[len(p.steps)-1]
	for n := block.Child(); n != nil; n = n.Next() {
		if n.Keyword() != p.newNode.Keyword() || !n.Values().Equal(p.newNode.Values()) {
			continue
		}
		isSameStatement := len(p.values) > 0 && !n.IsBlock() && !p.newNode.IsBlock()
		isSameBlock := len(p.values) == 0 && last.Matches(n, pathexpr.Leading)
		if isSameStatement || isSameBlock {
			return n
		}
	}
	return nil
}

// unset plans to remove the statement or block at the path.
func (p *plan) unset() error {
	found := p.find(len(p.steps))
	if len(found) == 0 && p.edit.IfPresent {
		return nil
	}
	return p.setTargets(remove, p.edit.Path, found)
}

// A creation holds the options of create. The zero value creates a statement.
type creation struct {
	isBlock bool // the last step of the path is a block
	unique  bool // a block that has the new node already is left alone
}

// create plans to add the last step of the path, and the blocks before it that are
// missing. For .a.b.c in a file that has only "a { }", it adds "b { c ...; }" to a.
func (p *plan) create(how creation) error {
	// Shorten the path until it matches. The empty path matches the root, so the loop ends.
	known := len(p.steps) - 1
	var found []*ast.Node
	for ; ; known-- {
		isAddedBlock := how.isBlock && known == len(p.steps)-1
		if !canMake(p.steps[known], isAddedBlock) {
			return p.noMatch(p.edit.Path)
		}
		found = p.ownBlocks(p.find(known), p.steps[:known])
		if len(found) > 0 {
			break
		}
	}
	missing := p.steps[known:]

	parents := slices.DeleteFunc(slices.Clone(found), func(n *ast.Node) bool { return !n.IsBlock() })
	if len(parents) == 0 {
		return report.Errorf(found[0].Span(), "%s is a simple statement, so it cannot hold %s",
			report.Quote(found[0].Keyword()), report.Quote(p.shownPart(missing[0].Keyword)))
	}
	if !how.isBlock && !p.valuesFit(missing[len(missing)-1]) {
		return p.noMatch(p.edit.Path)
	}
	if err := p.checkTags(known); err != nil {
		return err
	}

	if err := p.buildNewNode(p.joinChildren(parents[0], missing), how); err != nil {
		return err
	}
	err := p.place(parents, how.unique)
	p.placeInProgram()
	return err
}

// canMake reports whether step says exactly what to write. Conditions such as
// [name=wn] count only withChildren, which is for a block that is itself to be
// added: elsewhere, a mistyped condition must not make a block.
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

// buildStatement sets newNode to a statement that has keyword and the edit's values.
func (p *plan) buildStatement(keyword string) error {
	return p.buildNewNode([]pathexpr.Step{{Keyword: keyword}}, creation{})
}

// buildNewNode sets newNode to a node for each of steps, each within the one before.
// Unless it is a block, the innermost node gets the edit's values.
func (p *plan) buildNewNode(steps []pathexpr.Step, how creation) error {
	b := ast.NewBuilder(source.Literal("", ""), ast.Grecs, nil)
	begin := func(keyword string, values []pathexpr.Value) error {
		if !lexical.IsKeyword(keyword) {
			return diag.Diagnostic{Message: report.Quote(p.shownPart(keyword)) + " cannot be a keyword", Hint: dottedTagHint}
		}
		beginNode(b, keyword, values)
		return p.checkData(append([]pathexpr.Value{{Text: keyword}}, values...))
	}

	for i, step := range steps {
		isBlock := i < len(steps)-1 || how.isBlock
		values := p.values
		if isBlock {
			values = step.Tag
		}
		if err := begin(step.Keyword, values); err != nil {
			return err
		}
		if isBlock {
			b.Open()
		}

		// The condition in .database[name=wn] becomes the statement "name wn;".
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

// checkData refuses values that no quoting can make safe to write.
func (p *plan) checkData(values []pathexpr.Value) error {
	for _, v := range values {
		shown := report.Quote(v.Text)
		if p.hidesValues() {
			shown = "a value"
		}
		runsFullM4 := p.request.Filter.Enabled() && !p.request.Filter.Restricted
		switch {
		case strings.Contains(v.Text, "\x00"):
			return fmt.Errorf("%s holds a NUL byte, which a grecs file cannot", shown)
		case runsFullM4 && macroSyntax().MatchString(v.Text):
			return fmt.Errorf("%s would be macro code to the preprocessor, even in quotes, "+
				"so it is not written; edit the file by hand", shown)
		}
		if err := p.checkData(v.Items); err != nil {
			return err
		}
	}
	return nil
}

// setTargets records action and targets, which are what path has matched. It
// returns an error if there are none, or several and the edit is not for all.
func (p *plan) setTargets(action action, path string, targets []*ast.Node) error {
	if written := withText(targets); len(written) > 0 {
		targets = written
	}
	if !p.edit.All {
		targets = preferWritten(targets)
	}
	p.action = action
	p.targets = targets
	switch {
	case len(targets) == 0:
		return p.noMatch(path)
	case len(targets) == 1 || p.edit.All:
		return nil
	}
	return p.ambiguous(path, targets,
		"pick one by its tag or an index, as in .name=tag or .name[2], or change them all with --all")
}

// ambiguous returns an error at each of path's matches. The last error has lastHint as its hint.
func (p *plan) ambiguous(path string, matches []*ast.Node, lastHint string) error {
	var log report.Log
	for i, n := range matches {
		hint := ""
		if i == len(matches)-1 {
			hint = lastHint
		}
		log.Errorf(n.KeywordSpan(), code.Failure, hint, "%s %w: this is %d of %d",
			p.shownPath(path), ErrAmbiguous, i+1, len(matches))
	}
	return log.Finish(nil)
}

// allSplices returns what the plan does to the files.
func (p *plan) allSplices() ([]Splice, error) {
	var all []Splice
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
