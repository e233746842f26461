//go:build unix

package reload_test

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"sync"
	"syscall"
	"testing"
	"testing/fstest"
	"time"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/internal/testing/testenv"
	"github.com/grecs-go/grecs/reload"
)

type numbers struct {
	N []int `grecs:",accumulate"`
}

// daemon is a Config, with what its callbacks were told.
type daemon struct {
	*reload.Config[numbers]
	t      *testing.T
	events chan string
}

// start opens path with opts. Each new configuration and each error becomes an event of the daemon.
func start(t *testing.T, path string, opts reload.Options[numbers]) *daemon {
	t.Helper()
	d := &daemon{t: t, events: make(chan string, 1000)}
	opts.Loaded = func(c *numbers) { d.events <- fmt.Sprint(c.N) }
	opts.Failed = func(err error) { d.events <- err.Error() }
	var err error
	d.Config, err = reload.Open(t.Context(), path, opts)
	testenv.Check(t, err)
	t.Cleanup(d.Close)
	return d
}

// watching returns options that watch the files, and wait only briefly for them to settle.
func watching() reload.Options[numbers] {
	return reload.Options[numbers]{Watch: true, Settle: 10 * time.Millisecond}
}

// await waits for an event, and returns how many came before it. The minute is only
// there to end a test that has failed.
func (d *daemon) await(want string) (skipped int) {
	d.t.Helper()
	timeout := time.After(time.Minute)
	for {
		select {
		case event := <-d.events:
			if event == want {
				return skipped
			}
			d.t.Log(event)
			skipped++
		case <-timeout:
			d.t.Fatalf("%s never came", want)
		}
	}
}

// saveByRename replaces the file name in one step, as many text editors do.
func saveByRename(t *testing.T, name, text string) {
	t.Helper()
	testenv.Write(t, testenv.Files{".new": text})
	testenv.Check(t, os.Rename(".new", name))
}

func TestWatchSeesEveryKindOfChange(t *testing.T) {
	testenv.Enter(t, testenv.Files{"t": "#include <a>\n#include d/**/*.conf\n", "second/a": "n 1;"})
	opts := watching()
	opts.Loader = &grecs.Loader{IncludeDirs: []string{"first", "second"}}
	d := start(t, "t", opts)

	testenv.Write(t, testenv.Files{"second/a": "n 2;"})
	d.await("[2]")
	for _, n := range []string{"3", "4"} {
		saveByRename(t, "second/a", "n "+n+";")
		d.await("[" + n + "]")
	}

	testenv.Write(t, testenv.Files{"d/x.conf": "n 5;"}) // a glob's directory appears
	d.await("[4 5]")
	testenv.Write(t, testenv.Files{"d/y/z.conf": "n 6;"})
	d.await("[4 5 6]")
	testenv.Check(t, os.Remove("d/x.conf"))
	d.await("[4 6]")

	testenv.Write(t, testenv.Files{"first/a": "n 7;"}) // the include path finds another file
	d.await("[7 6]")
	saveByRename(t, "t", "n 8;")
	d.await("[8]")
}

func TestALayerThatAppearsOrDisappearsIsAChange(t *testing.T) {
	testenv.Enter(t, testenv.Files{"low": "n 1;"})
	d := &daemon{t: t, events: make(chan string, 1000)}
	opts := watching()
	opts.Loaded = func(c *numbers) { d.events <- fmt.Sprint(c.N) }
	opts.Failed = func(err error) { d.events <- err.Error() }
	config, err := reload.OpenLayers(t.Context(), []string{"low", "later/high"}, opts)
	testenv.Check(t, err)
	defer config.Close()

	testenv.Write(t, testenv.Files{"later/high": "n 2;"})
	d.await("[1 2]")
	testenv.Check(t, os.Remove("low"))
	d.await("[2]")
	testenv.Check(t, os.RemoveAll("later"))
	d.await("low: cannot read low or later/high: file does not exist")
	testenv.Equal(t, config.Current().N, []int{2})
	saveByRename(t, "low", "n 3;")
	d.await("[3]")

	_, err = reload.OpenLayers(t.Context(), nil, opts)
	testenv.Diagnostics(t, err, "at least one file")
}

func TestWatchSeesAChangeThroughALink(t *testing.T) {
	testenv.Enter(t, testenv.Files{"elsewhere/original": "n 1;", "root/data/t": "n 2;", "here/.keep": ""})
	testenv.Check(t, errors.Join(os.Link("elsewhere/original", "here/t"), os.Symlink("/data/t", "root/t")))
	d := start(t, "here/t", watching())
	testenv.Write(t, testenv.Files{"elsewhere/original": "n 3;"})
	d.await("[3]")

	opts := watching()
	opts.Loader = &grecs.Loader{Root: "root"}
	d = start(t, "/t", opts)
	saveByRename(t, "root/data/t", "n 4;")
	d.await("[4]")
}

func TestWatchEndsAtALoopOfLinks(t *testing.T) {
	testenv.Enter(t, nil)
	testenv.Check(t, os.Symlink("t", "t"))
	_, err := reload.Open(t.Context(), "t", watching())
	testenv.Diagnostics(t, err, "too many levels")
}

func TestCallbacksAreOptional(t *testing.T) {
	files := fstest.MapFS{"t": {Data: []byte("n \"\\1\";")}}
	config, err := reload.Open(t.Context(), "t", reload.Options[struct{ N string }]{Loader: &grecs.Loader{FS: files}})
	testenv.Check(t, err)
	defer config.Close()
	files["t"].Data = []byte("n;")
	testenv.Diagnostics(t, config.Reload(t.Context()), "needs a value")
}

func TestAnAbsoluteRootIsUsedAsItIs(t *testing.T) {
	testenv.Enter(t, testenv.Files{"t": "n 1;"})
	root, err := os.Getwd()
	testenv.Check(t, err)
	testenv.Equal(t, start(t, "/t", reload.Options[numbers]{Loader: &grecs.Loader{Root: root}}).Current().N, []int{1})
}

func TestWatchSeesASwappedFolder(t *testing.T) {
	testenv.Enter(t, testenv.Files{"mount/..1/t": "n 1;"})
	testenv.Check(t, errors.Join(os.Symlink("..1", "mount/..data"), os.Symlink("..data/t", "mount/t")))
	opts := watching()
	opts.Loader = &grecs.Loader{Root: "mount"}
	d := start(t, "/t", opts)

	// Each version is a new directory, and one link is switched to it, as Kubernetes does for a ConfigMap.
	for n := 2; n < 5; n++ {
		dir := fmt.Sprint("..", n)
		testenv.Write(t, testenv.Files{"mount/" + dir + "/t": fmt.Sprintf("n %d;", n)})
		testenv.Check(t, errors.Join(os.Symlink(dir, "mount/..new"),
			os.Rename("mount/..new", "mount/..data"), os.RemoveAll(fmt.Sprint("mount/..", n-1))))
		d.await(fmt.Sprintf("[%d]", n))
	}
}

func TestABadFileKeepsTheLastGoodConfiguration(t *testing.T) {
	testenv.Enter(t, testenv.Files{"t": "n 1;"})
	d := start(t, "t", watching())
	saveByRename(t, "t", "n 2;\n#include later\n")
	d.await("t:2.1-14: cannot find 'later' in the working directory")
	testenv.Equal(t, d.Current().N, []int{1})
	testenv.Diagnostics(t, d.Err(), "cannot find")

	saveByRename(t, "later", "n 3;")
	d.await("[2 3]")
	testenv.Check(t, d.Err())
}

func TestABurstOfWritesCausesFewReloads(t *testing.T) {
	const writes = 200
	testenv.Enter(t, testenv.Files{"t": "n 0;"})
	d := start(t, "t", reload.Options[numbers]{Watch: true})
	for n := 1; n <= writes; n++ {
		saveByRename(t, "t", fmt.Sprintf("n %d;", n))
	}
	if reloads := d.await(fmt.Sprintf("[%d]", writes)); reloads > writes/2 {
		t.Errorf("%d writes caused %d reloads", writes, reloads)
	}
}

func TestASignalReloads(t *testing.T) {
	testenv.Enter(t, testenv.Files{"t": "n 1;"})
	d := start(t, "t", reload.Options[numbers]{Signals: []os.Signal{syscall.SIGHUP}})
	testenv.Write(t, testenv.Files{"t": "n 2;"})
	testenv.Check(t, syscall.Kill(os.Getpid(), syscall.SIGHUP))
	d.await("[2]")
}

func TestReadersSeeOnlyWholeConfigurations(t *testing.T) {
	testenv.Enter(t, testenv.Files{"t": "n 0; n 0;"})
	d := start(t, "t", watching())

	var readers sync.WaitGroup
	for range 4 {
		readers.Go(func() {
			for n := d.Current().N; n[0] < 20 && t.Context().Err() == nil; n = d.Current().N {
				if n[0] != n[1] {
					t.Errorf("a reader saw %v", n)
				}
			}
		})
	}

	for n := range 21 {
		saveByRename(t, "t", fmt.Sprintf("n %d; n %[1]d;", n))
		testenv.Check(t, d.Reload(t.Context()))
	}
	readers.Wait()
}

func TestOpenFailsOnABadFile(t *testing.T) {
	testenv.Enter(t, testenv.Files{"t": "n x;"})
	_, err := reload.Open(t.Context(), "t", watching())
	testenv.Diagnostics(t, err, "^t:1.3: ")
}

func TestWatchingOutlivesACanceledReload(t *testing.T) {
	testenv.Enter(t, testenv.Files{"t": "#include a\n#include d/*\n", "a": "n 1;"})
	d := start(t, "t", watching())
	canceled, cancel := context.WithCancel(t.Context())
	cancel()

	for _, step := range []struct{ file, want string }{{file: "a", want: "[2]"}, {file: "d/b", want: "[2 2]"}} {
		testenv.Equal(t, errors.Is(d.Reload(canceled), context.Canceled), true, step.file)
		testenv.Write(t, testenv.Files{step.file: "n 2;"})
		d.await(step.want)
	}
}

func TestWatchingSurvivesRemovalOfTheRoot(t *testing.T) {
	testenv.Enter(t, testenv.Files{"root/t": "n 1;"})
	opts := watching()
	opts.Loader = &grecs.Loader{Root: "root"}
	d := start(t, "t", opts)
	testenv.Check(t, os.RemoveAll("root"))
	testenv.Diagnostics(t, d.Reload(t.Context()), "root directory")
	testenv.Write(t, testenv.Files{"root/t": "n 2;"})
	d.await("[2]")
}

func TestWatchingOutlivesAFailureInM4(t *testing.T) {
	testenv.Need(t, "m4")
	testenv.Enter(t, testenv.Files{"t": "m4_include(`a')\n", "a": "n 1;\n", "b": "`"})
	opts := watching()
	opts.Loader = &grecs.Loader{M4: true}
	d := start(t, "t", opts)

	steps := []struct{ brokenText, fileToFix string }{
		{brokenText: "`", fileToFix: "a"},
		{brokenText: "m4_include(`b')", fileToFix: "b"},
		{brokenText: "m4_include(`c')", fileToFix: "c"},
	}
	for i, step := range steps {
		saveByRename(t, "a", step.brokenText)
		testenv.Equal(t, d.Reload(t.Context()) != nil, true, step.brokenText)
		saveByRename(t, step.fileToFix, fmt.Sprintf("n %d;\n", i+2))
		d.await(fmt.Sprintf("[%d]", i+2))
	}
}

func TestFilesThatOnlyM4ReadsAreWatched(t *testing.T) {
	testenv.Need(t, "m4")
	testenv.Enter(t, testenv.Files{
		"t":          "m4_include(`one/macros')m4_sinclude(`two/local')n N;\n",
		"one/macros": "m4_define(`N', 1)m4_dnl\n",
		"two/.keep":  "",
	})
	opts := watching()
	opts.Loader = &grecs.Loader{RestrictedM4: true}
	d := start(t, "t", opts)

	saveByRename(t, "one/macros", "m4_define(`N', 2)m4_dnl\n")
	d.await("[2]")
	saveByRename(t, "two/local", "m4_define(`N', 3)m4_dnl\n")
	d.await("[3]")
}

func TestAPipeIsNotReadAgain(t *testing.T) {
	r, w, err := os.Pipe()
	testenv.Check(t, err)
	defer r.Close()
	_, err = w.WriteString("n 1;")
	testenv.Check(t, errors.Join(err, w.Close()))
	d := start(t, fmt.Sprint("/dev/fd/", r.Fd()), reload.Options[numbers]{})
	testenv.Diagnostics(t, d.Reload(t.Context()), "it is a pipe")
	testenv.Equal(t, d.Current().N, []int{1})
}

func TestRelativeNamesSurviveChdir(t *testing.T) {
	testenv.Need(t, "m4")
	testenv.Enter(t, testenv.Files{"t": "#include <a>\n#include d/*\nm4_include(`m')", "inc/a": "n 1;", "m": "n 3;"})
	opts := watching()
	opts.Loader = &grecs.Loader{IncludeDirs: []string{"inc"}, M4: true}
	d := start(t, "t", opts)
	dir, err := os.Getwd()
	testenv.Check(t, err)
	t.Chdir("/")
	testenv.Write(t, testenv.Files{dir + "/d/b": "n 2;"})
	d.await("[1 2 3]")
}

func TestAnUnwatchableFolderIsAnError(t *testing.T) {
	testenv.Enter(t, testenv.Files{"closed/t": "n 1;"})
	dir, err := os.Getwd()
	testenv.Check(t, errors.Join(err, os.Chmod(filepath.Dir(dir), 0o755), os.Chmod("closed", 0o311)))
	defer func() { testenv.Check(t, os.Chmod("closed", 0o755)) }()
	if os.Getuid() == 0 { // root can watch any directory
		testenv.Check(t, syscall.Seteuid(65534))
		defer func() { testenv.Check(t, syscall.Seteuid(0)) }()
	}

	_, err = reload.Open(t.Context(), "closed/t", watching())
	testenv.Diagnostics(t, err, "cannot watch .*closed")
}

func TestOpenFuncDoesNotReadAPipeAgain(t *testing.T) {
	r, w, err := os.Pipe()
	testenv.Check(t, err)
	defer r.Close()
	_, err = w.WriteString("n 1;")
	testenv.Check(t, errors.Join(err, w.Close()))
	config, err := reload.OpenFunc(t.Context(), func(ctx context.Context, loader *grecs.Loader, c *map[string]any) error {
		return loader.LoadAll(ctx, c, grecs.Layer{Path: fmt.Sprint("/dev/fd/", r.Fd())})
	}, reload.Options[map[string]any]{})
	testenv.Check(t, err)
	defer config.Close()
	testenv.Diagnostics(t, config.Reload(t.Context()), "it is a pipe")
	testenv.Equal(t, *config.Current(), map[string]any{"n": "1"})
}

func TestOpenAllHasRequiredLayersAndTheirSyntaxes(t *testing.T) {
	testenv.Enter(t, testenv.Files{"base": "a 1; b 1;"})
	type config struct{ A, B int }
	layers := []grecs.Layer{{Path: "base"}, {Path: "local", Optional: true, Syntax: grecs.PathSyntax()}}
	c, err := reload.OpenAll(t.Context(), reload.Options[config]{}, layers...)
	testenv.Check(t, err)
	defer c.Close()

	testenv.Write(t, testenv.Files{"local": ".b: 2\n"})
	testenv.Check(t, errors.Join(c.Reload(t.Context()), os.Remove("base")))
	testenv.Diagnostics(t, c.Reload(t.Context()), "^base: cannot read")
	testenv.Equal(t, *c.Current(), config{A: 1, B: 2})
}
