package readers

import (
	"cmp"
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
)

// A file that several hosts share has a glob as its main. Its readers are the matches that include it.

// Includers returns the file once for each main file that includes it.
func (f File) Includers() ([]File, error) {
	all := []File{f}
	for _, includer := range f.includers[min(1, len(f.includers)):] {
		other, err := f.through(includer)
		if err != nil {
			return all, err
		}
		all = append(all, other)
	}
	return all, nil
}

// through returns the way to read the file that was named as a part of one main file.
func (f File) through(includer string) (File, error) {
	o := f.given
	o.includer = includer
	other, err := Resolve(o, f.named)
	other.given.includer = "" // the choice is for this fragment, and not for others that IncludersOf resolves
	other.Input.Unsaved, other.Input.Overlay = f.Input.Unsaved, f.Input.Overlay
	return other, err
}

// IncludersOf returns a changed file once for each main file that the settings say
// includes it. The result is empty if the file is a main file itself.
func (f File) IncludersOf(change fileedit.Change) ([]File, error) {
	name := change.Name
	if dir := f.options.Flags.Dir; dir != "" {
		name = settings.Under(dir, name)
	}
	if root := f.given.Flags.Root; root != "" {
		name = placeInRoot(root, name, "").name
	}

	changed, err := Resolve(f.given, name)
	if errors.Is(err, errNotIncluded) {
		return nil, nil
	}
	if err != nil || changed.Fragment == "" {
		return nil, err
	}
	changed, _ = changed.AsNew()
	return changed.Includers()
}

// IncluderChecks is IncludersOf in the form that an editor needs.
func (f File) IncluderChecks(change fileedit.Change) ([]fileedit.File, error) {
	includers, err := f.IncludersOf(change)
	return ForChecks(includers), err
}

// ForChecks returns some main files in the form in which an editor checks them.
func ForChecks(includers []File) []fileedit.File {
	var files []fileedit.File
	for _, includer := range includers {
		files = append(files, includer.checkedWith(includer.Request()))
	}
	return files
}

// chooseIncluder finds the hosts of a file, and returns the first. The settings are in dir.
func (f *File) chooseIncluder(name, absolute, dir string, rule settings.Rule) (string, error) {
	if f.options.includer != "" {
		return f.options.includer, nil
	}
	f.named = name
	matches, err := f.matchesOf(dir, rule.Main)
	switch {
	case err != nil:
		return "", err
	case f.options.WithoutMain && len(matches) > 0: // only its settings are needed, so nothing is read
		return nearest(matches, dir, absolute), nil
	}
	f.Input.Unsaved = unsaved(absolute)
	index, err := f.indexIncluders(dir, matches, rule)
	id, _ := (&include.Files{Unsaved: f.Input.Unsaved}).Identify(absolute) // if it fails, no host has that ID
	f.includers, f.Input.Unsaved = slices.Clone(index.byFile[id]), nil
	for _, includer := range matches {
		if root, failed := index.failed[includer]; failed && placeInRoot(root, absolute, "").err == nil {
			f.includers = append(f.includers, includer) // it may have failed before it came to the file
		}
	}
	if f.includers = slices.Compact(slices.Sorted(slices.Values(f.includers))); err != nil || len(f.includers) == 0 {
		return "", cmp.Or(err, notIncluded(name, rule.Main, "no file that matches includes it"))
	}
	return f.includers[0], nil
}

// matchesOf returns the files that a glob matches, as the settings in dir would name them.
func (f File) matchesOf(dir, glob string) ([]string, error) {
	type key struct{ dir, glob string }
	return engine.Once(f.options.Snapshot, key{dir, glob}, func() ([]string, error) {
		matches, err := (&include.Files{Dir: dir}).Glob(context.Background(), glob, maxGlobSteps)
		slices.Sort(matches)
		return matches, err
	})
}

const maxGlobSteps = 1_000_000

// nearest returns one of some sorted names that shares the most directories with a file.
func nearest(names []string, dir, file string) string {
	relative, _ := filepath.Rel(dir, file) // both are absolute
	for parent := filepath.Dir(relative); parent != "."; parent = filepath.Dir(parent) {
		if i, _ := slices.BinarySearch(names, parent+"/"); i < len(names) && strings.HasPrefix(names[i], parent+"/") {
			return names[i]
		}
	}
	return names[0]
}

// An includers says which main files read each file.
type includerIndex struct {
	byFile map[include.ID][]string
	failed map[string]string // the root directory of each one that does not parse
}

// indexIncluders reads each of some main files, once for all the fragments that have the same settings.
func (f File) indexIncluders(dir string, mains []string, rule settings.Rule) (includerIndex, error) {
	type key struct{ dir, rule, unsaved string }
	same := key{dir, fmt.Sprint(rule), strings.Join(f.Input.Unsaved, "")}
	return engine.Once(f.options.Snapshot, same, func() (includerIndex, error) {
		index := includerIndex{map[include.ID][]string{}, map[string]string{}}
		for _, main := range mains {
			includer, err := f.through(main)
			if err != nil {
				return index, err
			}
			request := includer.Request().Unchecked()
			request.KeepSources, request.SkipLint = true, true
			result := pipeline.Run(context.Background(), request)
			for _, id := range result.IDs {
				index.byFile[id] = append(index.byFile[id], main)
			}
			if result.Failed() {
				index.failed[main] = request.Root
			}
		}
		return index, nil
	})
}
