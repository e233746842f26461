//go:build unix

package preproc

import "testing"

// WithoutDevFD makes the test run as on a system whose /dev/fd has only the standard streams.
func WithoutDevFD(t *testing.T) {
	t.Helper()
	original := canPassPipes
	canPassPipes = func() bool { return false }
	t.Cleanup(func() { canPassPipes = original })
}
