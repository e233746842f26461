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

// Looking at a tree beside its keywords.

// Table returns the keywords of a daemon's configuration.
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

// Without returns a table that lacks some keywords.
func Without(table *keywords.Table, paths []string) *keywords.Table {
	return (*keywords.Table)((*schema.Table)(table).Without(paths))
}

// Known yields the statements and blocks that a table has, in that form, in reading order.
func Known(table *keywords.Table, root *tree.Node) iter.Seq[*tree.Node] {
	return func(yield func(*tree.Node) bool) {
		for n := range (*ast.Node)(root).Walk {
			record := (*schema.Table)(table).RecordOf(n.Parent())
			if record == nil {
				continue
			}
			if e := record.EntryFor(n); e != nil && n.IsBlock() == (e.Shape.Block() != nil) && !yield((*tree.Node)(n)) {
				return
			}
		}
	}
}

// Superseded returns each statement or block that has no effect, with the later one that replaces it.
func Superseded(table *keywords.Table, root *tree.Node) map[*tree.Node]*tree.Node {
	by := map[*tree.Node]*tree.Node{}
	for n, later := range (*schema.Table)(table).Superseded((*ast.Node)(root)) {
		by[(*tree.Node)(n)] = (*tree.Node)(later)
	}
	return by
}

// IsScoped reports whether a node applies to one program, of several that share its file.
func IsScoped(n *tree.Node) bool { return (*ast.Node)(n).IsScoped() }

// Default gives a field that is empty its default, unless a tree, which may be nil, has the statement at a path.
func Default[T ~string](field *T, defaults map[string]string, root *tree.Node, path string) {
	blocks := []*tree.Node{root}
	for keyword := range strings.SplitSeq(path, ".") {
		var inner []*tree.Node
		for _, block := range blocks {
			inner = slices.AppendSeq(inner, Named(block, keyword))
		}
		blocks = inner
	}
	if *field == "" && blocks == nil {
		*field = T(defaults[path])
	}
}
