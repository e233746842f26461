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

type withFunc struct {
	N    int
	Old  int    `grecs:",deprecated"`
	Call func() `grecs:"-"`
}

type counts struct{ loads, loaded, warnings int }

func counting(t *testing.T, seen *counts, watch bool) *Config[withFunc] {
	t.Helper()
	c, err := Open(t.Context(), "t", Options[withFunc]{
		Loader: &grecs.Loader{Warn: func(diag.Diagnostic) { seen.warnings++ }},
		Init:   func(c *withFunc) { c.Call = func() {}; seen.loads++ },
		Loaded: func(*withFunc) { seen.loaded++ },
		Watch:  watch, Settle: time.Hour,
	})
	testenv.Check(t, err)
	t.Cleanup(c.Close)
	return c
}

func TestChangesSettleBeforeOneLoad(t *testing.T) {
	testenv.Enter(t, testenv.Files{"t": "n 1;"})
	synctest.Test(t, func(t *testing.T) {
		var seen counts
		c := counting(t, &seen, false)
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
		testenv.Equal(t, loadsAfter(10), 0)
		time.Sleep(time.Hour)
		testenv.Equal(t, loadsAfter(0), 1)
		testenv.Equal(t, loadsAfter(2*maxBurst+2), 2)
	})
}

func TestOnlyWhatMattersIsLoadedAndOnlyNewsIsTold(t *testing.T) {
	testenv.Enter(t, testenv.Files{"t": "old 1;\n#include d/*.conf\n", "d/a.conf": "n 1;"})
	var seen counts
	c := counting(t, &seen, true)
	change := func(files testenv.Files, certain bool, want counts) {
		t.Helper()
		testenv.Write(t, files)
		if certain {
			c.stale.Store(true)
		}
		c.refresh(t.Context(), time.Time{})
		testenv.Equal(t, seen, want)
	}
	change(testenv.Files{"d/a.conf.swp": ""}, false, counts{1, 0, 1})
	change(testenv.Files{"d/b.conf": "n 2;"}, false, counts{2, 1, 2})
	testenv.Check(t, os.Chmod("t", 0o600))
	change(nil, true, counts{3, 1, 2})
}

func TestAnEqualConfigurationIsNoNews(t *testing.T) {
	type plain struct{ N int }
	testenv.Enter(t, testenv.Files{"t": "n 1;"})
	told := 0
	c, err := Open(t.Context(), "t", Options[plain]{Loaded: func(*plain) { told++ }, Failed: func(error) { told++ }})
	testenv.Check(t, err)
	defer c.Close()
	for i, text := range []string{"n 1; # same", "n x;", "n x;", "n 1;"} {
		testenv.Write(t, testenv.Files{"t": text})
		c.stale.Store(true)
		c.refresh(t.Context(), time.Time{})
		testenv.Equal(t, told, []int{0, 1, 1, 2}[i])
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
	c.seed, c.opts.Loader = maphash.MakeSeed(), &grecs.Loader{Visit: func(string) { c.notify(true) }}
	c.stale.Store(true)
	testenv.Equal(t, c.refresh(t.Context(), time.Now().Add(time.Hour)), false)
	testenv.Equal(t, c.Current(), nil)
	testenv.Equal(t, c.refresh(t.Context(), time.Time{}), true)
	testenv.Equal(t, c.Current().N, 1)
}

func TestAnFSCannotBeWatched(t *testing.T) {
	_, err := Open(t.Context(), "t", Options[withFunc]{Watch: true, Loader: &grecs.Loader{FS: os.DirFS(".")}})
	testenv.Diagnostics(t, err, "cannot be watched")
}
