//go:build unix

package mailutils

import (
	"io/fs"
	"syscall"
)

// hasSecondName reports whether a file has more than one hard link.
func hasSecondName(file fs.FileInfo) bool {
	stat, ok := file.Sys().(*syscall.Stat_t)
	return ok && stat.Nlink > 1
}
