package include

import (
	"context"
	"fmt"
	"io/fs"
	"os"
	"path"
	"slices"
	"strings"

	"github.com/bmatcuk/doublestar/v4"

	"github.com/grecs-go/grecs/internal/shellglob"
)

// Glob returns the files that a shell pattern matches, in byte order. "**"
// matches any depth; wildcards skip hidden files and folders; braces are literal.
// It fails rather than list more than maxFolders folders or skip one it cannot read.
func (f *Files) Glob(ctx context.Context, pattern string, maxFolders int) ([]string, error) {
	// The leading folders stay as written, since positions name files by them.
	literal := strings.IndexAny(pattern+"*", `*?[]\`)
	base := pattern[:strings.LastIndexByte(pattern[:literal], '/')+1]
	rest := shellglob.Translate(pattern[len(base):])
	for strings.Contains(rest, "//") {
		rest = strings.ReplaceAll(rest, "//", "/")
	}
	view := &globView{ctx: ctx, files: f, base: base, pattern: rest, maxFolders: maxFolders, listed: map[string]ID{}}
	matches, err := doublestar.Glob(view, rest, doublestar.WithNoHidden(), doublestar.WithFailOnIOErrors())
	if err != nil {
		return nil, err
	}
	names := make([]string, 0, len(matches))
	// doublestar lets a bracket expression match a leading dot. Such a match has more
	// hidden parts than the pattern spells out.
	spelled := strings.Count("/"+rest, "/.") + strings.Count("/"+rest, `/\.`)
	for _, match := range matches {
		if strings.Count("/"+match, "/.") > spelled {
			continue
		}
		// A dangling link stays, so that reading it reports the loss.
		if info, err := view.Stat(match); err != nil || !info.IsDir() {
			names = append(names, base+match)
		}
	}
	slices.Sort(names)
	return slices.Compact(names), nil
}

// globView is the folder base as doublestar sees it.
type globView struct {
	ctx        context.Context
	files      *Files
	base       string
	pattern    string
	maxFolders int
	listed     map[string]ID
}

func (v *globView) Open(name string) (fs.File, error) {
	return v.files.open(v.base+name, os.O_RDONLY|noBlock)
}

func (v *globView) Stat(name string) (fs.FileInfo, error) {
	info, err := v.files.stat(v.base + name)
	if err != nil && isAbsent(err) {
		return nil, fs.ErrNotExist
	}
	return info, err
}

func (v *globView) ReadDir(name string) ([]fs.DirEntry, error) {
	if err := v.ctx.Err(); err != nil {
		return nil, err
	}
	info, err := v.Stat(name)
	if err != nil || !info.IsDir() {
		return nil, err
	}
	id := v.files.identity(v.base+name, info)
	if v.loops(name, id) {
		return nil, nil
	}
	if v.listed[name] = id; len(v.listed) > v.maxFolders {
		return nil, fmt.Errorf("it spans more than the limit of %d folders", v.maxFolders)
	}
	v.files.visit(v.base + name + "/")
	folder, err := v.Open(name)
	if err != nil {
		return nil, err
	}
	defer folder.Close()
	lister, ok := folder.(fs.ReadDirFile)
	if !ok {
		return nil, &fs.PathError{Op: "list", Path: v.base + name, Err: fs.ErrInvalid}
	}
	return lister.ReadDir(-1)
}

// loops reports whether "**" has followed a link back into a folder it is in.
func (v *globView) loops(name string, id ID) bool {
	if !strings.Contains(v.pattern, "**") {
		return false
	}
	for parent := path.Dir(name); parent != name; name, parent = parent, path.Dir(parent) {
		if v.listed[parent] == id {
			return true
		}
	}
	return false
}
