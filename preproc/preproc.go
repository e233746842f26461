// Package preproc prepares grecs text for the parser. Its built-in pass follows
// #include, #include_once and #line, and can expand environment variables; an
// external filter such as m4 may follow.
// Positions still refer to the original files after both.
//
// A grecs.Loader drives it: the functions here take the loader's own state, so
// other modules call Loader.PreprocessFile, as the example does.
package preproc

import (
	"github.com/grecs-go/grecs/internal/load/engine"
	"github.com/grecs-go/grecs/internal/text/lexical"
	"github.com/grecs-go/grecs/internal/text/source"
)

// Run preprocesses the main text of a job. setup is what m4 reads first when the
// include path has no pp-setup. Run returns nil if nothing is left to parse.
//
// Deprecated: Its types are internal, so it is of no use to other modules. Use Loader.Preprocess.
func Run(job *engine.Job, text *source.Text, setup string) *source.Text {
	first := expander{job: job, tracker: tracker{flavor: job.Flavor(), exact: job.Exact2024()}}
	job.Restricted = job.Filter.Restricted // what an earlier layer needed says nothing about this one
	switch {
	case !job.Filter.Enabled():
		text = first.expand(text)
		if job.Filter.Detect && callsMacros(job, text) {
			job.Restricted = true
			text = filterWhole(job, text, setup)
		}
	case job.Flavor().Is(lexical.Grecs2024):
		first.setup = setup
		text = first.expand(text)
	default:
		first.tracker.macros = true
		text = filterWhole(job, first.expand(text), setup)
	}
	if job.Log.Stopped() {
		return nil
	}
	return text
}

func filterWhole(job *engine.Job, input *source.Text, setup string) *source.Text {
	output := runFilter(job, input, setup)
	if output == nil || output == input {
		return output
	}
	second := expander{job: job, filtered: true, tracker: tracker{flavor: job.Flavor()}}
	return second.expand(output)
}
