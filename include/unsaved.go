package include

import (
	"io/fs"
	"path/filepath"
	"time"
)

// An unsavedFile is an element of Files.Unsaved. As an fs.FileInfo, it describes an empty regular file.
type unsavedFile string

func (u unsavedFile) Name() string     { return filepath.Base(string(u)) }
func (unsavedFile) Size() int64        { return 0 }
func (unsavedFile) Mode() fs.FileMode  { return 0 }
func (unsavedFile) ModTime() time.Time { return time.Time{} }
func (unsavedFile) IsDir() bool        { return false }
func (unsavedFile) Sys() any           { return nil }

// unsavedIn returns the unsaved files of the directory dir. Directories are compared by identity, since
// the editor may know dir by another name.
func (f *Files) unsavedIn(dir string) []unsavedFile {
	savedOnly := Files{Root: f.Root, FS: f.FS, Dir: f.Dir} // it has no Visit either
	dirID, err := savedOnly.Identify(dir)
	if err != nil {
		return nil
	}

	var system Files // the editor's names are the operating system's, whatever the root
	var files []unsavedFile
	for _, name := range f.Unsaved {
		if parentID, _ := system.Identify(filepath.Dir(name)); parentID == dirID {
			files = append(files, unsavedFile(name))
		}
	}
	return files
}

// findUnsaved returns the unsaved file that name refers to, or nil.
func (f *Files) findUnsaved(name string) fs.FileInfo {
	dir, base := filepath.Split(name)
	for _, file := range f.unsavedIn(dir + ".") {
		if file.Name() == base {
			return file
		}
	}
	return nil
}
