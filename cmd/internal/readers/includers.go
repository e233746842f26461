package readers

// This file finds the includers of a shared fragment, whose settings have a glob
// as its main file:
//
//	files "shared/*" { main "hosts/*/dicod.conf"; }
//
// Only a load can tell which matches of the glob include a given fragment. So
// each match is loaded once, without checks, and the files that it has read go
// into an index that the other fragments of the run use too.

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/grecs-go/grecs/cmd/internal/settings"
	"github.com/grecs-go/grecs/include"
	"github.com/grecs-go/grecs/internal/fileedit"
	"github.com/grecs-go/grecs/internal/load/engine"
	"github.com/grecs-go/grecs/internal/load/pipeline"
	"github.com/grecs-go/grecs/internal/model/report"
)

// Includers returns a File for each main file that includes the named file.
// The first is always f, even if there is an error or the file is not shared.
func (f File) Includers() ([]File, error) {
	all := []File{f}
	if len(f.fragment.includers) == 0 {
		return all, nil
	}

	for _, mainFile := range f.fragment.includers[1:] {
		other, err := newFile(f.given).withSettings(f.settings.match, mainFile)
		if err != nil {
			return all, err
		}
		other.Input.Unsaved = f.Input.Unsaved
		other.Input.Overlay = f.Input.Overlay
		all = append(all, other)
	}
	return all, nil
}

// IncludersOf returns a File for each main file that the settings say includes
// the file that change is to. The result is empty if that file is a main file
// itself, or if no main file includes it. Of f, only the options are used.
func (f File) IncludersOf(change fileedit.Change) ([]File, error) {
	// change.Name is the name that the load has used, which starts from the load's directory.
	// Turn it into one that the user could have passed to Resolve, with the options that they gave.
	name := change.Name
	if dir := f.options.Flags.Dir; dir != "" {
		name = settings.Under(dir, name)
	}
	if root := f.given.Flags.Root; root != "" {
		name = locateInRoot(root, name, "").name
	}

	changed, err := Resolve(f.given, name)
	if errors.Is(err, errNotIncluded) {
		return nil, nil
	}
	if err != nil || changed.Fragment == "" {
		return nil, err
	}
	changed, _ = changed.AsNew() // the change may create the file
	return changed.Includers()
}

// IncluderChecks is [File.IncludersOf] in the form that the changer needs.
func (f File) IncluderChecks(change fileedit.Change) ([]fileedit.File, error) {
	includers, err := f.IncludersOf(change)
	return ForChecks(includers), err
}

// ForChecks returns includers in the form in which the changer checks them.
func ForChecks(includers []File) []fileedit.File {
	var files []fileedit.File
	for _, includer := range includers {
		files = append(files, includer.forChanger(includer.Request()))
	}
	return files
}

// chooseIncluder returns the main file through which to read the fragment in
// match, whose settings give a glob. It records all the includers in f.
func (f *File) chooseIncluder(match *settingsMatch) (string, error) {
	candidates, err := expandGlob(f.options.Snapshot, match.dir, match.rule.Main)
	if err != nil {
		return "", err
	}

	// To read the fragment by itself, only the settings of a main file are
	// needed. So no candidate is loaded.
	if f.options.WithoutMain && len(candidates) > 0 {
		return nearest(candidates, match.nameInSettings()), nil
	}

	includers, err := findIncluders(f.given, match, candidates)
	f.settings.match = match
	f.fragment.includers = includers
	if err != nil {
		return "", err
	}
	if len(includers) == 0 {
		return "", notIncluded(match.file.given, match.rule.Main, "no file that matches includes it")
	}
	return includers[0], nil
}

// maxGlobSteps limits the work of expanding a glob in main.
const maxGlobSteps = 1_000_000

// expandGlob returns the sorted names of the files that glob matches, as the
// settings in dir would name them. It searches once for each snapshot.
func expandGlob(snapshot *engine.Snapshot, dir, glob string) ([]string, error) {
	type globKey struct{ dir, glob string }
	return engine.Once(snapshot, globKey{dir: dir, glob: glob}, func() ([]string, error) {
		files := include.Files{Dir: dir}
		matches, err := files.Glob(context.Background(), glob, maxGlobSteps)
		slices.Sort(matches)
		return matches, err
	})
}

// nearest returns the first of the sorted candidates that shares the most
// directories with fragment. For hosts/b/conf.d/x, it prefers hosts/b/main.conf
// to hosts/a/main.conf.
func nearest(candidates []string, fragment string) string {
	for parent := filepath.Dir(fragment); parent != "."; parent = filepath.Dir(parent) {
		prefix := parent + "/"
		i, _ := slices.BinarySearch(candidates, prefix)
		if i < len(candidates) && strings.HasPrefix(candidates[i], prefix) {
			return candidates[i]
		}
	}
	return candidates[0]
}

// findIncluders returns, in order, the candidates that include the fragment in
// match or that may do so. With an error, it returns the includers found so far.
func findIncluders(given Options, match *settingsMatch, candidates []string) ([]string, error) {
	fragment := match.file.absolute
	unsaved := unsavedIfAbsent(fragment)
	index, err := indexIncluders(given, match, candidates, unsaved)

	files := include.Files{Unsaved: unsaved}
	id, _ := files.Identify(fragment) // if this fails, no candidate has read a file with that ID
	includers := slices.Clone(index.byFile[id])

	// A load that has failed may have stopped before it came to the fragment.
	// So its main file counts too, unless the fragment is outside its root.
	for _, candidate := range candidates {
		root, failed := index.rootOfFailed[candidate]
		if failed && locateInRoot(root, fragment, "").err == nil {
			includers = append(includers, candidate)
		}
	}

	slices.Sort(includers)
	return slices.Compact(includers), err
}

// An includerIndex says which main files read each file.
type includerIndex struct {
	// byFile maps a file to the main files whose loads have read it.
	byFile map[include.ID][]string
	// rootOfFailed maps each main file that does not parse to its root directory, which may be "".
	rootOfFailed map[string]string
}

// indexIncluders loads each of mainFiles, and records which files it reads. The
// fragments of a run that have the same settings share the result. The
// parameter unsaved names the fragment in match if that does not exist yet.
func indexIncluders(given Options, match *settingsMatch, mainFiles, unsaved []string) (includerIndex, error) {
	type indexKey struct{ dir, rule, unsaved string }
	key := indexKey{dir: match.dir, rule: fmt.Sprint(match.rule), unsaved: strings.Join(unsaved, "")}

	return engine.Once(given.Snapshot, key, func() (includerIndex, error) {
		index := includerIndex{byFile: map[include.ID][]string{}, rootOfFailed: map[string]string{}}
		for _, mainFile := range mainFiles {
			candidate, err := newFile(given).withSettings(match, mainFile)
			if err != nil {
				return index, err
			}
			candidate.Input.Unsaved = unsaved

			request := candidate.Request().Unchecked()
			request.KeepSources = true
			request.SkipLint = true
			result := pipeline.Run(context.Background(), request)

			for _, id := range result.IDs {
				index.byFile[id] = append(index.byFile[id], mainFile)
			}
			if result.Failed() {
				index.rootOfFailed[mainFile] = request.Root
			}
		}
		return index, nil
	})
}

// CheckFragments returns an error for each fragment among files that its main
// file does not include. The files must have the same main file, and result
// must come from a check of it.
func CheckFragments(result *engine.Result, files ...File) error {
	var wasRead map[include.ID]bool // filled in only if there is a fragment
	var problems error
	for _, f := range files {
		if f.Fragment == "" {
			continue
		}
		if wasRead == nil {
			wasRead = f.includedIn(result)
		}

		system := include.Files{Unsaved: f.Input.Unsaved}
		id, _ := system.Identify(f.Fragment) // an absent fragment is not the same as any file that was read
		if !wasRead[id] {
			problems = errors.Join(problems, notIncluded(f.Fragment, f.Shown(), "that file does not include it"))
		}
	}
	return problems
}

// includedIn returns the set of the files that were included in result, which
// comes from a check of f.
func (f File) includedIn(result *engine.Result) map[include.ID]bool {
	system := include.Files{Unsaved: f.Input.Unsaved}
	wasRead := map[include.ID]bool{}
	for _, included := range result.Includes {
		id, err := system.Identify(f.Path(included.Name))
		wasRead[id] = err == nil
	}
	return wasRead
}

// errNotIncluded is the cause of the error for a file that no main file includes,
// although the settings say that one does.
var errNotIncluded = errors.New("its main file does not include it")

// notIncluded returns the error for a fragment that mainFile does not include.
// The message ends with reason.
func notIncluded(fragment, mainFile, reason string) error {
	d := report.FileErrorf(fragment,
		"%s names %s as the main file of this one, but %s", settings.Name, mainFile, reason)
	d.Hint = "a relative glob starts from the working directory; for other relative names, add include-dir to the settings"
	d.Cause = errNotIncluded
	return d
}
