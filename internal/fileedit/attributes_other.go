//go:build unix && !linux && !darwin && !solaris && !aix

package fileedit

// copyAttributes does nothing: each of these systems keeps ACLs in a way of its own.
func copyAttributes(_, _ string) error { return nil }
