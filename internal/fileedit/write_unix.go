//go:build unix && !solaris && !aix

package fileedit

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"time"

	"github.com/google/renameio/v2"

	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/model/report"
)

const (
	lockTimeout  = 30 * time.Second     // how long to wait for all the locks
	lockInterval = 2 * time.Millisecond // the pause between two tries for a lock
	mayWrite     = 2                    // W_OK
)

// lock takes an advisory lock on each directory. The files themselves would not do,
// since they are replaced; and a lock file could be left behind, or match a glob.
func lock(ctx context.Context, dirs []string) (unlock func(), err error) {
	ctx, cancel := context.WithTimeoutCause(ctx, lockTimeout, errors.New("another program holds its lock"))
	defer cancel()

	var held []*os.File
	unlock = func() {
		for _, dir := range held {
			_ = syscall.Flock(int(dir.Fd()), syscall.LOCK_UN) // a child that is starting may share it
			_ = dir.Close()
		}
	}

	// Each lock keeps a descriptor open.
	limit := syscall.Rlimit{Cur: 256} // used if the real limit cannot be read
	_ = syscall.Getrlimit(syscall.RLIMIT_NOFILE, &limit)
	for _, name := range dirs {
		if uint64(len(held)) >= uint64(limit.Cur)/2 { //nolint:unconvert // the type differs between systems
			break // the rest of the descriptors are needed, and checkCurrent guards the other files
		}
		dir, err := os.Open(name)
		if err != nil {
			continue // where there is no locking, checkCurrent is the guard
		}
		held = append(held, dir)
		if err := waitForLock(ctx, dir); err != nil {
			unlock()
			return nil, fmt.Errorf("cannot edit files in %s: %w", name, err)
		}
	}
	return unlock, nil
}

// waitForLock locks dir, if its file system has locks, and fails only if ctx ends
// first. It polls, since a call of Flock that blocks cannot be canceled.
func waitForLock(ctx context.Context, dir *os.File) error {
	for {
		err := syscall.Flock(int(dir.Fd()), syscall.LOCK_EX|syscall.LOCK_NB)
		if !errors.Is(err, syscall.EWOULDBLOCK) {
			return nil
		}
		select {
		case <-time.After(lockInterval):
		case <-ctx.Done():
			return context.Cause(ctx)
		}
	}
}

// replaceFiles writes every new file in full before it replaces any old file.
// If it cannot replace a file, it puts back the files that it has replaced.
func replaceFiles(changes []Change) (warnings diag.List, err error) {
	staged := make([]string, len(changes))
	for i, change := range changes {
		if err := change.checkReplaceable(); err != nil {
			return nil, change.failure(err)
		}
		var links int
		staged[i], links, err = stage(change)
		if err != nil {
			return nil, change.failure(err)
		}
		defer os.Remove(staged[i]) //nolint:errcheck // it only removes what a failure left
		if links > 1 {
			warnings = append(warnings, change.warning("the file's other hard links keep the old contents"))
		}
	}

	// Look for other programs' changes as late as possible.
	for _, change := range changes {
		if err := change.checkCurrent(); err != nil {
			return nil, change.failure(err)
		}
	}

	for i, change := range changes {
		if err := rename(staged[i], change.path); err != nil {
			return nil, errors.Join(change.failure(err), undo(changes[:i]))
		}
		if err := syncDir(filepath.Dir(change.path)); err != nil {
			warnings = append(warnings, change.warning("the file is changed, but a crash could undo that: "+err.Error()))
		}
	}
	return warnings, nil
}

// checkReplaceable returns an error if the file cannot be replaced, or should not be.
func (c Change) checkReplaceable() error {
	if err := checkUnpinned(c.path); err != nil || c.isNew {
		return err
	}
	// Renaming needs no permission on the file, but a read-only one means to stay as it is.
	if err := syscall.Access(c.path, mayWrite); err != nil {
		return fmt.Errorf("it is read-only to this user: %w", err)
	}
	return nil
}

// stage writes the new contents to a temporary file beside the old file. It
// returns the temporary file's name, and how many hard links the old file has.
func stage(change Change) (name string, links int, err error) {
	dir := filepath.Dir(change.path)

	// The temporary name adds a dot and some digits to the file's own, which may
	// already be as long as a name can be.
	const longestStem = 100
	stem := filepath.Base(change.path)
	if len(stem) > longestStem {
		stem = strings.ToValidUTF8(stem[:longestStem], "")
	}
	file, err := renameio.NewPendingFile(filepath.Join(dir, stem),
		renameio.WithTempDir(dir), renameio.WithPermissions(change.mode()))
	if err != nil {
		return "", 0, fmt.Errorf("its replacement cannot be made in the directory %s: %w",
			dir, cmp.Or(errors.Unwrap(err), err))
	}

	links, err = fill(file.File, change)
	if closeErr := file.Close(); err == nil {
		err = closeErr
	}
	if err != nil {
		_ = os.Remove(file.Name())
	}
	return file.Name(), links, err
}

// undo gives the files of changes their old contents again. Its error names each file that stays changed.
func undo(changes []Change) error {
	var failures error
	for _, change := range changes {
		if err := change.revert(); err != nil {
			failures = errors.Join(failures,
				report.FileErrorf(change.Name, "this file is changed, and cannot be put back: %w", err))
		}
	}
	return failures
}

// revert restores the old contents of a file that has been replaced, or removes a file that was new.
func (c Change) revert() error {
	if c.isNew {
		return os.Remove(c.path)
	}

	c.After = c.Before
	staged, _, err := stage(c)
	if err != nil {
		return err
	}
	err = rename(staged, c.path)
	_ = os.Remove(staged) // if it is still there
	return err
}

// mode returns the permissions with which the new contents are created, before the umask.
func (c Change) mode() os.FileMode {
	if c.isNew && !c.isPrivate {
		return 0o666
	}
	return 0o600
}

// rename moves the file staged to path, and explains a failure that a mount point causes.
func rename(staged, path string) error {
	err := os.Rename(staged, path)
	if errors.Is(err, syscall.EBUSY) || errors.Is(err, syscall.EXDEV) {
		return fmt.Errorf("%w: %w", errMountPoint, errors.Unwrap(err))
	}
	return err
}

// errMountPoint is the reason why a bind-mounted file cannot be edited.
var errMountPoint = errors.New(
	"it is a mount point, as a bind-mounted file is, so it cannot be replaced; edit the original, or mount its directory")

// syncDir flushes the directory name to disk, so that a rename in it survives a crash.
func syncDir(name string) error {
	dir, err := os.Open(name)
	if err != nil {
		return err
	}
	defer dir.Close()
	if err := dir.Sync(); !errors.Is(err, syscall.EINVAL) { // which says that directories need none here
		return err
	}
	return nil
}

// fill gives a new file its contents, and the owner, attributes and mode of the
// file that it replaces. It returns how many hard links the old file has.
func fill(file *os.File, change Change) (links int, err error) {
	if _, err := file.Write(change.After); err != nil {
		return 0, err
	}
	if change.isNew {
		return 0, file.Sync()
	}
	old, err := os.Stat(change.path)
	if err != nil {
		return 0, err
	}
	fresh, err := file.Stat()
	if err != nil {
		return 0, err
	}
	want, have := old.Sys().(*syscall.Stat_t), fresh.Sys().(*syscall.Stat_t)
	if want.Uid != have.Uid || want.Gid != have.Gid {
		if err := file.Chown(int(want.Uid), int(want.Gid)); err != nil {
			return 0,
				fmt.Errorf("its replacement cannot be given its owner and group (%d:%d); edit it as that owner, or as root: %w",
					want.Uid, want.Gid, errors.Unwrap(err))
		}
	}

	// The mode comes last: an inherited ACL would make its group bits grant more.
	if err := copyAttributes(file.Name(), change.path); err != nil {
		return 0, err
	}
	if err := file.Chmod(old.Mode()); err != nil {
		return 0, err
	}
	return int(want.Nlink), file.Sync()
}
