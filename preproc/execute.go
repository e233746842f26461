package preproc

import (
	"cmp"
	"context"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"time"

	"github.com/grecs-go/grecs/include"
	"github.com/grecs-go/grecs/internal/load/engine"
	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/internal/text/m4"
	"github.com/grecs-go/grecs/internal/text/source"
)

const (
	runawayHint = "a macro may be calling itself"
	maxStderr   = 64 << 10
	// How long a finished filter's children may keep its output open.
	outputGrace = 2 * time.Second
)

var errTimeLimit = errors.New("time limit")

func (f *filter) isM4() bool { return f.job.Filter.Command == "" || f.plainM4 }

func (f *filter) release() {
	for _, cleanup := range f.cleanups {
		cleanup()
	}
}

// An invocation is all that a run of the filter depends on, apart from the machine.
type invocation struct {
	input, setup, setupName string
	command, options, dir   string
	quotes                  m4.Quotes
	restricted, confined    bool
}

// An execution is what one run has given.
type execution struct {
	stdout, stderr     string
	err, cause         error // cause is why it was stopped, if it was
	setupArg, inputArg string
}

// executeOnce runs the filter, unless a load that shares the job's snapshot has made the same run.
func (f *filter) executeOnce() (execution, error) {
	job := f.job
	isMissingDir := func(option string) bool { // each release adds a directory of its own to the include path
		_, err := os.Stat(option)
		return filepath.IsAbs(option) && os.IsNotExist(err)
	}
	options := append(slices.DeleteFunc(f.m4Options(), isMissingDir), job.Filter.Defines...)
	key := invocation{
		input: f.input.String(), setup: f.setup, setupName: f.setupName,
		command: job.Filter.Command, dir: job.Dir,
		options: strings.Join(options, "\x00"),
		quotes:  f.quotes, restricted: job.Restricted, confined: !f.sharesFileSystem(),
	}
	return engine.Once(job.Snapshot, key, f.start)
}

// start runs the filter to its end. The error says that it could not be started, or that the load is canceled.
func (f *filter) start() (execution, error) {
	job := f.job
	defer f.release()
	ctx, stop := context.WithCancelCause(job.Ctx)
	defer stop(nil)
	timer := time.AfterFunc(job.Limits.PreprocessorTime-job.FilterTime, func() { stop(errTimeLimit) })
	defer timer.Stop()
	started := time.Now()
	defer func() { job.FilterTime += time.Since(started) }()

	cmd, err := f.command(ctx)
	if err != nil {
		return execution{}, err
	}
	output := &cappedText{room: job.Limits.Bytes, full: func() { stop(include.ErrTooLarge) }}
	messages := &cappedText{room: maxStderr, full: func() {}}
	cmd.Stdout, cmd.Stderr = output, messages
	err = f.run(cmd)
	return execution{
		stdout: output.text.String(), stderr: messages.text.String(),
		err: err, cause: context.Cause(ctx),
		setupArg: f.setupArg, inputArg: f.inputArg,
	}, job.Ctx.Err()
}

// execute runs the filter, and returns its output or nil.
func (f *filter) execute() *source.Text {
	job, input := f.job, f.input
	run, err := f.executeOnce()
	f.setupArg, f.inputArg = run.setupArg, run.inputArg
	switch {
	case job.Canceled(input.Whole()):
	case err != nil:
		f.cannotRun(err)
	case errors.Is(run.cause, include.ErrTooLarge):
		job.TooLarge(input.Whole(), "the output of "+f.title)
	case errors.Is(run.cause, errTimeLimit):
		hint := runawayHint
		if !f.isM4() {
			hint = "it may be waiting for something: it has no terminal, and its input is the configuration"
		}
		job.Log.Stopf(input.Whole(), code.Limit, hint,
			"%s did not finish within the time limit of %v", f.title, job.Limits.PreprocessorTime)
	case run.err != nil && job.Filter.Command == "" && strings.HasSuffix(run.stderr, ": memory exhausted\n"):
		job.Log.Stopf(input.Whole(), code.Limit, runawayHint,
			"m4 ran out of memory, of which its limit is %d MiB", f.m4Memory()>>20)
	default:
		before, stdout, stderr := job.Log.Errors(), run.stdout, run.stderr
		if job.Restricted {
			stdout, stderr = strings.ReplaceAll(stdout, namePrefix, ""), f.reportRefusals(stderr)
			f.reportPrelude(stdout)
		}
		f.outcome(run.err, stdout, stderr)
		if job.Log.Errors() == before {
			return f.locate(source.UnixLines(stdout, false))
		}
	}
	f.visitNamed(run.stdout + "\n" + run.stderr)
	return nil
}

// m4Memory is what m4 may use: 1 GiB with the default limits. A macro that calls
// itself twice would fill the machine well within the time limit.
func (f *filter) m4Memory() uint64 {
	return cmp.Or(f.job.Filter.Memory, 256<<20+12*uint64(f.job.Limits.Bytes))
}

func (f *filter) run(cmd *exec.Cmd) error {
	// The child is killed when the thread that started it ends; see isolate.
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	isolate(cmd)
	cmd.WaitDelay = outputGrace
	if err := cmd.Start(); err != nil {
		return err
	}
	if f.job.Filter.Command == "" {
		limitMemory(cmd.Process.Pid, f.m4Memory())
	}
	err := cmd.Wait()
	if err != nil {
		_ = cmd.Cancel() // whatever it started must not outlive a failed load
	}
	return err
}

// cappedText keeps what is written to it, as far as there is room.
type cappedText struct {
	text strings.Builder
	room int
	full func()
}

func (c *cappedText) Write(p []byte) (int, error) {
	keep := min(len(p), c.room-c.text.Len())
	c.text.Grow(keep)
	c.text.Write(p[:keep])
	if keep < len(p) {
		c.full()
	}
	return len(p), nil
}
