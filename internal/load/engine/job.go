// Package engine is what every language shares during one load: reading and
// decoding files, following includes, limits and the log of diagnostics.
package engine

import (
	"context"
	"errors"
	"io/fs"
	"strings"
	"sync"
	"time"

	"github.com/grecs-go/grecs/include"
	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/internal/text/lexical"
	"github.com/grecs-go/grecs/internal/text/source"
)

// A Job is one load in progress: its request, its result so far, and what the stages share.
type Job struct {
	Request
	Result Result

	FileLanguage Language // that of the file being read: the request's Language, unless a layer has its own
	Ctx          context.Context
	Log          report.Log
	Files        *include.Files // nil if the load may not read files
	Variables    *Variables     // nil if '$' has no special meaning
	Restricted   bool           // restricted m4 expands the main file, as the request says or because the file calls macros
	FilterTime   time.Duration  // used so far, by all runs of the external preprocessor

	// A daemon's checks set these.
	ForPort       bool         // the file is for a port of the daemon, which does not have the C program's faults
	DaemonRelease string       // whose rules the validators apply
	MachineCheck  func() error // runs once every other check has passed, if the request asks for it

	files      include.Files // what Files points to
	mainID     [1]include.ID // room for the first of reading
	bytes      int
	inclusions int
	reading    []include.ID // the main file and the includes being read
	depth      int
	read       map[include.ID]Reading

	attached     []*ast.Node  // a node of each tree that leads back to this job
	attachedRoom [2]*ast.Node // room for the first of them, which spares an allocation
}

// NewJob starts a job.
func NewJob(ctx context.Context, request Request) *Job {
	job := jobs.Get().(*Job)
	job.Request, job.FileLanguage, job.Ctx = request, request.Language, ctx
	job.Limits, job.Restricted = request.Limits.WithDefaults(), request.Filter.Restricted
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

// A Job is a third of the memory that a small load takes.
var jobs = sync.Pool{New: func() any { return new(Job) }}

// Release lets a job be used again. Nothing may still refer to it or to its Result.
func (j *Job) Release() {
	*j = Job{}
	jobs.Put(j)
}

// Filtered reports whether an external preprocessor runs on the main file.
func (j *Job) Filtered() bool { return j.Restricted || j.Filter.Enabled() }

// Flavor returns the flavor of grecs that the job's text is in.
func (j *Job) Flavor() lexical.Flavor {
	if j.Variables != nil {
		return j.FileLanguage.Flavor.WithPlaceholders()
	}
	return j.FileLanguage.Flavor
}

// Open reads a main file. It returns nil after logging why it cannot.
func (j *Job) Open(name string) *source.Text {
	j.reading, j.read = j.mainID[:0], nil // #include_once starts afresh in each layer
	read := func(name string, limit int) (string, include.ID, error) { return j.Files.ReadMain(j.Ctx, name, limit) }
	if j.RegularOnly || j.Reloading {
		read = j.Files.Read
	}
	raw, id, err := j.readWith(read, name, j.Limits.Bytes)
	if err != nil {
		j.unreadable(j.Whole(name), "the file", reason(err))
		return nil
	}
	j.reading = append(j.reading, id)
	return j.Decode(j.NewFile(name, j.overlaid(name, id, raw)))
}

// overlaid notes which file a name has led to, and returns the contents to use for it.
func (j *Job) overlaid(name string, id include.ID, raw string) string {
	if j.KeepSources {
		j.Result.IDs[name] = id
	}
	if other, ok := j.Overlay[id]; ok {
		return other
	}
	return raw
}

func (j *Job) unreadable(at source.Span, what string, err error) {
	if errors.Is(err, include.ErrTooLarge) {
		j.TooLarge(at, "the text")
		return
	}
	j.Log.Errorf(at, code.Unreadable, "", "cannot read %s: %w", what, err)
}

// reason strips the operation and the path from an error, since our messages already name the file.
func reason(err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return pathErr.Err
	}
	return err
}

// Decode turns the stored bytes of a file into clean text. It returns nil after
// logging why it cannot.
func (j *Job) Decode(file *source.File) *source.Text {
	const resave = "save the file as UTF-8"
	j.bytes += len(file.Raw)
	if j.bytes > j.Limits.Bytes {
		j.TooLarge(j.Whole(file.Name), "the text")
		return nil
	}
	decoded, encoding, err := source.Decode(file.Raw)
	file.Text = source.UnixLines(decoded, j.FileLanguage.AnyCR)
	text := j.textOf(file)
	if err != nil {
		j.Log.Errorf(text.Span(len(file.Text), len(file.Text)), code.Encoding, resave, "%w", err)
		return nil
	}
	if at := strings.IndexByte(file.Text, 0); at >= 0 {
		hint := "the file is damaged, or is not text"
		if at < 2 {
			hint = "this looks like UTF-16 with no byte-order mark: " + resave
		}
		j.Log.Errorf(text.Span(at, at+1), code.Encoding, hint, "NUL byte in the text")
		return nil
	}
	if j.KeepSources {
		j.Result.Files = append(j.Result.Files, text.Marks()[0].File)
	}
	if j.ChecksPortability() {
		j.checkStoredForm(text, decoded, encoding)
	}
	return text
}

// AtDepthLimit reports whether no further file may be read from within the current one.
func (j *Job) AtDepthLimit() bool { return j.depth >= j.Limits.IncludeDepth }
