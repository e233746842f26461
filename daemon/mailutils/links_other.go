//go:build !unix

package mailutils

import "io/fs"

// hasSecondName reports false, since this system does not count a file's hard links as Unix does.
func hasSecondName(fs.FileInfo) bool {
	return false
}
