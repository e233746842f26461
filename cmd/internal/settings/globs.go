package settings

import (
	"os"
	"path/filepath"
	"strings"

	"github.com/bmatcuk/doublestar/v4"
)

// Globs in main and root. dir is the absolute name of the settings' directory, and files have absolute names.

// IsGlob reports whether a name is a glob. That of a file which exists is not, whatever characters it has.
func IsGlob(dir, name string) bool {
	if !strings.ContainsAny(name, "*?[{") {
		return false
	}
	_, err := os.Lstat(Under(dir, name))
	return err != nil
}

// Under returns the path of a name in the settings of dir.
func Under(dir, name string) string {
	if filepath.IsAbs(name) {
		return filepath.Clean(name)
	}
	return filepath.Join(dir, name)
}

// Names reports whether a name or a glob stands for a file.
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

// RootOf returns the directory that root means for a file. It returns a glob that matches none as it is.
func RootOf(dir, root, file string) string {
	for parent := filepath.Dir(file); IsGlob(dir, root) && parent != file; file, parent = parent, filepath.Dir(parent) {
		if Names(dir, root, parent) {
			root, _ = filepath.Rel(dir, parent) // both are absolute
		}
	}
	return root
}
