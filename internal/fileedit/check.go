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

// check refuses a draft if the checks object to the files after the changes of all the drafts. Otherwise it returns the
// warnings that the change adds.
func (e *Changer) check(ctx context.Context, d *draft, changes []Change) (diag.List, error) {
	if !slices.EqualFunc(d.last.Changes, changes, sameResult) {
		shared := Load(ctx, d.Request.Unchecked(), changes...)
		if shared.Failed() || !ast.Equal(d.last.Tree, shared.Tree) {
			return nil, d.refuse(nil, "to another file would give this one another meaning; apply it to each by itself")
		}
	}
	before, after := d.first.Result, d.last.Result
	hasChecks := d.Check != nil || d.Request.Schema != nil || d.Request.Check != nil || d.Request.Portable
	if hasChecks && !e.AllowOldErrors {
		changed := d.Request
		overlay(&changed, changes)
		if err := pipeline.Run(ctx, changed).Err(nil); err != nil {
			return nil, d.refuse(diag.From(err), "would not load")
		}
	}
	if hasChecks && len(changes) > 0 {
		before, after = d.Diagnose(ctx), d.Diagnose(ctx, changes...)
	}
	return e.judge(d.File, before, after, slices.Concat(report.Added(d.first.Unportable, d.last.Unportable), d.warnings))
}

// judge compares the checks before and after a change. It returns the warnings that are new, and the further ones.
func (e *Changer) judge(f File, before, after *engine.Result, further diag.List) (diag.List, error) {
	added := addedProblems(before, after)
	if report.HasErrors(added) && e.AllowOldErrors {
		return nil, f.refuse(report.Errors(added), "would add a mistake")
	}
	if after.Parsed == nil && after.Failed() && !f.LacksMain {
		// The error may be an old one, but it has kept every check from running.
		return nil, f.refuse(report.Errors(after.All()), "cannot be checked")
	}
	if i := slices.IndexFunc(added, func(d diag.Diagnostic) bool { return d.Code == string(code.StopsProgram) }); i >= 0 {
		return nil, f.refuse(added[i:i+1], "would stop a program")
	}
	warnings := slices.DeleteFunc(slices.Concat(report.Warnings(added), further), f.Request.Ignores)
	if e.Strict && len(warnings) > 0 {
		return nil, f.refuse(warnings, "would add a warning")
	}
	return append(warnings, report.Added(before.Advice, after.Advice)...), nil
}

func (f File) refuse(found diag.List, why string) error {
	whole := diag.Span(f.Request.Whole(f.Request.Name))
	return append(found, diag.Errorf(whole, "left unchanged, since the change %s", why))
}

// otherIncluders returns the configurations that some changes affect, apart from those that have been checked.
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
				seen[includer.Key], includer.Request.Snapshot = true, snapshot
				others = append(others, includer)
			}
		}
	}
	return others, nil
}

// CheckIncluders refuses changes that add a mistake to a configuration which one of their files is a part of.
func (e *Changer) CheckIncluders(ctx context.Context, changes []Change, snapshot *engine.Snapshot, checked ...File) (
	warnings diag.List, err error,
) {
	includers, err := e.otherIncluders(changes, snapshot, checked...)
	if err != nil {
		return nil, err
	}

	var refusals diag.List
	for _, includer := range includers {
		more, err := e.judge(includer, includer.Diagnose(ctx), includer.Diagnose(ctx, changes...), nil)
		warnings, refusals = append(warnings, more...), append(refusals, diag.From(err)...)
	}
	return warnings, report.Deliver(report.Unique(refusals), nil)
}

func sameResult(a, b Change) bool { return a.path == b.path && bytes.Equal(a.After, b.After) }

// Diagnose returns every diagnostic that the checks would give after some changes, even those that follow from
// others. Otherwise an old error could hide a new one, and correcting one could seem to cause another.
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
	if f.Request.SimulateM4 { // that reports nothing of m4's own
		request := f.Request.Unchecked()
		adjust(&request)
		request.SimulateM4 = false
		result.Diagnostics = append(result.Diagnostics, report.Errors(pipeline.Run(ctx, request).Diagnostics)...)
	}
	return result
}

// encodingWarnings warns about each file that would contain two encodings.
func (p *plan) encodingWarnings(splices []Splice) (warnings diag.List) {
	written := p.inline(p.newNode)
	if !strings.ContainsFunc(written, func(r rune) bool { return r >= utf8.RuneSelf }) {
		return nil
	}
	message := "the new value is in UTF-8, but the file is not"
	if !utf8.ValidString(written) {
		message = "the new value is not in UTF-8, but the file is"
	}
	for _, change := range p.reading.changesOf(splices) {
		if text, _, _ := source.Decode(string(change.Before)); utf8.ValidString(text) != utf8.ValidString(written) {
			d := change.warning(message)
			d.Hint = "convert the file or the value, as with iconv"
			warnings = append(warnings, d)
		}
	}
	return warnings
}
