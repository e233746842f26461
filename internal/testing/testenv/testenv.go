// Package testenv sets up what tests need from the machine.
package testenv

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"
)

// Missing skips a test for want of something, or fails it when CI=true.
func Missing(tb testing.TB, what string) {
	tb.Helper()
	if os.Getenv("CI") == "true" {
		tb.Fatalf("this test needs %s", what)
	}
	tb.Skipf("this test needs %s", what)
}

// Slow skips a test under -short.
func Slow(tb testing.TB) {
	tb.Helper()
	if testing.Short() {
		tb.Skip("this test is slow")
	}
}

// Need calls Missing unless a program is installed. Its Debian package has the same name.
func Need(tb testing.TB, program string) {
	tb.Helper()
	if _, err := exec.LookPath(program); err != nil {
		Missing(tb, program+" (Debian: "+program+")")
	}
}

// Files gives the contents of files by name.
type Files map[string]string

// Enter makes a new directory that holds the files the working directory.
func Enter(tb testing.TB, files Files) {
	tb.Helper()
	tb.Chdir(tb.TempDir())
	Write(tb, files)
}

// Write writes the files, making their directories.
func Write(tb testing.TB, files Files) {
	tb.Helper()
	for name, text := range files {
		Check(tb, os.MkdirAll(filepath.Dir(name), 0o755))
		Check(tb, os.WriteFile(name, []byte(text), 0o644))
	}
}

// Read returns the contents of a file.
func Read(tb testing.TB, name string) string {
	tb.Helper()
	data, err := os.ReadFile(name)
	Check(tb, err)
	return string(data)
}

// Check fails the test if err is set.
func Check(tb testing.TB, err error) {
	tb.Helper()
	if err != nil {
		tb.Fatal(err)
	}
}
