//go:build unix

package preproc

import (
	"io"
	"os"
	"os/exec"
	"strconv"
	"syscall"
)

// isolate runs the command in its own session, so that canceling it also kills its children. It then has
// no terminal, so a prompt fails at once. In a plain process group, a prompt would suspend it forever.
func isolate(cmd *exec.Cmd) {
	cmd.SysProcAttr = &syscall.SysProcAttr{Setsid: true}
	dieWithParent(cmd.SysProcAttr)
	cmd.Cancel = func() error {
		if syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL) != nil {
			return os.ErrProcessDone
		}
		return nil
	}
}

// passAsFile lets the filter read text by the returned name, such as /dev/fd/3. That is a pipe, which
// needs no writable directory and leaves nothing behind.
func (f *filter) passAsFile(text string) (name string, err error) {
	readEnd, writeEnd, err := os.Pipe()
	if err != nil {
		return "", err
	}
	go func() {
		_, _ = io.WriteString(writeEnd, text) // fails only if the child has gone, which is reported
		_ = writeEnd.Close()
	}()

	// In the child, the inherited files follow the three standard streams.
	descriptor := 3 + len(f.inherited)
	f.inherited = append(f.inherited, readEnd)
	f.cleanups = append(f.cleanups, func() { _ = readEnd.Close() })
	return "/dev/fd/" + strconv.Itoa(descriptor), nil
}
