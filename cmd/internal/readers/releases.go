package readers

import (
	"cmp"
	"context"
	"strings"

	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/ast"
	"github.com/grecs-go/grecs/internal/code"
	"github.com/grecs-go/grecs/internal/daemon"
	"github.com/grecs-go/grecs/internal/engine"
	"github.com/grecs-go/grecs/internal/listing"
	"github.com/grecs-go/grecs/internal/report"
)

// compareReleases adds to the result of the first release what the others find, and each difference in meaning.
func (t Target) compareReleases(ctx context.Context, first *engine.Result) {
	releases, results := append([]daemon.Release{t.Release}, t.others...), []*engine.Result{first}
	var differences diag.List
	for _, release := range t.others {
		result := t.again(release, first).run(ctx)
		results = append(results, result)
		first.Visited = append(first.Visited, result.Visited...)
		if first.Tree != nil && result.Tree != nil {
			differences = append(differences, comparison{t.Release, release}.blocks(first.Tree, result.Tree)...)
		}
	}
	first.SetDiagnostics(append(mergeDiagnostics(releases, results), report.Unique(differences)...))
}

// mergeDiagnostics returns each diagnostic once. One that not every release gives names those that do.
func mergeDiagnostics(releases []daemon.Release, results []*engine.Result) (merged diag.List) {
	versions := map[string][]string{}
	for i, result := range results {
		for _, d := range report.Unique(result.Diagnostics) {
			if versions[d.Error()] == nil {
				merged = append(merged, d)
			}
			versions[d.Error()] = append(versions[d.Error()], releases[i].Version)
		}
	}
	for i, d := range merged {
		some := versions[d.Error()]
		if len(some) < len(releases) && (len(some) > 1 || !strings.Contains(d.Message, " "+some[0])) {
			merged[i].Message += " (in " + releases[0].Name + " " + strings.Join(some, " and ") + ")"
		}
	}
	return merged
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
	d := diag.Errorf(diag.Span(cmp.Or(a, b).Span()), "%s %s reads %s here, but %s reads %s",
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
