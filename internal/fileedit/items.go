package fileedit

import (
	"slices"
	"strings"

	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/internal/model/pathexpr"
	"github.com/grecs-go/grecs/internal/model/report"
)

// A listChange is what happens to one statement's list, which may be a single string.
type listChange struct {
	list           ast.Value
	added, removed []pathexpr.Value
}

// drops reports whether the change removes item.
func (c listChange) drops(item ast.Value) bool {
	return !item.IsList() && slices.ContainsFunc(c.removed, func(v pathexpr.Value) bool { return v.Text == item.Text() })
}

// result returns all the values that the statement n has after the change.
func (c listChange) result(n *ast.Node) []pathexpr.Value {
	var items []pathexpr.Value
	for item := range c.list.Items().All {
		if !c.drops(item) {
			items = append(items, pathexpr.ValueOf(item))
		}
	}
	items = append(items, c.added...)

	values := pathexpr.ValuesOf(n.Values())
	listIndex := slices.Index(slices.Collect(n.Values().All), c.list)
	values[listIndex] = pathexpr.Value{List: true, Items: items}
	return values
}

// listOf returns the one list of a statement, or its one value.
func listOf(n *ast.Node) (ast.Value, error) {
	values := slices.Collect(n.Values().All)
	if len(values) > 1 {
		values = slices.DeleteFunc(values, func(v ast.Value) bool { return !v.IsList() })
	}
	if len(values) != 1 {
		return ast.Value{}, report.Errorf(n.KeywordSpan(),
			"%s has neither one list nor one value: set all its values instead", report.Quote(n.Keyword()))
	}
	return values[0], nil
}

// hasItem reports whether a string is among the values of n, or in one of its lists.
func hasItem(n *ast.Node, text string) bool {
	return slices.ContainsFunc(slices.Collect(n.Values().All), func(v ast.Value) bool { return inList(v, text) })
}

// inList reports whether text is an item of list. A single string counts as a list of one item.
func inList(list ast.Value, text string) bool {
	for item := range list.Items().All {
		if !item.IsList() && item.Text() == text {
			return true
		}
	}
	return false
}

// addItems plans to add the items that the list at the path lacks, or to create the statement if there is none.
func (p *plan) addItems() error {
	found := p.find(len(p.steps))
	items := p.values[0].Items
	if len(found) == 0 {
		p.values[0].Items = lacking(items, nil) // each item once
		return p.create(creation{})
	}
	if err := p.buildStatement(found[0].Keyword()); err != nil {
		return err
	}

	// Repeated statements may add up, so an item that any of them has is there already.
	if !p.edit.All && len(lacking(items, found)) == 0 && checkStatements(found) == nil {
		return nil
	}

	if err := p.setListTargets(found); err != nil {
		return err
	}
	return p.changeLists(func(n *ast.Node) listChange { return listChange{added: lacking(items, []*ast.Node{n})} })
}

// lacking returns, once each, the items that none of the statements has.
func lacking(items []pathexpr.Value, statements []*ast.Node) []pathexpr.Value {
	var missing []pathexpr.Value
	for _, item := range items {
		isPresent := slices.ContainsFunc(statements, func(n *ast.Node) bool { return hasItem(n, item.Text) })
		isRepeated := slices.ContainsFunc(missing, func(v pathexpr.Value) bool { return v.Text == item.Text })
		if !isPresent && !isRepeated {
			missing = append(missing, item)
		}
	}
	return missing
}

// removeItems plans to remove each item from the statement at the path that has it.
// The path may match several statements, as long as each item picks out one of them.
func (p *plan) removeItems() error {
	matches := p.find(len(p.steps))
	holders := map[*ast.Node]bool{}
	for _, item := range p.values {
		// Blocks are kept, so that setListTargets refuses them.
		found := slices.DeleteFunc(slices.Clone(matches), func(n *ast.Node) bool {
			return !n.IsBlock() && !hasItem(n, item.Text)
		})
		if len(found) == 0 {
			if p.edit.IfPresent {
				continue
			}
			return p.noSuchItem(item.Text)
		}
		if err := p.setListTargets(found); err != nil {
			return err
		}
		for _, n := range found {
			holders[n] = true
		}
	}

	p.targets = slices.DeleteFunc(matches, func(n *ast.Node) bool { return !holders[n] })
	return p.changeLists(func(*ast.Node) listChange { return listChange{removed: p.values} })
}

// noSuchItem returns the error for an item that no statement at the edit's path has.
func (p *plan) noSuchItem(item string) error {
	// In "unset --item .capability mime", the path and the item have changed places.
	if strings.HasPrefix(item, ".") && !strings.HasPrefix(p.edit.Path, ".") {
		d := report.Errorf(p.root.Span(), "%w this path and item", ErrNoMatch)
		d.Hint = SwappedItemHint
		return d
	}

	if p.hidesValues() {
		item = report.Mask
	}
	return report.Errorf(p.root.Span(), "%w %s with the item %s",
		ErrNoMatch, p.shownPath(p.edit.Path), report.Quote(item))
}

// SwappedItemHint is for someone who has written unset --item as add --item is written.
const SwappedItemHint = "unlike that of add, the --item of unset takes the item itself, " +
	"as in unset --item=mime FILE .capability"

// setListTargets makes the statements in found the targets whose lists change.
func (p *plan) setListTargets(found []*ast.Node) error {
	if err := checkStatements(found); err != nil {
		return err
	}
	return p.setTargets(changeItems, p.edit.Path, found)
}

// changeLists records what changeOf does to each target's list, and drops the targets that stay as they are.
func (p *plan) changeLists(changeOf func(*ast.Node) listChange) error {
	candidates := p.targets
	p.targets = nil
	p.lists = map[*ast.Node]listChange{}

	for _, n := range candidates {
		list, err := listOf(n)
		if err != nil {
			return err
		}
		change := changeOf(n)
		change.list = list

		// In "key a (b, c);", a is a value but not an item.
		for _, item := range change.removed {
			if hasItem(n, item.Text) && !inList(list, item.Text) {
				return report.Errorf(n.Span(), "the item is a value of %s, and not in its list", report.Quote(n.Keyword()))
			}
		}

		if change.added != nil || change.removed != nil {
			p.targets = append(p.targets, n)
			p.lists[n] = change
		}
	}
	return nil
}
