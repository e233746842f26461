package peer

import (
	"os/exec"
	"strings"
	"testing"
	"time"

	"github.com/grecs-go/grecs/internal/testing/testenv"
)

// start runs the daemon that command returns, and returns once ready reports true. A daemon
// that exits or hangs first is started again, since its port may have been taken meanwhile.
func start(tb testing.TB, command func() *exec.Cmd, ready func() bool) (stop func()) {
	tb.Helper()
	var said strings.Builder
	for attempt := range 6 {
		cmd := command()
		cmd.Stderr = &said
		cmd.WaitDelay = time.Millisecond // a child that keeps stderr open must not hold up stop
		testenv.Check(tb, cmd.Start())

		exited := exitOf(cmd)
		stop = func() {
			_ = cmd.Process.Kill() // it may have exited
			<-exited
		}

		// Each attempt waits twice as long as the last, in case the machine is busy.
		if becomesReady(ready, exited, time.Second<<attempt) {
			return stop
		}
		stop()
		tb.Logf("starting again, after %v: %s", cmd.ProcessState, &said)
	}

	tb.Fatal("the daemon does not start")
	return nil
}

// becomesReady asks ready at growing intervals, until it reports true. It gives
// up when exited is closed, or when the interval has grown to longestPause.
func becomesReady(ready func() bool, exited <-chan struct{}, longestPause time.Duration) bool {
	for pause := 2 * time.Millisecond; pause < longestPause; pause *= 2 {
		select {
		case <-exited:
			return false
		case <-time.After(pause):
		}
		if ready() {
			return true
		}
	}
	return false
}

// exitOf returns a channel that is closed when a command that has been started exits.
func exitOf(cmd *exec.Cmd) <-chan struct{} {
	exited := make(chan struct{})
	go func() {
		_ = cmd.Wait() // it is meant to be killed
		close(exited)
	}()
	return exited
}
