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

// This file decides whether and how the filter runs. The steps after that have files of their own:
//
//	skip.go        avoids running restricted m4 on a text that a pp-setup leaves alone
//	restricted.go  takes the dangerous builtins away from m4
//	simulate.go    stands in for restricted m4 where that cannot run
//	command.go     builds the command line
//	defines.go     passes the macros of -D to m4
//	execute.go     runs the command within the load's limits
//	messages.go    turns its standard error into diagnostics
//	visit.go       finds out which files m4 has read
//	locate.go      maps its output back to positions in the files
//	quotes.go      warns of mistakes with m4's quotes
//	macros.go      warns of macros that do not do what they appear to

// A filter is one run of the external preprocessor.
type filter struct {
	job     *engine.Job
	input   *source.Text
	title   string // what messages call the filter
	plainM4 bool   // the user gave a command, and it only calls m4
	program string // the name or the path of m4
	isGNU   bool   // program is known to be GNU m4
	quotes  m4.Quotes
	macros  m4.Macros // the macros that are known to be defined, besides the builtins

	table            *source.MacroTable // the definitions that m4 has read, once it has run; nil if there are none
	filesRead        []string           // the files that m4 has said that it has read, besides the setup and the input
	reportedUnclosed bool               // reportUnclosed has been called already

	setup         string // the text that the filter reads first, or ""
	embeddedSetup bool   // setup is the embedded pp-setup.m4
	setupName     string // the name of the setup file as the user knows it, or ""
	setupArg      string // its name as the filter knows it, or ""
	inputArg      string // the name of the input as the filter knows it, or "" for its standard input

	passed    []string   // the names of all the pipes or temporary files that hold our texts
	inherited []*os.File // the pipes that the process gets, as descriptors from 3 on
	cleanups  []func()   // called once the process has ended
}

// isM4 reports whether the filter is known to be m4, so that its output follows m4's rules.
func (f *filter) isM4() bool { return f.job.Filter.Command == "" || f.plainM4 }

// runFilter passes input through the external preprocessor. It returns input itself if there is no
// need to run the filter. It returns nil if the filter fails in any way, so that part of its output
// is never mistaken for the whole.
func runFilter(job *engine.Job, input *source.Text, embeddedSetup string) *source.Text {
	// After an error, such as a missing include, the filter would act on half a configuration. Only
	// restricted m4 can do no harm with that.
	if job.Log.Stopped() || (job.Log.Failed() && !job.Restricted) {
		return nil
	}

	f := &filter{job: job, input: input, title: "m4", program: "m4", plainM4: isPlainM4(job.Filter.Command)}
	if job.Filter.Command != "" {
		f.title = "the preprocessor " + report.Quote(job.Filter.Command)
	}
	f.quotes = f.chooseQuotes()
	job.Result.BracketQuotes = f.quotes == m4.Brackets
	if err := f.prepare(embeddedSetup); err != nil {
		f.cannotRun(err)
		return nil
	}

	// Starting a process takes longer than the rest of most loads, so it is avoided where possible.
	if f.embeddedSetup && !f.quotes.MayChange(input.String(), f.macros) {
		return input
	}
	if job.SimulateM4 {
		return f.simulate()
	}
	if job.Restricted && f.leavesUnchanged() {
		return input
	}

	output := f.runAndWarn()
	if output != nil && job.ReaderWithoutM4 != "" && f.isM4() {
		f.warnIfStatementsChanged(output)
	}
	return output
}

// prepare notes the macros that the request defines, and chooses the setup.
func (f *filter) prepare(embeddedSetup string) error {
	macros, err := definedNames(f.job.Filter.Defines)
	if err != nil {
		return err
	}
	f.macros = macros
	return f.chooseSetup(embeddedSetup)
}

// runAndWarn runs the filter, and warns of the mistakes that are easily made with m4.
// It returns the output, or nil if the filter has failed.
func (f *filter) runAndWarn() *source.Text {
	if f.quotes == m4.Brackets {
		f.warnOfBackquotes()
	}

	f.quotes.AddDefined(f.macros, f.input.String())
	if !f.embeddedSetup {
		f.quotes.AddDefined(f.macros, f.setup)
	}

	var output *source.Text
	if f.job.Restricted {
		output = f.runRestricted()
	} else {
		if f.job.Filter.Command == "" {
			f.chooseFullM4()
		}
		output = f.execute()
	}

	if output == nil || !f.isM4() {
		return output
	}
	if f.quotes == m4.Brackets {
		f.warnOfRemovedBrackets(output)
	}
	f.warnOfLiveComments(output)
	f.warnOfOpenDiversion(output)
	return output
}

// chooseQuotes returns the quotes with which m4 is to read the input.
func (f *filter) chooseQuotes() m4.Quotes {
	options := &f.job.Filter
	if options.BracketQuotes && f.isM4() {
		return m4.Brackets
	}
	if options.Detect && options.Command == "" {
		return m4.DetectQuotes(f.input.String())
	}
	return m4.DefaultQuotes
}

// callsMacros reports whether text, which is probably dicod's, uses m4 outside its comments.
// A macro that a comment defines in m4's default quotes does not count: Debian's dicod.conf has
// such comments, and to dicod they define nothing.
func callsMacros(job *engine.Job, text *source.Text) bool {
	if !strings.Contains(text.String(), m4.BuiltinPrefix) {
		return false
	}
	f := filter{job: job, input: text, quotes: m4.NoQuotes, macros: m4.Macros{}}
	m4.Brackets.AddDefined(f.macros, text.String())
	return f.firstCall().Valid()
}

// cannotRun reports that err has kept the filter from starting.
func (f *filter) cannotRun(err error) {
	f.job.Log.Errorf(f.input.Whole(), code.Preprocessor, "", "cannot run %s: %w", f.title, report.HideNotExist(err))
}

// definedNames returns the names of the macros in defines, each of which is NAME or NAME=VALUE.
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

// chooseSetup reads the first pp-setup on the include path. If there is no such file, m4 gets the
// setup embedded, and a command of the user's gets no setup.
func (f *filter) chooseSetup(embedded string) error {
	const name = "pp-setup"
	if files := f.job.Files; files != nil {
		f.setupName = files.Search(name)

		// Unlike libgrecs, we do not run a setup only because it lies in the working directory.
		if f.setupName == "" && f.job.ChecksPortability() && !f.job.Restricted && files.Exists("./"+name) {
			f.job.Unportable(f.input.Whole(), "pp-setup in the working directory", "runs it", "remove it, or add -I .")
		}
	}

	if f.setupName != "" {
		f.job.DependOn(f.setupName)
		var err error
		f.setup, _, err = f.job.Read(f.setupName, f.job.Limits.Bytes)
		return err
	}
	if f.job.Filter.Command == "" {
		f.setup = embedded
		f.setupName = name + ".m4"
		f.embeddedSetup = true
	}
	return nil
}
