package readers

import (
	"context"
	"slices"

	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/load/engine"
	"github.com/grecs-go/grecs/internal/load/pipeline"
	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/internal/text/m4"
)

// Preprocess reads the file as [File.Check] does for its first reader, and stops at the text.
//
// If the only errors are that the daemon refuses some way of writing, the result has
// them and the Output too. The daemon's own option -E also prints the text then.
func (f File) Preprocess(ctx context.Context) *engine.Result {
	request := f.Request()
	request.Goal = engine.Preprocess
	request.KeepSources = true
	request.KeepVisited = f.options.Watch
	request.WarnOfUnexpanded = !f.options.NoPreprocessor
	result := pipeline.Run(ctx, request)

	if f.Daemon != nil && failsOnlyAsUnportable(result) {
		request.Portable = false
		result.Output = pipeline.Run(ctx, request).Output
	}

	// dicod will run m4 again on the output, and that removes another level of brackets.
	if result.Output != nil && result.BracketQuotes && m4.Brackets.MayChange(result.Output.String(), nil) {
		advice := report.Warningf(request.Whole(f.Input.Name), "m4 would change this output if it read it again")
		advice.Code = string(code.RemovedBrackets)
		advice.Hint = "run dicod --no-preprocessor on it, or install the output of --dump=conf, which is quoted for m4"
		if !request.Ignores(advice) {
			result.Advice = append(result.Advice, advice)
		}
	}
	return result
}

// failsOnlyAsUnportable reports whether result has errors, and all of them have the code "unportable".
func failsOnlyAsUnportable(result *engine.Result) bool {
	found := report.Errors(result.All())
	hasOtherCode := func(d diag.Diagnostic) bool { return d.Code != string(code.Unportable) }
	return len(found) > 0 && !slices.ContainsFunc(found, hasOtherCode)
}
