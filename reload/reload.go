// Package reload keeps a loaded configuration current.
//
// [Open] loads a file into a struct, and returns a [Config]. Any number of goroutines can call
// [Config.Current] for the last good configuration. Each reload fills a new struct, so a caller never
// sees one that is half read, and a bad file leaves the last good configuration in place.
//
// Three things cause a reload:
//
//   - a call of [Config.Reload];
//   - one of [Options].Signals, such as SIGHUP;
//   - with [Options].Watch, a change to anything that the last load depended on.
//
// Given the line
//
//	#include conf.d/*.conf
//
// watching covers the main file, each file that the pattern matches, and the directory conf.d, even if
// that does not exist yet. Files are often saved in several steps, so the reload waits until they have
// settled: until they have stayed unchanged for a short time.
package reload

import (
	"context"
	"errors"
	"hash/maphash"
	"os"
	"os/signal"
	"path/filepath"
	"sync"
	"sync/atomic"
	"time"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/internal/load/engine"
)

// defaultSettle is the default of Options.Settle.
const defaultSettle = 100 * time.Millisecond

// Options say how a [Config] loads, and what makes it load again. The callbacks are
// called one at a time, and must not call Reload or Close.
type Options[T any] struct {
	// Loader reads the files. Nil means the zero Loader.
	Loader *grecs.Loader

	// Init, if set, prepares each new struct before it is loaded. It can set defaults
	// that a struct tag cannot express.
	Init func(*T)

	// Signals each cause a reload. A daemon usually names syscall.SIGHUP.
	Signals []os.Signal

	// Watch causes a reload when the main file or any file that it includes changes, or when
	// a glob or the include path would find other files.
	Watch bool

	// Settle is how long the files must stay unchanged before Watch loads them.
	// The default is 100 ms.
	Settle time.Duration

	// Loaded, if set, receives each new configuration after the first. When Watch finds a
	// configuration equal to the current one, Loaded is not called, unless the reload before it
	// failed.
	Loaded func(*T)

	// Accept, if set, is asked about each configuration after the first, before it becomes current. It
	// can refuse next by returning an error, as for a change of port that needs a restart. That counts as
	// a failed reload.
	Accept func(old, next *T) error

	// Failed, if set, receives the error of each reload that fails.
	Failed func(error)
}

// A loadFunc is the function that a program passes to OpenFunc.
type loadFunc[T any] func(context.Context, *grecs.Loader, *T) error

// A Config holds the current configuration, a struct of type T. It is safe for concurrent use.
type Config[T any] struct {
	// These fields say what to load, and how.
	input    engine.Input
	custom   loadFunc[T] // if set, it loads in place of input
	opts     Options[T]
	seed     maphash.Seed // for sourceHash
	dirLimit int          // the most directories that one glob may list

	// These fields are the outcome so far, which Current and Err read without a lock.
	current atomic.Pointer[T]
	failure atomic.Pointer[error]

	// The watcher speaks to the goroutine of run through these fields.
	changed chan struct{} // something that the last load depended on may have changed
	stale   atomic.Bool   // something has certainly changed, so there is no need to ask the globs

	stop    context.CancelFunc // ends the goroutine of run
	stopped chan struct{}      // closed once that goroutine has ended

	// loading is held during each reload and its callbacks. It guards the fields below, and opts.Watch.
	loading    sync.Mutex
	watcher    *watcher            // nil when not watching
	globs      map[string][]string // the files that each glob of the last load matched
	sourceHash uint64              // the hash of what the last load read
}

// Open loads the file at path, and keeps the configuration current until ctx is done or Close is called.
// If that first load fails, Open returns its error.
//
// Relative file names are resolved against the current working directory, even if that changes later.
func Open[T any](ctx context.Context, path string, opts Options[T]) (*Config[T], error) {
	return open(ctx, engine.Input{Name: path}, nil, opts)
}

// OpenAll is like [Open], but reads several files, as [grecs.Loader.LoadAll] does. Creating
// or removing one of the files counts as a change.
func OpenAll[T any](ctx context.Context, opts Options[T], layers ...grecs.Layer) (*Config[T], error) {
	input := engine.Input{Layers: []engine.Layer{}}
	for _, layer := range layers {
		input.Layers = append(input.Layers,
			engine.Layer{Name: layer.Path, Optional: layer.Optional, Syntax: engine.Syntax(layer.Syntax)})
	}
	return open(ctx, input, nil, opts)
}

// OpenLayers is like [OpenAll] for optional files, of which at least one must exist.
//
// Deprecated: Use [OpenAll].
func OpenLayers[T any](ctx context.Context, paths []string, opts Options[T]) (*Config[T], error) {
	if len(paths) == 0 {
		return nil, errors.New("reload: OpenLayers needs at least one file")
	}
	return open(ctx, engine.OptionalLayers(paths), nil, opts)
}

// OpenFunc is like [Open], but calls load to fill each new struct. With [Options].Watch, the files that
// load reads through the loader that it is given are watched.
func OpenFunc[T any](
	ctx context.Context, load func(context.Context, *grecs.Loader, *T) error, opts Options[T],
) (*Config[T], error) {
	return open(ctx, engine.Input{}, load, opts)
}

// open does the first load, of input or by custom, and then starts the goroutine that reloads.
func open[T any](ctx context.Context, input engine.Input, custom loadFunc[T], opts Options[T]) (*Config[T], error) {
	opts.Loader = withAbsoluteDirs(opts.Loader)
	if opts.Watch && opts.Loader.FS != nil {
		return nil, errors.New("reload: an fs.FS cannot be watched; use Loader.Root for a directory")
	}
	if opts.Settle <= 0 {
		opts.Settle = defaultSettle
	}
	c := &Config[T]{
		input:    input,
		custom:   custom,
		opts:     opts,
		seed:     maphash.MakeSeed(),
		dirLimit: engine.Limits(opts.Loader.Limits).WithDefaults().Inclusions,
		changed:  make(chan struct{}, 1),
		stopped:  make(chan struct{}),
	}

	// Listen before loading, so that a signal during the first load is not lost. With no signals named,
	// Notify would relay them all.
	signals := make(chan os.Signal, 1)
	if len(opts.Signals) > 0 {
		signal.Notify(signals, opts.Signals...)
	}

	first := c.load(ctx)
	if err := first.failure(); err != nil {
		c.release(signals)
		return nil, err
	}
	c.acknowledge(first)
	c.current.Store(first.config)

	ctx, c.stop = context.WithCancel(ctx)
	go c.run(ctx, signals)
	return c, nil
}

// withAbsoluteDirs returns a copy of base, which may be nil, that does not depend on the working directory.
// A daemon often changes that directory after it has read its configuration.
func withAbsoluteDirs(base *grecs.Loader) *grecs.Loader {
	var loader grecs.Loader
	if base != nil {
		loader = *base
	}

	workingDir, _ := os.Getwd() // if there is none, relative names fail when they are used
	if loader.Root != "" {
		loader.Root = absolute(workingDir, loader.Root)
	}
	loader.Dir = absolute(workingDir, loader.Dir)
	return &loader
}

// absolute returns name as seen from dir. It does not clean the result, since ".." after a link does not
// cancel the link.
func absolute(dir, name string) string {
	if name == "" {
		return dir
	}
	if dir == "" || filepath.IsAbs(name) {
		return name
	}
	return dir + string(filepath.Separator) + name
}

// Current returns the last good configuration. It is shared with other callers, so do not change it.
func (c *Config[T]) Current() *T { return c.current.Load() }

// Err returns the error of the last reload, or nil if that succeeded.
func (c *Config[T]) Err() error {
	if failure := c.failure.Load(); failure != nil {
		return *failure
	}
	return nil
}

// Reload loads the files again at once, and calls Loaded or Failed. On an error the configuration stays
// as it was.
func (c *Config[T]) Reload(ctx context.Context) error {
	c.loading.Lock()
	defer c.loading.Unlock()

	next := c.load(ctx)
	c.publish(next)
	return next.err
}

// Close stops watching and listening for signals, and waits for a reload that is under way.
func (c *Config[T]) Close() {
	c.stop()
	<-c.stopped
}
