package include

import (
	"errors"
	"io/fs"
	"syscall"

	"github.com/grecs-go/grecs/internal/text/source"
)

// A danglingError wraps os.Root's refusal of an absolute link, whose target does not exist within the root.
type danglingError struct{ error }

// Unwrap returns the error of os.Root.
func (e danglingError) Unwrap() error { return e.error }

// isDanglingLink reports whether err is due to a link that leads nowhere: a loop of links, or an
// absolute link whose target is not within the root.
func isDanglingLink(err error) bool {
	return errors.As(err, new(danglingError)) || errors.Is(err, syscall.ELOOP)
}

// inRoot calls use, which is a method of f.Root, for the named file. os.Root refuses links with absolute
// targets. Here the root stands for "/", so such links are followed within it.
func inRoot[T any](f *Files, name string, use func(name string) (T, error)) (T, error) {
	result, err := use(fromTop(name))
	if err == nil || isAbsent(err) {
		return result, err
	}

	target, hadAbsoluteLink := source.FollowLinks(f.Root, fromTop(name))
	if !hadAbsoluteLink {
		return result, err
	}

	// If the target is not within the root, the first error says more: that the link escapes from it.
	result, targetErr := use(target)
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok && isAbsent(targetErr) {
		return result, &fs.PathError{Op: pathErr.Op, Path: pathErr.Path, Err: danglingError{pathErr.Err}}
	}
	return result, targetErr
}
