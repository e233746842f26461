//go:build unix

package docs_test

import (
	"bufio"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/grecs-go/grecs/internal/testing/testenv"
)

// projectDir is the name of the copy of the project that install makes.
const projectDir = "grecs"

// install makes a directory that holds a copy of the project, and installs the commands from
// that copy as the README says. It returns the directory, and the environment in which to run
// the examples.
func install(t *testing.T) (home string, env []string) {
	t.Helper()
	home = t.TempDir()
	project := filepath.Join(home, projectDir)
	copyProject(t, project)
	env = exampleEnv(t, home+"/bin")

	cmd := exec.CommandContext(t.Context(), "go", "install", "./cmd/...")
	cmd.Dir = project
	cmd.Env = env
	if output, err := cmd.CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, output)
	}
	return home, env
}

// copyProject copies the project to dir, without the directories that no example needs.
func copyProject(t *testing.T, dir string) {
	t.Helper()
	unneeded := []string{".git", "editors", "testdata"}

	err := filepath.WalkDir("..", func(path string, entry fs.DirEntry, err error) error {
		if err != nil {
			return err
		}

		if slices.Contains(unneeded, entry.Name()) {
			if entry.IsDir() {
				return fs.SkipDir
			}
			return nil // in a git worktree, .git is a file
		}

		if entry.Type().IsRegular() {
			target := filepath.Join(dir, strings.TrimPrefix(path, ".."))
			testenv.Write(t, testenv.Files{target: testenv.Read(t, path)})
		}
		return nil
	})
	testenv.Check(t, err)
}

// exampleEnv returns the environment of the examples, in which commands are installed in binDir.
func exampleEnv(t *testing.T, binDir string) []string {
	t.Helper()
	settings, err := exec.CommandContext(t.Context(), "go", "env", "GOMODCACHE", "GOPROXY").Output()
	testenv.Check(t, err)
	moduleCache, proxy, _ := strings.Cut(strings.TrimSpace(string(settings)), "\n")

	return append(os.Environ(),
		"GOBIN="+binDir,
		"PATH="+binDir+":"+os.Getenv("PATH"),
		"LC_ALL=C",
		"GOWORK=off",

		// With these flags, the build cache serves every copy of the project.
		"GOFLAGS=-trimpath -buildvcs=false",

		// The modules are in the cache already, and were verified when they were fetched.
		"GOPROXY=file://"+moduleCache+"/cache/download,"+proxy,
		"GOSUMDB=off",
	)
}

// A shell runs the commands of one example in one process, as a user would in one terminal.
// So variables, the working directory and background jobs last from one command to the next.
type shell struct {
	t      *testing.T
	stdin  io.Writer
	output *bufio.Reader // standard output and standard error together
	dir    string        // the working directory after the last command
}

// startShell starts a shell in dir, which it makes if need be. The shell is killed when the test ends.
func startShell(t *testing.T, dir string, env []string) *shell {
	t.Helper()
	testenv.Check(t, os.MkdirAll(dir, 0o755))
	cmd := exec.CommandContext(t.Context(), "sh")
	cmd.Dir = dir
	cmd.Env = env

	// The shell has a process group of its own, so that its background jobs are killed with it.
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	cmd.Cancel = func() error { return syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL) }

	stdin, err := cmd.StdinPipe()
	testenv.Check(t, err)
	output, err := cmd.StdoutPipe()
	testenv.Check(t, err)
	cmd.Stderr = cmd.Stdout

	testenv.Check(t, cmd.Start())
	t.Cleanup(func() { _ = cmd.Wait() }) // the error only says that the shell was killed
	return &shell{t: t, stdin: stdin, output: bufio.NewReader(output), dir: dir}
}

// commandFormat wraps a command for the shell. The command reads /dev/null, so that it cannot
// take the shell's own input. Then the shell prints endOfOutput and a line with its working
// directory, and restores $? for the next command.
const commandFormat = `{ %s
} </dev/null; status=$?; printf '\036%%s\n' "$PWD"; (exit $status)
`

// endOfOutput is the control character that commandFormat prints after a command's output.
const endOfOutput = '\036'

// goProgress matches the lines in which the go command reports its work on modules. They
// depend on what the module cache holds, so the pages leave them out.
var goProgress = regexp.MustCompile(`(?m)^(go: (creating|downloading|finding|found|to add module) .*|\tgo mod tidy)\n`)

// run runs command, and returns what it prints. Its status stays in $? for the next command.
func (s *shell) run(command string) string {
	s.t.Helper()
	_, err := fmt.Fprintf(s.stdin, commandFormat, command)
	testenv.Check(s.t, err)

	output, err := s.output.ReadString(endOfOutput)
	if err != nil {
		s.t.Fatalf("the shell has ended after %s: %s", command, output)
	}
	output = strings.TrimSuffix(output, string(endOfOutput))

	dir, err := s.output.ReadString('\n')
	testenv.Check(s.t, err)
	s.dir = strings.TrimSuffix(dir, "\n")

	return goProgress.ReplaceAllString(output, "")
}

// runUntil runs command again and again until it prints want or the time is up, and returns
// the last output. It is for a command that shows a log, which a background job is writing.
func (s *shell) runUntil(command, want string) string {
	s.t.Helper()

	// Only a test that fails waits this long. But with -update, want may be out of date,
	// and then the whole time is spent.
	patience := 30 * time.Second
	if *testenv.Update {
		patience = 2 * time.Second
	}
	deadline := time.Now().Add(patience)

	for {
		got := s.run(command)

		// An empty log proves nothing, since the job may not have written to it yet.
		isComplete := got == want && want != ""
		if isComplete || time.Now().After(deadline) {
			return got
		}
		time.Sleep(10 * time.Millisecond)
	}
}
