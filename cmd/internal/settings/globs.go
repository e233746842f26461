package settings

import (
	"os"
	"path/filepath"
	"strings"

	"github.com/bmatcuk/doublestar/v4"
)

// This file interprets the values of the settings main and root, each of which is
// a name or a glob. The parameter dir is the directory of the settings. Except for
// Under, the functions need absolute names for dir and file.

// IsGlob reports whether name is a glob. The name of a file that exists is not a
// glob, whatever characters it has.
func IsGlob(dir, name string) bool {
	if !strings.ContainsAny(name, "*?[{") {
		return false
	}
	_, err := os.Lstat(Under(dir, name))
	return err != nil
}

// Under returns the path that name stands for, when the settings in dir have it.
func Under(dir, name string) string {
	if filepath.IsAbs(name) {
		return filepath.Clean(name)
	}
	return filepath.Join(dir, name)
}

// Names reports whether name, which may be a glob, stands for file.
func Names(dir, name, file string) bool {
	if !IsGlob(dir, name) {
		return Under(dir, name) == file
	}

	if !filepath.IsAbs(name) {
		file, _ = filepath.Rel(dir, file) // both are absolute
	}
	matches, _ := doublestar.PathMatch(filepath.Clean(name), file) // a malformed glob matches nothing
	return matches
}

// RootOf returns the directory that the setting root means for file. With
// root "hosts/*", the root of hosts/a/etc/dicod.conf is hosts/a. If root is not
// a glob, or matches no directory above file, it is returned as it is.
func RootOf(dir, root, file string) string {
	if !IsGlob(dir, root) {
		return root
	}

	for below := file; below != filepath.Dir(below); below = filepath.Dir(below) {
		parent := filepath.Dir(below)
		if Names(dir, root, parent) {
			relative, _ := filepath.Rel(dir, parent) // both are absolute
			return relative
		}
	}
	return root
}
