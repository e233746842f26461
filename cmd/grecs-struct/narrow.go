package main

import (
	"net/netip"
	"net/url"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/grecs-go/grecs/internal/model/schema"
	"github.com/grecs-go/grecs/internal/text/lexical"
	"github.com/grecs-go/grecs/keywords"
)

// This file chooses the types for --narrow, which takes the help at its word.

// narrowField returns the field for a statement that takes exactly the args of entry. A statement with
// several args gets a struct, whose name starts with prefix.
func (g *generator) narrowField(prefix string, entry *schema.Entry) field {
	keyword := entry.Names[0]
	args := entry.Shape.Args()
	if len(args) == 1 {
		f := g.argField(args[0], entry.Usage)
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

		f := g.argField(arg, entry.Usage)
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

// typesByName maps the name that Table.WriteHelp prints for a type, such as "duration", to that Go type.
var typesByName = map[string]string{
	"duration":   "time.Duration",
	"real":       "float64",
	"IP address": "netip.Addr",
	"CIDR":       "netip.Prefix",
	"sockaddr":   "keywords.SockAddr",
	"URL":        "url.URL",
}

// typeNameIn returns the name of the type that usage gives to the arg with this label, or to the items of
// that arg. It is "duration" for "<wait: list of duration>".
func typeNameIn(usage, label string) string {
	_, name, _ := strings.Cut(usage, "<"+label+": ")
	name, _, _ = strings.Cut(name, ">")
	return strings.ReplaceAll(name, "list of ", "")
}

// note matches the lines that Table.WriteHelp adds at the end of a description. Its groups are
// "Required." and the text of a default, which may have been wrapped.
var note = lexical.Regexp(`(?s)(?:^|\n)(?:(Required\.)|Default: (.+?))(?:\nDeprecated(?::.*)?)?$`)

// withNotes returns f with what the last lines of its description, doc, say: that the keyword is
// required, or what its default is.
func withNotes(f field, doc string) field {
	match := note().FindStringSubmatch(doc)
	if match == nil {
		return f
	}
	if match[1] != "" {
		f.grecsTag += ",required"
		return f
	}

	text := strings.ReplaceAll(match[2], "\n", " ")
	if text == `""` {
		text = ""
	}
	f.defaultText = &text
	if !acceptsDefault(f) { // in a daemon's own help, it may be prose
		f.defaultText = nil
	}
	return f
}

// reflectTypes has each type that argField may choose for a single value.
var reflectTypes = map[string]reflect.Type{
	"string": reflect.TypeFor[string](), "bool": reflect.TypeFor[bool](),
	"int64": reflect.TypeFor[int64](), "float64": reflect.TypeFor[float64](),
	"time.Duration": reflect.TypeFor[time.Duration](), "url.URL": reflect.TypeFor[url.URL](),
	"netip.Addr": reflect.TypeFor[netip.Addr](), "netip.Prefix": reflect.TypeFor[netip.Prefix](),
	"keywords.SockAddr": reflect.TypeFor[keywords.SockAddr](),
}

// acceptsDefault reports whether a struct with the field f would be valid, default included.
func acceptsDefault(f field) bool {
	t, known := reflectTypes[strings.TrimLeft(f.goType, "[]")]
	if !known {
		return false
	}
	for range strings.Count(f.goType, "[]") {
		t = reflect.SliceOf(t)
	}

	tag, _ := strconv.Unquote(f.tagLiteral()) // it has just been quoted
	holder := reflect.StructOf([]reflect.StructField{{Name: "Field", Type: t, Tag: reflect.StructTag(tag)}})
	_, err := keywords.For(reflect.New(holder).Interface())
	return err == nil
}

// argField returns the type and the tag options for one arg of usage. A type that only the daemon knows is a string.
func (g *generator) argField(arg schema.Arg, usage string) field {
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
		f.goType += g.textType(typeNameIn(usage, arg.Label))
	}
	f.enum = enumTagWords(valueType)
	return f
}

// textType returns the Go type for a value whose type the help calls name.
func (g *generator) textType(name string) string {
	goType, known := typesByName[name]
	if !known {
		return "string"
	}
	return g.use(goType)
}

// enumTagWords returns the choices of t for an enum tag. It returns nil if a choice has a comma, at which
// the tag would split it.
func enumTagWords(t *schema.Type) []string {
	if slices.ContainsFunc(t.Enum, func(word string) bool { return strings.Contains(word, ",") }) {
		return nil
	}
	return t.Enum
}
