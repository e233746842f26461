//go:build linux

package main

// A Go program cannot fork. To detach, it starts itself again in a new session,
// and waits on a pipe until that copy says that it is ready. So whoever has
// started the daemon sees its errors and its exit status, and finds its pidfile.

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"syscall"

	"golang.org/x/sys/unix"
)

const (
	detachedVariable = "DIREVENT_PORT_DETACHED" // set for the copy
	readyDescriptor  = 3                        // the copy's end of the pipe
)

// detach starts the copy, and returns once that is ready or has failed.
func detach() error {
	self, err := os.Executable()
	if err != nil {
		return fmt.Errorf("cannot detach: %w", err)
	}
	ready, theirs, err := os.Pipe()
	if err != nil {
		return fmt.Errorf("cannot detach: %w", err)
	}
	defer ready.Close()

	cmd := &exec.Cmd{
		Path:        self,
		Args:        os.Args,
		Env:         append(os.Environ(), detachedVariable+"=1"),
		Stderr:      os.Stderr,
		ExtraFiles:  []*os.File{theirs},
		SysProcAttr: &syscall.SysProcAttr{Setsid: true},
	}
	err = cmd.Start()
	theirs.Close()
	if err != nil {
		return fmt.Errorf("cannot detach: %w", err)
	}

	if n, _ := ready.Read(make([]byte, 1)); n == 1 {
		return nil
	}

	// The pipe was closed with no word, so the copy has exited.
	err = cmd.Wait()
	if exit, ok := errors.AsType[*exec.ExitError](err); ok && exit.Exited() {
		return exitStatus(exit.ExitCode())
	}
	return err
}

// A parent is the process that is waiting in detach for this one.
type parent struct{ pipe *os.File }

// findParent returns the parent, or nil if this process is not a detached copy.
func findParent() *parent {
	if os.Getenv(detachedVariable) == "" {
		return nil
	}

	// The watchers' commands must inherit neither the variable nor the pipe.
	_ = os.Unsetenv(detachedVariable) // it fails only for a bad name
	syscall.CloseOnExec(readyDescriptor)
	return &parent{pipe: os.NewFile(readyDescriptor, "the pipe to the parent")}
}

// release lets go of the parent's standard error and working directory, and tells it to exit.
func (p *parent) release() error {
	defer p.pipe.Close()

	// Standard output is /dev/null, since detach has given the copy none.
	if err := errors.Join(unix.Dup3(unix.Stdout, unix.Stderr, 0), os.Chdir("/")); err != nil {
		return fmt.Errorf("cannot detach: %w", err)
	}
	_, _ = p.pipe.Write([]byte{1}) // if the parent has gone, nobody needs to know
	return nil
}
