package reload

import (
	"hash/maphash"
	"os"
	"testing"
	"testing/synctest"
	"time"

	"github.com/fsnotify/fsnotify"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/load/engine"
	"github.com/grecs-go/grecs/internal/testing/testenv"
)

// withFunc holds a function, so no two loads of it are deeply equal.
type withFunc struct {
	N    int
	Old  int    `grecs:",deprecated"`
	Call func() `grecs:"-"`
}

// counts says how often Init, Loaded and Warn have been called.
type counts struct{ loads, loaded, warnings int }

// openCounting opens the file t with opts, and counts the callbacks in seen. Files take an hour to settle,
// so a real event never causes a load.
func openCounting(t *testing.T, seen *counts, opts Options[withFunc]) *Config[withFunc] {
	t.Helper()
	opts.Loader = &grecs.Loader{Warn: func(diag.Diagnostic) { seen.warnings++ }}
	opts.Init = func(c *withFunc) {
		c.Call = func() {}
		seen.loads++
	}
	opts.Loaded = func(*withFunc) { seen.loaded++ }
	opts.Settle = time.Hour

	c, err := Open(t.Context(), "t", opts)
	testenv.Check(t, err)
	t.Cleanup(c.Close)
	return c
}

func TestChangesSettleBeforeOneLoad(t *testing.T) {
	testenv.Enter(t, testenv.Files{"t": "n 1;"})
	synctest.Test(t, func(t *testing.T) {
		var seen counts
		c := openCounting(t, &seen, Options[withFunc]{})

		// loadsAfter makes changes too quickly for them to settle, and returns the number of reloads so far.
		loadsAfter := func(changes int) int {
			for range changes {
				c.notify(true)
				time.Sleep(time.Hour / 2)
			}
			synctest.Wait()
			c.loading.Lock()
			defer c.loading.Unlock()
			return seen.loads - 1
		}

		testenv.Equal(t, loadsAfter(10), 0, "during a burst")
		time.Sleep(time.Hour)
		testenv.Equal(t, loadsAfter(0), 1, "after the burst")
		testenv.Equal(t, loadsAfter(2*maxBurst+2), 2, "during an endless burst")
	})
}

func TestWatchIgnoresUnrelatedFiles(t *testing.T) {
	testenv.Enter(t, testenv.Files{"t": "old 1;\n#include d/*.conf\n", "d/a.conf": "n 1;"})
	var seen counts
	c := openCounting(t, &seen, Options[withFunc]{Watch: true})

	testenv.Write(t, testenv.Files{"d/a.conf.swp": ""})
	c.refresh(t.Context(), time.Time{})
	testenv.Equal(t, seen, counts{loads: 1, loaded: 0, warnings: 1}, "a file that the glob does not match")

	testenv.Write(t, testenv.Files{"d/b.conf": "n 2;"})
	c.refresh(t.Context(), time.Time{})
	testenv.Equal(t, seen, counts{loads: 2, loaded: 1, warnings: 2}, "a file that the glob matches")

	testenv.Check(t, os.Chmod("t", 0o600))
	c.stale.Store(true)
	c.refresh(t.Context(), time.Time{})
	testenv.Equal(t, seen, counts{loads: 3, loaded: 1, warnings: 2}, "a change that leaves the text as it was")
}

func TestAnUnchangedResultCallsNoCallback(t *testing.T) {
	type plain struct{ N int }
	testenv.Enter(t, testenv.Files{"t": "n 1;"})
	told := 0
	c, err := Open(t.Context(), "t", Options[plain]{Loaded: func(*plain) { told++ }, Failed: func(error) { told++ }})
	testenv.Check(t, err)
	defer c.Close()

	steps := []struct {
		name, text string
		wantTold   int
	}{
		{name: "an equal configuration", text: "n 1; # same", wantTold: 0},
		{name: "an error", text: "n x;", wantTold: 1},
		{name: "the same error", text: "n x;", wantTold: 1},
		{name: "the error is fixed", text: "n 1;", wantTold: 2},
	}
	for _, step := range steps {
		testenv.Write(t, testenv.Files{"t": step.text})
		c.stale.Store(true)
		c.refresh(t.Context(), time.Time{})
		testenv.Equal(t, told, step.wantTold, step.name)
	}
}

func TestLostEventsCountAsAChange(t *testing.T) {
	var told []bool
	w := watcher{changed: func(certain bool) { told = append(told, certain) }}
	failures := make(chan error, 1)
	failures <- fsnotify.ErrEventOverflow
	close(failures)
	w.relay(nil, failures)
	testenv.Equal(t, told, []bool{true})
}

func TestFilesThatChangeWhileTheyAreReadAreReadAgain(t *testing.T) {
	testenv.Enter(t, testenv.Files{"t": "n 1;"})
	c := &Config[withFunc]{input: engine.Input{Name: "t"}, changed: make(chan struct{}, 1)}
	c.seed = maphash.MakeSeed()
	c.opts.Loader = &grecs.Loader{Visit: func(string) { c.notify(true) }}
	c.stale.Store(true)

	// Before the deadline, the result is dropped.
	testenv.Equal(t, c.refresh(t.Context(), time.Now().Add(time.Hour)), false)
	testenv.Equal(t, c.Current(), nil)

	// After the deadline, it is used.
	testenv.Equal(t, c.refresh(t.Context(), time.Time{}), true)
	testenv.Equal(t, c.Current().N, 1)
}

func TestAnFSCannotBeWatched(t *testing.T) {
	_, err := Open(t.Context(), "t", Options[withFunc]{Watch: true, Loader: &grecs.Loader{FS: os.DirFS(".")}})
	testenv.Diagnostics(t, err, "cannot be watched")
}
