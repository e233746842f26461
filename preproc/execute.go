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

// This file runs the filter's process, within the load's limits on time, output and memory.

const (
	// runawayHint is the hint for an m4 that reaches a limit.
	runawayHint = "a macro may be calling itself"

	// maxStderr is how many bytes of the filter's messages are kept.
	maxStderr = 64 << 10

	// outputGrace is how long a finished filter's children may keep its output open.
	outputGrace = 2 * time.Second
)

// errTimeLimit is the cause with which a filter is stopped when its time is up.
var errTimeLimit = errors.New("time limit")

// release frees the pipes or the temporary files through which the process has read its texts.
func (f *filter) release() {
	for _, cleanup := range f.cleanups {
		cleanup()
	}
}

// An invocation is all that a run of the filter depends on, apart from the machine and the limits. It is
// the key under which a snapshot keeps the execution, so the loads that share a snapshot must share limits.
type invocation struct {
	input, setup, setupName string
	command, dir            string
	options                 string // m4's options and the defines, joined by NUL bytes
	quotes                  m4.Quotes
	restricted              bool
	traced                  bool // m4 reports the files that it reads
	confined                bool // the filter does not share the load's file system
}

// An execution is the result of one run of the filter.
type execution struct {
	stdout, stderr string
	err            error // why the process failed, if it did
	cause          error // why we stopped the process, if we did

	commandLine  []string
	read, sought []string // as in a fileTrace

	// The output and the messages name the setup and the input by these names.
	setupArg, inputArg string
}

// executeOnce runs the filter, unless a load that shares the job's snapshot has made the same run.
func (f *filter) executeOnce() (execution, error) {
	job := f.job

	// Each release adds a directory of its own to the include path. Unless that exists, it makes no
	// difference to m4, and the loads for several releases can share a run.
	isMissingDir := func(option string) bool {
		_, err := os.Stat(option)
		return filepath.IsAbs(option) && os.IsNotExist(err)
	}
	options := append(slices.DeleteFunc(f.m4Options(), isMissingDir), job.Filter.Defines...)

	key := invocation{
		input:      f.input.String(),
		setup:      f.setup,
		setupName:  f.setupName,
		command:    job.Filter.Command,
		dir:        job.Dir,
		options:    strings.Join(options, "\x00"),
		quotes:     f.quotes,
		restricted: job.Restricted,
		traced:     f.traceOptions() != nil,
		confined:   !f.sharesFileSystem(),
	}
	return engine.Once(job.Snapshot, key, f.capture)
}

// capture runs the filter to its end, and returns what it has printed. An error means that the command
// could not be built, or that the load is canceled. Any other failure is part of the execution.
func (f *filter) capture() (execution, error) {
	job := f.job
	defer f.release()

	// All the runs on the user's text in one load share the time limit. Each call of ask has a limit of its own.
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
	stdout := &cappedText{limit: job.Limits.Bytes, onOverflow: func() { stop(include.ErrTooLarge) }}
	stderr := &cappedText{limit: maxStderr, onOverflow: func() {}}
	trace := &fileTrace{messages: stderr, own: append(f.passed, f.setupArg), limit: job.Limits.Inclusions}
	cmd.Stdout, cmd.Stderr = stdout, stderr
	if f.traceOptions() != nil {
		cmd.Stderr = trace
	}

	err = f.runProcess(cmd)
	trace.flush()
	return execution{
		commandLine: cmd.Args,
		read:        trace.read,
		sought:      trace.sought,
		stdout:      stdout.text.String(),
		stderr:      stderr.text.String(),
		err:         err,
		cause:       context.Cause(ctx),
		setupArg:    f.setupArg,
		inputArg:    f.inputArg,
	}, job.Ctx.Err()
}

// execute runs the filter and reports its messages. It returns the output, or nil if the filter has failed.
func (f *filter) execute() *source.Text {
	run, err := f.executeOnce()
	f.setupArg, f.inputArg = run.setupArg, run.inputArg // the run may have been another load's
	f.job.Result.FilterCommand = run.commandLine
	f.visitTraced(run)

	stdout, ok := f.reportExecution(run, err)
	if !ok {
		f.visitNamed(run.stdout + "\n" + run.stderr)
		return nil
	}

	f.noteDefinitions()
	const anyCR = false // a lone CR may be data
	return f.locate(source.UnixLines(stdout, anyCR))
}

// reportExecution logs the diagnostics for run and err, which are the results of executeOnce. If none
// of them is an error, it returns the filter's output and true.
func (f *filter) reportExecution(run execution, err error) (stdout string, ok bool) {
	job := f.job
	stopped := job.Canceled(f.input.Whole()) // logs a cancellation
	if stopped {
		return "", false
	}
	if err != nil {
		f.cannotRun(err)
		return "", false
	}
	reachedLimit := f.reportLimit(run)
	if reachedLimit {
		return "", false
	}

	errorsBefore := job.Log.Errors()
	stdout, stderr := run.stdout, run.stderr
	if job.Restricted {
		stdout = strings.ReplaceAll(stdout, namePrefix, "")
		stderr = f.reportRefusals(stderr)
		f.reportPrelude(stdout)
	}
	f.reportOutcome(run.err, stdout, stderr)
	return stdout, job.Log.Errors() == errorsBefore
}

// reportLimit stops the job if run has reached the limit on output, time or memory, and reports
// whether it has.
func (f *filter) reportLimit(run execution) bool {
	job := f.job
	outOfMemory := run.err != nil && job.Filter.Command == "" && strings.HasSuffix(run.stderr, ": memory exhausted\n")

	switch {
	case errors.Is(run.cause, include.ErrTooLarge):
		job.TooLarge(f.input.Whole(), "the output of "+f.title, f.hintForOverflow())
	case errors.Is(run.cause, errTimeLimit):
		hint := runawayHint
		if !f.isM4() {
			hint = "it may be waiting for something: it has no terminal, and its input is the configuration"
		}
		job.Log.Stopf(f.input.Whole(), code.Limit, hint,
			"%s did not finish within the time limit of %v", f.title, job.Limits.PreprocessorTime)
	case outOfMemory:
		job.Log.Stopf(f.input.Whole(), code.Limit, runawayHint,
			"m4 ran out of memory, of which its limit is %d MiB", f.m4Memory()>>20)
	default:
		return false
	}
	return true
}

// hintForOverflow returns the hint for a filter that has printed too much.
func (f *filter) hintForOverflow() string {
	if !f.isM4() {
		return ""
	}
	return runawayHint + "; to stop the recursion, put its name in another pair of m4's quotes within its body"
}

// m4Memory returns how many bytes m4 may use, which is 1 GiB with the default limits. A macro that
// calls itself twice would fill the machine's memory well within the time limit.
func (f *filter) m4Memory() uint64 {
	return cmp.Or(f.job.Filter.Memory, 256<<20+12*uint64(f.job.Limits.Bytes))
}

// runProcess starts cmd and waits for it to end. If it fails, its children are killed too.
func (f *filter) runProcess(cmd *exec.Cmd) error {
	// The child is killed when the thread that started it ends; see dieWithParent.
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

// ask runs program, which is an m4, on a short input of our own, and returns what it prints.
func (f *filter) ask(program, input string) (stdout, stderr string, err error) {
	ctx, cancel := context.WithTimeout(f.job.Ctx, f.job.Limits.PreprocessorTime)
	defer cancel()

	output := &cappedText{limit: maxStderr, onOverflow: cancel}
	messages := &cappedText{limit: maxStderr, onOverflow: cancel}
	cmd := exec.CommandContext(ctx, program)
	cmd.Stdin = strings.NewReader(input)
	cmd.Stdout, cmd.Stderr = output, messages
	cmd.Env = append(inEnglish(cmd.Environ()), noTemporaryFiles)

	err = f.runProcess(cmd)
	if err == nil {
		err = ctx.Err() // the output may have been cut short all the same
	}
	return output.text.String(), messages.text.String(), err
}

// A cappedText keeps the first limit bytes that are written to it.
type cappedText struct {
	text       strings.Builder
	limit      int
	onOverflow func() // called for each write that does not fit
}

// Write keeps as much of p as fits. It never fails, so that the process can go on writing.
func (c *cappedText) Write(p []byte) (int, error) {
	keep := min(len(p), c.limit-c.text.Len())
	c.text.Grow(keep)
	c.text.Write(p[:keep])
	if keep < len(p) {
		c.onOverflow()
	}
	return len(p), nil
}
