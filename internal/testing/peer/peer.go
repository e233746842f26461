// Package peer asks the C libraries what a file means, for tests and benchmarks.
// No library package imports it. testdata/driver.c lists the driver's options.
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

const timeout = 5 * time.Minute

// A Driver is the path of the program that calls the libraries.
type Driver string

// Build compiles the driver into a directory, and checks that it runs with the given
// options on an empty file.
func Build(dir string, options ...string) (Driver, error) {
	driver, empty := filepath.Join(dir, "driver"), filepath.Join(dir, "empty")
	cc := exec.CommandContext(context.Background(), "cc", "-std=gnu11", "-O2", "-o", driver, "-x", "c", "-", "-ldl")
	cc.Stdin = strings.NewReader(driverSource)
	if output, err := cc.CombinedOutput(); err != nil {
		return "", fmt.Errorf("a C compiler (Debian: gcc): %w %s", err, output)
	}
	err := os.WriteFile(empty, []byte("\n"), 0o600)
	if err == nil {
		_, err = Driver(driver).Run(append(options, empty)...)
	}
	return Driver(driver), err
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
	ctx, cancel := context.WithTimeout(context.Background(), timeout)
	defer cancel()
	output, err := exec.CommandContext(ctx, string(d), args...).Output()
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		err = fmt.Errorf("%w: %s", err, bytes.TrimSpace(exit.Stderr))
	}
	return string(output), err
}
