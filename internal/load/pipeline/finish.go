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

// showsDiagnostics reports whether anybody will read the job's diagnostics, as things stand.
func showsDiagnostics(job *engine.Job) bool { return !job.SkipLint || job.Log.Failed() }

// reword is the last stage of each load. It replaces the diagnostics that would mislead, and then hides
// secrets. It comes before the loads of several readers are merged, because the merge adds to the
// messages, and secrets are hidden by the code and the wording that a message had when it was made.
func reword(job *engine.Job) {
	if !job.Log.IsEmpty() {
		explainLostMacros(job)
	}
	if job.Log.Failed() {
		dropErrorsOfMissingMacros(job)
		explainForeignText(job)
		explainForeignIncludes(job)
	}

	// A message shows "$PASSWORD", and neither the placeholder nor the value.
	if job.Variables != nil {
		job.Log.Rewrite(func(d *diag.Diagnostic, _ report.Wording) {
			d.Message = job.Variables.References(d.Message)
			d.Hint = job.Variables.References(d.Hint)
		})
	}

	maskSecretValues(job)

	// A missing file that a hook wanted must not pass for an absent configuration.
	job.Log.Rewrite(func(d *diag.Diagnostic, _ report.Wording) {
		if errors.Is(d.Cause, engine.ErrHookFile) {
			d.Cause = report.HideNotExist(d.Cause)
		}
	})
}

// maskSecretValues masks the values of secret keywords in the job's diagnostics. It also marks them
// as hidden in the texts that the result keeps, about which the caller may make further messages.
func maskSecretValues(job *engine.Job) {
	var unscanned []*source.Text
	if showsDiagnostics(job) {
		for _, text := range job.Result.Texts {
			if claimScan(job, text) {
				unscanned = append(unscanned, text)
			}
		}
	}

	for _, keywords := range job.SecretKeywords() {
		masker := secret.NewMasker(keywords, cmp.Or(job.Result.Tree, job.Result.Parsed))
		for _, text := range unscanned {
			masker.Scan(text)
		}
		job.Log.Rewrite(masker.Mask)
	}
}

// claimScan reports whether this job is the first to ask about scanning text for its secrets.
// Scanning is slow, and the readers of a file share its text, so only the first of them does it.
func claimScan(job *engine.Job, text *source.Text) bool {
	type scanKey struct {
		text    *source.Text
		secrets *schema.Table
	}
	key := scanKey{text: text, secrets: cmp.Or(job.Secrets, job.Schema)}

	isFirst := false
	_, _ = engine.Once(job.Parses, key, func() (bool, error) {
		isFirst = true
		return true, nil
	})
	return isFirst
}

// finish returns the result of a job, and is the one exit for diagnostics. The job's log has waived
// and counted them, and here they are sorted. Nothing changes them afterwards.
func finish(job *engine.Job) *engine.Result {
	result := &job.Result
	result.Diagnostics = job.Log.List()
	if result.Failed() {
		result.Tree = nil
		result.Output = nil
	}
	return result
}

// Start performs the load for one of a file's readers. The job's log has what it found, for [Finish].
func Start(ctx context.Context, request engine.Request) *engine.Job {
	return run(ctx, &request, nil)
}

// Finish returns one result for loads, which are the loads of one file for its several readers. The lists
// found and advice are the merge of their diagnostics. The result has the tree of first, and the files of
// all the loads. It has the advice only if there is no error.
func Finish(first *engine.Job, loads []*engine.Job, found, advice diag.List) *engine.Result {
	whole := &engine.Job{Request: first.Request, Result: first.Result}
	for _, load := range loads {
		if load == first {
			continue
		}
		whole.Result.AddFiles(&load.Result)
		whole.Result.Unvalidated = slices.Concat(whole.Result.Unvalidated, load.Result.Unvalidated)
		if whole.Result.Misuse == nil {
			whole.Result.Misuse = load.Result.Misuse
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

// logOf returns a log of merged diagnostics. It waives and counts them
// again, since the merge may have given them another severity or code.
func logOf(request *engine.Request, merged diag.List) report.Log {
	log := report.Log{Max: request.Limits.Diagnostics, Waives: lint.NewWaivers(request).Cover}
	log.AddMerged(merged)
	return log
}
