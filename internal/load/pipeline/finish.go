package pipeline

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/load/engine"
	"github.com/grecs-go/grecs/internal/load/lint"
	"github.com/grecs-go/grecs/internal/load/secret"
	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/internal/model/schema"
	"github.com/grecs-go/grecs/internal/text/source"
)

// hideSecrets ends each load. It comes before any merge, since it goes by the code and the wording that
// a message had when it was made.
func hideSecrets(job *engine.Job) {
	if job.Log.Failed() {
		explainForeignText(job)
	}
	if job.Variables != nil {
		job.Log.Rewrite(func(d *diag.Diagnostic, _ report.Wording) {
			d.Message, d.Hint = job.Variables.References(d.Message), job.Variables.References(d.Hint)
		})
	}
	var unscanned []*source.Text
	for _, text := range job.Result.Texts {
		if (!job.SkipLint || job.Log.Failed()) && isFirstScan(job, text) {
			unscanned = append(unscanned, text)
		}
	}
	for _, keywords := range job.SecretKeywords() {
		masker := secret.NewMasker(keywords, cmp.Or(job.Result.Tree, job.Result.Parsed))
		for _, text := range unscanned {
			masker.Scan(text)
		}
		job.Log.Rewrite(masker.Mask)
	}
	job.Log.Rewrite(func(d *diag.Diagnostic, _ report.Wording) {
		if errors.Is(d.Cause, engine.ErrHookFile) {
			d.Cause = report.HideNotExist(d.Cause)
		}
	})
}

// isFirstScan reports whether no other reader has looked for the same secrets in a text, which is slow.
func isFirstScan(job *engine.Job, text *source.Text) (first bool) {
	type scan struct {
		text    *source.Text
		secrets *schema.Table
	}
	_, _ = engine.Once(job.Parses, scan{text, cmp.Or(job.Secrets, job.Schema)}, func() (bool, error) {
		first = true
		return true, nil
	})
	return first
}

// finish is the one exit for diagnostics. The job's log has waived and counted them, and here they are sorted.
// Nothing changes them afterwards.
func finish(job *engine.Job) *engine.Result {
	result := &job.Result
	result.Diagnostics = job.Log.List()
	if result.Failed() {
		result.Tree, result.Output = nil, nil
	}
	return result
}

// Start performs the load of one of a file's readers. The job's log has what it found, for [Finish].
func Start(ctx context.Context, request engine.Request) *engine.Job { return run(ctx, &request, nil) }

// Finish returns the result of several loads of one file, given the merge of what they found.
// It has the tree of first, and the files of them all.
func Finish(first *engine.Job, loads []*engine.Job, found, advice diag.List) *engine.Result {
	whole := &engine.Job{Request: first.Request, Result: first.Result}
	for _, load := range loads {
		if load != first {
			whole.Result.AddFiles(&load.Result)
			whole.Result.Unvalidated = slices.Concat(whole.Result.Unvalidated, load.Result.Unvalidated)
			whole.Result.Misuse = cmp.Or(whole.Result.Misuse, load.Result.Misuse)
		}
	}
	whole.Log = logOf(&whole.Request, found)
	result := finish(whole)
	if len(advice) > 0 && !result.Failed() {
		log := logOf(&whole.Request, advice)
		result.Advice = log.List()
	}
	return result
}

// logOf waives and counts merged diagnostics, to which the merge may have given another severity or code.
func logOf(request *engine.Request, merged diag.List) report.Log {
	log := report.Log{Max: request.Limits.Diagnostics, Waives: lint.NewWaivers(request).Cover}
	log.AddMerged(merged)
	return log
}
