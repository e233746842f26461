//go:build unix

package preproc

import (
	"io"
	"os"
	"os/exec"
	"syscall"
)

// isolate gives the command a process group, so that cancelling it also ends
// whatever it has started.
func isolate(cmd *exec.Cmd) {
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	dieWithParent(cmd.SysProcAttr)
	cmd.Cancel = func() error {
		if syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL) != nil {
			return os.ErrProcessDone
		}
		return nil
	}
}

// handOver lets a child that inherits extra read text by the returned name. A
// pipe needs no writable folder and leaves nothing behind.
func handOver(text string) (name string, extra []*os.File, release func(), err error) {
	r, w, err := os.Pipe()
	if err != nil {
		return "", nil, nil, err
	}
	go func() {
		_, _ = io.WriteString(w, text) // fails only if the child has gone, which is reported
		_ = w.Close()
	}()
	return "/dev/fd/3", []*os.File{r}, func() { _ = r.Close() }, nil
}
