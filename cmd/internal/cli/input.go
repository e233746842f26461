package cli

import (
	"cmp"
	"context"
	"errors"
	"io"
	"os"
	"os/signal"
	"slices"
	"syscall"

	"github.com/grecs-go/grecs/cmd/internal/readers"
	"github.com/grecs-go/grecs/internal/load/engine"
	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/internal/model/report"
)

// Stdin is the file name that stands for standard input, and StdinName what messages call that.
const (
	Stdin     = "-"
	StdinName = "<stdin>"
)

// ReadBytes reads a file or standard input, and says what messages call it. It
// stops one byte beyond what a loader accepts, which lets that name the limit.
func ReadBytes(name string) (shown string, src []byte, err error) {
	file := os.Stdin
	if name == Stdin {
		name = StdinName
	} else if file, err = os.Open(name); err == nil {
		defer file.Close()
	}
	if err == nil {
		src, err = io.ReadAll(io.LimitReader(file, int64(engine.Limits{}.WithDefaults().Bytes)+1))
	}
	if err != nil {
		d := report.FileErrorf(name, "cannot read the file: %w", cmp.Or(errors.Unwrap(err), err))
		d.Code = string(code.Unreadable)
		return name, nil, d
	}
	return name, src, nil
}

// Resolve is readers.Resolve for an argument of a command, which may be Stdin.
func Resolve(o readers.Options, name string) (readers.File, error) {
	if name != Stdin {
		return readers.Resolve(o, name)
	}
	_, src, readErr := ReadBytes(Stdin)
	o.NoSettings = true
	f, err := readers.Resolve(o, StdinName)
	f.Input.Text, f.Input.InMemory = string(src), true
	return f, cmp.Or(readErr, err)
}

// Context returns the context for the loads of one run. An external preprocessor has a
// session of its own, which Ctrl-C does not reach, so a signal cancels the context instead.
func Context(files ...readers.File) (context.Context, context.CancelFunc) {
	if !slices.ContainsFunc(files, readers.File.RunsFilter) {
		return context.WithCancel(context.Background())
	}
	return signal.NotifyContext(context.Background(), endingSignals...)
}

// HoldSignals delays the signals that would end the process, until release is called.
func HoldSignals() (release func()) {
	held := make(chan os.Signal, 1)
	signal.Notify(held, endingSignals...)
	return func() {
		signal.Stop(held)
		if self, err := os.FindProcess(os.Getpid()); err == nil && len(held) > 0 {
			_ = self.Signal(<-held) // if this fails, the command just finishes
		}
	}
}

var endingSignals = []os.Signal{os.Interrupt, syscall.SIGTERM, syscall.SIGHUP, syscall.SIGQUIT}
