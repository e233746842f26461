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

// The ways to have been read. A file that has been read in several ways has the greatest of them.
const (
	Unread    Reading = iota
	ReadPlain         // as the main file, or by #include
	ReadOnce          // by #include_once
)

// CanInclude counts the include at the given place against the limit, and
// reports whether it may be followed. If it may not, the log says why.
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

// DependOn records a name that the result depends on, although no include has read it. That is a file
// that m4 has read, or a name at which a new file would change the result.
func (j *Job) DependOn(name string) {
	if j.KeepVisited {
		j.Result.Indirect = append(j.Result.Indirect, name)
	}
}

// AtDepthLimit reports whether no further file may be read from within the current file.
func (j *Job) AtDepthLimit() bool { return j.depth >= j.Limits.IncludeDepth }

// PreviousRead says how the named file has been read before, under any name.
func (j *Job) PreviousRead(name string) Reading {
	id, err := j.Files.Identify(name)
	if err != nil {
		return Unread
	}
	if j.included[id] == Unread && slices.Contains(j.openFiles, id) {
		return ReadPlain // it is the main file
	}
	return j.included[id]
}

// Include reads the named file for the directive at the given place, which CanInclude has allowed, and
// passes its text to body. If the file cannot be read, Include logs why, and does not call body.
// The argument how is what PreviousRead is to say of the file from now on.
func (j *Job) Include(name string, at source.Span, how Reading, body func(*source.Text)) {
	if j.KeepSources {
		j.Result.Includes = append(j.Result.Includes, Include{At: at, Name: name})
	}

	raw, id, err := j.Read(name, j.Limits.Bytes-j.bytesRead)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		j.ReportMissing(at, "", "cannot read %s: %v", report.Quote(name), reason(err))
		return
	case err != nil:
		j.reportUnreadable(at, report.Quote(name), report.HideNotExist(reason(err)))
		return
	case slices.Contains(j.openFiles, id):
		j.Log.Errorf(at, code.BadInclude, "remove this include, or use #include_once for that file",
			"recursive include: %s is already being read", report.Quote(name))
		return
	case j.AtDepthLimit():
		j.Log.Stopf(at, code.Limit, "", "includes are nested beyond the limit of %d on include depth", j.Limits.IncludeDepth)
		return
	}

	if j.included == nil {
		j.included = map[include.ID]Reading{}
	}
	j.included[id] = max(j.included[id], how)

	file := j.NewFile(name, j.contentsFor(name, id, raw))
	file.From = at
	file.Seq = j.inclusions
	text := j.Decode(file)
	if text == nil {
		return
	}

	j.openFiles = append(j.openFiles, id)
	j.depth++
	body(text)
	j.depth--
	j.openFiles = j.openFiles[:len(j.openFiles)-1]
}

// Find returns the file that an include names, from the working directory or else from the
// include path. It returns "" after reporting that there is no such file.
func (j *Job) Find(name string, at source.Span) string {
	if path.IsAbs(name) || filepath.IsAbs(name) || j.Files.Exists(name) {
		return name
	}
	if found := j.Files.Search(name); found != "" {
		return found
	}

	searched := append([]string{"the working directory"}, j.Files.Dirs...)
	j.ReportMissing(at, j.IncludeDirHint(name, at), "cannot find %s in %s", report.Quote(name), report.JoinOr(searched))
	return ""
}

// IncludeDirHint returns the hint for an include whose file was not found, if that
// file is beside the including file. Otherwise it returns "".
func (j *Job) IncludeDirHint(name string, at source.Span) string {
	dir := path.Dir(filepath.ToSlash(at.File().Name))
	if !j.Files.Exists(dir + "/" + name) {
		return ""
	}
	return "it is in the including file's directory, which is not searched: add -I " + dir
}

// ReportMissing reports an included file that does not exist. That is an
// error, or a warning if the request allows missing includes.
func (j *Job) ReportMissing(at source.Span, hint, format string, args ...any) {
	if j.AllowMissingIncludes {
		j.Log.Warnf(at, code.MissingInclude, hint, format, args...)
	} else {
		j.Log.Errorf(at, code.MissingInclude, hint, format, args...)
	}
}
