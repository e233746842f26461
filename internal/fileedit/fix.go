package fileedit

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/load/engine"
	"github.com/grecs-go/grecs/internal/model/report"
)

// One fix can reveal another, so Fix makes several passes.
const maxRounds = 20

// Fix applies the certain fixes, as edit.Editor.Fix says. others are further ways to read the same files,
// which it then brings to the meaning that request has, as far as it can.
func (e *Changer) Fix(ctx context.Context, request engine.Request, others ...engine.Request) ([]Change, error) {
	return e.attempt(ctx, []engine.Request{request}, func(snapshot *engine.Snapshot) (outcome, error) {
		f := fixer{before: Load(ctx, forFixes(request, snapshot)), skipped: map[line]bool{}}
		for range maxRounds {
			after := f.applyAll(ctx)
			objections := Verify(f.before, after, Intent{})
			if len(objections) == 0 {
				changes := reconcile(ctx, after, others)
				return outcome{changes: changes}, e.checkFixed(ctx, changes, snapshot)
			}
			for _, d := range objections {
				f.skipNearest(lineOf(d.Span))
			}
		}
		return outcome{}, nil
	})
}

// checkFixed refuses fixes to a shared file that break a configuration which passes without them.
func (e *Changer) checkFixed(ctx context.Context, changes []Change, snapshot *engine.Snapshot) error {
	includers, err := e.otherIncluders(changes, snapshot)
	if err != nil {
		return err
	}
	for _, includer := range includers {
		if after := includer.Diagnose(ctx, changes...); after.Failed() && !includer.Diagnose(ctx).Failed() {
			return includer.refuse(report.Errors(after.Diagnostics), "would add a mistake")
		}
	}
	return nil
}

// forFixes returns a request without its keywords. No diagnostic is shown, and masking would drop fixes.
func forFixes(request engine.Request, snapshot *engine.Snapshot) engine.Request {
	request.Schema = nil
	request.Check = nil
	request.Secrets = nil
	request.Snapshot = snapshot
	return request
}

// A line identifies a fix from one round to the next, since no fix adds or removes a line.
type line struct {
	file   string
	number int
}

func lineOf(span diag.Span) line { return line{span.Start().File(), span.Start().Line()} }

type fixer struct {
	before  Reading
	applied []line        // by the last call of applyAll
	skipped map[line]bool // the lines whose fixes did not pass the check
}

// applyAll returns the files as the certain fixes leave them.
func (f *fixer) applyAll(ctx context.Context) Reading {
	f.applied = nil
	after := f.before
	for range maxRounds {
		splices := f.certainFixes(after.Diagnostics)
		if len(splices) == 0 {
			break
		}
		after = after.Edited(ctx, splices...)
	}
	return after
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
func (f *fixer) certainFixes(found diag.List) (splices []Splice) {
	for _, d := range found {
		if d.Fix == nil || !d.Fix.Certain || f.skipped[lineOf(d.Fix.Span)] {
			continue
		}
		s, exact := Replace(d.Fix.Span, d.Fix.Text)
		if last := len(splices) - 1; exact && (last < 0 || splices[last].file != s.file || splices[last].end <= s.start) {
			splices = append(splices, s)
			f.applied = append(f.applied, lineOf(d.Fix.Span))
		}
	}
	return splices
}
