package readers

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"iter"
	"path/filepath"
	"slices"
	"strings"

	"github.com/grecs-go/grecs/cmd/internal/settings"
	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/daemon"
	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/internal/text/lexical"
	"github.com/grecs-go/grecs/internal/text/source"
)

// isLitter matches the lock files of editors, and what only keeps a directory in a repository.
var isLitter = lexical.Regexp(`^(\.#.*|#.*#|\..*\.sw[a-p]|\.gitkeep)$`)

// Below yields each file below a directory that the settings cover, or that has the name of a daemon's file.
// It enters neither hidden directories nor links to directories. An error may be only a warning about the settings.
func Below(o Options, dir string) iter.Seq2[File, error] {
	return func(yield func(File, error) bool) {
		o.Settings = cmp.Or(o.Settings, new(settings.Finder))
		top, found, stopped := source.Path(o.Flags.Root, dir)+string(filepath.Separator), false, false
		coverage := settings.Coverage{Finder: o.Settings}
		visit := func(path string, entry fs.DirEntry, err error) error {
			relative, _ := filepath.Rel(top, path) // it is below the top
			name := filepath.Join(dir, relative)
			var f File
			switch {
			case err != nil:
				err = unreadable(name, fmt.Errorf("cannot read the directory: %w", cmp.Or(errors.Unwrap(err), err)))
			case entry.IsDir() && relative != "." && strings.HasPrefix(entry.Name(), "."):
				return fs.SkipDir
			case entry.IsDir(), isLitter().MatchString(entry.Name()), entry.Type()&fs.ModeSymlink != 0 && IsDir(o, name):
				return nil
			default:
				coverage.Visit(path)
				f, err = resolveAmongOthers(o, name)
				f.Input.RegularOnly = true
				if err == nil && !f.covered && daemon.ForFile(name) == nil {
					return nil
				}
			}
			if found, stopped = true, !yield(f, err); stopped {
				return fs.SkipAll
			}
			return nil
		}
		_ = filepath.WalkDir(top, visit) // visit has passed on each error
		var last diag.List
		if !o.NoSettings && !slices.Contains(o.Ignore, string(code.NoEffect)) {
			last = coverage.Gaps()
		}
		if !found {
			const why = "there is nothing to check: no file here has a daemon's name or is covered by "
			last = append(last, diag.From(unreadable(dir, errors.New(why+settings.Name)))...)
		}
		if !stopped && len(last) > 0 {
			yield(File{}, last)
		}
	}
}

// resolveAmongOthers is Resolve, but the daemon of the options does not apply to a file that is for another.
func resolveAmongOthers(o Options, name string) (File, error) {
	if named := daemon.Lookup(o.Daemon); named != nil {
		unnamed := o
		unnamed.Daemon = ""
		f, err := Resolve(unnamed, name)
		family := func(d *daemon.Daemon) *daemon.Daemon { return cmp.Or(d.Site, d) }
		if err == nil && (f.SchemaFile != "" || (f.Owner() != nil && family(f.Owner()) != family(named[0].Daemon))) {
			return f, nil
		}
	}
	return Resolve(o, name)
}
