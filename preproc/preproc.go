// Package preproc prepares grecs text for the parser. Its built-in pass follows
// #include, #include_once and #line; an external filter such as m4 may follow.
// Positions stay true through both.
//
// A grecs.Loader drives it: the functions here take the loader's own state, so
// other modules call Loader.PreprocessFile, as the example does.
package preproc

import (
	"github.com/grecs-go/grecs/internal/engine"
	"github.com/grecs-go/grecs/internal/source"
)

// Run preprocesses the main text of a job. setup is what m4 reads first when the
// include path has no pp-setup. Run returns nil if nothing is left to parse.
func Run(job *engine.Job, text *source.Text, setup string) *source.Text {
	text = expand(job, text, false)
	if job.External() && !job.Log.Failed() {
		if text = runExternal(job, text, setup); text != nil {
			text = expand(job, text, true)
		}
	} else if job.External() {
		return nil // the filter would act on half a configuration
	}
	if job.Log.Stopped() {
		return nil
	}
	return text
}
