package readers

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/include"
	"github.com/grecs-go/grecs/internal/daemon"
	"github.com/grecs-go/grecs/internal/fileedit"
	"github.com/grecs-go/grecs/internal/load/engine"
)

// A File is a main file, and the way to read and check it. The named file,
// whose name was passed to [Resolve], is either that main file or a fragment
// that it includes.
type File struct {
	// Input names the main file. A caller may add text to read in place of what is on disk.
	Input engine.Input
	// Release is the first release that the options or the settings name.
	// It is zero if they name no daemon.
	daemon.Release
	// Fragment is the path of the named file, if that is not the main file.
	Fragment string
	// SchemaFile is the path of the schema that the settings name, if any.
	SchemaFile string
	// SettingsFile is the path of the nearest .grecs.conf, if any, even if none of its blocks covers the file.
	SettingsFile string

	given   Options // given holds the caller's options.
	options Options // options holds the caller's options with the settings applied.

	otherReleases []daemon.Release // These follow Release in a list, and must read the file alike.
	plainLoader   grecs.Loader     // plainLoader reads the file if Release is zero.
	syntaxOnly    bool             // The file is a fragment read by itself, so its keywords are not checked.

	guess    guess
	settings settingsInfo
	fragment fragmentInfo
}

// A settingsInfo records what .grecs.conf says about the named file, beyond options.
type settingsInfo struct {
	// match is nil if no block of the settings covers the file.
	match *settingsMatch
	// setsRoot says that the root directory comes from the settings. The user
	// has not named that directory, so messages must show it.
	setsRoot bool
}

// A fragmentInfo describes the named file, if that is a fragment.
type fragmentInfo struct {
	location location
	// includers holds the main files that include the fragment, if a glob names
	// them. They are sorted, and named as the settings would name them.
	includers []string
	// syntaxOnlyIfAlone says that the command line names no keywords. Any that
	// the settings name describe a whole configuration, and not a part of it.
	syntaxOnlyIfAlone bool
}

// newFile returns a File that has only the caller's options.
func newFile(given Options) File {
	return File{given: given, options: given}
}

// Request returns the request that reads the main file. If several programs share the file,
// or its daemon is only guessed, it also reads the files that are included for each program.
func (f File) Request() engine.Request {
	request := f.requestFor(f.Release)
	request.AllPrograms = request.AllPrograms || f.infersDaemon()
	return request
}

// OtherRequests returns a request for each release that [File.Others] returns.
func (f File) OtherRequests() []engine.Request {
	var requests []engine.Request
	for _, release := range f.otherReleases {
		requests = append(requests, f.requestFor(release))
	}
	return requests
}

// Others returns the named releases apart from the first. For
// --daemon=dicod-2.11,dicod-2.12, that is dicod 2.12.
func (f File) Others() []daemon.Release { return f.otherReleases }

// requestFor returns the request that reads the main file as release does.
// The release may be zero.
func (f File) requestFor(release daemon.Release) engine.Request {
	loader := f.loaderFor(release)
	request := loader.Request()

	request.Input = f.Input
	request.Snapshot = f.options.Snapshot
	request.ShowRoot = f.settings.setsRoot
	request.Ignore = f.options.Ignore
	request.Filter.Memory = f.options.M4Memory
	request.Standalone = f.options.Standalone
	request.AllPrograms = release.IsSharedFile()

	// A file that is printed is a source for what will be installed, so it may use macros that its reader lacks.
	isInstalledAsItIs := release.Daemon != nil && !f.options.NoGuess
	if isInstalledAsItIs && !loader.BracketQuotes {
		request.ReaderWithoutM4 = release.Name
	}
	return request
}

// loaderFor returns the loader of release, with the options added to it.
func (f File) loaderFor(release daemon.Release) grecs.Loader {
	o := &f.options
	flags := &o.Flags

	loader := f.plainLoader
	if release.Daemon != nil {
		loader = *release.Loader()
	}
	if f.syntaxOnly {
		loader.Keywords = nil
		loader.Check = nil
	}

	loader.IncludeDirs = flags.IncludeDirs
	loader.Root = flags.Root
	loader.Dir = flags.Dir
	loader.Limits = flags.Limits

	// A daemon's own restricted m4 gives way to any filter that the options ask for, even through -D.
	// But -D stays restricted if the options or the settings ask for restricted m4. Where
	// both fields are set, as by --m4 under "restricted-m4 yes;", the Loader lets M4 win.
	keepsDaemonsM4 := loader.RestrictedM4 && !o.NoPreprocessor && !flags.RunsFilter()
	loader.RestrictedM4 = flags.RestrictedM4 || keepsDaemonsM4
	loader.M4 = flags.M4 && (o.FullM4 || !flags.RestrictedM4)
	loader.Preprocessor = flags.Preprocessor
	loader.Defines = flags.Defines
	loader.Env = flags.Env

	loader.NoConcat = loader.NoConcat || flags.NoConcat
	loader.Portable = loader.Portable || flags.Portable
	loader.Waivers = true

	// A guess must not fail a file, so an include that only the guessed syntax follows may be missing.
	loader.AllowMissingIncludes = o.MissingIncludes == "warn" || (o.MissingIncludes == "" && f.guess.setsSyntax)
	return loader
}

// ForEdit returns the file as the changer needs it. The paths of an edit are
// looked up in the named file, and the result is checked through the main file.
func (f File) ForEdit() (fileedit.File, error) {
	alone, err := f.WithoutMain()
	request := alone.Request()
	for _, other := range alone.OtherRequests() {
		request.QuoteFor |= other.Language.Flavor
	}
	return f.forChanger(request), err
}

// forChanger returns a file in which the changer looks up paths with request,
// and which it checks with [File.CheckChange].
func (f File) forChanger(request engine.Request) fileedit.File {
	_, err := os.Lstat(f.Path(f.Input.Name))
	return fileedit.File{
		Request:   request,
		Check:     f.CheckChange,
		Key:       f.Key(),
		LacksMain: errors.Is(err, fs.ErrNotExist),
	}
}

// UserFile returns the way to read name as a user's own file, which the same
// program reads after the site-wide file f.
func (f File) UserFile(name string) File {
	f.Input = engine.Input{Name: name}
	f.Fragment = ""
	f.options.Standalone = true
	return f
}

// RunsFilter reports whether reading the file may start another program.
func (f File) RunsFilter() bool {
	filter := f.Request().Filter
	return filter.Enabled() || filter.Detect
}

// Owner returns the daemon that is named, or else the daemon that the name of
// the file suggests, or else nil.
func (f File) Owner() *daemon.Daemon { return cmp.Or(f.Daemon, f.guess.daemon) }

// Path returns the operating system's name for a file that a load calls name.
func (f File) Path(name string) string {
	request := engine.Request{Finding: engine.Finding{Root: f.options.Flags.Root, Dir: f.options.Flags.Dir}}
	path, _ := request.SystemPath(name) // the file need not exist
	return path
}

// NamedPath returns the operating system's name for the named file.
func (f File) NamedPath() string {
	if f.Fragment != "" {
		return f.Fragment
	}
	return f.Path(f.Input.Name)
}

// Shown returns the name that messages have for the main file.
func (f File) Shown() string {
	request := f.Request()
	return request.Whole(f.Input.Name).String()
}

// Key returns a string that is the same for the files of one run that have the
// same main file and read it in the same way. One check serves all such files.
func (f File) Key() string {
	o := &f.options
	single := []string{
		filepath.Clean(f.Input.Name), o.Flags.Root,
		o.Daemon, o.Syntax, o.Program, o.MissingIncludes, f.SchemaFile,
		fmt.Sprint(o.Flags.RestrictedM4, o.NoPreprocessor, o.Standalone),
	}
	parts := slices.Concat(single, o.Flags.IncludeDirs, o.Flags.Defines, o.Variables, o.Ignore)
	return strings.Join(parts, "\x00")
}

// Forget drops the contents of every file that the run has read so far. Call it
// after files have changed.
func (f File) Forget() { f.options.Snapshot.Clear() }

// ReadFile reads a file that the configuration names, such as a list of users.
// If the configuration has a root directory, name is inside it.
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

	limits := engine.Limits(f.options.Flags.Limits).WithDefaults()
	text, _, err := files.Read(name, limits.Bytes)
	return text, err
}
