package include

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"
	"strings"

	"github.com/bmatcuk/doublestar/v4"

	"github.com/grecs-go/grecs/internal/text/shellglob"
)

// This file expands a pattern one part at a time, where a part is what lies between two slashes. For
// "etc/*/conf.d/*.conf", the walk starts in "etc/". The parts "*" and "conf.d" each lead from one set of
// directories to the next, and the last part picks files from the last set.
//
// doublestar only matches single names. The walk is our own, so that each directory is listed once,
// and so that "." and ".." mean what they do to the system.

// anyDepth is the part of a pattern that matches any number of directories, even none.
const anyDepth = "**"

// Glob returns the files that a shell pattern matches, in byte order. In the pattern, "**" matches any
// number of directories, and braces are literal. Wildcards skip hidden files and directories.
//
// Glob fails if it would have to list more than maxDirs directories, if it cannot read a directory, or
// if ctx is done. It is no error if nothing matches.
func (f *Files) Glob(ctx context.Context, pattern string, maxDirs int) ([]string, error) {
	if strings.HasSuffix(pattern, "/") {
		return nil, nil // it matches only directories
	}
	base, parts := splitPattern(pattern)

	w := walk{ctx: ctx, files: f, limit: maxDirs, listings: map[string][]fs.DirEntry{}, listed: map[ID]bool{}}
	directories := w.appendDirectory(nil, nil, base)
	for _, part := range parts[:len(parts)-1] {
		if part == anyDepth {
			directories = w.withDescendants(directories)
		} else {
			directories = w.subdirectories(directories, part)
		}
	}
	names := w.matchingFiles(directories, parts[len(parts)-1])
	if w.err != nil {
		return nil, w.err
	}

	slices.Sort(names)
	return slices.Compact(names), nil
}

// splitPattern splits pattern into base, its leading directories that have no special characters, and
// the parts after base. base stays as it is written, since positions name files by it. There is at least
// one part, and the last part is never anyDepth.
func splitPattern(pattern string) (base string, parts []string) {
	literal := pattern
	if special := strings.IndexAny(pattern, `*?[]\`); special >= 0 {
		literal = pattern[:special]
	}
	base = literal[:strings.LastIndexByte(literal, '/')+1]

	rest := strings.ReplaceAll(pattern[len(base):], `\/`, "/")
	parts = strings.FieldsFunc(rest, func(r rune) bool { return r == '/' })
	parts = slices.CompactFunc(parts, func(a, b string) bool { return a == anyDepth && b == anyDepth })
	if len(parts) == 0 || parts[len(parts)-1] == anyDepth {
		parts = append(parts, "*") // "dir/**" means "dir/**/*"
	}
	return base, parts
}

// A walk is the state of expanding one pattern. After an error it lists no more directories.
type walk struct {
	ctx      context.Context
	files    *Files
	limit    int                      // the most that spent may reach
	spent    int                      // the cost of the listings so far; see charge
	listings map[string][]fs.DirEntry // the entries of each directory that has been listed, by its prefix
	listed   map[ID]bool              // the same directories, by identity
	err      error                    // the first error
}

// A directory is a place that the walk has reached. Two of them may be one directory under different names.
type directory struct {
	prefix string // its name and a slash, or "" for the working directory
	id     ID
	parent *directory // the directory from which the walk came here, or nil
}

// subdirectories returns the directories within parents that part matches.
func (w *walk) subdirectories(parents []*directory, part string) []*directory {
	var found []*directory
	for _, parent := range parents {
		for _, name := range w.candidates(parent, part, fs.ModeDir|fs.ModeSymlink) {
			found = w.appendDirectory(found, parent, parent.prefix+name+"/")
		}
	}
	return found
}

// withDescendants returns what anyDepth matches: the directories in tops, and every directory below
// them that is not hidden. It follows links, unless they make a loop.
func (w *walk) withDescendants(tops []*directory) []*directory {
	var found []*directory
	seen := map[string]bool{} // one top may lie within another

	queue := tops
	for len(queue) > 0 {
		next := queue[0]
		queue = queue[1:]
		if seen[next.prefix] {
			continue
		}
		seen[next.prefix] = true
		found = append(found, next)

		children := w.subdirectories([]*directory{next}, "*")
		queue = append(queue, slices.DeleteFunc(children, (*directory).loops)...)
	}
	return found
}

// loops reports whether a link has led from a directory that encloses d back into that directory.
func (d *directory) loops() bool {
	for outer := d.parent; outer != nil; outer = outer.parent {
		if outer.id == d.id {
			return true
		}
		if strings.HasSuffix(outer.prefix, "/../") {
			break // in "a/../**", the walk has left a, and may enter it again
		}
	}
	return false
}

// matchingFiles returns the files within directories that part, the last part of the pattern, matches.
func (w *walk) matchingFiles(directories []*directory, part string) []string {
	var names []string
	for _, parent := range directories {
		for _, name := range w.candidates(parent, part, anyType) {
			name = parent.prefix + name
			info, err := w.files.stat(name)

			// A dangling link counts, so that reading it reports the loss.
			isFile := err == nil && !info.IsDir()
			isBroken := err != nil && w.files.Present(name)
			if isFile || isBroken {
				names = append(names, name)
			}
		}
	}
	return names
}

// anyType tells candidates to keep entries of every type.
const anyType fs.FileMode = 0

// candidates returns the names in dir that part may stand for, leaving out entries that have none of
// the given types. A part with no wildcards stands for one name, which is returned whether or not it
// exists, so that dir need not be listed.
func (w *walk) candidates(dir *directory, part string, types fs.FileMode) []string {
	if name, ok := shellglob.Literal(part); ok {
		return []string{name}
	}

	pattern := shellglob.Translate(part)
	wantsHidden := strings.HasPrefix(part, ".") || strings.HasPrefix(part, `\.`)

	var names []string
	for _, entry := range w.list(dir) {
		hasWrongType := types != anyType && entry.Type()&types == 0
		isHidden := entry.Name()[0] == '.'
		if hasWrongType || (isHidden && !wantsHidden) {
			continue
		}

		matched, err := doublestar.Match(pattern, entry.Name())
		w.keepError(err)
		if matched {
			names = append(names, entry.Name())
		}
	}
	return names
}

// appendDirectory appends to directories the directory at prefix, if it exists. The walk has come to it
// from parent.
func (w *walk) appendDirectory(directories []*directory, parent *directory, prefix string) []*directory {
	w.keepError(w.ctx.Err())
	if w.err != nil {
		return nil
	}

	info, err := w.files.stat(prefix + ".")
	if err != nil {
		if !isAbsent(err) && !isDanglingLink(err) {
			w.keepError(err)
		}
		return directories
	}
	if !info.IsDir() {
		return directories
	}
	return append(directories, &directory{prefix: prefix, id: w.files.identity(prefix+".", info), parent: parent})
}

// list returns the entries of dir, with its unsaved files.
func (w *walk) list(dir *directory) []fs.DirEntry {
	entries, isCached := w.listings[dir.prefix]
	if isCached || w.err != nil {
		return entries
	}

	w.files.visit(cmp.Or(dir.prefix, "./"))
	entries, err := w.files.readDir(dir.prefix + ".")
	w.keepError(err)
	if w.files.Unsaved != nil {
		for _, file := range w.files.unsavedIn(dir.prefix + ".") {
			entries = append(entries, fs.FileInfoToDirEntry(file))
		}
	}

	w.listings[dir.prefix] = entries
	w.charge(dir, len(entries))
	return entries
}

// charge counts a listing of dir against the limit. Links and ".." give one directory any number of
// names, so when it is listed again under another name, each of its entries counts too.
func (w *walk) charge(dir *directory, entries int) {
	w.spent++
	if w.listed[dir.id] {
		w.spent += entries
	}
	w.listed[dir.id] = true

	if w.spent > w.limit {
		w.keepError(fmt.Errorf("it spans more than the limit of %d directories", w.limit))
	}
}

// keepError records err, which may be nil, unless the walk has failed already.
func (w *walk) keepError(err error) {
	if w.err == nil {
		w.err = err
	}
}

// readDir returns the entries of the named directory, in no particular order.
func (f *Files) readDir(name string) ([]fs.DirEntry, error) {
	file, err := f.open(name, os.O_RDONLY|noBlock)
	if err != nil {
		return nil, err
	}
	defer file.Close()

	lister, ok := file.(fs.ReadDirFile)
	if !ok {
		return nil, &fs.PathError{Op: "list", Path: name, Err: errors.ErrUnsupported}
	}
	return lister.ReadDir(-1)
}
