//go:build unix

package main

import (
	"bufio"
	"context"
	"errors"
	"os"
	"os/exec"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/grecs-go/grecs/internal/testing/testenv"
)

func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"supervisor": main}) }

func TestItLoadsAndReloads(t *testing.T) {
	const main = "max-children 2; password-file secret;\ncomponent a { command x; mode once; }\n"
	testenv.Enter(t, testenv.Files{"supervisor.conf": main, "secret": "hunter2\n"})
	ctx, stop := context.WithTimeout(t.Context(), time.Minute)
	defer stop()
	cmd := exec.CommandContext(ctx, "supervisor")
	output, err := cmd.StdoutPipe()
	cmd.Stderr = cmd.Stdout
	testenv.Check(t, errors.Join(err, cmd.Start()))
	lines := bufio.NewScanner(output)
	expect := func(want string) {
		t.Helper()
		for lines.Scan() {
			testenv.Equal(t, strings.Contains(lines.Text(), "hunter"), false)
			if strings.Contains(lines.Text(), want) {
				return
			}
		}
		t.Fatalf("it never said %q", want)
	}
	expect("'max-children' is now called 'workers'")
	expect("a: x (once)")
	expect("loaded: control localhost:8073, 2 workers, password ***")

	testenv.Write(t, testenv.Files{"local.conf": "component a { command y; }\n"})
	expect("a: y (once)")
	testenv.Write(t, testenv.Files{"secret": "hunter3\n"})
	expect("a: y (once)")
	testenv.Write(t, testenv.Files{"local.conf": "component b { command y; after c; }\ncomponent b { command z; }\n"})
	expect("there is no component called 'c'")
	expect("'b' is used already")
	testenv.Write(t, testenv.Files{"local.conf": "control :9;\n"})
	expect("cannot move from localhost:8073 to :9")
	testenv.Check(t, os.Rename("supervisor.conf", "away"))
	expect("supervisor.conf: cannot read the file")

	testenv.Check(t, errors.Join(cmd.Process.Signal(syscall.SIGTERM), cmd.Wait()))
	said, err := exec.CommandContext(ctx, "supervisor", "-c", "away", "--local=typo", "--lint").CombinedOutput()
	testenv.Equal(t, err != nil && strings.Contains(string(said), "typo: cannot read"), true)
}
