//go:build !unix

package preproc

import (
	"errors"
	"os"
	"os/exec"
)

// isolate leaves the default, which kills the command alone.
func isolate(*exec.Cmd) {}

// handOver lets a command read text by the returned name.
func (f *filter) handOver(text string) (name string, err error) {
	file, err := os.CreateTemp("", "grecs")
	if err != nil {
		return "", err
	}
	f.cleanUps = append(f.cleanUps, func() { _ = os.Remove(file.Name()) })
	_, err = file.WriteString(text)
	return file.Name(), errors.Join(err, file.Close())
}
