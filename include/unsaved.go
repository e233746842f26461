package include

import (
	"io/fs"
	"path/filepath"
	"slices"
	"time"
)

// An unsavedFile is the absolute name of one of Files.Unsaved. It is its own fs.FileInfo.
type unsavedFile string

func (u unsavedFile) Name() string     { return filepath.Base(string(u)) }
func (unsavedFile) Size() int64        { return 0 }
func (unsavedFile) Mode() fs.FileMode  { return 0 }
func (unsavedFile) ModTime() time.Time { return time.Time{} }
func (unsavedFile) IsDir() bool        { return false }
func (unsavedFile) Sys() any           { return nil }

// unsavedIn returns the unsaved files of a directory, under whichever name it is given.
func (f *Files) unsavedIn(dir string) (files []unsavedFile) {
	quiet := Files{Root: f.Root, FS: f.FS, Dir: f.Dir}
	id, err := quiet.Identify(dir)
	for _, name := range f.Unsaved {
		if other, _ := new(Files).Identify(filepath.Dir(name)); err == nil && other == id {
			files = append(files, unsavedFile(name))
		}
	}
	return files
}

// findUnsaved returns the unsaved file that has a name, or nil.
func (f *Files) findUnsaved(name string) fs.FileInfo {
	dir, base := filepath.Split(name)
	files := f.unsavedIn(dir + ".")
	if i := slices.IndexFunc(files, func(u unsavedFile) bool { return u.Name() == base }); i >= 0 {
		return files[i]
	}
	return nil
}
