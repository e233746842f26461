package inspect

import (
	"iter"
	"slices"
	"strings"

	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/internal/model/schema"
	"github.com/grecs-go/grecs/keywords"
	"github.com/grecs-go/grecs/tree"
)

// This file looks at a tree together with the table of its keywords.

// Table returns the keywords of T, which is the struct of a daemon's configuration.
func Table[T any]() *keywords.Table {
	table, _ := keywords.For(new(T)) // the daemon's tests show that this cannot fail
	return table
}

// Decode returns the configuration in a tree that has loaded.
func Decode[T any](root *tree.Node) (*T, error) {
	config := new(T)
	return config, Table[T]().Decode(root, config, keywords.Options{})
}

// Union returns a table in which to look up the keywords of several programs.
func Union(tables ...*keywords.Table) *keywords.Table {
	inner := make([]*schema.Table, len(tables))
	for i, table := range tables {
		inner[i] = (*schema.Table)(table)
	}
	return (*keywords.Table)(schema.Union(inner...))
}

// Without returns a copy of table that lacks the keywords at the paths, such as "database.conv".
func Without(table *keywords.Table, paths []string) *keywords.Table {
	return (*keywords.Table)((*schema.Table)(table).Without(paths))
}

// Known yields, in reading order, each node below root whose keyword the table has. It leaves out
// a block where the table has a statement, and a statement where the table has a block.
func Known(table *keywords.Table, root *tree.Node) iter.Seq[*tree.Node] {
	return func(yield func(*tree.Node) bool) {
		for n := range (*ast.Node)(root).Walk {
			record := (*schema.Table)(table).RecordOf(n.Parent())
			if record == nil {
				continue
			}
			entry := record.EntryFor(n)
			if entry == nil {
				continue
			}

			wantsBlock := entry.Shape.Block() != nil
			if n.IsBlock() == wantsBlock && !yield((*tree.Node)(n)) {
				return
			}
		}
	}
}

// Superseded maps each statement or block that has no effect to the later node that replaces it.
func Superseded(table *keywords.Table, root *tree.Node) map[*tree.Node]*tree.Node {
	by := map[*tree.Node]*tree.Node{}
	for n, later := range (*schema.Table)(table).Superseded((*ast.Node)(root)) {
		by[(*tree.Node)(n)] = (*tree.Node)(later)
	}
	return by
}

// IsScoped reports whether a node applies to one program, of several that share its file.
func IsScoped(n *tree.Node) bool { return (*ast.Node)(n).IsScoped() }

// Default sets an empty field to defaults[path], unless the tree has a statement at that path, such as
// "syslog.tag". So a value that the file has set to "" stays empty. root may be nil.
func Default[T ~string](field *T, defaults map[string]string, root *tree.Node, path string) {
	nodes := []*tree.Node{root} // all that the keywords so far lead to
	for keyword := range strings.SplitSeq(path, ".") {
		var inner []*tree.Node
		for _, block := range nodes {
			inner = slices.AppendSeq(inner, Named(block, keyword))
		}
		nodes = inner
	}

	if *field == "" && nodes == nil {
		*field = T(defaults[path])
	}
}
