package engine

import (
	"errors"
	"fmt"
	"maps"

	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/internal/text/source"
)

// A hook is a program's own method that a load calls, such as UnmarshalGrecs. It may read a further file
// through its load, with grecs.ReadFileFrom or grecs.LoadFrom. This file has what those calls need.

var (
	// ErrNoLoad is the error for reading a file through a node that no running load is checking.
	ErrNoLoad = errors.New("grecs: only a hook, while its load runs, can read a file through a node")

	// ErrHookFile matches each HookFileError.
	ErrHookFile = errors.New("a file that a hook reads")
)

// A HookFileError is an error about a file that a hook reads. It has a type of its own so that the pipeline
// can hide fs.ErrNotExist in it at the end of the load. The hook may see that the file does not exist, but
// the caller of the load must not take that for an absent configuration.
type HookFileError struct {
	Name string // the file that cannot be read; empty for any other mistake
	Err  error
}

// Error returns the message, which names the file if Name is set.
func (e HookFileError) Error() string {
	if e.Name == "" {
		return e.Err.Error()
	}
	return e.message(e.Name)
}

// Masked returns the message with the file's name masked, for a statement
// whose value is secret. It returns "" if the error names no file.
func (e HookFileError) Masked() string {
	if e.Name == "" {
		return ""
	}
	return e.message(report.Mask)
}

// message returns the error's text, with name as the name of the file.
func (e HookFileError) message(name string) string {
	return fmt.Sprintf("cannot read %s: %v", report.Quote(name), e.Err)
}

// Unwrap returns e.Err.
func (e HookFileError) Unwrap() error { return e.Err }

// Is reports whether target is ErrHookFile.
func (HookFileError) Is(target error) bool { return target == ErrHookFile }

// ReadFile returns the contents of the named file, for the hook of the statement at the given place.
// The file counts toward the job's limits as an include does.
func (j *Job) ReadFile(name string, at source.Span) (string, error) {
	if !j.CanInclude(at) {
		return "", errors.New("no other file can be read")
	}
	raw, id, err := j.Read(name, j.Limits.Bytes-j.bytesRead)
	if err != nil {
		return "", HookFileError{Name: name, Err: reason(err)}
	}

	raw = j.contentsFor(name, id, raw)
	j.bytesRead += len(raw)
	if j.KeepSources {
		j.Result.Files = append(j.Result.Files, j.NewFile(name, raw))
	}
	return raw, nil
}

// Within makes the new job j count toward the limits of outer, whose hook has started it.
// Call done when j has run, to give outer the new counts and the files that j has read.
func (j *Job) Within(outer *Job) (done func()) {
	j.bytesRead = outer.bytesRead
	j.inclusions = outer.inclusions
	j.FilterTime = outer.FilterTime
	j.depth = outer.depth + 1

	return func() {
		outer.bytesRead = j.bytesRead
		outer.inclusions = j.inclusions
		outer.FilterTime = j.FilterTime

		outer.Result.Files = append(outer.Result.Files, j.Result.Files...)
		outer.Result.Texts = append(outer.Result.Texts, j.Result.Texts...)
		maps.Copy(outer.Result.IDs, j.Result.IDs)
		maps.Copy(outer.Result.Globs, j.Result.Globs)
	}
}
