//go:build unix

package settings

import (
	"io/fs"
	"os"
	"syscall"
)

// isTrusted reports whether settings belong to root, to this user or to the owner
// of file. Settings that anyone can create, as in /tmp, could otherwise weaken a
// check or point a fix at another file.
func isTrusted(settings fs.FileInfo, file string) bool {
	owner := ownerOf(settings)
	if owner == 0 || owner == os.Geteuid() {
		return true
	}
	info, err := os.Stat(file)
	return err == nil && owner == ownerOf(info)
}

// ownerOf returns the ID of the user who owns the file that info describes.
func ownerOf(info fs.FileInfo) int { return int(info.Sys().(*syscall.Stat_t).Uid) }
