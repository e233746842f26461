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

// maxRounds bounds each loop that repeats until no fix is left. One pass is not
// enough, since a fix can reveal another mistake.
const maxRounds = 20

// Fix applies the certain fixes, as edit.Editor.Fix says. The requests in others
// read the same files as other releases do. Fix also applies the fixes that they
// offer, if these leave the meaning for request as it is.
func (e *Changer) Fix(ctx context.Context, request engine.Request, others ...engine.Request) ([]Change, error) {
	return e.attempt(ctx, []engine.Request{request}, func(snapshot *engine.Snapshot) (outcome, error) {
		f := fixer{before: Load(ctx, forFixes(request, snapshot)), skipped: map[line]bool{}}

		// Try all the fixes together. For each objection to the result, give up
		// the fix that most likely caused it, and start again.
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

		// No safe set of fixes has been found, so nothing is changed. That is no
		// error here, since the check that follows a fix still reports each mistake.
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

// forFixes returns request without its checks and its secrets, reading through snapshot.
// Masking secrets would drop fixes, and is not needed, since no diagnostic is shown.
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

// lineOf returns the line on which span starts.
func lineOf(span diag.Span) line {
	return line{file: span.Start().File(), number: span.Start().Line()}
}

// A fixer searches for the certain fixes that pass Verify together.
type fixer struct {
	before  Reading       // the files with no fixes
	applied []line        // the fixes that the last call of applyAll made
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
		nearest := slices.MinFunc(f.applied, func(a, b line) int { return cmp.Compare(distance(a), distance(b)) })
		f.skipped[nearest] = true
	}
}

// certainFixes returns the splices for the certain fixes in found, and records them
// as applied. A fix that overlaps the previous fix waits for the next round.
func (f *fixer) certainFixes(found diag.List) []Splice {
	var splices []Splice
	for _, d := range found {
		if d.Fix == nil || !d.Fix.Certain || f.skipped[lineOf(d.Fix.Span)] {
			continue
		}
		s, exact := Replace(d.Fix.Span, d.Fix.Text)
		last := len(splices) - 1
		overlaps := last >= 0 && splices[last].file == s.file && splices[last].end > s.start
		if exact && !overlaps {
			splices = append(splices, s)
			f.applied = append(f.applied, lineOf(d.Fix.Span))
		}
	}
	return splices
}
