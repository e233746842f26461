// Package include finds, identifies and reads the files that a configuration
// includes. They come from the operating system, from a root directory or from any
// [fs.FS].
package include

import (
	"errors"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"strings"
	"syscall"
)

// Files is a place to read from. The zero value is the operating system's file
// system, with an empty include path.
//
// With Root or FS, its top directory is both "/" and the working directory.
type Files struct {
	Dirs []string // the include path
	Root *os.Root // if set, nothing outside it is read
	FS   fs.FS    // used in place of the operating system and Root, if set
	Dir  string   // replaces the working directory, unless Root or FS is set

	// Visit, if set, receives each name before it is looked for or read. The name
	// of a directory that is listed ends in a slash.
	Visit func(name string)

	// Unsaved holds the absolute names of files that an editor has not written yet.
	// They are found as if they existed, and are empty.
	Unsaved []string
}

// StandardDirs returns the directories that end a GNU program's include path:
// prefix/share/program/version/include and prefix/share/program/include.
func StandardDirs(prefix, program, version string) []string {
	share := path.Join(filepath.ToSlash(prefix), "share", program)
	if version == "" {
		return []string{share + "/include"}
	}
	return []string{path.Join(share, version, "include"), share + "/include"}
}

// Search returns the path of name in the first directory of the include path that has it, or "".
func (f *Files) Search(name string) string {
	for _, dir := range f.Dirs {
		if dir == "" {
			dir = "."
		}
		if found := dir + "/" + name; f.Exists(found) {
			return found
		}
	}
	return ""
}

// Exists reports whether name exists and is not a directory. It also returns true if name cannot
// be examined, so that reading it reports why, and no other file is silently used instead.
func (f *Files) Exists(name string) bool {
	info, err := f.stat(name)
	if err != nil {
		return !isAbsent(err)
	}
	return !info.IsDir()
}

// An ID is the same for every name of one file, links included, where the file
// system can tell. It is comparable.
type ID struct {
	device, inode uint64
	path          string
}

// Identify returns the identity of the named file.
func (f *Files) Identify(name string) (ID, error) {
	info, err := f.stat(name)
	if err != nil {
		return ID{}, err
	}
	return f.identity(name, info), nil
}

func (f *Files) identity(name string, info fs.FileInfo) ID {
	if unsaved, ok := info.(unsavedFile); ok {
		return ID{path: string(unsaved)}
	}
	if id, ok := systemID(info); ok {
		return id
	}
	if f.FS != nil || f.Root != nil {
		return ID{path: path.Clean(inside(name))}
	}
	name = f.system(name)
	if target, err := filepath.EvalSymlinks(name); err == nil {
		name = target
	}
	if absolute, err := filepath.Abs(name); err == nil {
		name = absolute
	}
	return ID{path: name}
}

func (f *Files) visit(name string) {
	if f.Visit != nil {
		f.Visit(name)
	}
}

func (f *Files) stat(name string) (info fs.FileInfo, err error) {
	f.visit(name)
	switch {
	case f.FS != nil:
		info, err = fs.Stat(f.FS, path.Clean(inside(name)))
	case f.Root != nil:
		info, err = inRoot(f, name, f.Root.Stat)
	default:
		info, err = os.Stat(f.system(name))
	}
	if f.Unsaved != nil && isAbsent(err) {
		if unsaved := f.findUnsaved(name); unsaved != nil {
			return unsaved, nil
		}
	}
	return info, err
}

// Present reports whether name exists, even as a dangling symbolic link. It also returns true if
// name cannot be examined.
func (f *Files) Present(name string) bool {
	var err error
	switch {
	case f.FS != nil:
		_, err = fs.Lstat(f.FS, path.Clean(inside(name)))
	case f.Root != nil:
		_, err = inRoot(f, name, f.Root.Lstat)
	default:
		_, err = os.Lstat(f.system(name))
	}
	if f.Unsaved != nil && isAbsent(err) {
		return f.findUnsaved(name) != nil
	}
	return !isAbsent(err) && !isDanglingLink(err)
}

// system returns the name to give to the operating system.
func (f *Files) system(name string) string {
	if f.Dir == "" || name == "" || filepath.IsAbs(name) {
		return name
	}
	return f.Dir + string(filepath.Separator) + name // not Join: ".." must come after links
}

func (f *Files) open(name string, flag int) (fs.File, error) {
	switch {
	case f.FS != nil:
		return f.FS.Open(path.Clean(inside(name)))
	case f.Root != nil:
		return inRoot(f, name, func(name string) (*os.File, error) { return f.Root.OpenFile(name, flag, 0) })
	}
	return os.OpenFile(f.system(name), flag, 0)
}

// inside makes name relative to the top of a Root or an FS.
func inside(name string) string {
	if name != "" && strings.Trim(name, "/") == "" {
		return "."
	}
	return strings.TrimLeft(name, "/")
}

func isAbsent(err error) bool {
	return errors.Is(err, fs.ErrNotExist) || errors.Is(err, syscall.ENOTDIR)
}
