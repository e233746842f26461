// Package engine holds what every language shares during one load: the inputs, the outputs, and the
// state in between. Package pipeline runs the stages of a load, and this package is what they work with.
//
// A [Request] holds every input of a load, and a [Result] every output. A [Job] is the load in progress.
// Its methods read and decode files, follow includes and enforce the [Limits]. Most of them return no
// error: they record a diagnostic in the job's log, so that the load can go on and find further mistakes.
//
// A [Language] lists the stages that turn a file into a tree. For example, given the main file
//
//	user dicod;
//	#include local.conf
//
// the pipeline calls [Job.Open] to get its text. The language's Preprocess stage meets the directive, and
// calls [Job.CanInclude], [Job.Find] and [Job.Include]. Then its Parse stage builds the tree.
//
// A file is often checked for several readers, which are releases of programs. Each reader has a load of
// its own. Those loads share a [Snapshot], so that all of them see the same version of each file.
package engine

import (
	"context"
	"sync"
	"time"

	"github.com/grecs-go/grecs/include"
	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/internal/text/lexical"
	"github.com/grecs-go/grecs/internal/text/source"
)

// A Job is one load in progress: its request, its result so far, and what the stages share.
type Job struct {
	Request
	Result Result

	// FileLanguage is the language of the file that is being read. It is the
	// request's Language, unless the file is a layer with a syntax of its own.
	FileLanguage Language

	Ctx        context.Context
	Log        report.Log
	Files      *include.Files // nil if the load may not read files
	Variables  *Variables     // nil if '$' has no special meaning
	Restricted bool           // restricted m4 expands the main file, as the request says or because the file calls macros
	FilterTime time.Duration  // the time used so far by all runs of the external preprocessor

	// MacroTables has the user's macros from each run of m4 that has any.
	MacroTables []*source.MacroTable

	// A daemon's checks set these.
	ForPort       bool         // the file is for a port of the daemon, which does not have the C program's faults
	DaemonRelease string       // the release whose rules the validators apply
	MachineCheck  func() error // runs once every other check has passed, if the request asks for it

	// These count toward the Limits.
	bytesRead  int
	inclusions int // the number of includes so far
	depth      int // the number of includes, and of loads by hooks, that enclose the current file

	openFiles []include.ID           // the main file, and the includes that are being read
	included  map[include.ID]Reading // how each file has been included so far
	attached  []*ast.Node            // a node of each tree that leads back to this job

	// These are the memory behind Files, and behind the first elements of
	// openFiles and attached. Having it in the Job spares three allocations.
	files         include.Files
	openFilesRoom [1]include.ID
	attachedRoom  [2]*ast.Node
}

// NewJob returns a job for the request, with the defaults of its limits filled in.
func NewJob(ctx context.Context, request Request) *Job {
	job := jobs.Get().(*Job)
	job.Request = request
	job.Ctx = ctx
	job.FileLanguage = request.Language
	job.Restricted = request.Filter.Restricted
	job.Limits = request.Limits.WithDefaults()
	job.Log.Max = job.Limits.Diagnostics

	if job.Env != nil {
		job.Variables = &Variables{Lookup: job.Env}
	}

	if !job.NoFiles {
		job.files = include.Files{Dirs: job.IncludeDirs, FS: job.FS, Dir: job.Dir, Visit: job.Visit, Unsaved: job.Unsaved}
		job.Files = &job.files
		if job.KeepVisited {
			job.files.Visit = func(name string) { job.Result.Visited = append(job.Result.Visited, name) }
		}
	}
	return job
}

// jobs holds released jobs for reuse, since a Job is a third of the memory that a small load takes.
var jobs = sync.Pool{New: func() any { return new(Job) }}

// Release lets a job be used again. Nothing may still refer to it or to its Result.
func (j *Job) Release() {
	*j = Job{}
	jobs.Put(j)
}

// Filtered reports whether an external preprocessor runs on the main file.
func (j *Job) Filtered() bool { return j.Restricted || j.Filter.Enabled() }

// Flavor returns the flavor of grecs that the job's text is in. If the job
// expands variables, that flavor also allows their placeholders in words.
func (j *Job) Flavor() lexical.Flavor {
	if j.Variables != nil {
		return j.FileLanguage.Flavor.WithPlaceholders()
	}
	return j.FileLanguage.Flavor
}

// Exact2024 reports whether the job reads the 2024 syntax exactly as a daemon does. Other loads read a
// few rare forms more kindly, so that files which rely on that keep their meaning.
func (j *Job) Exact2024() bool { return j.AsDaemon && j.FileLanguage.Flavor.Is(lexical.Grecs2024) }

// ExactMailutils reports whether the job reads the syntax of Mailutils exactly as its programs do.
func (j *Job) ExactMailutils() bool {
	return j.AsDaemon && j.FileLanguage.Flavor.Is(lexical.Mailutils)
}
