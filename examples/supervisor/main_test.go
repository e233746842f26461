//go:build unix

package main

import (
	"bufio"
	"context"
	"os"
	"os/exec"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/grecs-go/grecs/internal/testing/testenv"
)

// TestMain puts the program on the PATH, under the name supervisor.
func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"supervisor": main})
}

func TestSupervisorLoadsAndReloads(t *testing.T) {
	testenv.Enter(t, testenv.Files{
		"supervisor.conf": "max-children 2; password-file secret;\ncomponent a { command x; mode once; }\n",
		"secret":          "hunter2\n",
	})
	ctx, stop := context.WithTimeout(t.Context(), time.Minute)
	defer stop()

	cmd := exec.CommandContext(ctx, "supervisor")
	output, err := cmd.StdoutPipe()
	testenv.Check(t, err)
	cmd.Stderr = cmd.Stdout
	testenv.Check(t, cmd.Start())

	// expect reads the output up to a line that contains want. No line may show a password.
	lines := bufio.NewScanner(output)
	expect := func(want string) {
		t.Helper()
		for lines.Scan() {
			line := lines.Text()
			if strings.Contains(line, "hunter") {
				t.Errorf("the output shows a password: %s", line)
			}
			if strings.Contains(line, want) {
				return
			}
		}
		t.Fatalf("the program never printed %q", want)
	}

	// The first load warns of the old keyword.
	expect("'max-children' is now called 'workers'")
	expect("a: x (once)")
	expect("loaded: control localhost:8073, 2 workers, password ***")

	// A new local.conf changes the command, and keeps the mode.
	testenv.Write(t, testenv.Files{"local.conf": "component a { command y; }\n"})
	expect("a: y (once)")

	// A new password causes a reload too.
	testenv.Write(t, testenv.Files{"secret": "hunter3\n"})
	expect("a: y (once)")

	// These reloads fail, and the program goes on.
	testenv.Write(t, testenv.Files{"local.conf": "component b { command y; after c; }\ncomponent b { command z; }\n"})
	expect("there is no component called 'c'")
	expect("'b' is used already")
	testenv.Write(t, testenv.Files{"local.conf": "control :9;\n"})
	expect("cannot move from localhost:8073 to :9")
	testenv.Check(t, os.Rename("supervisor.conf", "away"))
	expect("supervisor.conf: cannot read the file")

	// SIGTERM ends the program with the status 0.
	testenv.Check(t, cmd.Process.Signal(syscall.SIGTERM))
	testenv.Check(t, cmd.Wait())

	// The local file is required once the user has named it.
	lintOutput, err := exec.CommandContext(ctx, "supervisor", "-c", "away", "--local=typo", "--lint").CombinedOutput()
	if err == nil || !strings.Contains(string(lintOutput), "typo: cannot read") {
		t.Errorf("--local=typo must fail for want of the file, but gave the error %v and:\n%s", err, lintOutput)
	}
}
