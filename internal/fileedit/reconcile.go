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

// reconcile returns the changes of first, together with the fixes that make the
// files suit the releases in others. It takes only fixes that leave first's tree
// as it is. That test makes even a fix that is a guess safe.
func reconcile(ctx context.Context, first Reading, others []engine.Request) []Change {
	if len(others) == 0 {
		return first.Changes
	}
	current := Load(ctx, first.request.Unchecked(), first.Changes...)
	meaning := current.Tree
	if meaning == nil {
		return current.Changes
	}
	keepsMeaning := func(r Reading) bool { return !r.Failed() && ast.Equal(meaning, r.Tree) }

	for range maxRounds {
		// Gather the fixes for the problems that only the other releases have.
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

		// Fixes that have passed apart may still fail together.
		next := current.Edited(ctx, safe...)
		if !keepsMeaning(next) {
			break
		}
		current = next
	}
	return current.Changes
}

// fixesOf returns a splice for each fix in found that can be applied, whether it is certain or not.
func fixesOf(found diag.List) []Splice {
	var splices []Splice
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

// passing returns the splices that the test passes accepts, leaving out any that touches
// another. It tries them all together, and then each half of a set that fails.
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

// disjoint returns splices in order, without any splice that touches the one before it.
func disjoint(splices []Splice) []Splice {
	compareFiles := func(a, b Splice) int { return cmp.Compare(path.Clean(a.file.Name), path.Clean(b.file.Name)) }
	byPosition := func(a, b Splice) int { return cmp.Or(compareFiles(a, b), cmp.Compare(a.start, b.start)) }

	var kept []Splice
	for _, s := range slices.SortedStableFunc(slices.Values(splices), byPosition) {
		last := len(kept) - 1
		touches := last >= 0 && compareFiles(kept[last], s) == 0 && kept[last].end >= s.start
		if !touches {
			kept = append(kept, s)
		}
	}
	return kept
}
