package main

import (
	"slices"
	"strings"

	"github.com/grecs-go/grecs/internal/model/schema"
	"github.com/grecs-go/grecs/internal/text/lexical"
)

// narrowField returns the field for a statement that takes exactly what its help shows.
func (g *generator) narrowField(prefix, keyword string, args []schema.Arg) field {
	if len(args) == 1 {
		f := argField(args[0])
		if strings.HasPrefix(f.goType, "[]") {
			f.options += ",accumulate"
		}
		return f
	}
	var fields []field
	for i, arg := range args {
		f := argField(arg)
		if arg.Optional || (arg.Variadic && i < len(args)-1) { // no later position is certain
			fields = append(fields, field{name: "rest", goType: "[]any", options: ",arg,variadic"})
			break
		}
		f.name, f.options = "value", ",arg,required"+f.options
		if lexical.IsKeyword(arg.Label) {
			f.name = arg.Label
		}
		fields = append(fields, f)
	}
	name := unique(prefix, keyword, g.typeNames)
	g.addType(g.keepPlace(), name, "one "+keyword+" statement", fields)
	return field{goType: "[]" + name}
}

// argField returns the type of one value. A type that only the daemon knows is a string.
func argField(arg schema.Arg) (f field) {
	t := arg.Type
	if arg.Variadic {
		f.goType, f.options = "[]", ",variadic"
	}
	for ; t.Kind == schema.List; t = t.Elem {
		f.goType += "[]"
	}
	switch t.Kind {
	case schema.Bool:
		f.goType += "bool"
	case schema.Int:
		f.goType += "int64"
	default:
		f.goType += "string"
	}
	if !slices.ContainsFunc(t.Enum, func(word string) bool { return strings.Contains(word, ",") }) {
		// the tag would split it
		f.enum = t.Enum
	}
	return f
}
