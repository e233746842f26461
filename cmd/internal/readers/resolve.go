// Package readers works out who reads a file, and checks it for all of them.
// Every command and the language server call [Resolve] with their options, so
// they agree about what a file means:
//
//	options ─▶ readers ─▶ read each file once ─▶ load for each reader ─▶ merge ─▶ finish
//
// A reader is a release of a program for which a file is checked. A file often
// has several: --daemon=dicod-2.11,dicod-2.12 names two, and --daemon=mailutils
// names each program of Mailutils. [File.Check] loads the file once for each
// reader, and merges the diagnostics so that each is said once.
//
// The file that the user names need not be the main file, at which the load
// starts. Take these settings, in .grecs.conf:
//
//	files "hosts/*/dicod.conf" { daemon dicod; }
//	files "shared/*" { main "hosts/*/dicod.conf"; }
//
// They make shared/acl.conf a fragment, which is checked through a main file
// that includes it. Each such main file is an includer of the fragment. Resolve
// returns a [File] for the first includer, and [File.Includers] returns them all.
package readers

import (
	"cmp"
	"path/filepath"

	"github.com/grecs-go/grecs/cmd/internal/settings"
	"github.com/grecs-go/grecs/internal/daemon"
	"github.com/grecs-go/grecs/internal/load/engine"
	"github.com/grecs-go/grecs/keywords"
)

// Resolve returns the way to read the file called name. The options in o take
// precedence over the settings, and both take precedence over the file's name.
func Resolve(o Options, name string) (File, error) {
	o.Snapshot = cmp.Or(o.Snapshot, new(engine.Snapshot))
	if o.InOwnDir {
		o.Flags.Dir = filepath.Dir(name)
	}
	f := newFile(o)
	asNamed := location{name: name}

	if o.NoSettings {
		return f.complete(asNamed)
	}
	if o.isSettingsFile(name) {
		table, err := keywords.For(new(settings.File))
		if err != nil {
			return f, err
		}
		f.options.Flags.Keywords = table
		return f.complete(asNamed)
	}

	match, err := matchSettings(o, name)
	if err != nil {
		return f, err
	}
	if match == nil {
		return f.complete(asNamed)
	}
	f.SettingsFile = filepath.Join(match.shownDir(), settings.Name)
	if !match.coversFile() {
		return f.complete(asNamed)
	}

	// A glob may match several main files, and any of them may include the fragment.
	mainFile := match.mainFile()
	if settings.IsGlob(match.dir, mainFile) {
		mainFile, err = f.chooseIncluder(match)
		if err != nil {
			return f, err
		}
	}
	return f.withSettings(match, mainFile)
}

// isSettingsFile reports whether name is a .grecs.conf that is to be checked
// as settings. It is, unless the options give it other keywords or another syntax.
func (o *Options) isSettingsFile(name string) bool {
	isGrecsSyntax := o.Syntax == "" || o.Syntax == "grecs"
	return filepath.Base(name) == settings.Name && o.namesNoKeywords() && isGrecsSyntax
}

// complete is the last step of resolving a file, once its options are final.
// It looks up the releases that they name, and makes main the file to load.
func (f File) complete(main location) (File, error) {
	if releases := daemon.Lookup(f.options.Daemon); releases != nil {
		f.Release = releases[0]
		f.otherReleases = releases[1:]
	}
	if f.options.WithoutMain && f.Fragment != "" {
		return f.WithoutMain()
	}
	return f.startingAt(main)
}

// WithoutMain returns the way to read a fragment by itself, and not through its
// main file. If the named file is not a fragment, it returns f.
func (f File) WithoutMain() (File, error) {
	if f.Fragment == "" {
		return f, nil
	}
	f.Fragment = ""
	f.Input.RegularOnly = false
	f.syntaxOnly = f.fragment.syntaxOnlyIfAlone
	return f.startingAt(f.fragment.location)
}

// startingAt returns f with main as the file at which a load starts. If no
// daemon is named, it also chooses the loader, which depends on that file's name.
func (f File) startingAt(main location) (File, error) {
	f.Input.Name = main.name
	f.guess = f.options.guessFrom(main.name)
	if f.Daemon != nil || main.err != nil {
		return f, main.err
	}

	var err error
	f.plainLoader, err = f.newPlainLoader()
	return f, err
}
