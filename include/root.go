package include

import (
	"errors"
	"io/fs"
	"syscall"

	"github.com/grecs-go/grecs/internal/text/source"
)

// danglingError is os.Root's refusal of a link whose absolute target is not within the root.
type danglingError struct{ error }

func (e danglingError) Unwrap() error { return e.error }

// isDanglingLink reports whether a name failed because of a link that has no target.
func isDanglingLink(err error) bool {
	return errors.As(err, new(danglingError)) || errors.Is(err, syscall.ELOOP)
}

// inRoot calls use for a name within the root. os.Root refuses links with absolute
// targets; here the root stands for "/", so those are followed within it.
func inRoot[T any](f *Files, name string, use func(name string) (T, error)) (T, error) {
	result, err := use(inside(name))
	if err == nil || isAbsent(err) {
		return result, err
	}
	target, rerooted := source.FollowLinks(f.Root, inside(name))
	if !rerooted {
		return result, err
	}
	result, again := use(target)
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok && isAbsent(again) {
		return result, &fs.PathError{Op: pathErr.Op, Path: pathErr.Path, Err: danglingError{pathErr.Err}}
	}
	return result, again
}
