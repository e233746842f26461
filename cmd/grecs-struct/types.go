package main

import (
	"fmt"
	"strings"

	"github.com/grecs-go/grecs/internal/model/schema"
	"github.com/grecs-go/grecs/internal/text/lexical"
)

// This file has the keywords whose exact type is known, with or without --narrow.

// typesByUsage maps the end of a usage, such as the "time>" of "<arg: time>", to a Go type.
var typesByUsage = map[string]string{
	"time>":     "time.Duration",
	"interval>": "time.Duration",
	"octal>":    "fs.FileMode",
	"integer>":  "int64",
}

// typedField returns the field for entry, if its help or the syntax says exactly what the keyword takes.
// The name of any type that it declares starts with prefix.
func (g *generator) typedField(prefix string, entry *schema.Entry) (f field, ok bool) {
	keyword := entry.Names[0]
	if g.isMailutils() && keyword == "acl" {
		return field{goType: g.use("mailutils.ACL"), grecsTag: ",replace"}, true
	}

	args := entry.Shape.Args()
	if entry.Shape.Block() != nil || len(args) == 0 {
		return field{}, false
	}
	_, usageEnd, _ := strings.Cut(entry.Usage, ": ")
	if goType, known := typesByUsage[usageEnd]; known {
		return field{goType: g.use(goType)}, true
	}

	// Where the help of Mailutils shows one value, Mailutils refuses a list or several words.
	if !g.isMailutils() || len(args) > 1 || args[0].Variadic {
		return field{}, false
	}
	valueType := args[0].Type
	isText := valueType.Kind == schema.String || valueType.Kind == schema.Any
	switch {
	case keyword == "passwd":
		return field{goType: g.use("keywords.Secret")}, true
	case valueType.Enum != nil:
		f = field{goType: g.declareChoices(prefix, keyword, valueType.Enum)}
		if g.narrow {
			f.enum = enumTagWords(valueType)
		}
		return f, true
	case isText && !strings.Contains(usageEnd, "list"):
		return field{goType: "string"}, true
	default:
		return field{}, false
	}
}

// declareChoices declares a string type for keyword, with a constant for each of words that can be part of
// a Go name. It returns the name of the type.
func (g *generator) declareChoices(prefix, keyword string, words []string) string {
	name := uniqueName(prefix, keyword, g.globalNames)

	var source strings.Builder
	fmt.Fprintf(&source, "\n// %s is a value of %s.\n", name, keyword)
	fmt.Fprintf(&source, "type %s string\n", name)
	source.WriteString("\n// Those that the help lists.\nconst (\n")
	for _, word := range words {
		if lexical.IsKeyword(word) {
			fmt.Fprintf(&source, "%s %s = %q\n", uniqueName(name, word, g.globalNames), name, word)
		}
	}
	source.WriteString(")\n")

	g.declarations = append(g.declarations, source.String())
	return name
}
