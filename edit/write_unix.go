//go:build unix && !solaris && !aix

package edit

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"syscall"
	"time"

	"github.com/google/renameio/v2"
)

const (
	lockPatience = 30 * time.Second
	lockInterval = 2 * time.Millisecond
	mayWrite     = 2 // W_OK
)

// lock takes an advisory lock on each folder. The files themselves would not do,
// since they are replaced; and a lock file could be left behind, or match a glob.
func lock(ctx context.Context, folders []string) (unlock func(), err error) {
	ctx, cancel := context.WithTimeoutCause(ctx, lockPatience, errors.New("another program holds its lock"))
	defer cancel()
	var held []*os.File
	unlock = func() {
		for _, folder := range held {
			_ = syscall.Flock(int(folder.Fd()), syscall.LOCK_UN) // a child that is starting may share it
			_ = folder.Close()
		}
	}
	for _, name := range folders {
		folder, err := os.Open(name)
		if err != nil {
			continue // where there is no locking, checkCurrent is the guard
		}
		held = append(held, folder)
		for errors.Is(syscall.Flock(int(folder.Fd()), syscall.LOCK_EX|syscall.LOCK_NB), syscall.EWOULDBLOCK) {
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
func replaceFiles(changes []Change) error {
	pending := make([]*renameio.PendingFile, len(changes))
	for i, change := range changes {
		file, err := renameio.NewPendingFile(change.path, renameio.WithTempDir(filepath.Dir(change.path)))
		if err != nil {
			return change.failure(err)
		}
		defer file.Cleanup() //nolint:errcheck // it only removes what a failure left
		if err := fill(file.File, change); err != nil {
			return change.failure(err)
		}
		pending[i] = file
	}
	for _, change := range changes {
		if err := change.checkCurrent(); err != nil {
			return change.failure(err)
		}
	}
	for i, change := range changes {
		if err := pending[i].CloseAtomicallyReplace(); err != nil {
			if i > 0 {
				err = fmt.Errorf("%w (the files up to %s were changed)", err, changes[i-1].Name)
			}
			return change.failure(err)
		}
	}
	return nil
}

// fill gives a new file its contents, and the owner and mode of the one it replaces.
func fill(file *os.File, change Change) error {
	old, err := os.Stat(change.path)
	if err != nil {
		return err
	}
	// Renaming needs no permission on the file, but a read-only one means to stay as it is.
	if err := syscall.Access(change.path, mayWrite); err != nil {
		return err
	}
	if _, err := file.Write(change.After); err != nil {
		return err
	}
	fresh, err := file.Stat()
	if err != nil {
		return err
	}
	want, have := old.Sys().(*syscall.Stat_t), fresh.Sys().(*syscall.Stat_t)
	if want.Uid != have.Uid || want.Gid != have.Gid {
		if err := file.Chown(int(want.Uid), int(want.Gid)); err != nil {
			return err
		}
	}
	if err := file.Chmod(old.Mode()); err != nil {
		return err
	}
	return file.Sync()
}
