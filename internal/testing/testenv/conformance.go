package testenv

import (
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// Conformance runs every case in testdata/conformance that is for one command. The working
// directory, such as cmd/grecs-lint, says which command that is. The command must be on
// the PATH, where testscript.Main puts it.
func Conformance(t *testing.T) {
	t.Helper()
	dir, err := os.Getwd()
	Check(t, err)
	command := filepath.Base(dir)

	names, err := filepath.Glob(casesDir + "*.txtar")
	Check(t, err)
	if len(names) == 0 {
		t.Fatal("there are no cases in " + casesDir)
	}

	for _, name := range names {
		subject := strings.TrimSuffix(filepath.Base(name), ".txtar")
		for _, c := range Cases(t, subject) {
			switch c.Command[0] {
			case command:
				t.Run(subject+"/"+c.Name, c.run)
			case "grecs-lint", "grecs-conf":
				// The case is for the other command, whose own tests run it.
			default:
				t.Errorf("%s: no test runs the command of the case %q", name, c.Name)
			}
		}
	}
}

// run runs the case in a new directory, and checks its results.
func (c Case) run(t *testing.T) {
	t.Parallel()
	for _, program := range c.Needs {
		Need(t, program)
	}

	dir := t.TempDir()
	for name, text := range c.Files {
		Write(t, Files{filepath.Join(dir, name): text})
	}

	var stdout, stderr strings.Builder
	cmd := exec.CommandContext(t.Context(), c.Command[0], c.Command[1:]...)
	cmd.Dir = dir
	cmd.Stdin = strings.NewReader(c.Stdin)
	cmd.Stdout, cmd.Stderr = &stdout, &stderr
	cmd.Env = append(os.Environ(), "PATH="+pathWithoutDaemons(t))
	cmd.Env = append(cmd.Env, c.Env...)
	checkRan(t, cmd.Run())

	if status := cmd.ProcessState.ExitCode(); status != c.Status {
		t.Fatalf("status %d, want %d; stderr:\n%s", status, c.Status, &stderr)
	}
	c.checkOutput(t, stdout.String(), stderr.String())
	c.checkFiles(t, dir)
}

// pathWithoutDaemons returns a value for PATH in which empty files hide the installed
// daemons. The commands ask a daemon for its release, but no case may depend on which
// releases this machine has.
func pathWithoutDaemons(t *testing.T) string {
	t.Helper()
	dir := t.TempDir()
	Check(t, os.WriteFile(dir+"/direvent", nil, 0o700))
	Check(t, os.WriteFile(dir+"/dicod", nil, 0o700))
	return dir + string(os.PathListSeparator) + os.Getenv("PATH")
}

// checkOutput checks what the command has printed.
func (c Case) checkOutput(t *testing.T, stdout, stderr string) {
	t.Helper()
	if len(c.StderrPatterns) == 0 && stderr != "" {
		t.Errorf("stderr must be empty:\n%s", stderr)
	}

	// Letter case matters only in standard output.
	checkPatterns(t, "stderr", stderr, "(?im)", c.StderrPatterns)
	checkPatterns(t, "stdout", stdout, "(?m)", c.StdoutPatterns)

	if c.Stdout != nil {
		Equal(t, strings.TrimRight(stdout, "\n"), strings.TrimRight(*c.Stdout, "\n"), "stdout")
	}
	if c.JSON != "" {
		var got, want any
		Check(t, json.Unmarshal([]byte(stdout), &got))
		Check(t, json.Unmarshal([]byte(c.JSON), &want))
		Equal(t, got, want, "stdout as JSON")
	}
}

// checkPatterns matches each pattern against output, which the command has written to the
// named stream. The flags, such as "(?m)", are put before each regular expression.
func checkPatterns(t *testing.T, stream, output, flags string, patterns []Pattern) {
	t.Helper()
	for _, p := range patterns {
		matches := regexp.MustCompile(flags + p.Regexp).MatchString(output)
		if matches && p.Unwanted {
			t.Errorf("%s must not match %s:\n%s", stream, p.Regexp, output)
		} else if !matches && !p.Unwanted {
			t.Errorf("%s must match %s:\n%s", stream, p.Regexp, output)
		}
	}
}

// checkFiles checks the files that the command has left in dir.
func (c Case) checkFiles(t *testing.T, dir string) {
	t.Helper()
	for name, want := range c.After {
		if got := Read(t, filepath.Join(dir, name)); got != want {
			t.Errorf("%s holds %q, want %q", name, got, want)
		}
	}
	for _, name := range c.Absent {
		if _, err := os.Lstat(filepath.Join(dir, name)); err == nil {
			t.Errorf("%s must not exist", name)
		}
	}
}
