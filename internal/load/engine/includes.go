package engine

import (
	"errors"
	"io/fs"
	"path"
	"path/filepath"
	"slices"

	"github.com/grecs-go/grecs/include"
	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/internal/text/source"
)

// Reading says how a file has been read so far in a job.
type Reading uint8

// The ways to have been read.
const (
	Unread Reading = iota
	ReadPlain
	ReadOnce
)

// CanInclude counts an include against the limit, and reports whether it may be followed.
func (j *Job) CanInclude(at source.Span) bool {
	if j.Files == nil {
		j.Log.Errorf(at, code.BadInclude, "use Load or Loader.Parse, which read files",
			"text given to Unmarshal cannot include files")
		return false
	}
	j.inclusions++
	if j.inclusions > j.Limits.Inclusions {
		j.Log.Stopf(at, code.Limit, "", "there are more includes than the limit of %d inclusions", j.Limits.Inclusions)
	}
	return !j.Canceled(at)
}

// PreviousRead says how the named file has been read before.
func (j *Job) PreviousRead(name string) Reading {
	id, err := j.Files.Identify(name)
	switch {
	case err != nil:
		return Unread
	case j.read[id] == Unread && slices.Contains(j.reading, id):
		return ReadPlain
	}
	return j.read[id]
}

// Include reads a file for the directive at the given place, which CanInclude
// has allowed, and passes its text to body.
func (j *Job) Include(name string, at source.Span, how Reading, body func(*source.Text)) {
	if j.KeepSources {
		j.Result.Includes = append(j.Result.Includes, Include{at, name})
	}
	raw, id, err := j.Read(name, j.Limits.Bytes-j.bytes)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		j.ReportMissing(at, "", "cannot read %s: %v", report.Quote(name), reason(err))
		return
	case err != nil:
		j.unreadable(at, report.Quote(name), report.HideNotExist(reason(err)))
		return
	case slices.Contains(j.reading, id):
		j.Log.Errorf(at, code.BadInclude, "remove this include, or use #include_once for that file",
			"recursive include: %s is already being read", report.Quote(name))
		return
	case j.AtDepthLimit():
		j.Log.Stopf(at, code.Limit, "", "includes are nested beyond the limit of %d on include depth", j.Limits.IncludeDepth)
		return
	}
	if j.read == nil {
		j.read = map[include.ID]Reading{}
	}
	j.read[id] = max(j.read[id], how)
	file := j.NewFile(name, j.overlaid(name, id, raw))
	file.From, file.Seq = at, j.inclusions
	text := j.Decode(file)
	if text == nil {
		return
	}
	j.reading = append(j.reading, id)
	j.depth++
	body(text)
	j.depth--
	j.reading = j.reading[:len(j.reading)-1]
}

// Find returns the file that an include names, from the working directory or else from the
// include path. It returns "" after reporting that there is none.
func (j *Job) Find(name string, at source.Span) string {
	if path.IsAbs(name) || filepath.IsAbs(name) || j.Files.Exists(name) {
		return name
	}
	if found := j.Files.Search(name); found != "" {
		return found
	}
	j.ReportMissing(at, j.IncludeDirHint(name, at), "cannot find %s in %s",
		report.Quote(name), report.JoinOr(append([]string{"the working directory"}, j.Files.Dirs...)))
	return ""
}

// IncludeDirHint returns the hint for a missing include that is beside the including file, or "".
func (j *Job) IncludeDirHint(name string, at source.Span) string {
	if beside := path.Dir(filepath.ToSlash(at.File().Name)); j.Files.Exists(beside + "/" + name) {
		return "it is in the including file's directory, which is not searched: add -I " + beside
	}
	return ""
}

// ReportMissing reports an included file that does not exist.
func (j *Job) ReportMissing(at source.Span, hint, format string, args ...any) {
	if j.AllowMissingIncludes {
		j.Log.Warnf(at, code.MissingInclude, hint, format, args...)
	} else {
		j.Log.Errorf(at, code.MissingInclude, hint, format, args...)
	}
}
