package readers

import (
	"cmp"
	"errors"
	"io/fs"
	"os"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/cmd/internal/settings"
	"github.com/grecs-go/grecs/include"
	"github.com/grecs-go/grecs/internal/daemon"
	"github.com/grecs-go/grecs/internal/fileedit"
	"github.com/grecs-go/grecs/internal/load/engine"
	"github.com/grecs-go/grecs/internal/model/report"
)

// A File is a main file, and the way to read and check it.
type File struct {
	Input          engine.Input
	daemon.Release        // the first that is named; zero if the file is not read as a daemon's
	Fragment       string // the path of the file that was named, if that is not the main file
	SchemaFile     string // the path of the schema that the settings name, if any

	options   Options          // with the settings applied
	given     Options          // without them
	others    []daemon.Release // that must read the file in the same way
	suggested *daemon.Daemon   // by the name of the file, or nil
	loader    grecs.Loader     // for when no release reads it

	fragment           place    // where the file that was named is, if it has a main file
	includers          []string // the main files that include it, if a glob names them
	named              string   // the name that it was given by
	fragmentSyntaxOnly bool     // only the settings name its keywords, which are for the whole configuration

	covered      bool // a block of the settings matches the file
	showRoot     bool // the root directory is from the settings, so the user has not named it
	syntaxOnly   bool // it is a fragment that is read by itself, so its keywords are not checked
	infersSyntax bool // only the name of the file says which syntax it has
}

// Request returns the request that reads the main file, and the files of all its programs.
func (f File) Request() engine.Request {
	request := f.requestFor(f.Release)
	request.AllPrograms = request.AllPrograms || f.infers()
	return request
}

// OtherRequests is Request for each release of a list, apart from the first.
func (f File) OtherRequests() (requests []engine.Request) {
	for _, release := range f.others {
		requests = append(requests, f.requestFor(release))
	}
	return requests
}

// Others returns the releases of a list, apart from the first.
func (f File) Others() []daemon.Release { return f.others }

// requestFor adds the options to the loader of a release, which may be zero.
func (f File) requestFor(release daemon.Release) engine.Request {
	o, flags, l := &f.options, &f.options.Flags, f.loader
	if release.Daemon != nil {
		l = *release.Loader()
	}
	if f.syntaxOnly {
		l.Keywords, l.Check = nil, nil
	}
	l.IncludeDirs, l.Root, l.Dir, l.Limits = flags.IncludeDirs, flags.Root, flags.Dir, flags.Limits
	l.Preprocessor, l.Defines, l.Env = flags.Preprocessor, flags.Defines, flags.Env
	l.RestrictedM4 = flags.RestrictedM4 || (l.RestrictedM4 && !o.NoPreprocessor && !flags.RunsFilter())
	l.M4 = flags.M4 && (o.FullM4 || !flags.RestrictedM4)
	l.NoConcat = l.NoConcat || flags.NoConcat
	l.Portable = l.Portable || flags.Portable
	// A guess must not fail a file.
	l.AllowMissingIncludes = o.MissingIncludes == "warn" || (o.MissingIncludes == "" && f.infersSyntax)
	l.Waivers = true

	request := l.Request()
	request.Input, request.Snapshot = f.Input, o.Snapshot
	request.ShowRoot, request.Ignore = f.showRoot, o.Ignore
	request.Filter.Memory, request.Standalone = o.M4Memory, o.Standalone
	request.AllPrograms = release.IsSharedFile()
	return request
}

// ForEdit returns the file as an edit needs it. Paths are looked up in the file that was named,
// and the result is checked through the main file.
func (f File) ForEdit() (fileedit.File, error) {
	named, err := f.WithoutMain()
	request := named.Request()
	for _, other := range named.OtherRequests() {
		request.QuoteFor |= other.Language.Flavor
	}
	return f.checkedWith(request), err
}

// checkedWith returns the file for an editor that looks up its paths with request.
func (f File) checkedWith(request engine.Request) fileedit.File {
	_, err := os.Lstat(f.Path(f.Input.Name))
	return fileedit.File{Request: request, Check: f.CheckChange, Key: f.Key(), LacksMain: errors.Is(err, fs.ErrNotExist)}
}

// UserFile returns the way to read a user's own file, which the same program reads after this one.
func (f File) UserFile(name string) File {
	f.Input, f.Fragment, f.options.Standalone = engine.Input{Name: name}, "", true
	return f
}

// RunsFilter reports whether reading the file may start another program.
func (f File) RunsFilter() bool {
	filter := f.Request().Filter
	return filter.Enabled() || filter.Detect
}

// Owner returns the daemon that is named, or else the one that the name of the file suggests, or nil.
func (f File) Owner() *daemon.Daemon { return cmp.Or(f.Daemon, f.suggested) }

// Path returns the operating system's name for a file that a load calls name.
func (f File) Path(name string) string {
	request := engine.Request{Finding: engine.Finding{Root: f.options.Flags.Root, Dir: f.options.Flags.Dir}}
	path, _ := request.SystemPath(name) // the file need not exist
	return path
}

// Shown returns the name that messages have for the main file.
func (f File) Shown() string {
	request := f.Request()
	return request.Whole(f.Input.Name).String()
}

// CheckFragments returns an error for each fragment that is not among the files that Check read for their main file.
func CheckFragments(result *engine.Result, files ...File) (unread error) {
	var read map[include.ID]bool
	for _, f := range files {
		if f.Fragment == "" {
			continue
		}
		system := include.Files{Unsaved: f.Input.Unsaved}
		if read == nil {
			read = map[include.ID]bool{}
			for _, included := range result.Includes {
				id, err := system.Identify(f.Path(included.Name))
				read[id] = err == nil
			}
		}
		if fragment, _ := system.Identify(f.Fragment); !read[fragment] { // if it is absent, nothing is the same file
			unread = errors.Join(unread, notIncluded(f.Fragment, f.Shown(), "that file does not include it"))
		}
	}
	return unread
}

// Forget drops what the run has read so far, for after files have changed.
func (f File) Forget() { f.options.Snapshot.Clear() }

// errNotIncluded is the cause of the error for a file that no main file includes,
// although the settings say that one does.
var errNotIncluded = errors.New("its main file does not include it")

func notIncluded(fragment, main, but string) error {
	d := report.FileErrorf(fragment,
		"%s names %s as the main file of this one, but %s", settings.Name, main, but)
	d.Hint = "a relative glob starts from the working directory; for other relative names, add include-dir to the settings"
	d.Cause = errNotIncluded
	return d
}

// ReadFile reads a file that the configuration names, from its root directory if it has one.
func (f File) ReadFile(name string) (string, error) {
	var files include.Files
	if dir := f.options.Flags.Root; dir != "" {
		root, err := os.OpenRoot(dir)
		if err != nil {
			return "", err
		}
		defer root.Close()
		files.Root = root
	}
	text, _, err := files.Read(name, engine.Limits(f.options.Flags.Limits).WithDefaults().Bytes)
	return text, err
}
