//go:build linux

package main

import (
	"bufio"
	"os/exec"
	"syscall"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/grecs-go/grecs/internal/testing/testenv"
)

func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"example": main}) }

func TestItPrintsWhatItLoadsAndReloadsOnSIGHUP(t *testing.T) {
	cmd := exec.CommandContext(t.Context(), "example", "--set", "debug=2", "direvent.conf")
	stdout, err := cmd.StdoutPipe()
	testenv.Check(t, err)
	testenv.Check(t, cmd.Start())
	lines := bufio.NewScanner(stdout)
	for _, signal := range []syscall.Signal{syscall.SIGHUP, syscall.SIGTERM} {
		for lines.Text() != "debug 2;" {
			if !lines.Scan() {
				t.Fatal("the output ended early")
			}
		}
		lines.Scan()
		testenv.Check(t, cmd.Process.Signal(signal))
	}
	testenv.Check(t, cmd.Wait())
}
