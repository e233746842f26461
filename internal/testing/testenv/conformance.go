package testenv

import (
	"encoding/json"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// Conformance runs every case of a command, from that command's directory. The
// command must be on the PATH, where testscript.Main puts it.
func Conformance(t *testing.T) {
	t.Helper()
	dir, err := os.Getwd()
	Check(t, err)
	names, err := filepath.Glob(casesDir + "*.txtar")
	Check(t, err)
	if len(names) == 0 {
		t.Fatal("there are no cases in " + casesDir)
	}

	for _, name := range names {
		subject := strings.TrimSuffix(filepath.Base(name), ".txtar")
		for _, c := range Cases(t, subject) {
			switch c.Command[0] {
			case filepath.Base(dir):
				t.Run(subject+"/"+c.Name, c.run)
			case "grecs-lint", "grecs-conf":
				// The tests of that command run it.
			default:
				t.Errorf("%s: no test runs the command of the case %q", name, c.Name)
			}
		}
	}
}

func (c Case) run(t *testing.T) {
	t.Parallel()
	for _, program := range c.Needs {
		Need(t, program)
	}
	dir := t.TempDir()
	for name, text := range c.Files {
		Write(t, Files{filepath.Join(dir, name): text})
	}

	// No case may depend on which releases this machine has, so the daemons are
	// hidden behind programs that say nothing.
	silent := t.TempDir()
	Check(t, os.WriteFile(silent+"/direvent", nil, 0o700))
	Check(t, os.WriteFile(silent+"/dicod", nil, 0o700))

	var stdout, stderr strings.Builder
	cmd := exec.CommandContext(t.Context(), c.Command[0], c.Command[1:]...)
	cmd.Dir = dir
	cmd.Stdin = strings.NewReader(c.Stdin)
	cmd.Stdout, cmd.Stderr = &stdout, &stderr
	cmd.Env = append(os.Environ(), "PATH="+silent+string(os.PathListSeparator)+os.Getenv("PATH"))
	cmd.Env = append(cmd.Env, c.Env...)
	if err := cmd.Run(); !errors.As(err, new(*exec.ExitError)) {
		Check(t, err)
	}

	if status := cmd.ProcessState.ExitCode(); status != c.Status {
		t.Fatalf("status %d, want %d; stderr:\n%s", status, c.Status, &stderr)
	}
	c.checkOutput(t, stdout.String(), stderr.String())
	c.checkFiles(t, dir)
}

func (c Case) checkOutput(t *testing.T, stdout, stderr string) {
	t.Helper()
	if len(c.StderrPatterns) == 0 && stderr != "" {
		t.Errorf("stderr must be empty:\n%s", stderr)
	}
	checkPatterns(t, "stderr", stderr, "(?im)", c.StderrPatterns)
	checkPatterns(t, "stdout", stdout, "(?m)", c.StdoutPatterns)

	if c.Stdout != nil {
		Equal(t, strings.TrimRight(stdout, "\n"), strings.TrimRight(*c.Stdout, "\n"))
	}
	if c.JSON != "" {
		var got, want any
		Check(t, json.Unmarshal([]byte(stdout), &got))
		Check(t, json.Unmarshal([]byte(c.JSON), &want))
		Equal(t, got, want)
	}
}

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
