// Package reload keeps a loaded configuration current.
//
// A [Config] holds the last good configuration for any number of readers. It
// loads again on request, on a signal, or when a file that the load depended on
// changes. A bad file leaves the last good configuration in place.
package reload

import (
	"cmp"
	"context"
	"errors"
	"hash/maphash"
	"maps"
	"os"
	"os/signal"
	"path/filepath"
	"reflect"
	"sync"
	"sync/atomic"
	"time"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/load/engine"
	"github.com/grecs-go/grecs/internal/load/pipeline"
)

const (
	defaultSettle = 100 * time.Millisecond
	// Files that never stop changing are loaded after this many settling times.
	maxBurst = 20
)

// Options say how a Config loads, and what makes it load again. The callbacks are
// called one at a time, and must not call Reload or Close.
type Options[T any] struct {
	// Loader reads the files. Nil means the zero Loader.
	Loader *grecs.Loader

	// Init, if set, prepares each new struct before it is loaded, as with defaults
	// that a struct tag cannot express.
	Init func(*T)

	// Signals each cause a reload. A daemon usually names syscall.SIGHUP.
	Signals []os.Signal

	// Watch causes a reload when the file or any that it includes changes, or when
	// a glob or the include path would find something else.
	Watch bool

	// Settle is how long the files must stay unchanged before Watch loads them.
	// The default is 100 ms.
	Settle time.Duration

	// Loaded, if set, receives each new configuration after the first. When Watch finds a
	// configuration equal to the current one, Loaded is not called, unless the reload before it
	// failed.
	Loaded func(*T)

	// Accept, if set, is asked about each configuration after the first, before it becomes current. An
	// error refuses it, as for a change of port that needs a restart, and counts as a failed reload.
	Accept func(old, next *T) error
	// Failed, if set, receives the error of each reload that fails.
	Failed func(error)
}

// A Config holds the current configuration, a struct of type T.
type Config[T any] struct {
	input   engine.Input
	custom  func(context.Context, *grecs.Loader, *T) error // if set, in place of input
	opts    Options[T]
	current atomic.Pointer[T]
	failure atomic.Pointer[error]

	changed chan struct{} // something that the last load depended on may have changed
	stale   atomic.Bool   // and certainly has
	stop    context.CancelFunc
	stopped chan struct{}

	loading  sync.Mutex
	watcher  *watcher            // nil when not watching
	globs    map[string][]string // what each glob of the last load matched
	seed     maphash.Seed
	text     uint64 // the hash of what the last load read
	dirLimit int
}

// Open loads a configuration, and keeps it current until ctx is done or Close is called.
// Relative file names are resolved against the current working directory, even if that changes later.
func Open[T any](ctx context.Context, path string, opts Options[T]) (*Config[T], error) {
	return open(ctx, engine.Input{Name: path}, nil, opts)
}

// OpenAll is like [Open], but reads several files, as [grecs.Loader.LoadAll] does. Creating
// or removing one of them counts as a change.
func OpenAll[T any](ctx context.Context, opts Options[T], layers ...grecs.Layer) (*Config[T], error) {
	input := engine.Input{Layers: []engine.Layer{}}
	for _, layer := range layers {
		input.Layers = append(input.Layers,
			engine.Layer{Name: layer.Path, Optional: layer.Optional, Syntax: engine.Syntax(layer.Syntax)})
	}
	return open(ctx, input, nil, opts)
}

// OpenLayers is like [OpenAll] for optional files, of which one must exist.
//
// Deprecated: Use [OpenAll].
func OpenLayers[T any](ctx context.Context, paths []string, opts Options[T]) (*Config[T], error) {
	if len(paths) == 0 {
		return nil, errors.New("reload: OpenLayers needs at least one file")
	}
	return open(ctx, engine.OptionalLayers(paths), nil, opts)
}

// OpenFunc is like [Open], for any other way of loading. What load reads
// through the loader that it is given is watched.
func OpenFunc[T any](
	ctx context.Context, load func(context.Context, *grecs.Loader, *T) error, opts Options[T],
) (*Config[T], error) {
	return open(ctx, engine.Input{}, load, opts)
}

func open[T any](
	ctx context.Context, input engine.Input, custom func(context.Context, *grecs.Loader, *T) error, opts Options[T],
) (*Config[T], error) {
	var loader grecs.Loader
	if opts.Loader != nil {
		loader = *opts.Loader
	}
	if opts.Watch && loader.FS != nil {
		return nil, errors.New("reload: an fs.FS cannot be watched; use Loader.Root for a directory")
	}
	dir, _ := os.Getwd() // if there is none, relative names fail when they are used
	if loader.Root != "" {
		loader.Root = absolute(dir, loader.Root)
	}
	loader.Dir = absolute(dir, loader.Dir)
	opts.Loader, opts.Settle = &loader, cmp.Or(max(opts.Settle, 0), defaultSettle)
	c := &Config[T]{
		input: input, custom: custom, opts: opts, changed: make(chan struct{}, 1), stopped: make(chan struct{}),
		seed: maphash.MakeSeed(), dirLimit: engine.Limits(loader.Limits).WithDefaults().Inclusions,
	}
	signals := make(chan os.Signal, 1)
	if len(opts.Signals) > 0 {
		signal.Notify(signals, opts.Signals...)
	}
	first := c.load(ctx)
	if err := cmp.Or(first.err, first.watchErr); err != nil {
		c.release(signals)
		return nil, err
	}
	c.note(first)
	c.current.Store(first.config)
	ctx, c.stop = context.WithCancel(ctx)
	go c.run(ctx, signals)
	return c, nil
}

func absolute(dir, name string) string {
	if dir == "" || name == "" || filepath.IsAbs(name) {
		return cmp.Or(name, dir)
	}
	return dir + string(filepath.Separator) + name
}

// Current returns the last good configuration. It is shared with other callers, so do not change it.
func (c *Config[T]) Current() *T { return c.current.Load() }

// Err returns why the last reload failed, or nil if it did not.
func (c *Config[T]) Err() error {
	if failure := c.failure.Load(); failure != nil {
		return *failure
	}
	return nil
}

// Reload loads the files again now. On an error the configuration stays as it was.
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

func (c *Config[T]) run(ctx context.Context, signals chan os.Signal) {
	defer close(c.stopped)
	defer c.release(signals)
	var settled <-chan time.Time
	var deadline time.Time
	for {
		select {
		case <-ctx.Done():
			return
		case <-signals:
			c.reloadOnSignal(ctx)
		case <-c.changed:
			if settled == nil {
				deadline = time.Now().Add(maxBurst * c.opts.Settle)
			}
			settled = time.After(min(c.opts.Settle, time.Until(deadline)))
		case <-settled:
			if c.refresh(ctx, deadline) {
				settled = nil
			}
		}
	}
}

func (c *Config[T]) reloadOnSignal(ctx context.Context) {
	c.loading.Lock()
	defer c.loading.Unlock()
	if next := c.load(ctx); ctx.Err() == nil {
		c.publish(next)
	}
}

// refresh reloads for a change on disk, and reports whether that is handled. Until
// the deadline, it drops a result whose files changed while they were being read.
func (c *Config[T]) refresh(ctx context.Context, deadline time.Time) bool {
	c.loading.Lock()
	defer c.loading.Unlock()
	if !c.stale.Swap(false) && c.custom == nil && !c.globsChanged(ctx) {
		return true
	}
	next := c.load(ctx)
	switch {
	case ctx.Err() != nil, len(c.changed) > 0 && time.Now().Before(deadline):
		c.stale.Store(true)
		return false
	case c.differsFromLast(next):
		c.publish(next)
	case next.text != c.text:
		c.note(next)
	}
	return true
}

// differsFromLast reports whether the result of a load differs from that of the one before.
func (c *Config[T]) differsFromLast(next result[T]) bool {
	switch last := c.Err(); {
	case next.watchErr != nil, (next.err == nil) != (last == nil):
		return true
	case next.err != nil:
		return next.err.Error() != last.Error()
	case holdsFunc(reflect.TypeFor[T](), map[reflect.Type]bool{}) && next.text == c.text:
		return false
	}
	return !reflect.DeepEqual(next.config, c.Current())
}

// note records what a load has read, and passes on its warnings.
func (c *Config[T]) note(next result[T]) {
	c.text = next.text
	for _, d := range next.warnings {
		c.opts.Loader.Warn(d)
	}
}

func (c *Config[T]) publish(next result[T]) {
	c.note(next)
	if next.err == nil {
		c.current.Store(next.config)
	}
	c.failure.Store(&next.err)
	if next.err == nil && c.opts.Loaded != nil {
		c.opts.Loaded(next.config)
	}
	if failure := cmp.Or(next.err, next.watchErr); failure != nil && c.opts.Failed != nil {
		c.opts.Failed(failure)
	}
}

// load reads the files. Each is watched before it is read, so no change is missed.
func (c *Config[T]) load(ctx context.Context) (next result[T]) {
	loader := *c.opts.Loader
	loader.RegularOnly = loader.RegularOnly || c.Current() != nil
	var fresh *watcher
	if c.opts.Watch {
		fresh, next.watchErr = newWatcher(loader.Root, loader.Dir, c.notify)
	}
	if fresh != nil {
		loader.Visit = func(name string) {
			fresh.follow(name)
			if c.opts.Loader.Visit != nil {
				c.opts.Loader.Visit(name)
			}
		}
	}
	if loader.Warn != nil {
		loader.Warn = func(d diag.Diagnostic) { next.warnings = append(next.warnings, d) }
	}
	next.config = new(T)
	if c.opts.Init != nil {
		c.opts.Init(next.config)
	}
	globs := map[string][]string{}
	if c.custom != nil {
		next.err = c.custom(ctx, &loader, next.config)
		next.text = fresh.hashFiles(c.seed)
	} else {
		request := loader.Request()
		request.Input = c.input
		request.Goal, request.Into, request.KeepSources = engine.Decode, next.config, true
		result := pipeline.Run(ctx, request)
		next.err, next.text, globs = result.Err(loader.Warn), hashSources(c.seed, result), result.Globs
	}
	if old := c.Current(); old != nil && next.err == nil && c.opts.Accept != nil {
		next.err = c.opts.Accept(old, next.config)
	}
	if fresh != nil {
		c.adopt(fresh, globs, next.err)
		next.watchErr = fresh.err
	}
	return next
}

// adopt replaces the watcher. A load that failed may not have got to the file whose
// change would fix it, so then the earlier names stay watched too.
func (c *Config[T]) adopt(fresh *watcher, globs map[string][]string, failure error) {
	if failure != nil && c.watcher != nil {
		for name := range c.watcher.seen {
			fresh.follow(name)
		}
		maps.Copy(c.globs, globs)
		globs = c.globs
	}
	c.watcher.close()
	c.watcher, c.globs = fresh, globs
}

// notify is the watcher's callback. A change is not certain if it is only to the entries of a directory,
// since no glob may match the entry.
func (c *Config[T]) notify(certain bool) {
	if certain {
		c.stale.Store(true)
	}
	select {
	case c.changed <- struct{}{}:
	default:
	}
}

func (c *Config[T]) release(signals chan os.Signal) {
	signal.Stop(signals)
	c.loading.Lock()
	defer c.loading.Unlock()
	c.watcher.close()
	c.watcher, c.opts.Watch = nil, false
}
