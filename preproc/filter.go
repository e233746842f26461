package preproc

import (
	"fmt"
	"os"
	"strings"

	"github.com/grecs-go/grecs/internal/load/engine"
	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/internal/text/m4"
	"github.com/grecs-go/grecs/internal/text/source"
)

// filter is one run of the external preprocessor.
type filter struct {
	job     *engine.Job
	input   *source.Text
	title   string // what messages call it
	plainM4 bool   // the user's command only calls m4
	program string // the name or the path of m4
	quotes  m4.Quotes
	macros  m4.Macros // those that are known to be defined

	sawUnclosed bool

	setup     string // the text that it reads first, or ""
	ownSetup  bool   // that is the embedded pp-setup.m4
	setupName string // the setup file as the user knows it
	setupArg  string // and as the filter does, or ""
	inputArg  string // the input as the filter knows it, or "" for its standard input

	inherited []*os.File
	cleanups  []func()
}

// runFilter passes text through the external preprocessor. It returns the text itself if
// there is no need to run that, and nil if it fails in any way, so that part of its output
// is never mistaken for the whole.
func runFilter(job *engine.Job, input *source.Text, embeddedSetup string) *source.Text {
	if job.Log.Stopped() || (job.Log.Failed() && !job.Restricted) {
		return nil // the filter would act on half a configuration
	}
	f := &filter{job: job, input: input, title: "m4", program: "m4", plainM4: isPlainM4(job.Filter.Command)}
	if job.Filter.Command != "" {
		f.title = "the preprocessor " + report.Quote(job.Filter.Command)
	}
	f.quotes = f.chooseQuotes()
	job.Result.BracketQuotes = f.quotes == m4.Brackets
	var err error
	f.macros, err = definedNames(job.Filter.Defines)
	if err == nil {
		err = f.chooseSetup(embeddedSetup)
	}
	switch {
	case err != nil:
		f.cannotRun(err)
		return nil
	case f.ownSetup && !f.quotes.MayChange(input.String(), f.macros):
		return input
	case job.SimulateM4:
		return f.simulate()
	}
	if job.Restricted && f.leavesUnchanged() {
		return input
	}
	if f.quotes == m4.Brackets {
		f.warnOfBackquotes()
	}
	f.quotes.AddDefined(f.macros, input.String())
	if !f.ownSetup {
		f.quotes.AddDefined(f.macros, f.setup)
	}
	run := f.execute
	if job.Restricted {
		run = f.runRestricted
	} else if job.Filter.Command == "" {
		f.chooseFullM4()
	}
	output := run()
	if output != nil && f.quotes == m4.Brackets {
		f.warnOfRemovedBrackets(output)
	}
	return output
}

func (f *filter) chooseQuotes() m4.Quotes {
	switch options := &f.job.Filter; {
	case options.BracketQuotes && f.isM4():
		return m4.Brackets
	case options.Detect && options.Command == "":
		return m4.DetectQuotes(f.input.String())
	}
	return m4.DefaultQuotes
}

// callsMacros reports whether a text that is probably dicod's uses m4 outside its comments.
// A macro that a comment defines in m4's own quotes does not count: Debian's dicod.conf has
// such comments, and to dicod they define nothing.
func callsMacros(job *engine.Job, text *source.Text) bool {
	if !strings.Contains(text.String(), m4.BuiltinPrefix) {
		return false
	}
	f := filter{job: job, input: text, quotes: m4.NoQuotes, macros: m4.Macros{}}
	m4.Brackets.AddDefined(f.macros, text.String())
	return f.firstCall().Valid()
}

func (f *filter) cannotRun(err error) {
	f.job.Log.Errorf(f.input.Whole(), code.Preprocessor, "", "cannot run %s: %w", f.title, report.HideNotExist(err))
}

func definedNames(defines []string) (m4.Macros, error) {
	names := m4.Macros{}
	for _, define := range defines {
		name, _, _ := strings.Cut(define, "=")
		if name == "" {
			return nil, fmt.Errorf("the define %s has no name", report.Quote(define))
		}
		names[name] = true
	}
	return names, nil
}

// chooseSetup finds the first pp-setup on the include path. Without one, m4 gets the
// embedded setup, and any other filter gets none.
func (f *filter) chooseSetup(embedded string) (err error) {
	const name = "pp-setup"
	if files := f.job.Files; files != nil {
		f.setupName = files.Search(name)
		if f.setupName == "" && f.job.ChecksPortability() && !f.job.Restricted && files.Exists("./"+name) {
			f.job.Unportable(f.input.Whole(), "pp-setup in the working directory", "runs it", "remove it, or add -I .")
		}
	}
	switch {
	case f.setupName != "":
		f.setup, _, err = f.job.Read(f.setupName, f.job.Limits.Bytes)
	case f.job.Filter.Command == "":
		f.setup, f.ownSetup, f.setupName = embedded, true, name+".m4"
	}
	return err
}
