//go:build unix && !solaris && !aix

package editor

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"syscall"
	"time"

	"github.com/google/renameio/v2"

	"github.com/grecs-go/grecs/diag"
)

const (
	lockTimeout  = 30 * time.Second
	lockInterval = 2 * time.Millisecond
	mayWrite     = 2 // W_OK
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
	for _, name := range dirs {
		dir, err := os.Open(name)
		if err != nil {
			continue // where there is no locking, checkCurrent is the guard
		}
		held = append(held, dir)
		for errors.Is(syscall.Flock(int(dir.Fd()), syscall.LOCK_EX|syscall.LOCK_NB), syscall.EWOULDBLOCK) {
			select {
			case <-time.After(lockInterval):
			case <-ctx.Done():
				unlock()
				return nil, fmt.Errorf("cannot edit files in %s: %w", name, context.Cause(ctx))
			}
		}
	}
	return unlock, nil
}

// replaceFiles writes every new file in full before it replaces any old one.
func replaceFiles(changes []Change) (warnings diag.List, err error) {
	pending := make([]*renameio.PendingFile, len(changes))
	for i, change := range changes {
		// Renaming needs no permission on the file, but a read-only one means to stay as it is.
		if err := syscall.Access(change.path, mayWrite); err != nil && !change.isNew {
			return nil, change.failure(fmt.Errorf("it is read-only to this user: %w", err))
		}
		dir := filepath.Dir(change.path)
		file, err := renameio.NewPendingFile(change.path, renameio.WithTempDir(dir), renameio.WithPermissions(change.mode()))
		if err != nil {
			return nil, change.failure(fmt.Errorf("its replacement cannot be made in the directory %s: %w",
				dir, cmp.Or(errors.Unwrap(err), err)))
		}
		defer file.Cleanup() //nolint:errcheck // it only removes what a failure left
		links, err := fill(file.File, change)
		if err != nil {
			return nil, change.failure(err)
		}
		if links > 1 {
			warnings = append(warnings, change.warning("the file's other hard links keep the old contents"))
		}
		pending[i] = file
	}
	for _, change := range changes {
		if err := change.checkCurrent(); err != nil {
			return nil, change.failure(err)
		}
	}
	for i, change := range changes {
		if err := rename(pending[i]); err != nil {
			if i > 0 {
				err = fmt.Errorf("%w (the files up to %s were changed)", err, changes[i-1].Name)
			}
			return nil, change.failure(err)
		}
		if err := syncDir(filepath.Dir(change.path)); err != nil {
			warnings = append(warnings, change.warning("the file is changed, but a crash could undo that: "+err.Error()))
		}
	}
	return warnings, nil
}

// mode returns the permissions with which the new contents are created, before the umask.
func (c Change) mode() os.FileMode {
	if c.isNew && !c.isPrivate {
		return 0o666
	}
	return 0o600
}

func rename(file *renameio.PendingFile) error {
	err := file.CloseAtomicallyReplace()
	if errors.Is(err, syscall.EBUSY) || errors.Is(err, syscall.EXDEV) {
		return fmt.Errorf("it is a mount point, as a bind-mounted file is, "+
			"so it cannot be replaced; edit the original, or mount its directory: %w", errors.Unwrap(err))
	}
	return err
}

// syncDir makes a rename last.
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

// fill gives a new file its contents, and the owner, attributes and mode of the one it
// replaces. It returns how many names that one has.
func fill(file *os.File, change Change) (links int, err error) {
	if _, err := file.Write(change.After); err != nil || change.isNew {
		return 0, cmp.Or(err, file.Sync())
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
