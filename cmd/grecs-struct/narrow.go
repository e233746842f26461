package main

import (
	"slices"
	"strings"

	"github.com/grecs-go/grecs/internal/model/schema"
	"github.com/grecs-go/grecs/internal/text/lexical"
)

// This file chooses the types for --narrow, which takes the help at its word.

// narrowField returns the field for a statement that takes exactly the given args. A statement with
// several args gets a struct, whose name starts with prefix.
func (g *generator) narrowField(prefix, keyword string, args []schema.Arg) field {
	if len(args) == 1 {
		f := argField(args[0])
		if strings.HasPrefix(f.goType, "[]") {
			f.grecsTag += ",accumulate"
		}
		return f
	}

	var fields []field
	for i, arg := range args {
		// After a value that may be missing or repeated, no position is certain. One field takes the rest.
		isLast := i == len(args)-1
		if arg.Optional || (arg.Variadic && !isLast) {
			fields = append(fields, field{name: "rest", goType: "[]any", grecsTag: ",arg,variadic"})
			break
		}

		f := argField(arg)
		f.grecsTag = ",arg,required" + f.grecsTag
		f.name = "value"
		if lexical.IsKeyword(arg.Label) {
			f.name = arg.Label
		}
		fields = append(fields, f)
	}

	name := uniqueName(prefix, keyword, g.globalNames)
	g.declarations = append(g.declarations, structSource(name, "one "+keyword+" statement", fields))
	return field{goType: "[]" + name}
}

// argField returns the type and the tag options for one arg. A type that only the daemon knows is a string.
func argField(arg schema.Arg) field {
	var f field
	if arg.Variadic {
		f.goType = "[]"
		f.grecsTag = ",variadic"
	}

	valueType := arg.Type
	for valueType.Kind == schema.List {
		f.goType += "[]"
		valueType = valueType.Elem
	}
	switch valueType.Kind {
	case schema.Bool:
		f.goType += "bool"
	case schema.Int:
		f.goType += "int64"
	default:
		f.goType += "string"
	}
	f.enum = enumTagWords(valueType)
	return f
}

// enumTagWords returns the choices of t for an enum tag. It returns nil if a choice has a comma, at which
// the tag would split it.
func enumTagWords(t *schema.Type) []string {
	if slices.ContainsFunc(t.Enum, func(word string) bool { return strings.Contains(word, ",") }) {
		return nil
	}
	return t.Enum
}
