package readers

// This file lets a check read what is not on disk yet: a file that an edit is
// about to create, or a text that is about to be installed.

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/grecs-go/grecs/include"
	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/internal/model/report"
)

// AsNew reports whether the named file does not exist yet. If so, withNew reads
// it as an empty file, which includes and globs can find.
func (f File) AsNew() (withNew File, isNew bool) {
	f.Input.Unsaved = unsavedIfAbsent(f.NamedPath())
	return f, f.Input.Unsaved != nil
}

// unsavedIfAbsent returns the value of engine.Input.Unsaved that lets a load
// find the file at path although it does not exist. It returns nil if the file exists.
func unsavedIfAbsent(path string) []string {
	absolute, err := filepath.Abs(path)
	if err != nil {
		return nil
	}
	if _, err := os.Stat(absolute); !errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	return []string{absolute}
}

// Candidate returns the way to read text as if it were the contents of file,
// which need not exist. It serves grecs-lint --as.
func Candidate(o Options, file, text string) (File, error) {
	f, err := Resolve(o, file)
	if err != nil {
		return f, err
	}
	if IsDir(o, file) {
		return f, unreadable(file, errors.New("this is a directory; name the file that is to be installed in it"))
	}
	if f.Fragment == "" {
		f.Input.Text = text
		f.Input.InMemory = true
		return f, nil
	}

	// A fragment is reached through an include, so the text goes in an overlay.
	f, _ = f.AsNew()
	files := include.Files{Unsaved: f.Input.Unsaved}
	id, err := files.Identify(f.Fragment)
	if err != nil {
		return f, unreadable(file, errors.New("its directory does not exist, so no include can find it; create that first"))
	}
	f.Input.Overlay = map[include.ID]string{id: text}
	return f, nil
}

// unreadable returns err as a diagnostic about the whole of the file called name.
func unreadable(name string, err error) error {
	d := report.FileErrorf(name, "%w", err)
	d.Code = string(code.Unreadable)
	return d
}
