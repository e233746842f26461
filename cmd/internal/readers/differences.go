package readers

import (
	"cmp"
	"slices"

	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/daemon"
	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/internal/model/listing"
	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/tree"
)

// differences returns an error for each statement that a release of a list reads otherwise than the first,
// and a warning for what it does otherwise.
func (c *check) differences() (found diag.List) {
	for _, other := range c.others {
		if c.refuses(c.Release) || c.refuses(other) {
			continue
		}
		first, second := c.load(c.Release).Result.Tree, c.load(other).Result.Tree
		if first != nil && second != nil && !c.IsSharedFile() { // the releases of a shared file have one syntax
			found = append(found, comparison{c.Release, other}.blocks(first, second)...)
		}
		if !c.hasDefaultRelease() && !c.syntaxOnly { // a bare name is no plan to upgrade
			found = append(found, c.changedBehavior(other)...)
		}
	}
	return report.Unique(found)
}

func (c *check) changedBehavior(other daemon.Release) (found diag.List) {
	older, newer := c.Version, other.Version
	if slices.Index(c.Versions, older) > slices.Index(c.Versions, newer) {
		older, newer = newer, older
	}
	for _, program := range c.Programs() {
		if load := c.load(program); program.Compare != nil && !load.Log.Failed() && load.Result.Tree != nil {
			found = append(found, diag.From(program.Compare((*tree.Node)(load.Result.Tree), older, newer))...)
		}
	}
	return found
}

// A comparison is of what two releases make of the same text.
type comparison [2]daemon.Release

func (c comparison) blocks(first, second *ast.Node) (found diag.List) {
	a, b := first.Child(), second.Child()
	for ; a != nil && b != nil && a.Keyword() == b.Keyword() && a.IsBlock() == b.IsBlock(); a, b = a.Next(), b.Next() {
		if !a.Values().Equal(b.Values()) {
			found = append(found, c.difference(a, b))
		}
		found = append(found, c.blocks(a, b)...)
	}
	if a != nil || b != nil { // from here on, the statements cannot be paired
		found = append(found, c.difference(a, b))
	}
	return found
}

func (c comparison) difference(a, b *ast.Node) diag.Diagnostic {
	first, second := shorten(describe(a), describe(b))
	d := report.Errorf(cmp.Or(a, b).Span(), "%s %s reads %s here, but %s reads %s",
		c[0].Name, c[0].Version, first, c[1].Version, second)
	d.Code = string(code.ReleaseDifference)
	d.Hint = "put the value in quotes; define a macro in the file that uses it, or read its definition with m4_include"
	return d
}

func describe(n *ast.Node) string {
	if n == nil {
		return "nothing"
	}
	for v := range n.Values().Strings {
		if v.Span().IsHidden() {
			return n.Keyword() + " " + report.Mask
		}
	}
	return string(listing.AppendValues([]byte(n.Keyword()+" "), n.Values(), " "))
}

// shorten cuts two long texts down to the part where they start to differ.
func shorten(a, b string) (string, string) {
	const before, width = 30, 70
	x, y, same := []rune(a), []rune(b), 0
	for same < min(len(x), len(y)) && x[same] == y[same] {
		same++
	}
	cut := func(text []rune) string {
		if same > width {
			text = append([]rune("..."), text[same-before:]...)
		}
		if len(text) > width+before {
			return string(text[:width+before]) + "..."
		}
		return string(text)
	}
	return cut(x), cut(y)
}
