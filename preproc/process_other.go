//go:build !unix

package preproc

import (
	"errors"
	"os"
	"os/exec"
)

// isolate leaves the default, which kills the command alone.
func isolate(*exec.Cmd) {}

// handOver lets a child read text by the returned name.
func handOver(text string) (name string, extra []*os.File, release func(), err error) {
	file, err := os.CreateTemp("", setupName)
	if err != nil {
		return "", nil, nil, err
	}
	release = func() { _ = os.Remove(file.Name()) }
	_, err = file.WriteString(text)
	if err = errors.Join(err, file.Close()); err != nil {
		release()
		return "", nil, nil, err
	}
	return file.Name(), nil, release, nil
}
