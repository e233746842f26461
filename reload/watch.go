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

// It is not enough to watch a file itself. A save by rename puts another file under its name, and a
// deployment may replace a link further up the path. So the watcher follows a name one step at a time, as
// the system does, and watches each directory for the entry that the next step names. If /etc/app.conf is
// a link to /srv/v2/app.conf, that gives
//
//	the directory   for the entries
//	/               etc, srv
//	/etc            app.conf
//	/srv            v2
//	/srv/v2         app.conf
//
// The walk ends at the first entry that is missing, and the creation of that entry is a change too.

// maxLinks is the number of links after which a path is taken for a loop, as in Linux.
const maxLinks = 40

const separator = string(filepath.Separator)

// A watcher watches every path that affected the result of one load.
type watcher struct {
	system     *fsnotify.Watcher
	root       string             // the loader's Root, or ""
	workingDir string             // the directory for relative names
	changed    func(certain bool) // called for each event that matters

	// Only the goroutine that is loading uses these fields.
	followed map[string]bool  // the names that follow has been given
	added    map[string]error // the paths given to the system, with the outcome for each
	err      error            // the first reason that a change might be missed

	// mu guards the fields below, which the goroutine of relay reads.
	mu         sync.Mutex
	entries    map[string]bool // paths whose every change matters
	listedDirs map[string]bool // directories that a glob has read, in which any file that comes or goes may matter
}

// newWatcher returns a watcher that watches nothing yet. It calls changed from a goroutine of its own.
func newWatcher(root, workingDir string, changed func(certain bool)) (*watcher, error) {
	system, err := fsnotify.NewWatcher()
	if err != nil {
		return nil, fmt.Errorf("reload: cannot watch files: %w", err)
	}

	w := &watcher{
		system:     system,
		root:       root,
		workingDir: workingDir,
		changed:    changed,
		followed:   map[string]bool{},
		added:      map[string]error{},
		entries:    map[string]bool{},
		listedDirs: map[string]bool{},
	}
	go w.relay(system.Events, system.Errors)
	return w, nil
}

// close stops the watcher, which may be nil.
func (w *watcher) close() {
	if w != nil {
		_ = w.system.Close() // nothing more is wanted from it
	}
}

// relay calls w.changed for each event that matters, until the channels are closed.
func (w *watcher) relay(events <-chan fsnotify.Event, failures <-chan error) {
	for {
		select {
		case event, open := <-events:
			if !open {
				return
			}
			if matters, certain := w.classify(event); matters {
				w.changed(certain)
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

// classify reports whether event may affect the next load, and whether it certainly concerns a path that
// the last load used.
func (w *watcher) classify(event fsnotify.Event) (matters, certain bool) {
	w.mu.Lock()
	defer w.mu.Unlock()

	path := filepath.Clean(event.Name)
	if w.entries[path] {
		return true, true
	}
	comesOrGoes := event.Has(fsnotify.Create | fsnotify.Remove | fsnotify.Rename)
	return comesOrGoes && w.listedDirs[filepath.Dir(path)], false
}

// follow watches a name that the loader is about to use. A name that ends in a slash is a directory that
// the loader will list.
func (w *watcher) follow(name string) {
	if w.followed[name] {
		return
	}
	w.followed[name] = true

	// filepath.Join would remove "link/..", but the link must be followed first.
	path := filepath.FromSlash(name)
	if w.root != "" {
		path = w.root + separator + path
	}
	if !filepath.IsAbs(path) {
		path = w.workingDir + separator + path
	}
	target, found := w.watchSteps(path)
	if !found {
		return
	}

	if strings.HasSuffix(name, "/") {
		w.mark(w.listedDirs, target)
		err := w.add(target)
		w.recordFailure(target, err)
		return
	}

	// The file's directory hears nothing of a change made through a hard link or a bind mount. That is
	// rare, so it is no error if the file itself cannot be watched.
	if info, err := os.Stat(target); err == nil && info.Mode().IsRegular() {
		_ = w.add(target)
	}
}

// watchSteps walks an absolute path as the system does, and watches each step. It returns where the path
// leads once its links are resolved, and whether anything is there.
func (w *watcher) watchSteps(path string) (target string, found bool) {
	dir, steps := splitSteps("", path)
	links := 0
	for len(steps) > 0 && links < maxLinks {
		step := steps[0]
		steps = steps[1:]
		next := filepath.Join(dir, step)
		if step == "" || step == "." || step == ".." {
			dir = next
			continue
		}

		w.mark(w.entries, next)
		err := w.add(dir)
		// A directory far above the file may well be closed to us, and will probably never change.
		isClosedAncestor := len(steps) > 0 && errors.Is(err, fs.ErrPermission)
		if !isClosedAncestor {
			w.recordFailure(dir, err)
		}

		// The steps of a link come before the steps that are left.
		if link, isLink := w.readLink(next); isLink {
			var linkSteps []string
			dir, linkSteps = splitSteps(dir, link)
			steps = append(linkSteps, steps...)
			links++
			continue
		}

		if _, err := os.Lstat(next); err != nil {
			return next, false
		}
		dir = next
	}
	return dir, len(steps) == 0
}

// splitSteps returns the steps of path, and the directory from which they start. For a relative path,
// that is dir.
func splitSteps(dir, path string) (start string, steps []string) {
	if !filepath.IsAbs(path) {
		return dir, strings.Split(path, separator)
	}
	top := filepath.VolumeName(path) + separator
	return top, strings.Split(path[len(top):], separator)
}

// readLink returns where path points, if it is a link. Within the loader's Root, an absolute link starts
// from that root.
func (w *watcher) readLink(path string) (link string, isLink bool) {
	link, err := os.Readlink(path)
	if err != nil {
		return "", false
	}
	if w.root != "" && filepath.IsAbs(link) && w.isWithinRoot(path) {
		return w.root + link, true
	}
	return link, true
}

// isWithinRoot reports whether path, whose directories are not links, is below the loader's Root.
func (w *watcher) isWithinRoot(path string) bool {
	root, err := filepath.EvalSymlinks(w.root)
	return err == nil && strings.HasPrefix(path, root+separator)
}

// mark adds path to set, which is w.entries or w.listedDirs.
func (w *watcher) mark(set map[string]bool, path string) {
	w.mu.Lock()
	defer w.mu.Unlock()
	set[path] = true
}

// add asks the system to watch path. It asks only once, and gives the same answer after that.
func (w *watcher) add(path string) error {
	err, done := w.added[path]
	if !done {
		err = w.system.Add(path)
		w.added[path] = err
	}
	return err
}

// recordFailure keeps err, the result of adding path, if it is the first failure. A path that is gone does
// not count, since the watch on its parent reports that.
func (w *watcher) recordFailure(path string, err error) {
	if w.err == nil && err != nil && !errors.Is(err, fs.ErrNotExist) {
		w.err = fmt.Errorf("reload: cannot watch %s: %w", path, err)
	}
}
