//go:build !unix

package preproc

import "os/exec"

// isolate leaves the default, which kills the command alone.
func isolate(*exec.Cmd) {}

// passAsFile lets the filter read text by the returned name.
func (f *filter) passAsFile(text string) (name string, err error) {
	return f.passAsTemporaryFile(text)
}
