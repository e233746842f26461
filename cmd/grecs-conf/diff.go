package main

import (
	"bufio"
	"cmp"
	"context"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/grecs-go/grecs/cmd/internal/cli"
	"github.com/grecs-go/grecs/cmd/internal/readers"
	"github.com/grecs-go/grecs/edit"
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

// These are the exit statuses of diff, which follow diff(1).
const (
	filesAreSame = 0
	filesDiffer  = 1
	diffTrouble  = 2
)

// A side is one of the two files. These constants index whatever exists for each side.
const (
	oldSide = 0 // FILE1
	newSide = 1 // FILE2
)

// sideOptions holds the options that apply to one side alone, such as --old-root.
type sideOptions struct {
	root        string
	includeDirs []string
}

// A differ is one run of diff.
type differ struct {
	*cli.Command
	read   *cli.ReadFlags
	format *string
	sides  [2]sideOptions
}

// newDiff returns the subcommand diff, as newSubcommand does.
func newDiff() (*cli.Command, func() int) {
	d := &differ{Command: cli.New("grecs-conf diff", diffAbout, diffExamples)}
	for side, prefix := range []string{oldSide: "old", newSide: "new"} {
		own := &d.sides[side]
		scope := " for FILE" + strconv.Itoa(side+1) + " alone"
		d.Flags.StringVar(&own.root, prefix+"-root", "", "treat `DIR` as the root directory"+scope)
		d.Flags.StringArrayVar(&own.includeDirs, prefix+"-include-dir", nil, "look for included files in `DIR` first,"+scope)
	}
	d.format = d.Choice("format", "text", "print the differences as `FORMAT`:", "text", "json")
	d.read = d.ReadFlags()
	return d.Command, d.run
}

// run performs diff, and returns the exit status.
func (d *differ) run() int {
	bothAreStdin := d.Flags.Arg(oldSide) == cli.Stdin && d.Flags.Arg(newSide) == cli.Stdin
	if d.Flags.NArg() != 2 || bothAreStdin {
		return d.UsageFailure("give two files, of which only one can be standard input")
	}

	differences, err := d.compare()
	var out strings.Builder
	if err == nil {
		err = d.writeDifferences(&out, differences)
	}
	if status := finish(d.Command, out.String(), err); status != cli.OK {
		return diffTrouble
	}

	if len(differences) > 0 {
		return filesDiffer
	}
	return filesAreSame
}

// compare returns the differences between the two files. With a list of releases,
// they come from the first release that sees any.
func (d *differ) compare() ([]edit.Difference, error) {
	files, err := d.resolveSides()
	if err != nil {
		return nil, err
	}
	ctx, stop := cli.Context(files...)
	defer stop()

	firstRequest := files[oldSide].Request()
	differences, err := d.compareAs(ctx, files, firstRequest, files[newSide].Request())
	if err != nil || len(differences) > 0 {
		return differences, err
	}

	// A change may matter only to a later release, if that has another syntax.
	oldRequests := files[oldSide].OtherRequests()
	newRequests := files[newSide].OtherRequests()
	for i := range min(len(oldRequests), len(newRequests)) {
		if oldRequests[i].Language.Name == firstRequest.Language.Name {
			continue
		}
		differences, err := d.compareAs(ctx, files, oldRequests[i], newRequests[i])
		if err != nil || len(differences) > 0 {
			return differences, err
		}
	}
	return nil, nil
}

// resolveSides returns the way to read each side.
func (d *differ) resolveSides() ([]readers.File, error) {
	shared, err := d.read.Options()
	if err != nil {
		return nil, err
	}
	shared.WithoutMain = true

	files := make([]readers.File, len(d.sides))
	for side, own := range d.sides {
		options := shared
		options.Flags.Root = cmp.Or(own.root, shared.Flags.Root)
		options.Flags.IncludeDirs = slices.Concat(own.includeDirs, shared.Flags.IncludeDirs)
		files[side], err = cli.Resolve(options, d.Flags.Arg(side))
		if err != nil {
			return nil, err
		}
	}

	// A side's own include directory must exist for that side. A shared directory need only exist for one side.
	for side, own := range d.sides {
		if err := checkIncludeDirs(own.includeDirs, files[side]); err != nil {
			return nil, err
		}
	}
	if err := checkIncludeDirs(shared.Flags.IncludeDirs, files...); err != nil {
		return nil, err
	}
	return files, nil
}

// compareAs returns the differences between files that one release sees.
// That release reads them with oldRequest and newRequest.
func (d *differ) compareAs(
	ctx context.Context, files []readers.File, oldRequest, newRequest engine.Request,
) ([]edit.Difference, error) {
	results, err := parse(ctx, d.Command, oldRequest, newRequest)
	if err != nil {
		return nil, err
	}

	// Standard input is in no directory, so it has no included files of its own.
	if !slices.Contains(d.Flags.Args(), cli.Stdin) {
		if err := checkOwnIncludes(files, results); err != nil {
			return nil, err
		}
	}
	return edit.Diff((*tree.Node)(results[oldSide].Tree), (*tree.Node)(results[newSide].Tree)), nil
}

// writeDifferences writes differences to w, in the format that was asked for.
func (d *differ) writeDifferences(w io.Writer, differences []edit.Difference) error {
	if *d.format == "json" {
		return writeJSON(w, differences)
	}
	return edit.WriteDiff(w, differences)
}

// writeJSON writes one object for each statement in differences, and for each
// empty block. It fails if JSON cannot hold one of them.
func writeJSON(w io.Writer, differences []edit.Difference) error {
	var log report.Log
	var changes []listing.Change
	for _, d := range differences {
		node := (*ast.Node)(d.Node)
		listing.CheckJSON(&log, []*ast.Node{node})
		changes = append(changes, listing.Change{Node: node, Added: d.Added})
	}
	if err := log.Finish(nil); err != nil {
		return err
	}

	out := bufio.NewWriter(w)
	listing.Changes(out, changes)
	return out.Flush()
}
