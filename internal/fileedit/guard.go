package fileedit

import (
	"slices"
	"strings"

	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/internal/model/pathexpr"
	"github.com/grecs-go/grecs/internal/model/report"
)

// The checks in this file refuse a change that is possible, but probably not what was meant.

// dottedTagHint is for a path that may have been split at a dot within a tag.
const dottedTagHint = `a tag that contains a dot needs quotes: .host="example.org".port`

// checkSelectorStays refuses to drop the value by which a statement was picked,
// as "set .alias=q EXIT" would drop q from "alias q QUIT;".
func (p *plan) checkSelectorStays(n *ast.Node) error {
	// Only the values are compared, so the step is made to match any keyword.
	last := p.steps[len(p.steps)-1]
	last.Keyword = pathexpr.OneLevel

	// A path that names all the old values, or none of them, asks for them to be replaced.
	namesWholeStatement := last.Matches(n, pathexpr.Wild)
	keepsSelector := last.Matches(p.newNode, pathexpr.Wild|pathexpr.Leading)
	if namesWholeStatement || keepsSelector {
		return nil
	}

	selector := p.shownPart(last.Tag[0].Text)
	return diag.Diagnostic{
		Span:    diag.Span(n.Span()),
		Message: "set replaces all the values, so " + report.Quote(selector) + ", which picks this statement, would be lost",
		Hint:    "give " + selector + " as the first value too; to drop it, pick the statement by an index, as in .name[2]",
	}
}

// checkTags refuses to make blocks out of the pieces of a tag that lacks its quotes,
// as .host=www.example.org.port would make "host www { example { org { ... } } }".
// The steps from the index known on are about to be created.
func (p *plan) checkTags(known int) error {
	for i, step := range p.steps[:len(p.steps)-1] {
		nextExists := i+1 < known
		if len(step.Tag) == 0 || nextExists {
			continue
		}
		tagEnd := step.Tag[len(step.Tag)-1]
		if !tagEnd.Quoted && !tagEnd.List && p.looksLikeSplitTag(i) {
			return diag.Diagnostic{
				Span: diag.Span(p.root.Span()),
				Message: report.Quote(p.shownPart(p.steps[i+1].Keyword)) +
					" is read as a keyword, but seems to be part of the tag before it, which then needs quotes",
				Hint: dottedTagHint + "; to make such a block, put the shorter tag in quotes",
			}
		}
	}
	return nil
}

// looksLikeSplitTag reports whether the step after the one at the index tagged is
// probably the rest of its tag, split at a dot. It looks at the tags in the file,
// and then for common top-level domains.
func (p *plan) looksLikeSplitTag(tagged int) bool {
	step, next := p.steps[tagged], p.steps[tagged+1]
	delimiter := p.edit.Path[next.Start-1 : next.Start]
	joined := step.Tag[len(step.Tag)-1].Text + delimiter + next.Keyword

	// Look at the nodes that have the step's keyword, whatever their tags are.
	anyTag := append(slices.Clone(p.steps[:tagged]), pathexpr.Step{Keyword: step.Keyword})
	hasDottedTags := false
	nextIsKeyword := false
	for _, n := range pathexpr.Select(p.root, anyTag, pathexpr.Wild) {
		for v := range n.Values().All {
			if strings.HasPrefix(v.Text()+delimiter, joined+delimiter) {
				return true // the file has a tag that starts with the joined pieces
			}
			if strings.Contains(v.Text(), delimiter) {
				hasDottedTags = true
			}
		}
		if len(pathexpr.Select(n, []pathexpr.Step{{Keyword: next.Keyword}}, 0)) > 0 {
			nextIsKeyword = true
		}
	}

	newBlocks := p.steps[tagged+1 : len(p.steps)-1]
	if nextIsKeyword || len(newBlocks) == 0 {
		return false
	}
	isDomain := func(s pathexpr.Step) bool { return slices.Contains([]string{"com", "org", "edu", "gov"}, s.Keyword) }
	return hasDottedTags || slices.ContainsFunc(newBlocks, isDomain)
}
