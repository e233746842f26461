// Package inn reads the configuration syntax of INN, the news server:
//
//	group {
//	    newsgroups: [ comp.* news.* ]
//	    peer alpha { port: 433 }
//	    peer beta <beta.conf>
//	}
//
// A parameter is a name, a colon and a value. A group has a type such as peer, an optional tag such
// as alpha, and a body, which is in braces or in the file named between < and >. A body holds
// parameters and then groups. A group inherits each parameter that it does not set from the groups
// around it, so both peers above have newsgroups.
//
// A [Group] looks up parameters as libinn does, including inherited parameters. With [Syntax], a
// grecs.Loader gives a tree or fills a struct instead.
package inn

import (
	"context"
	"errors"
	"iter"
	"maps"
	"slices"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/load/engine"
	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/internal/model/scalar"
	"github.com/grecs-go/grecs/tree"
)

// ErrNotSet means that a group neither sets nor inherits a parameter. The errors of Group's
// methods wrap it.
var ErrNotSet = errors.New("is not set")

// Syntax makes a Loader read INN files. A parameter is a statement with one value
// and a group is a block. The tree is the file as written, but a struct is always
// loaded, and a table checked, with inheritance.
func Syntax() grecs.Syntax { return grecs.Syntax(engine.Wrap(language())) }

// InheritedSyntax is like [Syntax], but each block of the tree also holds the
// parameters that its group inherits.
func InheritedSyntax() grecs.Syntax {
	language := language()
	language.ReshapeResult = withInherited
	return grecs.Syntax(engine.Wrap(language))
}

// language describes INN's syntax to the loader.
func language() engine.Language {
	return engine.Language{Name: "inn", AnyCR: true, Parse: parse, ReshapeForSchema: reshape}
}

// ParseFile reads a file and returns its top level.
func ParseFile(path string) (Group, error) {
	loader := grecs.Loader{Syntax: Syntax()}
	root, err := loader.ParseFile(context.Background(), path)
	if err != nil {
		return Group{}, err
	}
	return GroupOf(root), nil
}

// A Group is a group, or the top level of a file.
type Group struct{ node *tree.Node }

// GroupOf returns the Group for a root or a block of an INN tree.
func GroupOf(block *tree.Node) Group { return Group{node: block} }

// Node returns the group's block.
func (g Group) Node() *tree.Node { return g.node }

// Type returns the word that the group starts with, or "" for the top level.
func (g Group) Type() string { return g.node.Keyword() }

// Tag returns the group's tag, or "".
func (g Group) Tag() string { return g.node.Value().Text() }

// Groups yields the groups whose type is groupType, at any depth below g, depth first.
func (g Group) Groups(groupType string) iter.Seq[Group] {
	return func(yield func(Group) bool) {
		for n := range g.node.Walk() {
			if !n.IsBlock() || n.Keyword() != groupType {
				continue
			}
			if !yield(Group{node: n}) {
				return
			}
		}
	}
}

// effective yields the parameters of g, and then the parameters of each enclosing group, from the
// inside out. The first parameter with a given name is the one that applies.
func (g Group) effective(yield func(*tree.Node) bool) {
	for block := g.node; block != nil; block = block.Parent() {
		for n := range block.Children() {
			if n.IsBlock() {
				break // parameters come first
			}
			if !yield(n) {
				return
			}
		}
	}
}

// Params returns the names of the parameters that g sets or inherits, sorted.
func (g Group) Params() []string {
	names := map[string]bool{}
	for n := range g.effective {
		names[n.Keyword()] = true
	}
	return slices.Sorted(maps.Keys(names))
}

// Param returns the statement that sets the named parameter for g, which may be in an enclosing
// group. It returns nil if the parameter is not set.
func (g Group) Param(name string) *tree.Node {
	for n := range g.effective {
		if n.Keyword() == name {
			return n
		}
	}
	return nil
}

// Bool returns a parameter that is yes, on, true, no, off or false.
func (g Group) Bool(name string) (bool, error) { return get(g, name, scalar.Bool) }

// Int returns a parameter that is a decimal integer.
func (g Group) Int(name string) (int64, error) {
	return get(g, name, func(v ast.Value) (int64, error) { return scalar.Int(v, 64) })
}

// Uint returns a parameter that is a decimal integer and not negative.
func (g Group) Uint(name string) (uint64, error) {
	return get(g, name, func(v ast.Value) (uint64, error) { return scalar.Uint(v, 64) })
}

// Real returns a parameter that is a number such as 1, -0.5 or 4.0e-3.
func (g Group) Real(name string) (float64, error) {
	return get(g, name, func(v ast.Value) (float64, error) { return scalar.Float(v, 64) })
}

// Text returns a parameter that is a string.
func (g Group) Text(name string) (string, error) {
	return get(g, name, func(v ast.Value) (string, error) { return v.Text(), nil })
}

// List returns a parameter that is a list. A string counts as a list of one item.
func (g Group) List(name string) ([]string, error) {
	value, err := g.value(name)
	if err != nil {
		return nil, err
	}

	items := []string{}
	for item := range value.Items() {
		items = append(items, item.Text())
	}
	return items, nil
}

// value returns the value of the named parameter, or an error that wraps ErrNotSet.
func (g Group) value(name string) (tree.Value, error) {
	n := g.Param(name)
	if n == nil {
		return tree.Value{}, diag.Errorf(g.node.KeywordSpan(), "the parameter %s %w", report.Quote(name), ErrNotSet)
	}
	return n.Value(), nil
}

// get returns the named parameter of g, converted to a T. The parameter must not be a list.
func get[T any](g Group, name string, convert func(ast.Value) (T, error)) (T, error) {
	var zero T
	value, err := g.value(name)
	if err != nil {
		return zero, err
	}
	if value.IsList() {
		return zero, diag.Errorf(value.Span(), "%s takes a single value, not a list", report.Quote(name))
	}

	result, err := convert(ast.Value(value))
	if err != nil {
		return zero, diag.Errorf(value.Span(), "%s: %s %w", name, report.Quote(value.Text()), err)
	}
	return result, nil
}
