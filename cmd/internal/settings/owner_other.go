//go:build !unix

package settings

import "io/fs"

// isTrusted trusts all settings, since the owner of a file is known only on Unix.
func isTrusted(fs.FileInfo, string) bool { return true }
