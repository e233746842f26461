package main

import (
	"io"
	"os"
	"os/exec"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/grecs-go/grecs/internal/testing/testenv"
)

// interrupt runs grecs-lint with the command filter, which must hold the pipe "alive"
// open. It sends signal to grecs-lint, waits for the filter to die, and returns
// what grecs-lint has written to standard error.
func interrupt(t *testing.T, filter string, signal os.Signal) string {
	t.Helper()
	testenv.Enter(t, testenv.Files{"a": "a;", "b": "b;"})
	testenv.Check(t, syscall.Mkfifo("alive", 0o600))

	var said strings.Builder
	cmd := exec.CommandContext(t.Context(), "grecs-lint", "--preprocessor="+filter, "a", "b")
	cmd.Stderr = &said
	testenv.Check(t, cmd.Start())

	// Opening the pipe waits until the filter has started.
	alive, err := os.Open("alive")
	testenv.Check(t, err)
	defer alive.Close()
	testenv.Check(t, cmd.Process.Signal(signal))

	// Reading it ends when the filter has died.
	testenv.Check(t, alive.SetDeadline(time.Now().Add(20*time.Second))) // only to end a test that has failed
	_, err = io.ReadAll(alive)
	testenv.Check(t, err)
	testenv.Equal(t, cmd.Wait() != nil, true)
	return said.String()
}

func TestASignalEndsTheWholeRun(t *testing.T) {
	for _, signal := range []os.Signal{syscall.SIGINT, syscall.SIGTERM, syscall.SIGHUP} {
		t.Run(signal.String(), func(t *testing.T) {
			said := interrupt(t, "sleep 60 >alive & wait", signal)
			if !strings.HasPrefix(said, "a: loading stopped") || strings.Count(said, "\n") != 1 {
				t.Errorf("it said %q, want one line, about the first file", said)
			}
		})
	}
}

func TestAFilterDiesWithTheCommand(t *testing.T) {
	testenv.Equal(t, interrupt(t, "exec sleep 60 >alive", syscall.SIGKILL), "")
}

func TestAFilterThatPromptsFailsAtOnce(t *testing.T) {
	testenv.Need(t, "script")
	testenv.Enter(t, testenv.Files{"a": "a;"})
	said, _ := exec.CommandContext(t.Context(), "script", "-qec",
		"grecs-lint --preprocessor='read word </dev/tty && cat' a", os.DevNull).Output()
	if !strings.Contains(string(said), "has no terminal to prompt at") {
		t.Errorf("it said %s", said)
	}
}
