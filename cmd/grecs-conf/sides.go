package main

import (
	"fmt"
	"iter"
	"path/filepath"
	"slices"

	"github.com/grecs-go/grecs/cmd/internal/readers"
	"github.com/grecs-go/grecs/include"
	"github.com/grecs-go/grecs/internal/load/engine"
	"github.com/grecs-go/grecs/internal/model/report"
)

// This file guards diff against two mistakes that would hide a difference in an
// included file: an include directory that is mistyped, and two sides that read
// the same included file although each has its own.

// checkIncludeDirs fails if one of dirs exists for none of files.
func checkIncludeDirs(dirs []string, files ...readers.File) error {
	for _, dir := range dirs {
		hasDir := func(f readers.File) bool { return readers.IsDir(readers.Options{}, f.Path(dir)) }
		if !slices.ContainsFunc(files, hasDir) {
			return fmt.Errorf("there is no include directory %s", dir)
		}
	}
	return nil
}

// checkOwnIncludes fails if both sides have read one file, although a side has its
// own file of that name. For example, old/app.conf and new/app.conf both have
// "#include <acl>", and -I old finds old/acl for both, although new/acl exists.
// The slices files and results each have the old side and then the new.
func checkOwnIncludes(files []readers.File, results []*engine.Result) error {
	var mainDirs [2]string
	var wasRead [2]map[include.ID]bool
	for side, f := range files {
		mainDirs[side] = absolute(filepath.Dir(f.Path(f.Input.Name)))
		wasRead[side] = map[include.ID]bool{}
		for _, file := range results[side].Files {
			id, _ := identify(f.Path(file.Name))
			wasRead[side][id] = true
		}
	}

	// For each file that both sides have read, look for a copy that has gone unread.
	for _, included := range results[newSide].Includes {
		path := files[newSide].Path(included.Name)
		if id, ok := identify(absolute(path)); !ok || !wasRead[oldSide][id] {
			continue
		}

		for side, counterpart := range counterparts(absolute(path), mainDirs) {
			if id, ok := identify(counterpart); ok && !wasRead[side][id] {
				d := report.Errorf(included.At, "both sides would read %s, although %s has its own, %s",
					path, files[side].Shown(), counterpart)
				d.Hint = "use --old-include-dir and --new-include-dir, or --old-root and --new-root"
				return d
			}
		}
	}
	return nil
}

// identify returns the identity of the file called name, and whether there is such a file.
func identify(name string) (id include.ID, ok bool) {
	id, _ = new(include.Files).Identify(name) // it is zero if there is an error
	return id, id != include.ID{}
}

// counterparts yields each side with the names that its own copy of the file at
// path could have. The parameter dirs holds the directories of the two main files.
// All names are absolute.
//
// Each side's tree is taken to start at its directory, or at any level above that
// as long as the two directories end alike. So for /old/etc and /new/etc, the
// trees may also start at /old and /new, where /old/lib/x has the counterpart /new/lib/x.
func counterparts(path string, dirs [2]string) iter.Seq2[int, string] {
	return func(yield func(int, string) bool) {
		for dirs[oldSide] != dirs[newSide] {
			for side, dir := range dirs {
				otherDir := dirs[1-side]
				inTree, _ := filepath.Rel(otherDir, path) // both are absolute
				if !filepath.IsLocal(inTree) {
					// The file is not in the other tree. This tree may be a copy of
					// the root directory, with /etc/x at /new/etc/x.
					inTree = path
				}
				if !yield(side, filepath.Join(dir, inTree)) {
					return
				}
			}

			if filepath.Base(dirs[oldSide]) != filepath.Base(dirs[newSide]) {
				return
			}
			dirs = [2]string{filepath.Dir(dirs[oldSide]), filepath.Dir(dirs[newSide])}
		}
	}
}
