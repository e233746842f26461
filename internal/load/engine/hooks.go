package engine

import (
	"errors"
	"fmt"
	"maps"

	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/internal/text/source"
)

// Files that a program's hook reads through its load.

var (
	// ErrNoLoad is the error of a hook that tries that outside a load.
	ErrNoLoad = errors.New("grecs: only a hook, while its load runs, can read a file through a node")

	// ErrHookFile matches each HookFileError.
	ErrHookFile = errors.New("a file that a hook reads")
)

// A HookFileError is about such a file. The hook can see that the file does not exist, but the
// caller of the load must not take that for an absent configuration.
type HookFileError struct {
	Name string // the file that cannot be read; empty for any other mistake
	Err  error
}

func (e HookFileError) Error() string {
	if e.Name == "" {
		return e.Err.Error()
	}
	return e.about(e.Name)
}

// Masked returns the message without the name, for a statement that is secret. It is "" if there is none.
func (e HookFileError) Masked() string {
	if e.Name == "" {
		return ""
	}
	return e.about(report.Mask)
}

func (e HookFileError) about(name string) string {
	return fmt.Sprintf("cannot read %s: %v", report.Quote(name), e.Err)
}

func (e HookFileError) Unwrap() error { return e.Err }

// Is matches ErrHookFile.
func (HookFileError) Is(target error) bool { return target == ErrHookFile }

// ReadFile reads a file for a hook of the statement at a position.
func (j *Job) ReadFile(name string, at source.Span) (string, error) {
	if !j.CanInclude(at) {
		return "", errors.New("no other file can be read")
	}
	raw, id, err := j.Read(name, j.Limits.Bytes-j.bytes)
	if err != nil {
		return "", HookFileError{Name: name, Err: reason(err)}
	}
	raw = j.overlaid(name, id, raw)
	j.bytes += len(raw)
	if j.KeepSources {
		j.Result.Files = append(j.Result.Files, j.NewFile(name, raw))
	}
	return raw, nil
}

// Within makes a new job count toward the limits of the one whose hook has started it. Call done when it has run.
func (j *Job) Within(outer *Job) (done func()) {
	j.bytes, j.inclusions, j.depth, j.FilterTime = outer.bytes, outer.inclusions, outer.depth+1, outer.FilterTime
	return func() {
		outer.bytes, outer.inclusions, outer.FilterTime = j.bytes, j.inclusions, j.FilterTime
		outer.Result.Files = append(outer.Result.Files, j.Result.Files...)
		outer.Result.Texts = append(outer.Result.Texts, j.Result.Texts...)
		maps.Copy(outer.Result.IDs, j.Result.IDs)
		maps.Copy(outer.Result.Globs, j.Result.Globs)
	}
}
