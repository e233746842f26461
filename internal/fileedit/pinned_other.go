//go:build unix && !linux && !solaris && !aix

package fileedit

// checkUnpinned leaves it to the rename to find a file that cannot be replaced.
func checkUnpinned(string) error { return nil }
