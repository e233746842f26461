//go:build unix

package preproc

import (
	"io"
	"os"
	"os/exec"
	"strconv"
	"syscall"
)

// isolate gives the command a session, so that cancelling it also ends whatever it
// has started. It then has no terminal: a prompt fails at once, where in a mere
// process group it would stop the command for good.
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

// passAsFile lets a command read text by the returned name. A pipe needs no writable
// folder and leaves nothing behind.
func (f *filter) passAsFile(text string) (name string, err error) {
	r, w, err := os.Pipe()
	if err != nil {
		return "", err
	}
	go func() {
		_, _ = io.WriteString(w, text) // fails only if the child has gone, which is reported
		_ = w.Close()
	}()
	f.inherited = append(f.inherited, r)
	f.cleanups = append(f.cleanups, func() { _ = r.Close() })
	return "/dev/fd/" + strconv.Itoa(2+len(f.inherited)), nil
}
