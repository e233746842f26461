package fileedit

import (
	"errors"
	"path/filepath"

	"golang.org/x/sys/unix"
)

// checkUnpinned fails if the file at path is pinned, so that not even root can rename another file over it.
func checkUnpinned(path string) error {
	attributes := func(name string) uint64 {
		var stat unix.Statx_t
		_ = unix.Statx(unix.AT_FDCWD, name, 0, 0, &stat) // without them, the rename will tell
		return stat.Attributes
	}

	ofFile := attributes(path)
	if ofFile&unix.STATX_ATTR_MOUNT_ROOT != 0 {
		return errMountPoint
	}

	const frozen = unix.STATX_ATTR_APPEND | unix.STATX_ATTR_IMMUTABLE
	if ofFile&frozen != 0 || attributes(filepath.Dir(path))&frozen != 0 {
		return errors.New("it or its directory is append-only or immutable; see lsattr")
	}
	return nil
}
