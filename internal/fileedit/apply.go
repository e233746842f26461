package fileedit

import (
	"context"
	"errors"
	"slices"

	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/load/engine"
	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/internal/text/source"
)

// A File is a configuration to edit.
type File struct {
	// Request reads the text in which paths are looked up.
	Request engine.Request

	// Check, if set, runs the checks in place of Request. It calls adjust on each request of its own.
	Check func(ctx context.Context, adjust func(*engine.Request)) *engine.Result

	// Key is the same for Files that have the same checks, so that these run only once.
	Key string

	// LacksMain says that the main file which Check reads does not exist. An
	// included file may be written first, and has nothing to break until then.
	LacksMain bool
}

// Apply makes the edits, in order, to each file or to the files that it includes. It checks only the end
// result, and writes nothing unless every file passes.
func (e *Changer) Apply(ctx context.Context, files []File, edits []Edit) ([]Change, error) {
	requests := make([]engine.Request, len(files))
	for i, file := range files {
		requests[i] = file.Request
	}
	return e.attempt(ctx, requests, func(snapshot *engine.Snapshot) (outcome, error) {
		return e.applyInMemory(ctx, files, edits, snapshot)
	})
}

// applyInMemory works out and checks the changes for Apply, reading the files through snapshot.
func (e *Changer) applyInMemory(
	ctx context.Context, files []File, edits []Edit, snapshot *engine.Snapshot,
) (outcome, error) {
	var result outcome

	// Edit each configuration by itself. Go on after a failure, so that all failures are reported.
	drafts := make([]*draft, len(files))
	errs := make([]error, len(files))
	for i, file := range files {
		file.Request.Snapshot = snapshot
		drafts[i], errs[i] = newDraft(ctx, file, edits)
		result.readWarnings = append(result.readWarnings, drafts[i].readWarnings()...)
		result.changes = combine(result.changes, drafts[i].last.Changes)
	}
	if err := join(errs); err != nil {
		return result, err
	}

	// Check each configuration against the changes of all, since they may share files.
	for i, d := range drafts {
		warnings, err := e.check(ctx, d, result.changes)
		result.warnings = append(result.warnings, warnings...)
		errs[i] = err
	}
	if err := join(errs); err != nil {
		return result, err
	}

	warnings, err := e.CheckIncluders(ctx, result.changes, snapshot, files...)
	result.warnings = append(result.warnings, warnings...)
	return result, err
}

// join is errors.Join, but leaves a single error as it is.
func join(errs []error) error {
	errs = slices.DeleteFunc(slices.Clone(errs), func(err error) bool { return err == nil })
	if len(errs) == 1 {
		return errs[0]
	}
	return errors.Join(errs...)
}

// A draft is what the edits make of one configuration, by itself.
type draft struct {
	File
	first, last Reading   // before the edits, and after them
	warnings    diag.List // of the edits themselves
}

// newDraft makes the edits to file in memory. It returns a draft even if they fail.
func newDraft(ctx context.Context, file File, edits []Edit) (*draft, error) {
	d := &draft{File: file}
	err := d.edit(ctx, edits)
	m4MayBeInTheWay := file.Request.Filter.Restricted && (d.first.Failed() || errors.Is(err, errMacroLine))
	if !m4MayBeInTheWay {
		return d, maskSecrets(file.Request, err)
	}

	// Restricted m4 usually runs only because the daemon has it, so it must not prevent an edit
	// that is possible without it. The edit may even be the one that closes an open m4 quote.
	// So try again with a stand-in that only removes m4's quotes. If that meets a call of a
	// macro, the file does need m4, and the first result stands.
	plain := &draft{File: file}
	plain.Request.SimulateM4 = true
	isAboutMacro := func(d diag.Diagnostic) bool { return d.Code == string(code.Macro) }
	plainErr := plain.edit(ctx, edits)
	if plainErr != nil || slices.ContainsFunc(plain.first.Diagnostics, isAboutMacro) {
		return d, maskSecrets(file.Request, err)
	}
	return plain, nil
}

// readWarnings returns the warnings about the files as they were before the edits.
func (d *draft) readWarnings() diag.List {
	if d.first.Failed() { // the load's error includes its warnings
		return nil
	}
	return d.first.Diagnostics
}

// edit makes each edit to the result of the one before. The request's checks are left for the end
// result, which may correct what they refuse now.
func (d *draft) edit(ctx context.Context, edits []Edit) error {
	request := d.Request.Unchecked()
	request.MayBeEmpty = true
	d.first = Load(ctx, request)
	d.last = d.first
	if err := d.first.Err(nil); err != nil {
		return err
	}

	for i, edit := range edits {
		reload := Reading.editedWithoutWarnings
		if i == len(edits)-1 {
			reload = Reading.Edited
		}
		if err := d.step(ctx, edit, reload); err != nil {
			return d.explainFailure(edit, err)
		}
	}

	d.protectNewSecrets()
	return nil
}

// explainFailure returns the error to report for an edit that has failed with err.
func (d *draft) explainFailure(edit Edit, err error) error {
	// If another program has changed a file meanwhile, that explains any failure.
	if conflict := d.checkCurrent(); conflict != nil {
		err = conflict
	}
	if !edit.Origin.IsValid() {
		return err
	}

	hideSecretLines(d.Request, diag.From(err))
	whole := d.Request.Whole(d.Request.Name)
	return errors.Join(maskSecrets(d.Request, err),
		diag.Errorf(edit.Origin, "no file is changed, since this line fails for %s", whole))
}

// A reloadFunc loads the files of a reading again, as they would be after the given splices.
type reloadFunc func(Reading, context.Context, ...Splice) Reading

// step makes one edit to the files in memory, and parses them again.
//
// Each line of a script is therefore planned on the very text that the earlier
// lines have left, just as a separate command would be. The price is that a
// script takes time in proportion to its lines times the size of the files. Do
// not plan several lines on one parse: whether a path selects the same
// statement after an earlier line is too subtle to predict.
func (d *draft) step(ctx context.Context, edit Edit, reload reloadFunc) error {
	p, err := newPlan(newDocument(d.Request, d.last), edit)
	if err != nil {
		return err
	}
	splices, err := p.allSplices()
	if err != nil {
		return err
	}

	d.last = reload(d.last, ctx, splices...)
	if found := Verify(p.reading, d.last, Intent{Tree: p.expectedTree()}); report.HasErrors(found) {
		return found
	}

	hideSecretLines(d.Request, p.warnings)
	d.warnings = append(d.warnings, p.encodingWarnings(splices)...)
	d.warnings = append(d.warnings, p.warnings...)
	return nil
}

// checkCurrent fails with ErrConflict if one of the files has changed since it was read.
func (d *draft) checkCurrent() error {
	for _, file := range d.first.Files {
		path, err := realPath(d.Request, file.Name)
		read := Change{Name: source.Path(file.Root, file.Name), Before: []byte(file.Raw), path: path}
		if err == nil && errors.Is(read.checkCurrent(), ErrConflict) {
			return read.failure(ErrConflict)
		}
	}
	return nil
}
