// Package reload keeps a loaded configuration current.
//
// A [Config] holds the latest good configuration for any number of readers. It
// loads again on request, on a signal, or when a file that the load depended on
// changes. A bad file leaves the last good configuration in place.
package reload

import (
	"cmp"
	"context"
	"errors"
	"os"
	"os/signal"
	"reflect"
	"sync"
	"sync/atomic"
	"time"

	"github.com/grecs-go/grecs"
)

const (
	defaultSettle = 100 * time.Millisecond
	// Files that never stop changing are loaded after this many settling times.
	longestBurst = 20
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

	// Loaded, if set, is told each new configuration after the first. Watch does
	// not tell of one that equals the current one, unless a failure came between.
	Loaded func(*T)

	// Failed, if set, is told why a reload failed.
	Failed func(error)
}

// A Config holds the current configuration, a struct of type T.
type Config[T any] struct {
	path    string
	opts    Options[T]
	current atomic.Pointer[T]
	failure atomic.Pointer[error]

	changed chan struct{} // something that the latest load depended on has changed
	stop    context.CancelFunc
	stopped chan struct{}

	loading sync.Mutex
	watcher *watcher // nil when not watching
}

// Open loads a configuration, and keeps it current until ctx is done or Close is called.
func Open[T any](ctx context.Context, path string, opts Options[T]) (*Config[T], error) {
	var loader grecs.Loader
	if opts.Loader != nil {
		loader = *opts.Loader
	}
	if opts.Watch && loader.FS != nil {
		return nil, errors.New("reload: an fs.FS cannot be watched; use Loader.Root for a folder")
	}
	opts.Loader, opts.Settle = &loader, cmp.Or(max(opts.Settle, 0), defaultSettle)
	c := &Config[T]{path: path, opts: opts, changed: make(chan struct{}, 1), stopped: make(chan struct{})}
	signals := make(chan os.Signal, 1)
	if len(opts.Signals) > 0 {
		signal.Notify(signals, opts.Signals...)
	}
	first, err, watchErr := c.load(ctx)
	if err = cmp.Or(err, watchErr); err != nil {
		c.release(signals)
		return nil, err
	}
	c.current.Store(first)
	ctx, c.stop = context.WithCancel(ctx)
	go c.run(ctx, signals)
	return c, nil
}

// Current returns the latest good configuration. Others share it: do not change it.
func (c *Config[T]) Current() *T { return c.current.Load() }

// Err returns why the latest reload failed, or nil if it did not.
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
	next, err, watchErr := c.load(ctx)
	c.publish(next, err, watchErr)
	return err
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
			c.refresh(ctx, false, false)
		case <-c.changed:
			if settled == nil {
				deadline = time.Now().Add(longestBurst * c.opts.Settle)
			}
			settled = time.After(min(c.opts.Settle, time.Until(deadline)))
		case <-settled:
			if c.refresh(ctx, true, time.Now().Before(deadline)) {
				settled = nil
			}
		}
	}
}

// refresh reloads in the background, and reports whether the result counted. If
// patient, it drops a result whose files changed while they were being read.
func (c *Config[T]) refresh(ctx context.Context, quiet, patient bool) bool {
	c.loading.Lock()
	defer c.loading.Unlock()
	next, err, watchErr := c.load(ctx)
	last := c.Err()
	switch {
	case ctx.Err() != nil, patient && len(c.changed) > 0:
		return false
	case quiet && watchErr == nil && err == nil && last == nil && reflect.DeepEqual(next, c.Current()):
	case quiet && watchErr == nil && err != nil && last != nil && err.Error() == last.Error():
	default:
		c.publish(next, err, watchErr)
	}
	return true
}

func (c *Config[T]) publish(next *T, err, watchErr error) {
	if err == nil {
		c.current.Store(next)
	}
	c.failure.Store(&err)
	if err == nil && c.opts.Loaded != nil {
		c.opts.Loaded(next)
	}
	if failure := cmp.Or(err, watchErr); failure != nil && c.opts.Failed != nil {
		c.opts.Failed(failure)
	}
}

// load reads the files. Each is watched before it is read, so no change is missed.
func (c *Config[T]) load(ctx context.Context) (next *T, err, watchErr error) {
	loader := *c.opts.Loader
	var fresh *watcher
	if c.opts.Watch {
		fresh, watchErr = newWatcher(loader.Root, c.changed)
	}
	if fresh != nil {
		c.watcher.close()
		c.watcher = fresh
		loader.Visit = func(name string) {
			if fresh.follow(name); c.opts.Loader.Visit != nil {
				c.opts.Loader.Visit(name)
			}
		}
	}
	next = new(T)
	if c.opts.Init != nil {
		c.opts.Init(next)
	}
	if err = loader.Load(ctx, c.path, next); fresh != nil {
		watchErr = fresh.err
	}
	return next, err, watchErr
}

func (c *Config[T]) release(signals chan os.Signal) {
	signal.Stop(signals)
	c.loading.Lock()
	defer c.loading.Unlock()
	c.watcher.close()
	c.watcher, c.opts.Watch = nil, false
}
