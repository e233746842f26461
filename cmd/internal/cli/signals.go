package cli

import (
	"context"
	"os"
	"os/signal"
	"slices"
	"syscall"

	"github.com/grecs-go/grecs/cmd/internal/readers"
)

// endingSignals holds the signals by which a user or a terminal ends a command.
var endingSignals = []os.Signal{os.Interrupt, syscall.SIGTERM, syscall.SIGHUP, syscall.SIGQUIT}

// Context returns the context for the loads of files. A filter runs in a session
// of its own, which Ctrl-C does not reach. So if any of the files may run a filter,
// a signal cancels the context instead of ending the process, and the load then
// kills the filter.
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
		if len(held) == 0 {
			return
		}
		// Send the signal again, so that it has its usual effect.
		if self, err := os.FindProcess(os.Getpid()); err == nil {
			_ = self.Signal(<-held) // if this fails, the command just finishes
		}
	}
}
