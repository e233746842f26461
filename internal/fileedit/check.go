package fileedit

import (
	"bytes"
	"context"
	"errors"
	"math"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/load/engine"
	"github.com/grecs-go/grecs/internal/load/pipeline"
	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/internal/text/source"
)

// Edits are planned and verified on loads that leave out the configuration's
// checks, such as its keywords and validators, since an edit may correct what
// those refuse. This file runs the checks on the end result. That takes up to
// four more loads, each of which answers its own question:
//
//   - With the changes for all the main files, and no checks: does a change that
//     was made for another main file alter this one? See checkSharedChanges.
//   - With the changes, just as the program would load them: does the result
//     load? AllowOldErrors skips this. See checkLoads.
//   - Without the changes and with them, reporting everything: which problems
//     are new? See Diagnose and judge.
//
// The last two loads are repeated for each further includer of a changed file.

// check refuses the draft d if its checks object to changes, which are the
// changes of all the drafts. Otherwise it returns the warnings that they add.
func (e *Changer) check(ctx context.Context, d *draft, changes []Change) (diag.List, error) {
	if err := d.checkSharedChanges(ctx, changes); err != nil {
		return nil, err
	}
	if d.hasChecks() && !e.AllowOldErrors {
		if err := d.checkLoads(ctx, changes); err != nil {
			return nil, err
		}
	}

	// Without checks or without changes, the draft's own loads have all there is to compare.
	before, after := d.first.Result, d.last.Result
	if d.hasChecks() && len(changes) > 0 {
		before = d.Diagnose(ctx)
		after = d.Diagnose(ctx, changes...)
	}

	unportable := report.Added(d.first.Unportable, d.last.Unportable)
	return e.judge(d.File, before, after, slices.Concat(unportable, d.warnings))
}

// hasChecks reports whether f is checked for more than its syntax.
func (f File) hasChecks() bool {
	return f.Check != nil || f.Request.Schema != nil || f.Request.Check != nil || f.Request.Portable
}

// checkSharedChanges refuses changes, which are the changes of all the drafts, if
// they give d another tree than its own edits did. That can happen when two main
// files include the same file.
func (d *draft) checkSharedChanges(ctx context.Context, changes []Change) error {
	if slices.EqualFunc(d.last.Changes, changes, sameResult) {
		return nil
	}
	shared := Load(ctx, d.Request.Unchecked(), changes...)
	if shared.Failed() || !ast.Equal(d.last.Tree, shared.Tree) {
		return d.refuse(nil, "to another file would give this one another meaning; apply it to each by itself")
	}
	return nil
}

// checkLoads refuses changes if f's request would fail after them, whether the errors are old or new.
func (f File) checkLoads(ctx context.Context, changes []Change) error {
	changed := f.Request
	overlay(&changed, changes)
	if err := pipeline.Run(ctx, changed).Err(nil); err != nil {
		return f.refuse(diag.From(err), "would not load")
	}
	return nil
}

// judge compares the loads of f before and after a change, and refuses a change
// that does harm. Otherwise it returns the new warnings, editWarnings, and the new advice.
func (e *Changer) judge(f File, before, after *engine.Result, editWarnings diag.List) (diag.List, error) {
	added := addedProblems(before, after)

	// AllowOldErrors makes check skip checkLoads, which refuses every error, old or new.
	// The new errors must then be refused here.
	skippedCheckLoads := e.AllowOldErrors
	if skippedCheckLoads && report.HasErrors(added) {
		return nil, f.refuse(report.Errors(added), "would add a mistake")
	}
	if after.Parsed == nil && after.Failed() && !f.LacksMain {
		// The error may be an old one, but it has kept every check from running.
		return nil, f.refuse(report.Errors(after.All()), "cannot be checked")
	}
	for _, d := range added {
		if d.Code == string(code.StopsProgram) {
			return nil, f.refuse(diag.List{d}, "would stop a program")
		}
	}

	warnings := slices.Concat(report.Warnings(added), editWarnings)
	warnings = slices.DeleteFunc(warnings, f.Request.Ignores)
	if e.Strict && len(warnings) > 0 {
		return nil, f.refuse(warnings, "would add a warning")
	}

	// Advice is added last, since it never refuses a change.
	return append(warnings, report.Added(before.Advice, after.Advice)...), nil
}

// refuse returns the diagnostics in found, followed by an error that says why f is left unchanged.
func (f File) refuse(found diag.List, why string) error {
	whole := diag.Span(f.Request.Whole(f.Request.Name))
	return append(found, diag.Errorf(whole, "left unchanged, since the change %s", why))
}

// otherIncluders returns the configurations that include a file of changes, apart
// from the ones in checked. They read their files through snapshot.
func (e *Changer) otherIncluders(changes []Change, snapshot *engine.Snapshot, checked ...File) ([]File, error) {
	if e.IncluderChecks == nil {
		return nil, nil
	}
	seen := map[string]bool{}
	for _, file := range checked {
		seen[file.Key] = true
	}

	var others []File
	for _, change := range changes {
		includers, err := e.IncluderChecks(change)
		if err != nil {
			return nil, errors.Join(err, report.FileErrorf(change.Name,
				"left unchanged, since the change cannot be checked for the files that include this one"))
		}
		for _, includer := range includers {
			if !seen[includer.Key] {
				seen[includer.Key] = true
				includer.Request.Snapshot = snapshot
				others = append(others, includer)
			}
		}
	}
	return others, nil
}

// CheckIncluders refuses changes that harm a configuration which includes one of
// their files, and otherwise returns the warnings that they add. It skips the
// configurations in checked, which the caller has checked itself.
func (e *Changer) CheckIncluders(ctx context.Context, changes []Change, snapshot *engine.Snapshot, checked ...File) (
	warnings diag.List, err error,
) {
	includers, err := e.otherIncluders(changes, snapshot, checked...)
	if err != nil {
		return nil, err
	}

	var refusals diag.List
	for _, includer := range includers {
		before := includer.Diagnose(ctx)
		after := includer.Diagnose(ctx, changes...)
		added, refusal := e.judge(includer, before, after, nil)
		warnings = append(warnings, added...)
		refusals = append(refusals, diag.From(refusal)...)
	}
	return warnings, report.Deliver(report.Unique(refusals), nil)
}

// sameResult reports whether a and b give the same file the same contents.
func sameResult(a, b Change) bool { return a.path == b.path && bytes.Equal(a.After, b.After) }

// Diagnose returns every diagnostic that the checks would give after changes, even
// the errors that follow from other errors. Otherwise an old error could hide a new
// one, and correcting one error could seem to cause another.
func (f File) Diagnose(ctx context.Context, changes ...Change) *engine.Result {
	adjust := func(request *engine.Request) {
		request.Exhaustive = true
		overlay(request, changes)
		request.Snapshot = f.Request.Snapshot
		request.SimulateM4 = f.Request.SimulateM4
		request.Limits.Diagnostics = math.MaxInt32
	}

	var result *engine.Result
	if f.Check != nil {
		result = f.Check(ctx, adjust)
	} else {
		request := f.Request
		adjust(&request)
		result = pipeline.Run(ctx, request)
	}

	// A simulation of m4 does not report m4's own errors, so a further load runs m4 for them.
	if f.Request.SimulateM4 {
		request := f.Request.Unchecked()
		adjust(&request)
		request.SimulateM4 = false
		result.Diagnostics = append(result.Diagnostics, report.Errors(pipeline.Run(ctx, request).Diagnostics)...)
	}
	return result
}

// encodingWarnings warns about each file that would contain two encodings after splices.
func (p *plan) encodingWarnings(splices []Splice) diag.List {
	written := p.inline(p.newNode)
	isASCII := !strings.ContainsFunc(written, func(r rune) bool { return r >= utf8.RuneSelf })
	if isASCII {
		return nil
	}

	valueIsUTF8 := utf8.ValidString(written)
	message := "the new value is in UTF-8, but the file is not"
	if !valueIsUTF8 {
		message = "the new value is not in UTF-8, but the file is"
	}

	var warnings diag.List
	for _, change := range p.reading.changesOf(splices) {
		text, _, _ := source.Decode(string(change.Before))
		if utf8.ValidString(text) != valueIsUTF8 {
			d := change.warning(message)
			d.Hint = "convert the file or the value, as with iconv"
			warnings = append(warnings, d)
		}
	}
	return warnings
}
