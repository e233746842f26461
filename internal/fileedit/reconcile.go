package fileedit

import (
	"cmp"
	"context"
	"path"
	"slices"

	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/load/engine"
	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/internal/model/report"
)

// reconcile adds to the changes of a reading each fix that another release offers, and that leaves what the first
// release reads as it is. That test makes even a guess safe.
func reconcile(ctx context.Context, first Reading, others []engine.Request) []Change {
	if len(others) == 0 {
		return first.Changes
	}
	current := Load(ctx, first.request.Unchecked(), first.Changes...)
	meaning := current.Tree
	keepsMeaning := func(r Reading) bool { return !r.Failed() && ast.Equal(meaning, r.Tree) }
	for round := 0; meaning != nil && round < maxRounds; round++ {
		own := Load(ctx, first.request, current.Changes...).Diagnostics
		var offered []Splice
		for _, other := range others {
			theirs := Load(ctx, forFixes(other, first.request.Snapshot), current.Changes...)
			offered = append(offered, fixesOf(report.Added(own, theirs.Diagnostics))...)
		}
		safe := passing(offered, func(splices []Splice) bool { return keepsMeaning(current.Edited(ctx, splices...)) })
		if len(safe) == 0 {
			break
		}
		next := current.Edited(ctx, safe...)
		if !keepsMeaning(next) {
			break
		}
		current = next
	}
	return current.Changes
}

func fixesOf(found diag.List) (splices []Splice) {
	for _, d := range found {
		if d.Fix == nil {
			continue
		}
		if s, exact := Replace(d.Fix.Span, d.Fix.Text); exact {
			splices = append(splices, s)
		}
	}
	return splices
}

// passing returns the splices that pass a test, less those that touch another. It tries them all together,
// and then each half of a set that fails.
func passing(splices []Splice, passes func([]Splice) bool) []Splice {
	if all := disjoint(splices); len(all) == 0 || passes(all) {
		return all
	}
	if len(splices) == 1 {
		return nil
	}
	half := len(splices) / 2
	return disjoint(slices.Concat(passing(splices[:half], passes), passing(splices[half:], passes)))
}

// disjoint returns some splices in order, without each that touches the one before it.
func disjoint(splices []Splice) (kept []Splice) {
	compareFiles := func(a, b Splice) int { return cmp.Compare(path.Clean(a.file.Name), path.Clean(b.file.Name)) }
	for _, s := range slices.SortedStableFunc(slices.Values(splices), func(a, b Splice) int {
		return cmp.Or(compareFiles(a, b), cmp.Compare(a.start, b.start))
	}) {
		if last := len(kept) - 1; last < 0 || compareFiles(kept[last], s) != 0 || kept[last].end < s.start {
			kept = append(kept, s)
		}
	}
	return kept
}
