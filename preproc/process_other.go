//go:build !unix

package preproc

import (
	"errors"
	"os"
	"os/exec"
)

// isolate leaves the default, which kills the command alone.
func isolate(*exec.Cmd) {}

// passAsFile lets the filter read text by the returned name, which is a temporary file's.
func (f *filter) passAsFile(text string) (name string, err error) {
	file, err := os.CreateTemp("", "grecs")
	if err != nil {
		return "", err
	}
	f.cleanups = append(f.cleanups, func() { _ = os.Remove(file.Name()) })
	_, err = file.WriteString(text)
	return file.Name(), errors.Join(err, file.Close())
}
