package daemon

import (
	"slices"
	"strings"

	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/tree"
)

// This file describes the names that statements define and refer to, so that an editor can find and rename them.
// In dicod, "acl staff { ... }" defines the name staff, and "connection-acl staff;" refers to it.

// A NameKind is one set of names, such as the names of modules. Names of different kinds never clash.
type NameKind struct {
	Noun         string // what messages call the thing that is named, such as "module"
	AnyCase      bool   // a reference may be in another letter case than its definition
	DefinedFirst bool   // a definition must come before its references

	// Builtin, if set, returns the names that need no definition.
	Builtin func(root *tree.Node) []string

	// OnlyBuiltin says that a definition configures one of the built-in names, and makes no new name.
	OnlyBuiltin bool

	// CheckRename, if set, says why the statement that defines a name cannot be given a new one.
	// newName is empty if the question is whether it can be renamed at all.
	CheckRename func(definition *tree.Node, newName string) error
}

// A NameRole says whether a value defines a name or refers to one. It is zero for a value that does neither.
type NameRole struct {
	Kind      *NameKind
	Defines   bool // otherwise the value refers to a name
	FirstWord bool // the name is the first word of the value, and not all of it
}

// NameRules return the role of a value. path holds the keywords from the outermost block down to the
// value's statement. before holds the texts of the earlier values of that statement, with "" for a list.
type NameRules func(path, before []string) NameRole

// A NameUse is a place where a name is defined or referred to.
type NameUse struct {
	NameRole
	Name      string
	Value     ast.Value // the value, or the item of a list, that holds the name
	Statement *ast.Node
}

// Uses returns each use of a name in a tree, in reading order.
func (rules NameRules) Uses(root *ast.Node) []NameUse {
	uses := rules.appendUses(nil, root, nil)
	return slices.DeleteFunc(uses, func(u NameUse) bool { return u.Name == "" })
}

// appendUses appends the uses in block and in the blocks below it. path holds the keywords that lead to block.
func (rules NameRules) appendUses(uses []NameUse, block *ast.Node, path []string) []NameUse {
	for n := block.Child(); n != nil; n = n.Next() {
		path := append(path, n.Keyword()) // the keywords that lead to n

		var before []string
		for v := range n.Values().All {
			if role := rules(path, before); role.Kind != nil {
				for item := range v.AsValues().Strings {
					uses = append(uses, NameUse{NameRole: role, Name: role.nameIn(item.Text()), Value: item, Statement: n})
				}
			}
			before = append(before, v.Text())
		}

		uses = rules.appendUses(uses, n, path)
	}
	return uses
}

// nameIn returns the name in the text of a value that has the role r.
func (r NameRole) nameIn(text string) string {
	if words := strings.Fields(text); r.FirstWord && len(words) > 0 {
		return strings.Trim(words[0], `"'`)
	}
	return text
}

// SameName returns each of the uses that stands for the same thing as the use of.
func SameName(uses []NameUse, of NameUse) []NameUse {
	defined := map[string]bool{}
	byLowerCase := map[string]string{} // the last definition of each name, whatever its letter case
	for _, u := range uses {
		if u.Kind == of.Kind && u.Defines {
			defined[u.Name] = true
			byLowerCase[strings.ToLower(u.Name)] = u.Name
		}
	}

	// An exact definition comes before a definition in another letter case.
	meaning := func(u NameUse) string {
		other, found := byLowerCase[strings.ToLower(u.Name)]
		if found && u.Kind.AnyCase && !defined[u.Name] {
			return other
		}
		return u.Name
	}

	var same []NameUse
	for _, u := range uses {
		if u.Kind == of.Kind && meaning(u) == meaning(of) {
			same = append(same, u)
		}
	}
	return same
}
