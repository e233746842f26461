package main

import (
	"bufio"
	"cmp"
	"context"
	"fmt"
	"io"
	"iter"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/grecs-go/grecs/cmd/internal/cli"
	"github.com/grecs-go/grecs/cmd/internal/readers"
	"github.com/grecs-go/grecs/edit"
	"github.com/grecs-go/grecs/include"
	"github.com/grecs-go/grecs/internal/load/engine"
	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/internal/model/listing"
	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/tree"
)

const diffAbout = `Usage: grecs-conf diff [OPTION]... FILE1 FILE2
Show what differs in meaning, after includes. Layout, comments and quoting do not
count; order does. The exit status is 0 if they are the same, 1 if they differ, and 2 on an error.`

const diffExamples = `  grecs-conf diff app.conf app.conf.new
  grecs-conf diff --m4 -D DEBUG old.conf new.conf
  grecs-conf diff --old-root=before --new-root=after /etc/app.conf /etc/app.conf`

// A side is one of the two files, with the options that apply to it alone.
type side struct {
	root        string
	includeDirs []string
}

// differ is one run of diff.
type differ struct {
	*cli.Command
	read   *cli.ReadFlags
	format *string
	sides  [2]side
}

func newDiff() (*cli.Command, func() int) {
	d := &differ{Command: cli.New("grecs-conf diff", diffAbout, diffExamples)}
	for i, name := range []string{"old", "new"} {
		s, only := &d.sides[i], " for FILE"+strconv.Itoa(i+1)+" alone"
		d.Flags.StringVar(&s.root, name+"-root", "", "treat `DIR` as the root directory"+only)
		d.Flags.StringArrayVar(&s.includeDirs, name+"-include-dir", nil, "look for included files in `DIR` first,"+only)
	}
	d.format = d.Choice("format", "text", "print the differences as `FORMAT`:", "text", "json")
	d.read = d.ReadFlags()
	return d.Command, d.run
}

func (d *differ) run() int {
	const different, trouble = 1, 2
	if d.Flags.NArg() != 2 || (d.Flags.Arg(0) == cli.Stdin && d.Flags.Arg(1) == cli.Stdin) {
		return d.UsageFailure("give two files, of which only one can be standard input")
	}
	differences, err := d.compare()
	var out strings.Builder
	if err == nil && *d.format == "json" {
		err = writeJSON(&out, differences)
	} else if err == nil {
		err = edit.WriteDiff(&out, differences)
	}
	switch {
	case finish(d.Command, out.String(), err) != cli.OK:
		return trouble
	case len(differences) > 0:
		return different
	}
	return cli.OK
}

func (d *differ) compare() ([]edit.Difference, error) {
	shared, err := d.read.Options()
	if err != nil {
		return nil, err
	}
	files := make([]readers.File, len(d.sides))
	for i, s := range d.sides {
		options := shared
		options.WithoutMain = true
		options.Flags.Root = cmp.Or(s.root, shared.Flags.Root)
		options.Flags.IncludeDirs = slices.Concat(s.includeDirs, shared.Flags.IncludeDirs)
		files[i], err = cli.Resolve(options, d.Flags.Arg(i))
		if err != nil {
			return nil, err
		}
	}
	err = cmp.Or(checkDirs(d.sides[0].includeDirs, files[0]), checkDirs(d.sides[1].includeDirs, files[1]),
		checkDirs(shared.Flags.IncludeDirs, files...))
	if err != nil {
		return nil, err
	}
	ctx, stop := cli.Context(files...)
	defer stop()
	differences, err := d.compareAs(ctx, files, files[0].Request(), files[1].Request())
	older, newer := files[0].OtherRequests(), files[1].OtherRequests()
	// A change may matter only to a later release of a list.
	for i := 0; i < min(len(older), len(newer)) && err == nil && len(differences) == 0; i++ {
		if older[i].Language.Name != files[0].Request().Language.Name {
			differences, err = d.compareAs(ctx, files, older[i], newer[i])
		}
	}
	return differences, err
}

// checkDirs fails if an include directory exists for none of some files. A mistyped one could hide a difference.
func checkDirs(dirs []string, files ...readers.File) error {
	for _, dir := range dirs {
		if !slices.ContainsFunc(files, func(f readers.File) bool { return readers.IsDir(readers.Options{}, f.Path(dir)) }) {
			return fmt.Errorf("there is no include directory %s", dir)
		}
	}
	return nil
}

// compareAs returns the differences that one release sees.
func (d *differ) compareAs(
	ctx context.Context, files []readers.File, requests ...engine.Request,
) ([]edit.Difference, error) {
	results, err := parse(ctx, d.Command, requests...)
	if err == nil && !slices.Contains(d.Flags.Args(), cli.Stdin) {
		err = checkOwnIncludes(files, results)
	}
	if err != nil {
		return nil, err
	}
	return edit.Diff((*tree.Node)(results[0].Tree), (*tree.Node)(results[1].Tree)), nil
}

// checkOwnIncludes fails if both sides have read one file, although one of them has its own of that
// name. The comparison would miss whatever differs between the two.
func checkOwnIncludes(files []readers.File, results []*engine.Result) error {
	var dirs [2]string
	var read [2]map[include.ID]bool
	for i, f := range files {
		dirs[i], _ = filepath.Abs(filepath.Dir(f.Path(f.Input.Name))) // the file has been found from here
		read[i] = map[include.ID]bool{}
		for _, file := range results[i].Files {
			read[i][identify(f.Path(file.Name))] = true
		}
	}
	for _, included := range results[1].Includes {
		path, _ := filepath.Abs(files[1].Path(included.Name))
		if id := identify(path); id == (include.ID{}) || !read[0][id] {
			continue
		}
		for own, name := range counterparts(path, dirs) {
			if id := identify(name); id != (include.ID{}) && !read[own][id] {
				d := report.Errorf(included.At, "both sides would read %s, although %s has its own, %s",
					files[1].Path(included.Name), files[own].Shown(), name)
				d.Hint = "use --old-include-dir and --new-include-dir, or --old-root and --new-root"
				return d
			}
		}
	}
	return nil
}

func identify(name string) include.ID {
	id, _ := new(include.Files).Identify(name) // zero if there is no such file
	return id
}

// counterparts yields the names that a file would have in the tree of each side, given the directories of
// the main files. The trees are taken to start there, or at any level above where the two are alike.
func counterparts(path string, dirs [2]string) iter.Seq2[int, string] {
	return func(yield func(int, string) bool) {
		for dirs[0] != dirs[1] {
			for own, dir := range dirs {
				relative, _ := filepath.Rel(dirs[1-own], path) // both are absolute
				if !filepath.IsLocal(relative) {
					relative = path
				}
				if !yield(own, filepath.Join(dir, relative)) {
					return
				}
			}
			if filepath.Base(dirs[0]) != filepath.Base(dirs[1]) {
				return
			}
			dirs = [2]string{filepath.Dir(dirs[0]), filepath.Dir(dirs[1])}
		}
	}
}

// writeJSON writes one object for each statement that differs, and for each empty block.
func writeJSON(w io.Writer, differences []edit.Difference) error {
	var log report.Log
	var changes []listing.Change
	for _, d := range differences {
		listing.CheckJSON(&log, []*ast.Node{(*ast.Node)(d.Node)})
		changes = append(changes, listing.Change{Node: (*ast.Node)(d.Node), Added: d.Added})
	}
	out := bufio.NewWriter(w)
	listing.Changes(out, changes)
	return cmp.Or(log.Finish(nil), out.Flush())
}
