package main

import (
	"fmt"
	"os/exec"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/fsnotify/fsnotify"

	"github.com/grecs-go/grecs/internal/testing/testenv"
)

// A signal that arrives among the writes must let all of them finish, and -v
// must still say what was changed.
func TestSignalIsHeldUntilTheChangesArePrinted(t *testing.T) {
	const count = 300
	for _, signal := range []syscall.Signal{syscall.SIGTERM, syscall.SIGQUIT} {
		t.Run(signal.String(), func(t *testing.T) {
			files := testenv.Files{"script": "set .a 2\n"}
			args := []string{"apply", "-v", "script"}
			for i := range count {
				name := fmt.Sprintf("hosts/%03d", i)
				files[name] = "a 1;\n"
				args = append(args, name)
			}
			testenv.Enter(t, files)

			watcher, err := fsnotify.NewWatcher()
			testenv.Check(t, err)
			defer watcher.Close() //nolint:errcheck // nothing was written
			testenv.Check(t, watcher.Add("hosts"))

			var stdout strings.Builder
			cmd := exec.CommandContext(t.Context(), "grecs-conf", args...)
			cmd.Stdout = &stdout
			testenv.Check(t, cmd.Start())

			// The first event is the first temporary file, so the writes have begun.
			select {
			case <-watcher.Events:
			case <-time.After(time.Minute): // only to end a test that has failed
				t.Fatal("no file was written")
			}
			testenv.Check(t, cmd.Process.Signal(signal))
			_ = cmd.Wait() // the status depends on whether the signal came in time

			testenv.Equal(t, strings.Count(stdout.String(), "changed hosts/"), count)
			for _, name := range args[3:] {
				testenv.Equal(t, testenv.Read(t, name), "a 2;\n", name)
			}
		})
	}
}
