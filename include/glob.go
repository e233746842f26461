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

const anyDepth = "**"

// Glob returns the files that a shell pattern matches, in byte order. "**"
// matches any depth; wildcards skip hidden files and directories; braces are literal.
// It fails if it would have to list more than maxDirs directories, or cannot read one.
//
// The directories are walked here, one part of the pattern at a time, so that each is
// listed once and "." and ".." mean what they do to the system.
func (f *Files) Glob(ctx context.Context, pattern string, maxDirs int) ([]string, error) {
	// The leading directories stay as written, since positions name files by them.
	literal := strings.IndexAny(pattern+"*", `*?[]\`)
	base := pattern[:strings.LastIndexByte(pattern[:literal], '/')+1]
	if strings.HasSuffix(pattern, "/") {
		return nil, nil // it matches only directories
	}
	parts := strings.FieldsFunc(strings.ReplaceAll(pattern[len(base):], `\/`, "/"), func(r rune) bool { return r == '/' })
	parts = slices.CompactFunc(parts, func(a, b string) bool { return a == anyDepth && b == anyDepth })
	if len(parts) == 0 || parts[len(parts)-1] == anyDepth {
		parts = append(parts, "*")
	}
	w := walk{ctx: ctx, files: f, limit: maxDirs, listings: map[string][]fs.DirEntry{}, listed: map[ID]bool{}}
	directories := w.enter(nil, nil, base)
	for _, part := range parts[:len(parts)-1] {
		directories = w.step(directories, part)
	}
	names := w.last(directories, parts[len(parts)-1])
	if w.err != nil {
		return nil, w.err
	}
	slices.Sort(names)
	return slices.Compact(names), nil
}

// walk is the state of expanding one pattern. After an error it finds nothing more.
type walk struct {
	ctx      context.Context
	files    *Files
	limit    int
	spent    int
	listings map[string][]fs.DirEntry
	listed   map[ID]bool
	err      error
}

type directory struct {
	prefix string // its name and a slash, or "" for the working directory
	id     ID
	parent *directory
}

// step returns the directories that one part of the pattern leads to.
func (w *walk) step(from []*directory, part string) (to []*directory) {
	if part != anyDepth {
		for _, parent := range from {
			for _, name := range w.candidates(parent, part, fs.ModeDir|fs.ModeSymlink) {
				to = w.enter(to, parent, parent.prefix+name+"/")
			}
		}
		return to
	}
	seen := map[string]bool{}
	for queue := from; len(queue) > 0; queue = queue[1:] {
		if next := queue[0]; !seen[next.prefix] {
			seen[next.prefix], to = true, append(to, next)
			queue = append(queue, slices.DeleteFunc(w.step(queue[:1], "*"), (*directory).loops)...)
		}
	}
	return to
}

// loops reports whether a link has led back into a directory that is being walked.
func (f *directory) loops() bool {
	for outer := f.parent; outer != nil; outer = outer.parent {
		if outer.id == f.id {
			return true
		}
		if strings.HasSuffix(outer.prefix, "/../") {
			break
		}
	}
	return false
}

// last returns the files that the last part of the pattern matches. A dangling link
// counts, so that reading it reports the loss.
func (w *walk) last(directories []*directory, part string) (names []string) {
	for _, parent := range directories {
		for _, name := range w.candidates(parent, part, 0) {
			name = parent.prefix + name
			info, err := w.files.stat(name)
			if (err == nil && !info.IsDir()) || (err != nil && w.files.Present(name)) {
				names = append(names, name)
			}
		}
	}
	return names
}

// candidates returns the names in a directory that part may stand for. If types is set,
// the entries of other types are omitted.
func (w *walk) candidates(in *directory, part string, types fs.FileMode) (names []string) {
	if name, ok := shellglob.Literal(part); ok {
		return []string{name}
	}
	pattern, hidden := shellglob.Translate(part), strings.HasPrefix(part, ".") || strings.HasPrefix(part, `\.`)
	for _, entry := range w.list(in) {
		if (types != 0 && entry.Type()&types == 0) || (entry.Name()[0] == '.' && !hidden) {
			continue
		}
		matched, err := doublestar.Match(pattern, entry.Name())
		w.fail(err)
		if matched {
			names = append(names, entry.Name())
		}
	}
	return names
}

// enter appends the directory at prefix, if there is one.
func (w *walk) enter(directories []*directory, parent *directory, prefix string) []*directory {
	w.fail(w.ctx.Err())
	if w.err != nil {
		return nil
	}
	info, err := w.files.stat(prefix + ".")
	switch {
	case err == nil && info.IsDir():
		return append(directories, &directory{prefix, w.files.identity(prefix+".", info), parent})
	case err != nil && !isAbsent(err) && !isDanglingLink(err):
		w.fail(err)
	}
	return directories
}

func (w *walk) list(in *directory) []fs.DirEntry {
	entries, ok := w.listings[in.prefix]
	if ok || w.err != nil {
		return entries
	}
	w.files.visit(cmp.Or(in.prefix, "./"))
	entries, err := w.files.readDir(in.prefix + ".")
	w.fail(err)
	if w.files.Unsaved != nil {
		for _, file := range w.files.unsavedIn(in.prefix + ".") {
			entries = append(entries, fs.FileInfoToDirEntry(file))
		}
	}
	w.listings[in.prefix] = entries
	// Links and ".." give one directory any number of names, so then its entries count too.
	w.spent++
	if w.listed[in.id] {
		w.spent += len(entries)
	}
	w.listed[in.id] = true
	if w.spent > w.limit {
		w.fail(fmt.Errorf("it spans more than the limit of %d directories", w.limit))
	}
	return entries
}

func (w *walk) fail(err error) {
	if w.err == nil {
		w.err = err
	}
}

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
