package editor

import (
	"context"
	"path"
	"slices"

	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/ast"
	"github.com/grecs-go/grecs/internal/engine"
	"github.com/grecs-go/grecs/internal/report"
	"github.com/grecs-go/grecs/internal/source"
)

// reconcile adds to some changes each fix that another release offers, and that leaves what the first
// release reads as it is. That test makes even a guess safe.
func reconcile(ctx context.Context, first engine.Request, others []engine.Request, changes []Change) []Change {
	load := func(request engine.Request, changes []Change) Reading {
		request.Schema, request.Secrets, request.Check = nil, nil, nil
		request.Overlay, _ = overlayOf(changes) // the files have just been read
		return Load(ctx, request)
	}
	if len(others) == 0 {
		return changes
	}
	meaning := load(first.Unchecked(), changes).Tree
	for round := 0; meaning != nil && round < maxRounds; round++ {
		own := load(first, changes).Diagnostics
		var offered []splice
		for _, other := range others {
			offered = append(offered, fixesOf(report.Added(own, load(other, changes).Diagnostics))...)
		}
		with := func(splices ...splice) (changed []Change, safe bool) {
			more, err := applySplices(first, splices)
			changed = combine(slices.Clone(changes), more)
			after := load(first.Unchecked(), changed)
			return changed, err == nil && !after.Failed() && ast.Equal(meaning, after.Tree)
		}
		var safe []splice
		for _, s := range offered {
			if _, ok := with(s); ok && !slices.ContainsFunc(safe, s.touches) {
				safe = append(safe, s)
			}
		}
		changed, ok := with(safe...)
		if !ok || len(safe) == 0 {
			break
		}
		changes = changed
	}
	return changes
}

func fixesOf(found diag.List) (splices []splice) {
	for _, d := range found {
		if d.Fix == nil {
			continue
		}
		if file, start, end, exact := source.Span(d.Fix.Span).InFile(); exact {
			splices = append(splices, splice{file, start, end, d.Fix.Text})
		}
	}
	return splices
}

func (s splice) touches(other splice) bool {
	return path.Clean(s.file.Name) == path.Clean(other.file.Name) && s.start <= other.end && other.start <= s.end
}
