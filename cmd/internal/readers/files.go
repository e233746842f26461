package readers

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"iter"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/grecs-go/grecs/cmd/internal/settings"
	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/include"
	"github.com/grecs-go/grecs/internal/code"
	"github.com/grecs-go/grecs/internal/daemon"
	"github.com/grecs-go/grecs/internal/source"
)

// The targets that are not simply a file that the user has named.

// IsDir reports whether a name is that of a directory.
func IsDir(o Options, name string) bool {
	info, err := os.Stat(source.Path(o.Flags.Root, name))
	return err == nil && info.IsDir()
}

// Below yields the target of each file below a directory that the settings cover, or that has the
// name of a daemon's file. It enters neither hidden directories nor links to directories.
func Below(o Options, dir string) iter.Seq2[Target, error] {
	return func(yield func(Target, error) bool) {
		found := false
		visit := func(relative string, entry fs.DirEntry, err error) error {
			name := filepath.Join(dir, relative)
			var t Target
			switch {
			case err != nil:
				err = unreadable(name, fmt.Errorf("cannot read the directory: %w", cmp.Or(errors.Unwrap(err), err)))
			case entry.IsDir() && relative != "." && strings.HasPrefix(entry.Name(), "."):
				return fs.SkipDir
			case entry.IsDir(), entry.Type()&fs.ModeSymlink != 0 && IsDir(o, name):
				return nil
			default:
				t, err = Resolve(o, name)
				t.Input.RegularOnly = true
				if err == nil && !t.covered && daemon.ForFile(name) == nil {
					return nil
				}
			}
			found = true
			if !yield(t, err) {
				return fs.SkipAll
			}
			return nil
		}
		_ = fs.WalkDir(os.DirFS(source.Path(o.Flags.Root, dir)), ".", visit) // visit has passed on each error
		if !found {
			const why = "there is nothing to check: no file here has a daemon's name or is covered by "
			yield(Target{}, unreadable(dir, errors.New(why+settings.Name)))
		}
	}
}

func unreadable(name string, err error) error {
	d := diag.Errorf(diag.Span(source.Whole(name)), "%w", err)
	d.Code = string(code.Unreadable)
	return d
}

// Candidate returns the target that reads a text as if it were the contents of a file, which need not exist.
func Candidate(o Options, file, text string) (Target, error) {
	t, err := Resolve(o, file)
	if err != nil {
		return t, err
	}
	if IsDir(o, file) {
		return t, unreadable(file, errors.New("this is a directory; name the file that is to be installed in it"))
	}
	if t.Fragment == "" {
		t.Input.Text, t.Input.InMemory = text, true
		return t, nil
	}
	path, err := filepath.Abs(t.Fragment)
	if _, absent := os.Stat(path); absent != nil {
		t.Input.Unsaved = []string{path}
	}
	id, idErr := (&include.Files{Unsaved: t.Input.Unsaved}).Identify(path)
	if err = cmp.Or(err, idErr); err != nil {
		return t, unreadable(file, errors.New("its directory does not exist, so no include can find it; create that first"))
	}
	t.Input.Overlay = map[include.ID]string{id: text}
	return t, nil
}

// Key is the same for the targets of one run that read the same main file in the same way.
func (t Target) Key() string {
	o, name := &t.options, filepath.Clean(t.Input.Name)
	return strings.Join(slices.Concat(
		[]string{name, o.Flags.Root, o.Daemon, o.Syntax, o.Program, o.MissingIncludes, t.SchemaFile},
		[]string{strconv.FormatBool(o.Flags.RestrictedM4), strconv.FormatBool(o.NoPreprocessor)},
		o.Flags.IncludeDirs, o.Flags.Defines, o.Variables, o.Ignore), "\x00")
}
