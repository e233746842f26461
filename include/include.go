// Package include finds, identifies and reads the files that a configuration includes.
//
// A grecs.Loader does this itself. Use this package to get the usual include path from [StandardDirs], or
// to find files exactly as a loader would.
//
// A [Files] is the place that files come from: the operating system, a root directory or any [fs.FS].
// It also has the include path, which is the list of directories that -I adds to. Its methods match the
// forms of a directive:
//
//	#include <common.conf>     Search finds the name on the include path
//	#include conf.d/*.conf     Glob finds the files that match
//	#include_once local.conf   Identify tells whether this file has been read under another name
//
// [Files.Read] then reads each file, up to a limit on its size.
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
// If Root or FS is set, its top directory is both "/" and the working directory.
type Files struct {
	Dirs []string // the include path, in the order in which it is searched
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
// prefix/share/program/version/include and prefix/share/program/include. If version is empty, it
// returns only the second.
func StandardDirs(prefix, program, version string) []string {
	share := path.Join(filepath.ToSlash(prefix), "share", program)
	if version == "" {
		return []string{share + "/include"}
	}
	return []string{path.Join(share, version, "include"), share + "/include"}
}

// Search returns the path of name in the first directory of the include path that has such a file.
// It returns "" if no directory does.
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

// An ID identifies a file. It is the same for every name of the file, links included, where the file
// system can tell. IDs can be compared with == and used as the keys of a map.
type ID struct {
	device, inode uint64 // set where the file system has them
	path          string // otherwise, the file's canonical name
}

// Identify returns the identity of the named file.
func (f *Files) Identify(name string) (ID, error) {
	info, err := f.stat(name)
	if err != nil {
		return ID{}, err
	}
	return f.identity(name, info), nil
}

// identity returns the ID of the named file, for which stat has returned info.
func (f *Files) identity(name string, info fs.FileInfo) ID {
	if unsaved, ok := info.(unsavedFile); ok {
		return ID{path: string(unsaved)}
	}
	if id, ok := systemID(info); ok {
		return id
	}

	// Without an inode, the best identity is a name that has been made as canonical as possible.
	if f.FS != nil || f.Root != nil {
		return ID{path: path.Clean(fromTop(name))}
	}
	name = f.systemName(name)
	if target, err := filepath.EvalSymlinks(name); err == nil {
		name = target
	}
	if absolute, err := filepath.Abs(name); err == nil {
		name = absolute
	}
	return ID{path: name}
}

// visit passes name to f.Visit, if that is set.
func (f *Files) visit(name string) {
	if f.Visit != nil {
		f.Visit(name)
	}
}

// stat visits the named file and describes it, following links. It finds unsaved files too.
func (f *Files) stat(name string) (fs.FileInfo, error) {
	f.visit(name)

	var info fs.FileInfo
	var err error
	switch {
	case f.FS != nil:
		info, err = fs.Stat(f.FS, path.Clean(fromTop(name)))
	case f.Root != nil:
		info, err = inRoot(f, name, f.Root.Stat)
	default:
		info, err = os.Stat(f.systemName(name))
	}

	if f.Unsaved != nil && isAbsent(err) {
		if unsaved := f.findUnsaved(name); unsaved != nil {
			return unsaved, nil
		}
	}
	return info, err
}

// Present reports whether anything has the given name. Unlike [Files.Exists], it counts a directory or
// a dangling symbolic link, and does not call Visit. It also returns true if name cannot be examined.
func (f *Files) Present(name string) bool {
	var err error
	switch {
	case f.FS != nil:
		_, err = fs.Lstat(f.FS, path.Clean(fromTop(name)))
	case f.Root != nil:
		_, err = inRoot(f, name, f.Root.Lstat)
	default:
		_, err = os.Lstat(f.systemName(name))
	}

	if f.Unsaved != nil && isAbsent(err) {
		return f.findUnsaved(name) != nil
	}
	// Lstat does not follow the last link, so a dangling link here is among the directories of name.
	return !isAbsent(err) && !isDanglingLink(err)
}

// systemName returns name as it is to be given to the operating system, with f.Dir before it if it is relative.
func (f *Files) systemName(name string) string {
	if f.Dir == "" || name == "" || filepath.IsAbs(name) {
		return name
	}
	// filepath.Join would remove "link/..", which the system resolves by following the link.
	return f.Dir + string(filepath.Separator) + name
}

// open opens the named file with flag, as os.OpenFile does. An FS takes no flags.
func (f *Files) open(name string, flag int) (fs.File, error) {
	switch {
	case f.FS != nil:
		return f.FS.Open(path.Clean(fromTop(name)))
	case f.Root != nil:
		return inRoot(f, name, func(name string) (*os.File, error) { return f.Root.OpenFile(name, flag, 0) })
	}
	return os.OpenFile(f.systemName(name), flag, 0)
}

// fromTop returns name relative to the top of a Root or an FS: "/etc/a" is "etc/a", and "/" is ".".
func fromTop(name string) string {
	if name != "" && strings.Trim(name, "/") == "" {
		return "."
	}
	return strings.TrimLeft(name, "/")
}

// isAbsent reports whether err says that there is no such file. That includes "a/b" where a is a file.
func isAbsent(err error) bool {
	return errors.Is(err, fs.ErrNotExist) || errors.Is(err, syscall.ENOTDIR)
}
