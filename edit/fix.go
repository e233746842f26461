package edit

import (
	"context"
	"slices"

	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/include"
	"github.com/grecs-go/grecs/internal/engine"
	"github.com/grecs-go/grecs/internal/pipeline"
	"github.com/grecs-go/grecs/internal/source"
)

// One fix can reveal another, so Fix makes several passes.
const maxRounds = 20

// Fix applies each certain [diag.Fix] to a file and to those that it includes. Other
// mistakes stay, and are no error here: load the file again to find them.
func (e *Editor) Fix(ctx context.Context, file string) ([]Change, error) {
	return e.attempt(ctx, file, func(request engine.Request) (result outcome, err error) {
		request.Schema, request.Secrets, request.Check = nil, nil, nil // its diagnostics are not shown, and masking drops fixes
		request.Limits.Diagnostics = max(request.Limits.Diagnostics, 10_000)
		for range maxRounds {
			splices := certainFixes(pipeline.Run(ctx, request).Diagnostics)
			if len(splices) == 0 {
				break
			}
			changes, err := applySplices(request, splices)
			if err != nil {
				return outcome{}, err
			}
			result.changes = combine(result.changes, changes)
			if request.Overlay, err = overlayOf(result.changes); err != nil {
				return outcome{}, err
			}
		}
		return result, ctx.Err()
	})
}

// certainFixes returns those that do not overlap.
func certainFixes(found diag.List) (splices []splice) {
	for _, d := range found {
		if d.Fix == nil || !d.Fix.Certain {
			continue
		}
		in, start, end, exact := source.Span(d.Fix.Span).InFile()
		if last := len(splices) - 1; exact && (last < 0 || splices[last].file != in || splices[last].end <= start) {
			splices = append(splices, splice{in, start, end, d.Fix.Text})
		}
	}
	return splices
}

// combine returns the changes that lead from before the first to after the second.
func combine(first, second []Change) []Change {
	for _, change := range second {
		if i := slices.IndexFunc(first, func(c Change) bool { return c.path == change.path }); i >= 0 {
			first[i].After = change.After
		} else {
			first = append(first, change)
		}
	}
	return first
}

// overlayOf returns what lets a load see changes that are not yet written.
func overlayOf(changes []Change) (map[include.ID]string, error) {
	overlay := map[include.ID]string{}
	for _, change := range changes {
		id, err := new(include.Files).Identify(change.path)
		if err != nil {
			return nil, err
		}
		overlay[id] = string(change.After)
	}
	return overlay, nil
}
