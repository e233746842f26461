// Package peer asks the real C programs what a file means, for tests and benchmarks.
// No library package imports it. There are three ways to ask:
//
//   - A [Driver] calls libgrecs or libinn, and prints the tree. testdata/driver.c lists its options.
//   - [Daemon.Accepts] runs a daemon's own check of a file.
//   - [Daemon.Talk], [Daemon.Offers], [Daemon.Handshakes], [Daemon.Send] and a [Watch] run a
//     program with a file, and observe what it then does.
//
// If a peer is not installed, the test is given up through [testenv.Missing].
package peer

import (
	"bytes"
	"context"
	_ "embed"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/grecs-go/grecs/internal/testing/testenv"
)

//go:embed testdata/driver.c
var driverSource string

// driverTimeout ends a library that loops for ever.
const driverTimeout = 5 * time.Minute

// A Driver is the path of the program that calls the libraries.
type Driver string

// Build compiles the driver into dir. It then runs the driver with
// the options on an empty file, which fails if the library is missing.
func Build(dir string, options ...string) (Driver, error) {
	driver := Driver(filepath.Join(dir, "driver"))
	cc := exec.CommandContext(context.Background(),
		"cc", "-std=gnu11", "-O2", "-o", string(driver), "-x", "c", "-", "-ldl")
	cc.Stdin = strings.NewReader(driverSource)
	if output, err := cc.CombinedOutput(); err != nil {
		return "", fmt.Errorf("a C compiler (Debian: gcc): %w %s", err, output)
	}

	empty := filepath.Join(dir, "empty")
	if err := os.WriteFile(empty, []byte("\n"), 0o600); err != nil {
		return driver, err
	}
	_, err := driver.Run(append(options, empty)...)
	return driver, err
}

// Grecs returns a driver for libgrecs, or gives up the test.
func Grecs(tb testing.TB) Driver {
	tb.Helper()
	return need(tb, "libgrecs (Debian: libdico2)")
}

// INN returns a driver for libinn, or gives up the test.
func INN(tb testing.TB) Driver {
	tb.Helper()
	return need(tb, "libinn (Debian: inn2-inews)", "-i", "")
}

// need builds the driver, and gives up the test if it cannot load the library that the options select.
func need(tb testing.TB, library string, options ...string) Driver {
	tb.Helper()
	testenv.Slow(tb)
	driver, err := Build(tb.TempDir(), options...)
	if err != nil {
		testenv.Missing(tb, library+": "+err.Error())
	}
	return driver
}

// Run returns what the driver prints. The error is set if the library refuses the
// file or crashes.
func (d Driver) Run(args ...string) (string, error) {
	ctx, cancel := context.WithTimeout(context.Background(), driverTimeout)
	defer cancel()

	output, err := exec.CommandContext(ctx, string(d), args...).Output()
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		err = fmt.Errorf("%w: %s", err, bytes.TrimSpace(exit.Stderr))
	}
	return string(output), err
}
