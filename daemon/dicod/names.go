package dicod

import (
	"errors"
	"slices"
	"strings"

	"github.com/grecs-go/grecs/internal/daemon"
	"github.com/grecs-go/grecs/internal/daemon/inspect"
	"github.com/grecs-go/grecs/tree"
)

// Names tells which values define an ACL, a module, a database or a strategy, and which refer to one.
//
// Deprecated: The type of its result is internal, so it is of no use to other modules.
func Names() daemon.NameRules { return nameRules() }

// nameRules returns the rules by which an editor finds and renames the names in a file.
func nameRules() daemon.NameRules {
	acl := &daemon.NameKind{Noun: "ACL", AnyCase: true, DefinedFirst: true}
	database := &daemon.NameKind{Noun: "database"}
	strategy := &daemon.NameKind{Noun: "strategy", Builtin: loadedStrategies, OnlyBuiltin: true}
	module := &daemon.NameKind{
		Noun: "module", DefinedFirst: true, CheckRename: checkModuleRename,
		Builtin: func(*tree.Node) []string { return []string{"virtual"} },
	}

	// firstValues maps the path of a statement to the role of its first value.
	firstValues := map[string]daemon.NameRole{
		"acl":                     {Kind: acl, Defines: true},
		"connection-acl":          {Kind: acl},
		"visibility-acl":          {Kind: acl},
		"show-sys-info":           {Kind: acl},
		"database.visibility-acl": {Kind: acl},
		"load-module":             {Kind: module, Defines: true},
		"database.handler":        {Kind: module, FirstWord: true},
		"database.name":           {Kind: database, Defines: true},
		"database.database":       {Kind: database},
		"strategy":                {Kind: strategy, Defines: true},
		"default-strategy":        {Kind: strategy},
	}

	return func(path, before []string) daemon.NameRole {
		const maxBefore = 5 // no name has more values before it
		if len(path) > 2 || len(before) > maxBefore {
			return daemon.NameRole{}
		}

		switch {
		case len(before) == 0:
			return firstValues[strings.Join(path, ".")]
		case len(path) == 2 && path[0] == "acl" && precedesACL(before):
			return daemon.NameRole{Kind: acl}
		case len(path) == 1 && path[0] == "alias":
			// A command of the protocol follows the alias's own name: alias m MATCH DATABASE STRATEGY;
			command := strings.ToUpper(strings.Join(before[1:], " "))
			if command == "DEFINE" || command == "MATCH" || command == "SHOW INFO" {
				return daemon.NameRole{Kind: database}
			}
			if len(before) == 3 && strings.HasPrefix(command, "MATCH ") {
				return daemon.NameRole{Kind: strategy}
			}
		}
		return daemon.NameRole{}
	}
}

// precedesACL reports whether the next value of a rule is the name of a list. A group may be called "acl" too.
func precedesACL(before []string) bool {
	for i := 0; i < len(before) && before[i] != "from"; i++ {
		if before[i] == "acl" && i == len(before)-1 {
			return true
		}
		if before[i] == "acl" || before[i] == "group" {
			i++ // skip the name
		}
	}
	return false
}

// checkModuleRename says why the module that definition loads cannot be called newName, or returns nil.
func checkModuleRename(definition *tree.Node, newName string) error {
	switch {
	case inspect.Last(definition, "command") == nil:
		return errors.New("its name is also the name of its file; first write load-module NAME { command FILE; }")
	case newName == "virtual":
		return errors.New("'virtual' is the name of a built-in module")
	}
	return nil
}

// loadedStrategies returns the strategies of dicod itself, and of the known modules that the tree loads.
func loadedStrategies(root *tree.Node) []string {
	all := slices.Clone(strategies)
	for _, m := range releaseNamed("").instancesOf(root).all {
		added, _ := m.adds()
		all = append(all, added...)
	}
	return all
}
