//go:build linux

package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/grecs-go/grecs/internal/testing/gen"
	"github.com/grecs-go/grecs/internal/testing/testenv"
)

// A loadTest is a running daemon whose one watcher notes each file that is created.
type loadTest struct {
	t      *testing.T
	dir    string
	daemon *exec.Cmd
}

// noter notes the start and the end of each run. It is slow for some names, so that events pile up.
const noter = `#!/bin/sh
echo "start $PWD/$1" >>"$0.log"
case $1 in slow*) sleep 0.2;; esac
echo "end $PWD/$1" >>"$0.log"
`

func startLoadTest(t *testing.T, program func(args ...string) *exec.Cmd) *loadTest {
	t.Helper()
	dir, err := filepath.EvalSymlinks(t.TempDir())
	testenv.Check(t, err)
	testenv.Check(t, os.WriteFile(dir+"/noter", []byte(noter), 0o700))
	testenv.Write(t, testenv.Files{
		dir + "/noter.log": "", dir + "/in/.keep": "",
		dir + "/conf": fmt.Sprintf(
			`watcher { path %[1]s/in recursive; event create; timeout 60; command "%[1]s/noter \"$file\""; }`, dir),
	})

	lt := &loadTest{t: t, dir: dir, daemon: program("--foreground", "--pidfile", dir+"/pid", dir+"/conf")}
	testenv.Check(t, lt.daemon.Start())
	t.Cleanup(func() {
		_ = lt.daemon.Process.Kill()
		_ = lt.daemon.Wait()
	})
	lt.await(dir+"/pid", "\n") // it is written once the watches are set
	return lt
}

// await waits until a file has a text. The limit only ends a test that has failed.
func (lt *loadTest) await(file, text string) {
	lt.t.Helper()
	for start := time.Now(); time.Since(start) < 2*time.Minute; time.Sleep(10 * time.Millisecond) {
		if contents, _ := os.ReadFile(file); strings.Contains(string(contents), text) {
			return
		}
	}
	lt.t.Fatalf("%s never has %q", file, text)
}

// runs waits for the events so far, and returns the paths for which the command
// has run, sorted. It fails if two runs have overlapped.
func (lt *loadTest) runs() []string {
	lt.t.Helper()

	// The files of a new directory may be found after a later event, so one mark is not enough.
	for _, mark := range []string{"mark1", "mark2"} {
		testenv.Write(lt.t, testenv.Files{lt.dir + "/in/" + mark: ""})
		lt.await(lt.dir+"/noter.log", "end "+lt.dir+"/in/"+mark)
	}

	var paths []string
	lines := strings.Split(strings.TrimSpace(testenv.Read(lt.t, lt.dir+"/noter.log")), "\n")
	for pair := range slices.Chunk(lines, 2) {
		path := strings.TrimPrefix(pair[0], "start ")
		if pair[len(pair)-1] != "end "+path {
			lt.t.Fatalf("two commands have run at once: %q", pair)
		}
		if !strings.Contains(path, "/in/mark") {
			paths = append(paths, strings.TrimPrefix(path, lt.dir+"/in/"))
		}
	}
	slices.Sort(paths)
	return paths
}

// A stress says what a test does besides making files and directories.
type stress struct{ reloads bool }

// work makes files and directories at full speed, and returns their names, sorted.
func (lt *loadTest) work(r *gen.Random, s stress) (made []string) {
	lt.t.Helper()
	dirs := []string{"."}
	create := func(dir, prefix string) string {
		name := filepath.Join(dir, fmt.Sprint(prefix, len(made)))
		made = append(made, name)
		return name
	}

	for range 60 {
		dir := dirs[r.IntN(len(dirs))]
		for depth := r.IntN(4); depth > 0; depth-- {
			dir = create(dir, "dir")
			testenv.Check(lt.t, os.Mkdir(filepath.Join(lt.dir, "in", dir), 0o755))
			dirs = append(dirs, dir)
		}
		for range r.IntN(6) {
			prefix := "file"
			if r.IntN(50) == 0 {
				prefix = "slow"
			}
			testenv.Check(lt.t, os.WriteFile(filepath.Join(lt.dir, "in", create(dir, prefix)), nil, 0o644))
		}
		if s.reloads && r.IntN(3) == 0 {
			testenv.Check(lt.t, lt.daemon.Process.Signal(syscall.SIGHUP))
		}
	}
	slices.Sort(made)
	return made
}

func portCommand(t *testing.T) func(args ...string) *exec.Cmd {
	t.Helper()
	return func(args ...string) *exec.Cmd { return exec.CommandContext(t.Context(), "direvent-port", args...) }
}

func TestNoEventIsLostOrDoubledUnderLoad(t *testing.T) {
	for seed := range gen.Count(10) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			lt := startLoadTest(t, portCommand(t))
			made := lt.work(gen.New(seed), stress{reloads: true})
			testenv.Equal(t, lt.runs(), made)
		})
	}
}

// The original exits on SIGHUP, so it is compared with the port without reloads.
func TestTheOriginalAgreesUnderLoad(t *testing.T) {
	for seed := range 3 {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			original := startLoadTest(t, func(args ...string) *exec.Cmd {
				return testenv.Program{Name: "direvent", Package: "direvent"}.Command(t, args...)
			})
			port := startLoadTest(t, portCommand(t))

			// If a file appears while the original scans a new directory, it may run the command twice
			// for that file. So the original is paused until all the files exist. The port gets no such help.
			testenv.Check(t, original.daemon.Process.Signal(syscall.SIGSTOP))
			original.work(gen.New(seed), stress{})
			testenv.Check(t, original.daemon.Process.Signal(syscall.SIGCONT))

			port.work(gen.New(seed), stress{})
			testenv.Equal(t, port.runs(), original.runs())
		})
	}
}
