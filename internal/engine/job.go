// Package engine is what every language shares during one load: reading and
// decoding files, following includes, limits and the log of diagnostics.
package engine

import (
	"context"
	"errors"
	"io/fs"
	"slices"
	"strings"

	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/include"
	"github.com/grecs-go/grecs/internal/report"
	"github.com/grecs-go/grecs/internal/schema"
	"github.com/grecs-go/grecs/internal/source"
)

// A Job is one load.
type Job struct {
	Options
	Ctx      context.Context
	Log      *report.Log
	Limits   Limits
	Language Language
	Files    *include.Files // nil if the load may not read files
	Schema   *schema.Table  // nil if the tree is not to be checked

	M4       bool
	Command  string
	Defines  []string
	NoConcat bool
	Portable bool

	bytes      int
	inclusions int
	reading    []include.ID // the main file and the includes being read
	depth      int
	read       map[include.ID]Reading
}

// NewJob returns a job with the default limits, which reads no files.
func NewJob(ctx context.Context) *Job {
	return &Job{Ctx: ctx, Log: &report.Log{}, Limits: Limits{}.WithDefaults()}
}

// Reading says how a file has been read so far in a job.
type Reading uint8

// The ways to have been read.
const (
	Unread Reading = iota
	Plainly
	Once
)

// External reports whether an external preprocessor is to run.
func (j *Job) External() bool { return j.M4 || j.Command != "" || len(j.Defines) > 0 }

// Open reads the main file. It returns nil after logging why it cannot.
func (j *Job) Open(name string) *source.Text {
	read := func(name string, limit int) (string, include.ID, error) { return j.Files.ReadMain(j.Ctx, name, limit) }
	if j.Rereading {
		read = j.Files.Read
	}
	raw, id, err := read(name, j.Limits.Bytes)
	if err != nil {
		j.unreadable(source.Whole(name), "the file", reason(err))
		return nil
	}
	j.reading = append(j.reading, id)
	return j.Decode(&source.File{Name: name, Raw: j.overlaid(id, raw)})
}

// CanInclude counts an inclusion at the given place, and reports whether the job
// may read files and go on.
func (j *Job) CanInclude(at source.Span) bool {
	if j.Files == nil {
		j.Log.Errorf(at, "use Load or Loader.Parse, which read files", "text given to Unmarshal cannot include files")
		return false
	}
	if j.inclusions++; j.inclusions > j.Limits.Inclusions {
		j.Log.Stopf(at, "", "there are more includes than the limit of %d inclusions", j.Limits.Inclusions)
	}
	return !j.Cancelled(at)
}

// Earlier says how the named file has been read before.
func (j *Job) Earlier(name string) Reading {
	id, err := j.Files.Identify(name)
	switch {
	case err != nil:
		return Unread
	case j.read[id] == Unread && slices.Contains(j.reading, id):
		return Plainly
	}
	return j.read[id]
}

// Include reads a file for the directive at the given place, which CanInclude
// has allowed, and hands its text to body.
func (j *Job) Include(name string, at source.Span, how Reading, body func(*source.Text)) {
	raw, id, err := j.Files.Read(name, j.Limits.Bytes-j.bytes)
	switch {
	case err != nil:
		j.unreadable(at, report.Quote(name), report.NotMain(reason(err)))
		return
	case slices.Contains(j.reading, id):
		j.Log.Errorf(at, "", "recursive include: %s is already being read", report.Quote(name))
		return
	case j.depth == j.Limits.IncludeDepth:
		j.Log.Stopf(at, "", "includes are nested beyond the limit of %d on include depth", j.Limits.IncludeDepth)
		return
	}
	if j.read == nil {
		j.read = map[include.ID]Reading{}
	}
	j.read[id] = max(j.read[id], how)
	text := j.Decode(&source.File{Name: name, From: at, Seq: j.inclusions, Raw: j.overlaid(id, raw)})
	if text == nil {
		return
	}
	j.reading = append(j.reading, id)
	j.depth++
	body(text)
	j.depth--
	j.reading = j.reading[:len(j.reading)-1]
}

func (j *Job) overlaid(id include.ID, raw string) string {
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
	j.Log.Errorf(at, "", "cannot read %s: %w", what, err)
}

// reason leaves out the operation and the name, which our messages have already.
func reason(err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return pathErr.Err
	}
	return err
}

// Glob returns the files that the pattern of an include matches, or logs why it cannot.
func (j *Job) Glob(pattern string, at source.Span) (names []string, ok bool) {
	names, err := j.Files.Glob(j.Ctx, pattern, j.Limits.Inclusions)
	if err != nil {
		j.Log.Errorf(at, "", "cannot expand %s: %w", report.Quote(pattern), report.NotMain(err))
	}
	if j.OnGlob != nil {
		j.OnGlob(pattern, names)
	}
	return names, err == nil
}

// Decode turns the stored bytes of a file into clean text. It returns nil after
// logging why it cannot.
func (j *Job) Decode(file *source.File) *source.Text {
	const resave = "save the file as UTF-8"
	if j.bytes += len(file.Raw); j.bytes > j.Limits.Bytes {
		j.TooLarge(source.Whole(file.Name), "the text")
		return nil
	}
	decoded, encoding, err := source.Decode(file.Raw)
	file.Text = source.UnixLines(decoded, j.Language.AnyCR)
	text := source.New(file)
	if err != nil {
		j.Log.Errorf(text.Span(len(file.Text), len(file.Text)), resave, "%w", err)
		return nil
	}
	if at := strings.IndexByte(file.Text, 0); at >= 0 {
		hint := "the file is damaged, or is not text"
		if at < 2 {
			hint = "this looks like UTF-16 with no byte-order mark: " + resave
		}
		j.Log.Errorf(text.Span(at, at+1), hint, "NUL byte in the text")
		return nil
	}
	if j.OnText != nil {
		j.OnText(file.Name, file.Raw)
	}
	if j.ChecksPortability() {
		j.checkStoredForm(text, decoded, encoding)
	}
	return text
}

// Unportable reports something that libgrecs reads differently: what it is, what
// libgrecs does with it, and how to write it for both.
func (j *Job) Unportable(at source.Span, what, does, mend string) {
	const format = "%s is not portable: libgrecs %s"
	if j.Portable {
		j.Log.Errorf(at, mend, format, what, does)
	} else if j.OnUnportable != nil {
		d := diag.Warningf(diag.Span(at), format, what, does)
		d.Hint = mend
		j.OnUnportable(d)
	}
}

// ChecksPortability reports whether calls of Unportable are of any use.
func (j *Job) ChecksPortability() bool { return j.Portable || j.OnUnportable != nil }

func (j *Job) checkStoredForm(text *source.Text, decoded string, encoding source.Encoding) {
	const stray = "refuses it as a stray character"
	switch encoding {
	case source.Plain:
	case source.UTF8BOM:
		j.Unportable(text.Span(0, 0), "a byte-order mark", stray, "save the file as UTF-8 without one")
	default:
		j.Unportable(text.Span(0, 0), "UTF-16", "refuses it", "save the file as UTF-8, with no byte-order mark")
	}
	if clean := text.String(); clean != decoded {
		at := 0
		for at < len(clean) && clean[at] == decoded[at] {
			at++
		}
		j.Unportable(text.Span(at, at), "a CR or CRLF line end", stray+", or keeps it as text", "save the file with LF line ends")
	}
}
