//go:build linux

package main

import (
	"errors"
	"log"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/sys/unix"

	"github.com/grecs-go/grecs/daemon/direvent"
)

const (
	appears    = unix.IN_CREATE | unix.IN_MOVED_TO
	disappears = unix.IN_DELETE | unix.IN_MOVED_FROM
)

// A root is one path of one watcher.
type root struct {
	watcher *direvent.Watcher
	path    string
	levels  int64 // of directories below it, or -1 for all
}

// A watch is what one root wants from one file or directory.
type watch struct {
	*root
	at    string
	depth int64  // below the root
	await string // if this is a directory above the root, the entry that leads there
}

// use replaces the watches. Those that stay keep their descriptors, so no event is lost.
func (d *daemon) use(c *config) {
	old := d.watches
	d.config, d.watches = c, map[int32][]watch{}
	for i, w := range c.Watchers {
		for _, path := range w.Paths {
			name, _ := filepath.Abs(path.Value.Name) // without a working directory, watching it fails
			r := &root{watcher: &c.Watchers[i], path: name, levels: path.Value.Levels()}
			d.awaitRoot(r)
			d.enter(watch{root: r, at: name}, false)
		}
	}
	for descriptor := range old {
		d.keep(descriptor, d.watches[descriptor])
	}
}

// awaitRoot watches each directory above a root, to see the root come and go.
func (d *daemon) awaitRoot(r *root) {
	at := "/"
	for name := range strings.FieldsFuncSeq(r.path, func(c rune) bool { return c == '/' }) {
		next := filepath.Join(at, name)
		_, _ = d.add(watch{root: r, at: at, await: next}, appears|disappears) // it may not exist yet
		at = next
	}
}

// add reports whether the watch is new. It is not if a link has led to a directory again.
func (d *daemon) add(w watch, mask uint32) (isNew bool, err error) {
	descriptor, err := unix.InotifyAddWatch(d.inotify, w.at, mask|unix.IN_MASK_ADD)
	if err != nil {
		return false, err
	}
	known := d.watches[int32(descriptor)]
	isNew = !slices.ContainsFunc(known, func(other watch) bool { return other.root == w.root && other.await == w.await })
	if isNew {
		d.watches[int32(descriptor)] = append(known, w)
	}
	return isNew, nil
}

// keep leaves a descriptor with only some watches.
func (d *daemon) keep(descriptor int32, watches []watch) {
	d.watches[descriptor] = watches
	if len(watches) == 0 {
		delete(d.watches, descriptor)
		_, _ = unix.InotifyRmWatch(d.inotify, uint32(descriptor)) // it may have gone with its file
	}
}

// enter watches a file or a directory, and the directories below it. If it has just been created, the files
// in it have come too soon for the kernel to tell of them.
func (d *daemon) enter(w watch, isCreated bool) {
	isNew, err := d.add(w, d.release.Mask(w.watcher)|appears|disappears)
	if err != nil && !errors.Is(err, os.ErrNotExist) {
		log.Printf("cannot watch %s: %v", w.at, err)
	}
	if !isNew {
		return
	}
	d.debugf(2, "watching %s", w.at)
	if w.levels == 0 { // listing it would be an event too
		return
	}
	entries, _ := os.ReadDir(w.at) // it may be a file
	for _, entry := range entries {
		path := filepath.Join(w.at, entry.Name())
		if isCreated {
			d.fire(w.watcher, direvent.Found, path)
		}
		if !entry.Type().IsRegular() && w.enters(path) {
			d.enter(watch{root: w.root, at: path, depth: w.depth + 1}, isCreated)
		}
	}
}

// enters reports whether an entry of a watched directory is to be watched too.
func (w watch) enters(path string) bool {
	if w.levels >= 0 && w.depth >= w.levels {
		return false
	}
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}

// leave drops a root's watches at and below a path.
func (d *daemon) leave(r *root, path string) {
	for descriptor, watches := range d.watches {
		d.keep(descriptor, slices.DeleteFunc(slices.Clone(watches), func(w watch) bool {
			return w.root == r && strings.HasPrefix(w.at+"/", path+"/")
		}))
	}
}

func (d *daemon) handle(e event) {
	if e.mask&unix.IN_Q_OVERFLOW != 0 {
		log.Print("the kernel's queue has overflowed, and events are lost; raise fs.inotify.max_queued_events")
		d.use(d.config) // new directories may be among them
	}
	for _, w := range d.watches[e.descriptor] {
		switch path := filepath.Join(w.at, e.name); {
		case w.await == "":
			d.handleBelow(w, e, path)
		case w.await == path && e.mask&(appears|disappears) != 0:
			d.handleAbove(w, e)
		}
	}
	if e.mask&unix.IN_IGNORED != 0 {
		delete(d.watches, e.descriptor)
	}
}

// handleAbove follows a root, or a directory on the way to it, that has come or gone.
func (d *daemon) handleAbove(w watch, e event) {
	d.leave(w.root, w.await)
	if e.mask&appears == 0 {
		return
	}
	d.awaitRoot(w.root)
	d.enter(watch{root: w.root, at: w.path}, false)
	if _, err := os.Stat(w.path); err == nil {
		d.fire(w.watcher, direvent.Found, w.path)
	}
}

func (d *daemon) handleBelow(w watch, e event, path string) {
	inner := watch{root: w.root, at: path, depth: w.depth + 1}
	switch {
	case e.mask&unix.IN_CREATE != 0 && w.enters(path):
		d.fire(w.watcher, direvent.Found, path)
		d.enter(inner, true)
		return
	case e.mask&unix.IN_MOVED_TO != 0 && w.enters(path):
		d.enter(inner, false)
	case e.mask&unix.IN_MOVED_FROM != 0 && e.mask&unix.IN_ISDIR != 0:
		d.leave(w.root, path)
	}
	d.fire(w.watcher, e.mask, path)
}
