//go:build unix

package preproc

import (
	"io"
	"os"
	"os/exec"
	"strconv"
	"sync"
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

// canPassPipes reports whether a process can open any of its descriptors by a name in /dev/fd. On FreeBSD,
// that directory has only the three standard streams, unless fdescfs is mounted. Tests replace the function.
var canPassPipes = sync.OnceValue(func() bool {
	readEnd, writeEnd, err := os.Pipe()
	if err != nil {
		return true // passAsPipe will report why there are no pipes
	}
	defer readEnd.Close()
	defer writeEnd.Close()

	_, err = os.Stat("/dev/fd/" + strconv.Itoa(int(writeEnd.Fd())))
	return err == nil
})

// passAsFile lets the filter read text by the returned name. It prefers a pipe, which needs no
// writable directory and leaves nothing behind.
func (f *filter) passAsFile(text string) (name string, err error) {
	if canPassPipes() {
		return f.passAsPipe(text)
	}
	return f.passAsTemporaryFile(text)
}

// passAsPipe lets the filter read text from a pipe, and returns its name, such as /dev/fd/3.
func (f *filter) passAsPipe(text string) (name string, err error) {
	readEnd, writeEnd, err := os.Pipe()
	if err != nil {
		return "", err
	}
	go func() {
		_, _ = io.WriteString(writeEnd, text) // fails only if the child has gone, which is reported
		_ = writeEnd.Close()
	}()

	// In the child, the inherited files follow the three standard streams.
	name = "/dev/fd/" + strconv.Itoa(3+len(f.inherited))
	f.inherited = append(f.inherited, readEnd)
	f.passed = append(f.passed, name)
	f.cleanups = append(f.cleanups, func() { _ = readEnd.Close() })
	return name, nil
}
