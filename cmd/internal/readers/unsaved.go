package readers

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/grecs-go/grecs/include"
	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/internal/text/source"
)

// The files that the user has not simply named.

// IsDir reports whether a name is that of a directory.
func IsDir(o Options, name string) bool {
	info, err := os.Stat(source.Path(o.Flags.Root, name))
	return err == nil && info.IsDir()
}

func unreadable(name string, err error) error {
	d := report.FileErrorf(name, "%w", err)
	d.Code = string(code.Unreadable)
	return d
}

// unsaved returns the value of engine.Input.Unsaved that lets a load find a file
// which does not exist yet. It returns nil if the file exists.
func unsaved(path string) []string {
	absolute, err := filepath.Abs(path)
	if err != nil {
		return nil
	}
	if _, err := os.Stat(absolute); !errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	return []string{absolute}
}

// AsNew reports whether the file that was named does not exist yet. If so, the
// result reads it as an empty file, which includes and globs can find.
func (f File) AsNew() (withNew File, isNew bool) {
	f.Input.Unsaved = unsaved(f.NamedPath())
	return f, f.Input.Unsaved != nil
}

// NamedPath returns the operating system's name for the file that was named.
func (f File) NamedPath() string {
	if f.Fragment != "" {
		return f.Fragment
	}
	return f.Path(f.Input.Name)
}

// Candidate returns the way to read a text as if it were the contents of a file, which need not exist.
func Candidate(o Options, file, text string) (File, error) {
	f, err := Resolve(o, file)
	if err != nil {
		return f, err
	}
	if IsDir(o, file) {
		return f, unreadable(file, errors.New("this is a directory; name the file that is to be installed in it"))
	}
	if f.Fragment == "" {
		f.Input.Text, f.Input.InMemory = text, true
		return f, nil
	}

	f, _ = f.AsNew()
	id, err := (&include.Files{Unsaved: f.Input.Unsaved}).Identify(f.Fragment)
	if err != nil {
		return f, unreadable(file, errors.New("its directory does not exist, so no include can find it; create that first"))
	}
	f.Input.Overlay = map[include.ID]string{id: text}
	return f, nil
}

// Key is the same for the files of one run that have the same main file, and read it in the same way.
func (f File) Key() string {
	o, name := &f.options, filepath.Clean(f.Input.Name)
	return strings.Join(slices.Concat(
		[]string{name, o.Flags.Root, o.Daemon, o.Syntax, o.Program, o.MissingIncludes, f.SchemaFile},
		[]string{fmt.Sprint(o.Flags.RestrictedM4, o.NoPreprocessor, o.Standalone)},
		o.Flags.IncludeDirs, o.Flags.Defines, o.Variables, o.Ignore), "\x00")
}
