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

// interrupt sends a signal to grecs-lint while its filter holds the pipe "alive" open,
// and returns what it said once the pipe is closed.
func interrupt(t *testing.T, filter string, signal os.Signal) string {
	t.Helper()
	testenv.Enter(t, testenv.Files{"a": "a;", "b": "b;"})
	testenv.Check(t, syscall.Mkfifo("alive", 0o600))
	var said strings.Builder
	cmd := exec.CommandContext(t.Context(), "grecs-lint", "--preprocessor="+filter, "a", "b")
	cmd.Stderr = &said
	testenv.Check(t, cmd.Start())
	alive, err := os.Open("alive")
	testenv.Check(t, err)
	defer alive.Close()
	testenv.Check(t, cmd.Process.Signal(signal))
	testenv.Check(t, alive.SetDeadline(time.Now().Add(20*time.Second))) // only to end a test that has failed
	_, err = io.ReadAll(alive)
	testenv.Check(t, err)
	testenv.Equal(t, cmd.Wait() != nil, true)
	return said.String()
}

func TestASignalEndsTheWholeRun(t *testing.T) {
	for _, signal := range []os.Signal{syscall.SIGINT, syscall.SIGTERM, syscall.SIGHUP} {
		said := interrupt(t, "sleep 60 >alive & wait", signal)
		testenv.Equal(t, strings.HasPrefix(said, "a: loading stopped") && strings.Count(said, "\n") == 1, true)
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
