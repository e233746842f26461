package main

import (
	"reflect"
	"slices"
	"strings"

	"github.com/grecs-go/grecs/cmd/internal/readers"
	"github.com/grecs-go/grecs/internal/fileedit"
	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/internal/model/pathexpr"
	"github.com/grecs-go/grecs/internal/model/schema"
	"github.com/grecs-go/grecs/internal/text/source"
)

// matchMode lets a pattern have wildcards, and select a tag by its first string.
const matchMode = pathexpr.Wild | pathexpr.Leading

// effective returns the statements below root that pattern matches and that the
// daemon of f obeys. If there are none, it makes up statements that hold the
// daemon's default. The result is empty if the default is not known.
func effective(f readers.File, root *ast.Node, pattern string) []*ast.Node {
	table := f.Request().Offered()
	steps, _ := pathexpr.Parse(pattern) // its syntax has been checked

	found := table.InForce(root, pathexpr.Select(root, steps, matchMode))
	if f.Site != nil {
		// A shared file also has blocks that only other programs read.
		found = slices.DeleteFunc(found, func(n *ast.Node) bool { return !n.IsRoot() && isSkipped(table, n) })
	}
	if len(found) > 0 || len(steps) == 0 {
		return found
	}
	return defaultStatements(f, table, root, steps)
}

// isSkipped reports whether table lacks the statement n, or a block around it.
func isSkipped(table *schema.Table, n *ast.Node) bool {
	record := table.RecordOf(n.Parent())
	return record == nil || record.EntryFor(n) == nil
}

// defaultStatements returns a statement with the default for the last of steps,
// once for each block below root that the default applies in.
func defaultStatements(f readers.File, table *schema.Table, root *ast.Node, steps []pathexpr.Step) []*ast.Node {
	blocks := steps[:len(steps)-1]
	last := steps[len(steps)-1]

	// Follow the blocks through the table. The default of .syslog.facility holds
	// even if the file has no syslog block. But .database[name=x].visible has a
	// default only if that database exists, so the file must have the path up to
	// the last step that picks among blocks.
	record := table.Top().Record
	var keywords []string
	var mustExist []pathexpr.Step
	for i, step := range blocks {
		inner := record.BlockOf(step.Keyword)
		if inner == nil {
			return nil
		}
		if step.IsPattern() || step.Tag != nil || record.Find(step.Keyword).Shape.IsRepeated() {
			mustExist = blocks[:i+1]
		}
		record = inner
		keywords = append(keywords, step.Keyword)
	}

	entry := record.Find(last.Keyword)
	if entry == nil || last.Tag != nil {
		return nil
	}
	dottedPath := strings.Join(append(keywords, last.Keyword), ".")
	values, known := defaultValues(entry, f.Defaults[dottedPath])
	if !known {
		return nil
	}

	// The statements are in no file, so they get a tree of their own, with an empty text.
	builder := ast.NewBuilder(source.Literal("", ""), ast.Grecs, nil)
	for range pathexpr.Select(root, mustExist, matchMode) {
		builder.Begin(builder.Store(last.Keyword, 0, 0, false))
		pathexpr.Build(builder, values, 0)
	}
	return builder.Root().Children()
}

// defaultValues returns the values that entry has if no statement sets it.
// The parameter fromDaemon is the default in the daemon's description, or "".
func defaultValues(entry *schema.Entry, fromDaemon string) (values []pathexpr.Value, known bool) {
	switch {
	case fromDaemon != "":
		return fileedit.Strings(fromDaemon), true
	case entry.Default != nil:
		return pathexpr.ValuesOf(entry.Default.Values()), true
	case entry.Shape.Form == schema.Simple && entry.Shape.Go.Kind() == reflect.Bool:
		return fileedit.Strings("no"), true
	}
	return nil, false
}
