//go:build linux

package main

// This file adds watches to a tree, and takes them out. watch.go says when.

import (
	"os"
	"path/filepath"
	"slices"

	"golang.org/x/sys/unix"

	"github.com/grecs-go/grecs/daemon/direvent"
)

// A discovery says what to make of a directory and its entries when it is first watched.
type discovery uint8

const (
	silently  discovery = iota // all are old
	asMoved                    // the directory is new here, but its entries are old
	asCreated                  // the entries are new too, and have come too soon for the kernel to tell of them
)

// findRoot makes the root of a tree the file that its path means now, or else waits for one to appear.
func (tw *treeWatcher) findRoot(t *watchTree, how discovery) {
	const rootEvents = appears | disappears | vanishes | unix.IN_ATTRIB

	// The sentinel comes first, or the path could appear unseen between the two steps.
	tw.placeSentinel(t)
	descriptor, err := tw.kernel.add(t.path, t.mask|rootEvents)
	if err == nil && t.sentinel != nil && t.sentinel.path != t.path {
		tw.placeSentinel(t) // the path has just appeared
	}
	if err == nil && t.root != nil && t.root.descriptor == descriptor {
		return
	}

	tw.leave(t.root)
	t.root = nil
	if isMissing(err) {
		if t.sentinel == nil {
			tw.placeSentinel(t) // the path has just gone
		}
		return
	}
	if err != nil {
		logf(failure, "cannot watch %s: %v", t.path, err)
		return
	}

	t.root = tw.remember(&watch{tree: t, descriptor: descriptor, path: t.path})
	if how != silently {
		tw.report(t.site, direvent.Found, t.path)
	}
	if how == asMoved || isLink(t.path) {
		how = silently
	}
	tw.list(t.root, how)
}

// placeSentinel gives a tree the sentinel that it needs now. A path that exists
// needs none, so a busy directory above it, such as /tmp, costs nothing.
func (tw *treeWatcher) placeSentinel(t *watchTree) {
	tw.leave(t.sentinel)
	t.sentinel = nil

	for path, below := t.path, ""; ; path, below = filepath.Dir(path), path {
		if _, err := os.Lstat(path); isMissing(err) {
			continue
		}
		mask := uint32(appears | vanishes)
		if path == t.path {
			if !isLink(path) {
				return
			}
			mask = vanishes | unix.IN_DONT_FOLLOW
		}

		descriptor, err := tw.kernel.add(path, mask)
		if isMissing(err) {
			continue
		}
		if err != nil {
			logf(failure, "cannot watch %s: %v", path, err)
			return
		}
		t.sentinel = tw.remember(&watch{tree: t, descriptor: descriptor, path: path})

		// mkdir -p may have gone further before the watch was there.
		if _, err := os.Stat(below); err == nil {
			tw.placeSentinel(t)
		}
		return
	}
}

// list watches the directories in a watched one, and with asCreated reports every entry.
func (tw *treeWatcher) list(w *watch, how discovery) {
	if how == silently && !w.hasLevelsBelow() {
		return // listing it would be an event too
	}
	entries, _ := os.ReadDir(w.path) // it may be a file, or have gone
	tw.kernel.read()

	for _, found := range entries {
		name := found.Name()
		if tw.kernel.arriving[entry{descriptor: w.descriptor, name: name}] > 0 || w.children[name] != nil {
			continue
		}
		path := filepath.Join(w.path, name)
		if how == asCreated {
			tw.report(w.tree.site, direvent.Found, path)
		}
		if w.hasLevelsBelow() && !found.Type().IsRegular() && isDirectory(path) {
			tw.enterChild(w, name, how)
		}
	}
}

// rescan watches the directories at and below a watch, which may be nil, that are not watched yet.
func (tw *treeWatcher) rescan(w *watch) {
	if w == nil {
		return
	}
	for _, child := range w.children {
		tw.rescan(child)
	}
	tw.list(w, silently)
}

// enterChild watches a directory in a watched one, and the directories below it.
func (tw *treeWatcher) enterChild(parent *watch, name string, how discovery) {
	t := parent.tree
	child := &watch{tree: t, path: filepath.Join(parent.path, name), depth: parent.depth + 1}

	// If the name has been made again since, its later event will find the new directory.
	if tw.kernel.arriving[entry{descriptor: parent.descriptor, name: name}] > 0 {
		return
	}

	// With "current -> v1", the directory v1 is watched under its own name. What
	// is behind a link to another place is not new, even if the link is.
	if isLink(child.path) {
		if leadsInto(child.path, t.path) {
			return
		}
		child.isLink = true
		how = silently
	}

	var err error
	child.descriptor, err = tw.kernel.add(child.path, t.mask|appears|disappears|unix.IN_ONLYDIR)
	if err != nil {
		if !isMissing(err) {
			logf(failure, "cannot watch %s: %v", child.path, err)
		}
		return
	}
	isOwn := func(other *watch) bool { return other.tree == t && other != t.sentinel }
	if slices.ContainsFunc(tw.watches[child.descriptor], isOwn) {
		return // another link has led to this directory already
	}

	if parent.children == nil {
		parent.children = map[string]*watch{}
	}
	parent.children[name] = tw.remember(child)
	tw.list(child, how)
}

// leadsInto reports whether a link leads to a directory, or to something below it.
func leadsInto(link, dir string) bool {
	target, _ := filepath.EvalSymlinks(link) // a name that has gone is empty, and Rel then fails
	dir, _ = filepath.EvalSymlinks(dir)
	relative, err := filepath.Rel(dir, target)
	return err == nil && filepath.IsLocal(relative)
}

func (tw *treeWatcher) remember(w *watch) *watch {
	debugf(2, "watching %s", w.path)
	tw.watches[w.descriptor] = append(tw.watches[w.descriptor], w)
	return w
}

// leave forgets a watch, which may be nil, and those below it.
func (tw *treeWatcher) leave(w *watch) {
	if w == nil {
		return
	}
	for _, child := range w.children {
		tw.leave(child)
	}

	tw.watches[w.descriptor] = slices.DeleteFunc(tw.watches[w.descriptor], func(other *watch) bool { return other == w })
	if len(tw.watches[w.descriptor]) == 0 {
		delete(tw.watches, w.descriptor)
		tw.unused[w.descriptor] = true
	}
}
