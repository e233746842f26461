package main

// This file prepares the input files and the programs that the parts measure.

import (
	"context"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
)

// write writes text to the named file in dir, and returns the path of the file.
func write(dir, name, text string) string {
	path := filepath.Join(dir, name)
	check(os.WriteFile(path, []byte(text), 0o600))
	return path
}

// newDir makes an empty directory in parent whose name starts with prefix, and
// returns its path.
func newDir(parent, prefix string) string {
	return must(os.MkdirTemp(parent, prefix))
}

// build compiles the package target to the named program in dir, and returns the path
// of the program. The go command gets the variables in env too, each as NAME=VALUE.
func build(dir, name, target string, env ...string) string {
	program := filepath.Join(dir, name)
	cmd := exec.CommandContext(context.Background(), "go", "build", "-o", program, target)
	cmd.Env = append(os.Environ(), env...)
	cmd.Stderr = os.Stderr

	// Only the main module requires everything that the commands import.
	if strings.HasPrefix(target, "./cmd/") {
		cmd.Dir = ".."
	}

	check(cmd.Run())
	return program
}

// buildLint compiles grecs-lint into dir, and returns the path of the program.
func buildLint(dir string) string {
	return build(dir, "grecs-lint", "./cmd/grecs-lint")
}

// run runs a program, which must succeed, and discards its output.
func run(program string, args ...string) {
	check(exec.CommandContext(context.Background(), program, args...).Run())
}
