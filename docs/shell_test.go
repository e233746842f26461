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
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/grecs-go/grecs/internal/testing/testenv"
)

// install makes a directory that has a copy of the project, called grecs, and installs the commands
// from it as the README says. It returns the directory, and the environment in which to run examples.
func install(t *testing.T) (home string, env []string) {
	t.Helper()
	home = t.TempDir()
	testenv.Check(t, filepath.WalkDir("..", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.Name() == ".git" && entry.IsDir(), entry.Name() == "editors", entry.Name() == "testdata":
			return fs.SkipDir
		case entry.Type().IsRegular() && entry.Name() != ".git":
			testenv.Write(t, testenv.Files{filepath.Join(home, "grecs", strings.TrimPrefix(name, "..")): testenv.Read(t, name)})
		}
		return nil
	}))
	settings, err := exec.CommandContext(t.Context(), "go", "env", "GOMODCACHE", "GOPROXY").Output()
	testenv.Check(t, err)
	cache, proxy, _ := strings.Cut(strings.TrimSpace(string(settings)), "\n")
	env = append(os.Environ(), "GOBIN="+home+"/bin", "PATH="+home+"/bin:"+os.Getenv("PATH"), "LC_ALL=C", "GOWORK=off",
		"GOFLAGS=-trimpath -buildvcs=false", // so that the build cache serves every copy
		// the modules are at hand, and were verified when they were fetched
		"GOPROXY=file://"+cache+"/cache/download,"+proxy, "GOSUMDB=off")
	cmd := exec.CommandContext(t.Context(), "go", "install", "./cmd/...")
	cmd.Dir, cmd.Env = filepath.Join(home, "grecs"), env
	if output, err := cmd.CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, output)
	}
	return home, env
}

// A shell runs the commands of one example, as a reader would in one terminal.
type shell struct {
	t   *testing.T
	in  io.Writer
	out *bufio.Reader
	dir string // its working directory
}

func startShell(t *testing.T, dir string, env []string) *shell {
	t.Helper()
	testenv.Check(t, os.MkdirAll(dir, 0o755))
	cmd := exec.CommandContext(t.Context(), "sh")
	cmd.Dir, cmd.Env, cmd.SysProcAttr = dir, env, &syscall.SysProcAttr{Setpgid: true}
	cmd.Cancel = func() error { return syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL) } // background jobs too
	in, err := cmd.StdinPipe()
	testenv.Check(t, err)
	out, err := cmd.StdoutPipe()
	testenv.Check(t, err)
	cmd.Stderr = cmd.Stdout
	testenv.Check(t, cmd.Start())
	t.Cleanup(func() { _ = cmd.Wait() }) // it has been killed
	return &shell{t, in, bufio.NewReader(out), dir}
}

// goProgress matches what the go command says about modules, which depends on their cache.
var goProgress = regexp.MustCompile(`(?m)^(go: (creating|downloading|finding|found|to add module) .*|\tgo mod tidy)\n`)

// run returns what a command prints. Its status stays in $? for the next one.
func (s *shell) run(command string) string {
	s.t.Helper()
	_, err := fmt.Fprintf(s.in, "{ %s\n} </dev/null; status=$?; printf '\\036%%s\\n' \"$PWD\"; (exit $status)\n", command)
	testenv.Check(s.t, err)
	output, err := s.out.ReadString('\036')
	if err != nil {
		s.t.Fatalf("the shell has ended after %s: %s", command, output)
	}
	dir, err := s.out.ReadString('\n')
	testenv.Check(s.t, err)
	s.dir = strings.TrimSuffix(dir, "\n")
	return goProgress.ReplaceAllString(strings.TrimSuffix(output, "\036"), "")
}

// await is run for a command that shows a log. As a reader would, it looks again until a background job has
// written that.
func (s *shell) await(command, want string) (got string) {
	s.t.Helper()
	patience := 30 * time.Second // this ends only a test that has failed
	if *testenv.Update {
		patience = 2 * time.Second
	}
	for deadline := time.Now().Add(patience); ; time.Sleep(10 * time.Millisecond) {
		got = s.run(command)
		if (got == want && want != "") || time.Now().After(deadline) {
			return got
		}
	}
}

// follow does what a block shows: it writes the file, or runs the commands and puts their real output in the block.
func (s *shell) follow(b *block) {
	s.t.Helper()
	if name := b.file(); name != "" {
		testenv.Write(s.t, testenv.Files{filepath.Join(s.dir, name): b.code})
	}
	if b.language != "console" {
		return
	}
	var transcript strings.Builder
	for _, c := range commands(b.code) {
		var got string
		if strings.HasPrefix(c[0], "cat ") && strings.HasSuffix(c[0], ".log") {
			got = s.await(c[0], c[1])
		} else {
			got = s.run(c[0])
		}
		transcript.WriteString("$ " + c[0] + "\n" + got)
		if got != c[1] && !*testenv.Update {
			s.t.Errorf("$ %s\nprints\n%s\nbut the page shows\n%s", c[0], got, c[1])
		}
	}
	b.code = transcript.String()
}
