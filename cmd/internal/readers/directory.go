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
	"strings"

	"github.com/grecs-go/grecs/cmd/internal/settings"
	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/daemon"
	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/internal/text/lexical"
	"github.com/grecs-go/grecs/internal/text/source"
)

// IsDir reports whether name is a directory. If o has a root directory, name is inside it.
func IsDir(o Options, name string) bool {
	info, err := os.Stat(source.Path(o.Flags.Root, name))
	return err == nil && info.IsDir()
}

// Below yields each file below dir that the settings cover, or that has the name
// of a daemon's file. It enters neither hidden directories nor links to
// directories. An error that it yields may hold only warnings about the settings.
func Below(o Options, dir string) iter.Seq2[File, error] {
	return func(yield func(File, error) bool) {
		o.Settings = cmp.Or(o.Settings, new(settings.Finder))
		w := &walk{
			options: o,
			dir:     dir,
			// The separator lets WalkDir enter dir even if that is a link.
			top:      source.Path(o.Flags.Root, dir) + string(filepath.Separator),
			coverage: settings.Coverage{Finder: o.Settings},
			yield:    yield,
		}

		_ = filepath.WalkDir(w.top, w.visit) // visit has yielded each error
		if w.stopped {
			return
		}
		if problems := w.finalProblems(); len(problems) > 0 {
			yield(File{}, problems)
		}
	}
}

// A walk is the state of one iteration of [Below].
type walk struct {
	options  Options
	dir      string // dir is the directory as the user named it.
	top      string // top is the operating system's name for dir.
	coverage settings.Coverage
	yield    func(File, error) bool

	hasYielded bool
	stopped    bool // The caller has left its loop, so yield must not be called again.
}

// scratchFileName matches the names that editors give their own files (.#a, #a#
// and .a.swp), and .gitkeep. A glob in the settings is not meant to cover these.
var scratchFileName = lexical.Regexp(`^(\.#.*|#.*#|\..*\.sw[a-p]|\.gitkeep)$`)

// visit is the fs.WalkDirFunc of the walk.
func (w *walk) visit(path string, entry fs.DirEntry, err error) error {
	relative, _ := filepath.Rel(w.top, path) // path is below the top
	name := filepath.Join(w.dir, relative)
	if err != nil {
		if cause := errors.Unwrap(err); cause != nil {
			err = cause // the diagnostic has the path already
		}
		return w.emit(File{}, unreadable(name, fmt.Errorf("cannot read the directory: %w", err)))
	}

	if entry.IsDir() {
		if relative != "." && strings.HasPrefix(entry.Name(), ".") {
			return fs.SkipDir
		}
		return nil
	}
	isLink := entry.Type()&fs.ModeSymlink != 0
	if scratchFileName().MatchString(entry.Name()) || (isLink && IsDir(w.options, name)) {
		return nil
	}

	w.coverage.Visit(path)
	f, err := resolveInDirectory(w.options, name)
	f.Input.RegularOnly = true // a pipe in the directory must not make the check wait
	if err == nil && f.settings.match == nil && daemon.ForFile(name) == nil {
		return nil
	}
	return w.emit(f, err)
}

// emit yields f and err, and returns the result that visit is to give WalkDir.
func (w *walk) emit(f File, err error) error {
	w.hasYielded = true
	w.stopped = !w.yield(f, err)
	if w.stopped {
		return fs.SkipAll
	}
	return nil
}

// finalProblems returns the diagnostics that are known only after the whole walk:
// the gaps in the settings, and an error if there was nothing to check.
func (w *walk) finalProblems() diag.List {
	var problems diag.List
	if !w.options.NoSettings && !slices.Contains(w.options.Ignore, string(code.NoEffect)) {
		problems = w.coverage.Gaps()
	}
	if !w.hasYielded {
		err := errors.New("there is nothing to check: no file here has a daemon's name or is covered by " + settings.Name)
		problems = append(problems, diag.From(unreadable(w.dir, err))...)
	}
	return problems
}

// resolveInDirectory is [Resolve] for a file that was found in a directory. There
// --daemon does not apply to a file that has a schema or belongs to another
// daemon: "grecs-lint --daemon=dicod /etc" does not read direvent.conf as dicod's.
func resolveInDirectory(o Options, name string) (File, error) {
	releases := daemon.Lookup(o.Daemon)
	if releases == nil {
		return Resolve(o, name)
	}

	withoutDaemon := o
	withoutDaemon.Daemon = ""
	if f, err := Resolve(withoutDaemon, name); err == nil {
		hasOtherOwner := f.Owner() != nil && familyOf(f.Owner()) != familyOf(releases[0].Daemon)
		if f.SchemaFile != "" || hasOtherOwner {
			return f, nil
		}
	}
	return Resolve(o, name)
}

// familyOf returns the daemon that stands for the file which d shares with other
// programs, as mailutils does for imap4d. It returns d if d shares no file.
func familyOf(d *daemon.Daemon) *daemon.Daemon { return cmp.Or(d.Site, d) }
