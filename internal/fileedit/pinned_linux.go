package fileedit

import (
	"errors"
	"path/filepath"

	"golang.org/x/sys/unix"
)

// checkUnpinned fails if not even root can rename another file to a name.
func checkUnpinned(path string) error {
	attributes := func(name string) uint64 {
		var stat unix.Statx_t
		_ = unix.Statx(unix.AT_FDCWD, name, 0, 0, &stat) // without them, the rename will tell
		return stat.Attributes
	}
	switch file := attributes(path); {
	case file&unix.STATX_ATTR_MOUNT_ROOT != 0:
		return errMountPoint
	case (file|attributes(filepath.Dir(path)))&(unix.STATX_ATTR_APPEND|unix.STATX_ATTR_IMMUTABLE) != 0:
		return errors.New("it or its directory is append-only or immutable; see lsattr")
	}
	return nil
}
