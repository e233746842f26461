package edit

import (
	"context"
	"slices"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/include"
	"github.com/grecs-go/grecs/internal/engine"
	"github.com/grecs-go/grecs/internal/source"
)

// One mend can bring the next to light, but not without end.
const mostRounds = 20

// Fix applies each certain [diag.Fix] to a file and to those that it includes. Other
// mistakes stay, and are no error here: load the file again to find them.
func (e *Editor) Fix(ctx context.Context, file string) ([]Change, error) {
	return e.attempt(ctx, file, func(loader grecs.Loader) (result outcome, err error) {
		options := engine.OptionsOf(ctx)
		for range mostRounds {
			splices := certainMends(engine.WithOptions(ctx, options), loader, file)
			if len(splices) == 0 {
				break
			}
			changes, err := applySplices(loader.Root, splices)
			if err != nil {
				return outcome{}, err
			}
			result.changes = combine(result.changes, changes)
			if options.Overlay, err = overlayOf(result.changes); err != nil {
				return outcome{}, err
			}
		}
		return result, ctx.Err()
	})
}

// certainMends returns those that do not overlap.
func certainMends(ctx context.Context, loader grecs.Loader, file string) (splices []splice) {
	var found diag.List
	loader.Keywords, loader.Warn = nil, func(d diag.Diagnostic) { found = append(found, d) }
	loader.Limits.Diagnostics = max(loader.Limits.Diagnostics, 10_000)
	_, err := loader.ParseFile(ctx, file)
	for _, d := range append(found, diag.From(err)...) {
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
