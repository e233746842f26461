//go:build linux

package main

import (
	"bufio"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"sync"
	"syscall"
	"time"

	"github.com/grecs-go/grecs/daemon/direvent"
)

// A job is one run of a watcher's command.
type job struct {
	config  *config
	watcher *direvent.Watcher
	macros  direvent.Macros
	path    string // of the file that the event is about
}

// A commandQueue starts jobs in order. Unless a watcher has the option nowait,
// its command must end before the next one starts.
type commandQueue struct {
	release direvent.Release

	jobs    []job
	running int
	awaited *exec.Cmd      // the command that holds up the queue, if any
	ended   chan *exec.Cmd // receives each command when it has ended

	selfTestPID   int // or 0
	selfTestEnded chan exitStatus
}

func newCommandQueue(release direvent.Release) *commandQueue {
	return &commandQueue{release: release, ended: make(chan *exec.Cmd), selfTestEnded: make(chan exitStatus, 1)}
}

func (q *commandQueue) add(j job) { q.jobs = append(q.jobs, j) }

// ready returns a channel that can be received from if a job can start now, and otherwise nil.
func (q *commandQueue) ready() <-chan struct{} {
	if len(q.jobs) == 0 || q.awaited != nil {
		return nil
	}
	now := make(chan struct{})
	close(now)
	return now
}

// startNext starts the first job.
func (q *commandQueue) startNext() {
	j := q.jobs[0]
	q.jobs = q.jobs[1:]

	cmd, err := q.start(j)
	if err != nil {
		logf(failure, "no command runs for %q: %v", j.path, err)
		return
	}
	q.running++
	if q.release.Waits(j.watcher) {
		q.awaited = cmd
	}
}

// forget notes that a command has ended.
func (q *commandQueue) forget(cmd *exec.Cmd) {
	q.running--
	if q.awaited == cmd {
		q.awaited = nil
	}
}

// finish waits for the commands that are running, so that none outlives its timeout.
func (q *commandQueue) finish() {
	if len(q.jobs) > 0 {
		logf(info, "%d commands were waiting, and are not run", len(q.jobs))
	}
	for q.running > 0 {
		q.forget(<-q.ended)
	}
}

// start starts the command of a job, and a goroutine that sends it on q.ended in the end.
func (q *commandQueue) start(j job) (*exec.Cmd, error) {
	if q.selfTestPID != 0 {
		j.macros["self_test_pid"] = strconv.Itoa(q.selfTestPID)
	}
	args, env, err := q.release.Command(&j.config.Config, j.watcher, os.Environ(), j.macros)
	if err != nil {
		return nil, err
	}
	credential, err := credentialOf(j.watcher.User.Value, j.watcher.Group.Value)
	if err != nil {
		return nil, err
	}

	cmd := &exec.Cmd{
		Path:        args[0], // set like this, PATH is not searched
		Args:        args,
		Env:         append([]string{}, env...), // nil would stand for our own
		Dir:         filepath.Dir(j.path),
		SysProcAttr: &syscall.SysProcAttr{Setpgid: true, Credential: credential},
	}
	var output outputLog
	defer output.closeWriters()
	if err := output.attach(cmd, j.watcher.Options); err != nil {
		return nil, err
	}

	debugf(1, "running %q in %s", args, cmd.Dir)
	if err := cmd.Start(); err != nil {
		// The error would name the program, whichever of the two is missing.
		if !isDirectory(cmd.Dir) {
			return nil, fmt.Errorf("its directory %s has gone", cmd.Dir)
		}
		return nil, err
	}
	go func() {
		reap(cmd, time.Duration(j.watcher.Timeout)*time.Second)
		output.flush()
		q.ended <- cmd
	}()
	return cmd, nil
}

// reap waits for a command. If that takes too long, it kills the command and the processes that it has started.
func reap(cmd *exec.Cmd, timeout time.Duration) {
	timer := time.AfterFunc(timeout, func() {
		logf(failure, "%s has timed out", cmd.Path)
		_ = syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL) // it may just have ended
	})
	defer timer.Stop()

	if err := cmd.Wait(); err != nil {
		logf(failure, "%s has failed: %v", cmd.Path, err)
	}
}

// An outputLog logs what one command prints, for the options stdout and stderr.
type outputLog struct {
	writers []*os.File // the command's ends of the pipes
	copying sync.WaitGroup
}

func (o *outputLog) attach(cmd *exec.Cmd, options []string) (err error) {
	if slices.Contains(options, "stdout") {
		if cmd.Stdout, err = o.pipe(info); err != nil {
			return err
		}
	}
	if slices.Contains(options, "stderr") {
		cmd.Stderr, err = o.pipe(failure)
	}
	return err
}

// pipe returns a file whose lines are logged with a priority.
func (o *outputLog) pipe(level priority) (*os.File, error) {
	reader, writer, err := os.Pipe()
	if err != nil {
		return nil, err
	}
	o.writers = append(o.writers, writer)

	o.copying.Go(func() {
		defer reader.Close()
		for lines := bufio.NewReader(reader); ; {
			line, _, err := lines.ReadLine() // a long line comes in pieces
			if err != nil {
				return
			}
			logs.write(level, string(line), string(line)+"\n")
		}
	})
	return writer, nil
}

func (o *outputLog) closeWriters() {
	for _, writer := range o.writers {
		writer.Close()
	}
}

// flush waits for the last lines of a command that has ended. It does not wait
// long, since the command may have left a process behind that keeps a pipe open.
func (o *outputLog) flush() {
	done := make(chan struct{})
	go func() {
		o.copying.Wait()
		close(done)
	}()
	select {
	case <-done:
	case <-time.After(100 * time.Millisecond):
	}
}

// startSelfTest starts the shell command of --self-test. The watchers' commands get its process ID,
// so that one of them can end the test with SIGHUP, which counts as success.
func (q *commandQueue) startSelfTest(command string) error {
	cmd := &exec.Cmd{
		Path: "/bin/sh", Args: []string{"/bin/sh", "-c", command},
		Stdin: os.Stdin, Stdout: os.Stdout, Stderr: os.Stderr,
	}
	if err := cmd.Start(); err != nil {
		return fmt.Errorf("cannot run the self-test: %w", err)
	}
	q.selfTestPID = cmd.Process.Pid

	go func() {
		_ = cmd.Wait() // the state says how it has ended
		status := cmd.ProcessState.Sys().(syscall.WaitStatus)
		switch {
		case status.Exited():
			q.selfTestEnded <- exitStatus(status.ExitStatus())
		case status.Signal() == syscall.SIGHUP:
			q.selfTestEnded <- 0
		default:
			q.selfTestEnded <- 2
		}
	}()
	return nil
}
