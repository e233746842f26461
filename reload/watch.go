package reload

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"sync"

	"github.com/fsnotify/fsnotify"
)

const maxLinks = 40

// watcher watches every path that affected the result of one load, including each directory and link on
// the way to a file. That detects a file saved by rename, a replaced link and a new directory in the same
// way.
type watcher struct {
	notify  *fsnotify.Watcher
	root    string
	working string
	changed func(certain bool)
	seen    map[string]bool // names already followed
	added   map[string]error
	err     error // the first reason that a change might be missed

	mu     sync.Mutex
	names  map[string]bool // paths whose every change matters
	listed map[string]bool // directories in which any file that comes or goes matters
}

func newWatcher(root, working string, changed func(certain bool)) (*watcher, error) {
	notify, err := fsnotify.NewWatcher()
	if err != nil {
		return nil, fmt.Errorf("reload: cannot watch files: %w", err)
	}
	w := &watcher{
		notify: notify, root: root, working: working, changed: changed,
		seen: map[string]bool{}, added: map[string]error{}, names: map[string]bool{}, listed: map[string]bool{},
	}
	go w.relay(notify.Events, notify.Errors)
	return w, nil
}

func (w *watcher) close() {
	if w != nil {
		_ = w.notify.Close() // nothing more is wanted from it
	}
}

func (w *watcher) relay(events <-chan fsnotify.Event, failures <-chan error) {
	for {
		select {
		case event, open := <-events:
			if !open {
				return
			}
			if named, listed := w.matters(event); named || listed {
				w.changed(named)
			}
		case _, open := <-failures:
			if !open {
				return
			}
			const certain = true // events were lost, so anything may have changed
			w.changed(certain)
		}
	}
}

func (w *watcher) matters(event fsnotify.Event) (named, listed bool) {
	w.mu.Lock()
	defer w.mu.Unlock()
	name := filepath.Clean(event.Name)
	return w.names[name], w.listed[filepath.Dir(name)] && event.Has(fsnotify.Create|fsnotify.Remove|fsnotify.Rename)
}

// follow watches a name that the loader is about to use.
func (w *watcher) follow(name string) {
	if w.seen[name] {
		return
	}
	w.seen[name] = true
	path := filepath.FromSlash(name)
	if w.root != "" {
		path = w.root + string(filepath.Separator) + path
	}
	if !filepath.IsAbs(path) {
		path = w.working + string(filepath.Separator) + path // not Join: ".." must come after links
	}
	target, found := w.resolve(path)
	if found && strings.HasSuffix(name, "/") {
		w.note(w.listed, target)
		w.fail(target, w.add(target))
	} else if info, err := os.Stat(target); found && err == nil && info.Mode().IsRegular() {
		_ = w.add(target) // only for a change made through a hard link or a bind mount
	}
}

// resolve walks an absolute path as the system does, watching each step.
func (w *watcher) resolve(path string) (target string, found bool) {
	var dir string
	var steps []string
	restart := func(path string) {
		if filepath.IsAbs(path) {
			dir = filepath.VolumeName(path) + string(filepath.Separator)
			path = path[len(dir):]
		}
		steps = append(strings.Split(path, string(filepath.Separator)), steps...)
	}
	restart(path)
	for links := 0; len(steps) > 0 && links < maxLinks; {
		step := steps[0]
		steps = steps[1:]
		next := filepath.Join(dir, step)
		if step == "" || step == "." || step == ".." {
			dir = next
			continue
		}
		w.note(w.names, next)
		// A directory far above may well be closed to us, and probably not ever changes.
		if err := w.add(dir); len(steps) == 0 || !errors.Is(err, fs.ErrPermission) {
			w.fail(dir, err)
		}
		if link, err := os.Readlink(next); err == nil {
			links++
			if w.root != "" && filepath.IsAbs(link) && w.isWithinRoot(next) {
				link = w.root + link
			}
			restart(link)
		} else if _, err := os.Lstat(next); err != nil {
			return next, false
		} else {
			dir = next
		}
	}
	return dir, len(steps) == 0
}

func (w *watcher) isWithinRoot(path string) bool {
	root, err := filepath.EvalSymlinks(w.root)
	return err == nil && strings.HasPrefix(path, root+string(filepath.Separator))
}

func (w *watcher) note(set map[string]bool, path string) {
	w.mu.Lock()
	defer w.mu.Unlock()
	set[path] = true
}

func (w *watcher) add(path string) error {
	err, done := w.added[path]
	if !done {
		err = w.notify.Add(path)
		w.added[path] = err
	}
	return err
}

// fail records that path cannot be watched. If it is gone, its parent has said so.
func (w *watcher) fail(path string, err error) {
	if w.err == nil && err != nil && !errors.Is(err, fs.ErrNotExist) {
		w.err = fmt.Errorf("reload: cannot watch %s: %w", path, err)
	}
}
