//go:build linux

package main

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/grecs-go/grecs/daemon/direvent"
)

// A daemon has two halves. The watcher turns the kernel's events into paths, and
// never waits. The commands that those call for are queued, and run in order. So a
// slow command delays the later ones, but no event is lost meanwhile.
//
// One goroutine uses both halves, in run.
type daemon struct {
	release  direvent.Release
	startDir string // relative names start here, even after the daemon has detached

	config   *config
	watchers map[site][]*direvent.Watcher // the configuration's watchers of each site

	watcher  *treeWatcher
	commands *commandQueue
}

// newDaemon starts to watch what a configuration names.
func newDaemon(first *config) (d *daemon, err error) {
	d = new(daemon)
	if d.release, err = direvent.FindRelease(version); err != nil {
		return nil, err
	}
	if d.startDir, err = os.Getwd(); err != nil {
		return nil, err
	}
	if d.watcher, err = newTreeWatcher(d.fire); err != nil {
		return nil, err
	}
	d.commands = newCommandQueue(d.release)
	d.use(first)
	return d, nil
}

func (d *daemon) absolute(name string) string {
	if filepath.IsAbs(name) {
		return filepath.Clean(name)
	}
	return filepath.Join(d.startDir, name)
}

// use makes a configuration the current one. Commands that are queued already
// still run as the configuration of their time said.
func (d *daemon) use(c *config) {
	d.config = c
	d.watchers = map[site][]*direvent.Watcher{}

	masks := map[site]uint32{}
	for i := range c.Watchers {
		w := &c.Watchers[i]
		for _, path := range w.Paths {
			s := site{path: d.absolute(path.Value.Name), levels: path.Value.Levels()}
			masks[s] |= d.release.Mask(w)
			if !slices.Contains(d.watchers[s], w) { // it may name the path twice
				d.watchers[s] = append(d.watchers[s], w)
			}
		}
	}
	d.watcher.watch(masks)
}

// fire queues the command of each watcher of a site that wants an event and a file.
func (d *daemon) fire(s site, event uint32, path string) {
	for _, w := range d.watchers[s] {
		macros, reacts := d.release.Macros(w, event, filepath.Base(path))
		if !reacts {
			continue
		}
		matches, err := w.Matches(filepath.Base(path))
		if err != nil {
			logf(failure, "no command runs for %q: %v", path, err)
		} else if matches {
			d.commands.add(job{config: d.config, watcher: w, macros: macros, path: path})
		}
	}
}

// run handles events until ctx is done, or the self-test ends.
func (d *daemon) run(ctx context.Context, reloaded <-chan *config) error {
	defer d.commands.finish()
	for {
		select {
		case <-d.watcher.kernel.readable:
			if err := d.watcher.handleEvents(); err != nil {
				return fmt.Errorf("cannot read events: %w", err)
			}
		case <-d.commands.ready():
			d.commands.startNext()
		case cmd := <-d.commands.ended:
			d.commands.forget(cmd)
		case next := <-reloaded:
			logs.applyConfig(next)
			d.use(next)
			logf(info, "the configuration is reloaded")
		case status := <-d.commands.selfTestEnded:
			return status
		case <-ctx.Done():
			return nil
		}
	}
}
