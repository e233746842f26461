package daemon

import (
	"slices"
	"strings"

	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/tree"
)

// A NameKind is one set of names.
type NameKind struct {
	Noun         string // as messages call one, such as "module"
	AnyCase      bool   // a reference may be in another letter case than its definition
	DefinedFirst bool   // a definition must come before its references

	// Builtin, if set, returns the names that need no definition.
	Builtin func(root *tree.Node) []string

	// OnlyBuiltin says that a definition configures one of those, and makes no new name.
	OnlyBuiltin bool

	// CheckRename, if set, says why the statement that defines a name cannot be given a new one.
	CheckRename func(definition *tree.Node, newName string) error
}

// A NameRole is what a value has to do with names. It is zero for most values.
type NameRole struct {
	Kind      *NameKind
	Defines   bool // otherwise the value refers to a name
	FirstWord bool // the name is the first word of the value, and not all of it
}

// NameRules return the role of a value. path holds the keywords from the outermost block down to the
// value's statement, and before the values of that statement which precede it, with "" for a list.
type NameRules func(path, before []string) NameRole

// A NameUse is a place where a name is defined or referred to.
type NameUse struct {
	NameRole
	Name      string
	Value     ast.Value
	Statement *ast.Node
}

// Uses returns each use of a name in a tree, in reading order.
func (rules NameRules) Uses(root *ast.Node) (uses []NameUse) {
	var walk func(block *ast.Node, path []string)
	walk = func(block *ast.Node, path []string) {
		for n := block.Child(); n != nil; n = n.Next() {
			path, before := append(path, n.Keyword()), []string(nil)
			for v := range n.Values().All {
				if role := rules(path, before); role.Kind != nil {
					for item := range v.AsValues().Strings {
						uses = append(uses, NameUse{role, role.nameIn(item.Text()), item, n})
					}
				}
				before = append(before, v.Text())
			}
			walk(n, path)
		}
	}
	walk(root, nil)
	return slices.DeleteFunc(uses, func(u NameUse) bool { return u.Name == "" })
}

func (r NameRole) nameIn(text string) string {
	if words := strings.Fields(text); r.FirstWord && len(words) > 0 {
		return strings.Trim(words[0], `"'`)
	}
	return text
}

// SameName returns the uses that stand for the same thing as one of them.
func SameName(uses []NameUse, of NameUse) (same []NameUse) {
	defined, folded := map[string]bool{}, map[string]string{}
	for _, u := range uses {
		if u.Kind == of.Kind && u.Defines {
			defined[u.Name], folded[strings.ToLower(u.Name)] = true, u.Name
		}
	}
	meaning := func(u NameUse) string {
		if other, found := folded[strings.ToLower(u.Name)]; found && u.Kind.AnyCase && !defined[u.Name] {
			return other
		}
		return u.Name
	}
	for _, u := range uses {
		if u.Kind == of.Kind && meaning(u) == meaning(of) {
			same = append(same, u)
		}
	}
	return same
}
