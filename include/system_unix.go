//go:build unix

package include

import (
	"io/fs"
	"syscall"
)

const noBlock = syscall.O_NONBLOCK

func systemID(info fs.FileInfo) (ID, bool) {
	stat, ok := info.Sys().(*syscall.Stat_t)
	if !ok {
		return ID{}, false
	}
	return ID{device: uint64(stat.Dev), inode: uint64(stat.Ino)}, true //nolint:unconvert // the types vary by system
}
