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

// passAsFile lets a command read text by the returned name. A pipe needs no writable
// directory and leaves nothing behind.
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
