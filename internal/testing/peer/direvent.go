package peer

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/grecs-go/grecs/internal/testing/testenv"
)

// A Watch is a running direvent, with a directory to watch and a record of the commands that it runs.
//
// A test must know when direvent has handled every event so far. For that, the Watch adds a
// watcher of its own, and creates a numbered file in that watcher's directory, which is called
// a mark. Events are handled in order, so once the mark is in the record, all else is too.
type Watch struct {
	tb    testing.TB
	dir   string
	marks int // the number of the latest mark
}

// NewWatch makes a directory to watch, which has the subdirectories sub and sub/deep,
// and a program that records its arguments. [Watch.Expand] puts their names into a text.
func NewWatch(tb testing.TB) *Watch {
	tb.Helper()
	w := &Watch{tb: tb, dir: tb.TempDir()}

	// In the log, a NUL ends each argument, and the word END ends each run.
	recorder := "#!/bin/sh\nprintf '%s\\0' \"$@\" END >>" + w.dir + "/log\n"
	testenv.Write(tb, testenv.Files{
		w.dir + "/record":            recorder,
		w.dir + "/log":               "",
		w.dir + "/in/sub/deep/.keep": "",
		w.dir + "/marks/.keep":       "",
	})

	// A watcher may run its command as another user.
	modes := map[string]os.FileMode{"..": 0o755, ".": 0o755, "record": 0o755, "log": 0o666, "marks": 0o777}
	for name, mode := range modes {
		testenv.Check(tb, os.Chmod(filepath.Join(w.dir, name), mode))
	}
	return w
}

// Expand returns text with the directory to watch in place of @DIR@, and the recording program in place of @RECORD@.
func (w *Watch) Expand(text string) string {
	return strings.NewReplacer("@DIR@", w.dir+"/in", "@RECORD@", w.dir+"/record").Replace(text)
}

// Start runs direvent with the configuration in text, until the test ends.
// Each watcher must have the option wait, so that events are handled in order.
func (w *Watch) Start(text string) {
	w.tb.Helper()
	w.StartProgram(text, func(args ...string) *exec.Cmd {
		return Direvent.Command(w.tb, args...)
	})
}

// StartProgram is like Start, but for a port of direvent. program returns the command that runs the port.
func (w *Watch) StartProgram(text string, program func(args ...string) *exec.Cmd) {
	w.tb.Helper()
	markWatcher := fmt.Sprintf(
		"watcher { path %s/marks; event create; option (wait); command \"@RECORD@ mark $file\"; }\n", w.dir)
	testenv.Write(w.tb, testenv.Files{w.dir + "/conf": w.Expand(text + markWatcher)})

	command := func() *exec.Cmd {
		cmd := program("--foreground", w.dir+"/conf")
		cmd.Env = append(cmd.Environ(), "LC_ALL=C.UTF-8")
		return cmd
	}
	hasSeenMark := func() bool {
		w.mark() // until it has started, direvent misses these
		return testenv.Read(w.tb, w.dir+"/log") != ""
	}
	w.tb.Cleanup(start(w.tb, command, hasSeenMark))

	w.Runs() // empties the log
}

// mark creates the next mark.
func (w *Watch) mark() {
	w.marks++
	testenv.Write(w.tb, testenv.Files{fmt.Sprint(w.dir, "/marks/", w.marks): ""})
}

// Runs returns the arguments of each command that has run since the last call, sorted.
func (w *Watch) Runs() [][]string {
	w.tb.Helper()
	w.mark()
	markRun := fmt.Sprintf("mark\x00%d\x00END\x00", w.marks)

	deadline := time.Now().Add(time.Minute) // it ends only a test that has failed
	for time.Now().Before(deadline) {
		log := testenv.Read(w.tb, w.dir+"/log")
		if strings.HasSuffix(log, markRun) {
			testenv.Check(w.tb, os.Truncate(w.dir+"/log", 0))
			return runsIn(log)
		}
		time.Sleep(2 * time.Millisecond)
	}

	w.tb.Fatal("direvent does not answer")
	return nil
}

// runsIn returns the arguments of each run in log, apart from the marks, sorted.
func runsIn(log string) [][]string {
	var runs [][]string
	for record := range strings.SplitSeq(log, "END\x00") {
		if record != "" && !strings.HasPrefix(record, "mark\x00") {
			runs = append(runs, strings.Split(strings.TrimSuffix(record, "\x00"), "\x00"))
		}
	}
	slices.SortFunc(runs, slices.Compare)
	return runs
}
