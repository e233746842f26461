// Package preproc prepares grecs text for the parser.
//
// Programs do not call this package, since its functions take a loader's internal state. To get the
// preprocessed text of a file, call [github.com/grecs-go/grecs.Loader.PreprocessFile], as the example
// does. For text that is already in memory, call [github.com/grecs-go/grecs.Loader.Preprocess].
// A loader's methods that parse or load a file preprocess it themselves.
//
// # What preprocessing does
//
// This file needs all three steps:
//
//	#include conf.d/*.conf
//	$$ifset DEBUG
//	log-file "${HOME}/debug.log";
//	$$endif
//	m4_define(`PORT', 2628)
//	port PORT;
//
// The built-in pass always runs. It applies the directives, which are lines such as #include,
// #include_once and #line, and so joins the files into one text.
//
// The environment pass runs on each file before that file's directives are applied, if Loader.Env is set.
// It drops the lines whose "$$" conditions are false, and replaces each reference, such as ${HOME}, with
// a placeholder. The value takes the placeholder's place only in the finished tree, so it is never read
// as syntax.
//
// The filter is an external preprocessor, usually m4, and runs only if the loader asks for it. It gets the
// joined text, or in the 2024 syntax each file separately. Before the text, m4 reads a setup: the file
// pp-setup from the include path, or else an embedded setup that renames each builtin NAME to m4_NAME.
// Restricted m4 is m4 without the builtins that run commands or write files.
//
// After every step, positions still refer to the original files.
package preproc

import (
	"github.com/grecs-go/grecs/internal/load/engine"
	"github.com/grecs-go/grecs/internal/text/lexical"
	"github.com/grecs-go/grecs/internal/text/source"
)

// Run preprocesses text, which is the main file of job. setup is what m4 reads first when the
// include path has no pp-setup. Run returns nil if nothing is left to parse.
//
// Deprecated: Its types are internal, so it is of no use to other modules. Use Loader.PreprocessFile
// or Loader.Preprocess.
func Run(job *engine.Job, text *source.Text, setup string) *source.Text {
	job.Restricted = job.Filter.Restricted // what an earlier layer needed says nothing about this layer
	pass := expander{job: job, tracker: tracker{flavor: job.Flavor(), exact2024: job.Exact2024()}}

	switch {
	case !job.Filter.Enabled():
		text = pass.expand(text)
		if job.Filter.Detect && callsMacros(job, text) {
			job.Restricted = true
			text = filterWhole(job, text, setup)
		} else if job.WarnOfUnexpanded {
			warnOfUnexpanded(job, text)
		}
	case job.Flavor().Is(lexical.Grecs2024):
		// The filter runs on each file as the pass reaches it.
		pass.perFileSetup = setup
		text = pass.expand(text)
	default:
		pass.tracker.beforeM4 = true
		text = filterWhole(job, pass.expand(text), setup)
	}

	if job.Log.Stopped() {
		return nil
	}
	return text
}

// filterWhole runs the filter once, on input whose includes have been followed. It returns nil if
// the filter fails.
func filterWhole(job *engine.Job, input *source.Text, setup string) *source.Text {
	output := runFilter(job, input, setup)
	if output == nil || output == input {
		return output
	}

	// A macro may have produced lines that look like directives, so the built-in pass runs again.
	secondPass := expander{job: job, afterFilter: true, tracker: tracker{flavor: job.Flavor()}}
	return secondPass.expand(output)
}
