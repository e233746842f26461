// Package testenv holds what the tests of several packages share. A typical test
// writes files into a directory of its own, loads them, and compares the result:
//
//	testenv.Enter(t, testenv.Files{"t.conf": "port 80;"})
//	root, err := grecs.ParseFile("t.conf")
//	testenv.Check(t, err)
//	testenv.Equal(t, testenv.Paths(t, root), `.port: "80"`+"\n")
//
// Such a text, with one line for each statement, is called a path listing.
//
// The package has these groups of functions:
//
//   - [Enter], [Write] and [Read] handle files.
//   - [Check], [Equal], [Diagnostics] and [Generated] compare results.
//   - [Parse], [Mistakes], [Limits], [Fuzz] and [DetectionRate] test the parser of any language.
//   - [Conformance] and [Scripts] test the commands, with cases that are stored in testdata.
//   - [Need] and [Program] find and run installed programs, such as m4 or a daemon.
//
// A test that needs something that the machine lacks is skipped, except in CI,
// where it fails. See [Missing].
package testenv

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"
)

// Missing ends a test because the machine lacks what it needs, which what describes.
// The test is skipped, unless CI=true: CI installs everything, so there the test fails.
func Missing(tb testing.TB, what string) {
	tb.Helper()
	if os.Getenv("CI") == "true" {
		tb.Fatalf("this test needs %s", what)
	}
	tb.Skipf("this test needs %s", what)
}

// Slow skips the test under go test -short.
func Slow(tb testing.TB) {
	tb.Helper()
	if testing.Short() {
		tb.Skip("this test is slow")
	}
}

// Need calls [Missing] unless program is on the PATH. The message names a Debian package
// of the same name as the program.
func Need(tb testing.TB, program string) {
	tb.Helper()
	if _, err := exec.LookPath(program); err != nil {
		Missing(tb, program+" (Debian: "+program+")")
	}
}

// Files maps the name of each file to its contents.
type Files map[string]string

// Enter writes the files into a new temporary directory, which is the working directory
// until the test ends. A parallel test cannot call it.
func Enter(tb testing.TB, files Files) {
	tb.Helper()
	tb.Chdir(tb.TempDir())
	Write(tb, files)
}

// Write writes the files, and makes any directories that they need.
func Write(tb testing.TB, files Files) {
	tb.Helper()
	for name, text := range files {
		Check(tb, os.MkdirAll(filepath.Dir(name), 0o755))
		Check(tb, os.WriteFile(name, []byte(text), 0o644))
	}
}

// Read returns the contents of the named file. It stops the test if it cannot.
func Read(tb testing.TB, name string) string {
	tb.Helper()
	data, err := os.ReadFile(name)
	Check(tb, err)
	return string(data)
}

// Check fails and stops the test if err is set.
func Check(tb testing.TB, err error) {
	tb.Helper()
	if err != nil {
		tb.Fatal(err)
	}
}
