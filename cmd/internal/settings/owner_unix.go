//go:build unix

package settings

import (
	"io/fs"
	"os"
	"syscall"
)

// trusted reports whether settings belong to root, to this user or to the owner of the file.
// Anyone's, as in /tmp, could otherwise weaken a check or point a fix at another file.
func trusted(settings fs.FileInfo, file string) bool {
	ownerOf := func(info fs.FileInfo) int { return int(info.Sys().(*syscall.Stat_t).Uid) }
	owner := ownerOf(settings)
	if owner == 0 || owner == os.Geteuid() {
		return true
	}
	info, err := os.Stat(file)
	return err == nil && owner == ownerOf(info)
}
