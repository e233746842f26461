package main

import (
	"reflect"
	"slices"

	"github.com/grecs-go/grecs/cmd/internal/readers"
	"github.com/grecs-go/grecs/internal/fileedit"
	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/internal/model/pathexpr"
	"github.com/grecs-go/grecs/internal/model/schema"
	"github.com/grecs-go/grecs/internal/text/source"
)

// effective returns the statements that a pattern matches and that the daemon obeys, or else the default.
func effective(f readers.File, root *ast.Node, pattern string) []*ast.Node {
	table := f.Request().Offered()
	steps, _ := pathexpr.Parse(pattern) // it has been checked
	found := table.InForce(root, pathexpr.Select(root, steps, pathexpr.Wild|pathexpr.Leading))
	if f.Site != nil { // the other blocks are for other programs
		found = slices.DeleteFunc(found, func(n *ast.Node) bool { return !n.IsRoot() && isSkipped(table, n) })
	}
	if len(found) > 0 || len(steps) == 0 {
		return found
	}
	blocks, last := steps[:len(steps)-1], steps[len(steps)-1]
	record, mustExist, path := table.Top().Record, 0, ""
	for i, step := range blocks {
		inner := record.BlockOf(step.Keyword)
		if inner == nil {
			return nil
		}
		if step.IsPattern() || step.Tag != nil || record.Find(step.Keyword).Shape.IsRepeated() {
			mustExist = i + 1
		}
		record, path = inner, path+step.Keyword+"."
	}
	entry := record.Find(last.Keyword)
	if entry == nil || last.Tag != nil {
		return nil
	}
	var values []pathexpr.Value
	switch own := f.Defaults[path+last.Keyword]; {
	case own != "":
		values = fileedit.Strings(own)
	case entry.Default != nil:
		values = pathexpr.ValuesOf(entry.Default.Values())
	case entry.Shape.Form == schema.Simple && entry.Shape.Go.Kind() == reflect.Bool:
		values = fileedit.Strings("no")
	default:
		return nil
	}
	b := ast.NewBuilder(source.Literal("", ""), ast.Grecs, nil)
	for range pathexpr.Select(root, blocks[:mustExist], pathexpr.Wild|pathexpr.Leading) {
		b.Begin(b.Store(last.Keyword, 0, 0, false))
		pathexpr.Build(b, values, 0)
	}
	return b.Root().Children()
}

func isSkipped(table *schema.Table, n *ast.Node) bool {
	record := table.RecordOf(n.Parent())
	return record == nil || record.EntryFor(n) == nil
}
