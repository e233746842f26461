package editor

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/include"
	"github.com/grecs-go/grecs/internal/engine"
	"github.com/grecs-go/grecs/internal/source"
)

// One fix can reveal another, so Fix makes several passes.
const maxRounds = 20

// Fix applies the certain fixes, as edit.Editor.Fix says. others are further ways to read the same files,
// which it then brings to the meaning that request has, as far as it can.
func (e *Editor) Fix(ctx context.Context, request engine.Request, others ...engine.Request) ([]Change, error) {
	request.Schema, request.Secrets, request.Check = nil, nil, nil // no diagnostic is shown, and masking drops fixes
	return e.attempt(ctx, []engine.Request{request}, func() (outcome, error) {
		f := fixer{request: request, before: Load(ctx, request), skipped: map[line]bool{}}
		for range maxRounds {
			changes, after, err := f.applyAll(ctx)
			if err != nil {
				return outcome{}, err
			}
			objections := Verify(f.before, after, Intent{})
			if len(objections) == 0 {
				return outcome{changes: reconcile(ctx, request, others, changes)}, ctx.Err()
			}
			for _, d := range objections {
				f.skipNearest(lineOf(d.Span))
			}
		}
		return outcome{}, ctx.Err()
	})
}

// A line identifies a fix from one round to the next, since no fix adds or removes a line.
type line struct {
	file   string
	number int
}

func lineOf(span diag.Span) line { return line{span.Start().File(), span.Start().Line()} }

type fixer struct {
	request engine.Request
	before  Reading
	applied []line        // by the last call of applyAll
	skipped map[line]bool // the lines whose fixes did not pass the check
}

// applyAll returns the changes that the certain fixes make, and the load of their result.
func (f *fixer) applyAll(ctx context.Context) (changes []Change, after Reading, err error) {
	request := f.request
	after, f.applied = f.before, nil
	for range maxRounds {
		splices := f.certainFixes(after.Diagnostics)
		if len(splices) == 0 {
			break
		}
		more, err := applySplices(request, splices)
		if err != nil {
			return nil, after, err
		}
		changes = combine(changes, more)
		request.Overlay, err = overlayOf(changes)
		if err != nil {
			return nil, after, err
		}
		after = Load(ctx, request)
	}
	return changes, after, nil
}

// skipNearest gives up the fix that is nearest to an objection.
func (f *fixer) skipNearest(objection line) {
	distance := func(fix line) int {
		if fix.file != objection.file {
			return math.MaxInt
		}
		return max(fix.number-objection.number, objection.number-fix.number)
	}
	if len(f.applied) > 0 {
		f.skipped[slices.MinFunc(f.applied, func(a, b line) int { return cmp.Compare(distance(a), distance(b)) })] = true
	}
}

// certainFixes returns those that do not overlap.
func (f *fixer) certainFixes(found diag.List) (splices []splice) {
	for _, d := range found {
		if d.Fix == nil || !d.Fix.Certain || f.skipped[lineOf(d.Fix.Span)] {
			continue
		}
		in, start, end, exact := source.Span(d.Fix.Span).InFile()
		if last := len(splices) - 1; exact && (last < 0 || splices[last].file != in || splices[last].end <= start) {
			splices = append(splices, splice{in, start, end, d.Fix.Text})
			f.applied = append(f.applied, lineOf(d.Fix.Span))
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
