package reload

import (
	"context"
	"os"
	"os/signal"
	"reflect"
	"time"

	"github.com/grecs-go/grecs/keywords"
)

// This file has the goroutine that reloads on a signal or on a change. A change goes through four steps,
// each of which may drop it:
//
//  1. The watcher calls notify if an event concerns a path that the last load depended on.
//  2. run waits until the events have stopped.
//  3. refresh loads again, unless the only change is a new or removed file that no glob matches.
//  4. The result is published if it differs from the previous result.

// maxBurst bounds the wait for files that never stop changing, as a multiple of Options.Settle.
const maxBurst = 20

// notify is the watcher's callback, and never blocks. A change is not certain if it is only to the entries
// of a directory, since no glob may match the entry.
func (c *Config[T]) notify(certain bool) {
	if certain {
		c.stale.Store(true)
	}
	select {
	case c.changed <- struct{}{}:
	default: // run has yet to see an earlier change
	}
}

// run reloads on each signal and after each burst of changes, until ctx is done.
func (c *Config[T]) run(ctx context.Context, signals chan os.Signal) {
	defer close(c.stopped)
	defer c.release(signals)

	var settled <-chan time.Time // nil between bursts
	var deadline time.Time       // when to stop waiting for the current burst to end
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
			// If the change is not handled, another is waiting, which goes on with the same burst.
			if handled := c.refresh(ctx, deadline); handled {
				settled = nil
			}
		}
	}
}

// reloadOnSignal is like Reload, but says nothing of a load that Close has interrupted.
func (c *Config[T]) reloadOnSignal(ctx context.Context) {
	c.loading.Lock()
	defer c.loading.Unlock()

	next := c.load(ctx)
	if ctx.Err() == nil {
		c.publish(next)
	}
}

// refresh reloads for a change on disk, and reports whether the change is handled. Until
// the deadline, it drops a result whose files changed while they were being read.
func (c *Config[T]) refresh(ctx context.Context, deadline time.Time) bool {
	c.loading.Lock()
	defer c.loading.Unlock()

	// A new file such as conf.d/a.conf.swp needs no load. But the globs of a custom load are not known.
	certain := c.stale.Swap(false)
	if !certain && c.custom == nil {
		needsLoad := c.recheckGlobs(ctx)
		if !needsLoad {
			return true
		}
	}

	next := c.load(ctx)
	changedMeanwhile := len(c.changed) > 0
	if ctx.Err() != nil || (changedMeanwhile && time.Now().Before(deadline)) {
		c.stale.Store(true)
		return false
	}

	if c.differsFromLast(next) {
		c.publish(next)
	} else if next.sourceHash != c.sourceHash {
		// The same result has come from another text, which has its own warnings and positions.
		if next.err == nil && !reflect.DeepEqual(next.config, c.Current()) {
			c.current.Store(next.config)
		}
		c.acknowledge(next)
	}
	return true
}

// differsFromLast reports whether the program should be told of next, because it has another
// configuration or another error than the load before it.
func (c *Config[T]) differsFromLast(next result[T]) bool {
	if next.watchErr != nil {
		return true
	}

	lastErr := c.Err()
	if next.err != nil {
		return lastErr == nil || next.err.Error() != lastErr.Error()
	}
	if lastErr != nil {
		return true
	}

	// Equal finds no two functions equal, so for a struct that may hold one, the text decides.
	sameText := next.sourceHash == c.sourceHash
	if sameText && holdsFunc(reflect.TypeFor[T](), map[reflect.Type]bool{}) {
		return false
	}
	return !keywords.Equal(next.config, c.Current())
}

// acknowledge records what the load next has read, and passes on its warnings.
func (c *Config[T]) acknowledge(next result[T]) {
	c.sourceHash = next.sourceHash
	for _, warning := range next.warnings {
		c.opts.Loader.Warn(warning)
	}
}

// publish makes next the outcome of the last reload, and tells the program. A good configuration that
// cannot be watched calls both Loaded and Failed.
func (c *Config[T]) publish(next result[T]) {
	c.acknowledge(next)
	if next.err == nil {
		c.current.Store(next.config)
	}
	c.failure.Store(&next.err)

	if next.err == nil && c.opts.Loaded != nil {
		c.opts.Loaded(next.config)
	}
	if err := next.failure(); err != nil && c.opts.Failed != nil {
		c.opts.Failed(err)
	}
}

// release stops listening for signals and watching files.
func (c *Config[T]) release(signals chan os.Signal) {
	signal.Stop(signals)

	c.loading.Lock()
	defer c.loading.Unlock()
	c.watcher.close()
	c.watcher = nil
	c.opts.Watch = false // a Reload after Close must not start another watcher
}
