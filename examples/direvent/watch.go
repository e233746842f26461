//go:build linux

package main

// inotify watches one directory at a time, so a recursive path is a tree of watches
// that must follow the file system as that changes. Three rules keep an event from
// being lost or doubled:
//
//   - A new directory may be filled before it is watched, so it is listed afterwards,
//     and each entry counts as created.
//   - But an entry whose own event is in the queue is left to that event.
//   - A reload leaves the tree of a path that is still wanted as it is.

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/sys/unix"

	"github.com/grecs-go/grecs/daemon/direvent"
)

// A site is a path statement. Several watchers may have the same one.
type site struct {
	path   string
	levels int64 // of directories below it, or -1 for all
}

// A watchTree is the watches of one site.
type watchTree struct {
	site
	mask uint32 // the events that the site's watchers want

	root *watch // nil while the path does not exist

	// The sentinel tells when the path may have come to mean another file. It is on the nearest
	// directory above a path that is missing, or on a path that is a link. Otherwise it is nil.
	sentinel *watch
}

// A watch is one file or directory of a tree.
type watch struct {
	tree       *watchTree
	descriptor int32
	path       string
	depth      int64             // below the root
	children   map[string]*watch // the directories in it that are watched, by name
	isLink     bool              // its entry in the directory above is a link
}

// A treeWatcher watches some sites, and reports what happens below them.
type treeWatcher struct {
	kernel *inotify
	report func(s site, event uint32, path string)

	trees   map[site]*watchTree
	watches map[int32][]*watch // by descriptor, which trees that overlap share

	// These are put off until the events that have been read are handled.
	stale  map[*watchTree]discovery // the trees whose path may mean another file, and what to make of that
	unused map[int32]bool           // the descriptors that may have no watch left
}

func newTreeWatcher(report func(s site, event uint32, path string)) (*treeWatcher, error) {
	kernel, err := newInotify()
	return &treeWatcher{
		kernel: kernel, report: report,
		trees: map[site]*watchTree{}, watches: map[int32][]*watch{},
		stale: map[*watchTree]discovery{}, unused: map[int32]bool{},
	}, err
}

func (tw *treeWatcher) watchesAnything() bool { return len(tw.watches) > 0 }

// watch makes the keys of masks the sites that are watched, each for some events.
func (tw *treeWatcher) watch(masks map[site]uint32) {
	for s, t := range tw.trees {
		if _, isWanted := masks[s]; !isWanted {
			tw.leave(t.root)
			tw.leave(t.sentinel)
			delete(tw.trees, s)
			delete(tw.stale, t)
		}
	}

	for s, mask := range masks {
		t := tw.trees[s]
		if t == nil {
			t = &watchTree{site: s, mask: mask}
			tw.trees[s] = t
			tw.findRoot(t, silently)
			if t.root == nil {
				logMissing(t.path)
			}
		} else if mask&^t.mask != 0 {
			t.mask |= mask
			tw.widen(t.root)
		}
	}
	tw.settle()
}

// widen asks the kernel for the events of the tree's mask, at and below a watch that may be nil.
func (tw *treeWatcher) widen(w *watch) {
	if w == nil {
		return
	}
	if descriptor, err := tw.kernel.add(w.path, w.tree.mask); err == nil {
		tw.unused[descriptor] = true // if the path has just come to mean another file
	}
	for _, child := range w.children {
		tw.widen(child)
	}
}

// handleEvents handles the events that the kernel has at this moment.
func (tw *treeWatcher) handleEvents() error {
	tw.kernel.read()
	for range len(tw.kernel.queue) {
		tw.handle(tw.kernel.next())
	}
	tw.settle()
	return tw.kernel.err
}

// settle does what has been put off. A directory that was renamed has kept its
// descriptor until now, so that the events which follow the rename still have a watch.
func (tw *treeWatcher) settle() {
	for t, how := range tw.stale {
		old := t.root
		tw.findRoot(t, how)
		if old != nil && t.root == nil {
			logMissing(t.path)
		}
	}
	clear(tw.stale)

	if len(tw.kernel.queue) == 0 {
		for descriptor := range tw.unused {
			if tw.watches[descriptor] == nil {
				tw.kernel.remove(descriptor)
			}
		}
		clear(tw.unused)
	}
	tw.kernel.wakeIfQueued()
}

func (tw *treeWatcher) handle(e event) {
	if e.mask&unix.IN_Q_OVERFLOW != 0 {
		logf(failure, "the kernel's queue has overflowed, and events are lost; raise fs.inotify.max_queued_events")
		for _, t := range tw.trees {
			tw.rescan(t.root) // new directories may be among them
			tw.stale[t] = asCreated
		}
		return
	}

	for _, w := range slices.Clone(tw.watches[e.descriptor]) {
		switch {
		case w != w.tree.sentinel:
			tw.handleFor(w, e)
		case e.mask&unix.IN_MOVED_TO != 0 && strings.HasPrefix(w.tree.path+"/", filepath.Join(w.path, e.name)+"/"):
			tw.stale[w.tree] = asMoved
		default:
			tw.markStale(w.tree)
		}
	}
}

// markStale notes that the path of a tree may mean another file, which is new unless it is known to be moved in.
func (tw *treeWatcher) markStale(t *watchTree) {
	if _, isMarked := tw.stale[t]; !isMarked {
		tw.stale[t] = asCreated
	}
}

// logMissing logs a path that does not exist, and each such directory above it, in the original's words.
func logMissing(path string) {
	for _, err := os.Stat(path); isMissing(err); _, err = os.Stat(path) {
		logf(notice, "installing CREATE sentinel for %s", path)
		path = filepath.Dir(path)
	}
}

// handleFor handles an event for one of the watches that have its descriptor.
func (tw *treeWatcher) handleFor(w *watch, e event) {
	t := w.tree
	path := filepath.Join(w.path, e.name)

	// If a file is replaced while it is open, only its count of links changes.
	if w == t.root && e.name == "" && e.mask&(vanishes|unix.IN_ATTRIB|unix.IN_IGNORED) != 0 {
		tw.markStale(t)
	}

	if old := w.children[e.name]; old != nil && e.mask&(appears|disappears) != 0 {
		delete(w.children, e.name)
		tw.leave(old)
		if old.isLink {
			tw.rescan(t.root) // another link may lead to the same directory
		}
	}

	switch {
	case e.mask&unix.IN_CREATE != 0 && w.enters(e):
		// The original reports a directory that it is going to watch as if it had found it.
		tw.report(t.site, direvent.Found, path)
		tw.enterChild(w, e.name, asCreated)
	case e.mask&unix.IN_MOVED_TO != 0 && w.enters(e):
		tw.report(t.site, e.mask, path)
		tw.enterChild(w, e.name, silently)
	default:
		tw.report(t.site, e.mask, path)
	}
}

// hasLevelsBelow reports whether the directories in a watched directory are to be watched too.
func (w *watch) hasLevelsBelow() bool { return w.tree.levels < 0 || w.depth < w.tree.levels }

// enters reports whether an entry that has appeared is a directory which is to be watched.
func (w *watch) enters(e event) bool {
	return w.hasLevelsBelow() && (e.mask&unix.IN_ISDIR != 0 || isDirectory(filepath.Join(w.path, e.name)))
}

func isDirectory(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}

func isLink(path string) bool {
	info, err := os.Lstat(path)
	return err == nil && info.Mode()&fs.ModeSymlink != 0
}

func isMissing(err error) bool { return errors.Is(err, unix.ENOENT) || errors.Is(err, unix.ENOTDIR) }
