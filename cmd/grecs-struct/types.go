package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/grecs-go/grecs/internal/model/schema"
	"github.com/grecs-go/grecs/internal/text/lexical"
)

// The types that say more than a string does.

const module = "github.com/grecs-go/grecs"

var importPaths = map[string]string{
	"fs": "io/fs", "time": "time", "grecs": module,
	"keywords": module + "/keywords", "tree": module + "/tree", "mailutils": module + "/daemon/mailutils",
}

// use returns a qualified name, and notes that its package is to be imported.
func (g *generator) use(qualified string) string {
	if name, _, found := strings.Cut(qualified, "."); found {
		g.imports = append(g.imports, importPaths[name])
	}
	return qualified
}

func (g *generator) importList() string {
	var standard, others strings.Builder
	for _, path := range slices.Compact(slices.Sorted(slices.Values(g.imports))) {
		if strings.HasPrefix(path, module) {
			fmt.Fprintf(&others, "%q\n", path)
		} else {
			fmt.Fprintf(&standard, "%q\n", path)
		}
	}
	if g.imports == nil {
		return ""
	}
	return "import (\n" + standard.String() + "\n" + others.String() + ")\n"
}

// typesByUsage holds the Go type for the last word of a usage, as in <arg: time>.
var typesByUsage = map[string]string{
	"time>": "time.Duration", "interval>": "time.Duration", "octal>": "fs.FileMode", "integer>": "int64",
}

// typedField returns the field for a keyword whose help, or whose syntax, says exactly what it takes.
func (g *generator) typedField(prefix string, entry *schema.Entry) (f field, ok bool) {
	keyword, args, isMailutils := entry.Names[0], entry.Shape.Args(), g.syntax == "mailutils"
	_, kind, _ := strings.Cut(entry.Usage, ": ")
	switch {
	case isMailutils && keyword == "acl":
		return field{goType: g.use("mailutils.ACL"), options: ",replace"}, true
	case entry.Shape.Block() != nil || len(args) == 0:
		return f, false
	case typesByUsage[kind] != "":
		return field{goType: g.use(typesByUsage[kind])}, true
	case len(args) > 1 || args[0].Variadic:
	case isMailutils && keyword == "passwd":
		return field{goType: g.use("keywords.Secret")}, true
	case isMailutils && args[0].Type.Enum != nil:
		f.goType = g.choiceType(prefix, keyword, args[0].Type.Enum)
		if g.narrow {
			f.enum = argField(args[0]).enum
		}
		return f, true
	case isMailutils && (args[0].Type.Kind == schema.String || args[0].Type.Kind == schema.Any) &&
		!strings.Contains(kind, "list"):
		return field{goType: "string"}, true // Mailutils refuses a list or several words there
	}
	return f, false
}

// choiceType declares a type with a constant for each word, and returns its name.
func (g *generator) choiceType(prefix, keyword string, words []string) string {
	name := unique(prefix, keyword, g.typeNames)
	var constants strings.Builder
	for _, word := range words {
		if lexical.IsKeyword(word) {
			fmt.Fprintf(&constants, "%s %s = %q\n", unique(name, word, g.typeNames), name, word)
		}
	}
	g.types = append(g.types,
		fmt.Sprintf("\n// %s is a value of %s.\ntype %[1]s string\n\n// Those that the help lists.\nconst (\n%[3]s)\n",
			name, keyword, &constants))
	return name
}
