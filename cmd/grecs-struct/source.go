package main

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

// This file spells the parts of the Go file: structs, names and imports. go/format lays them out.

// structSource returns the declaration of a struct, whose comment says "NAME is DESCRIPTION."
func structSource(name, description string, fields []field) string {
	var source strings.Builder
	fmt.Fprintf(&source, "\n// %s is %s.\n", name, description)
	fmt.Fprintf(&source, "type %s struct {\n", name)

	fieldNames := map[string]bool{}
	for _, f := range fields {
		fmt.Fprintf(&source, "%s %s %s\n", uniqueName("", f.name, fieldNames), f.goType, f.tagLiteral())
	}
	source.WriteString("}\n")
	return source.String()
}

// tagLiteral returns the struct tag of f as a Go string, in backquotes if possible.
func (f field) tagLiteral() string {
	tag := "grecs:" + strconv.Quote(f.grecsTag)
	if f.enum != nil {
		tag += " enum:" + strconv.Quote(strings.Join(f.enum, "|"))
	}
	if f.port != "" {
		tag += " port:" + strconv.Quote(f.port)
	}
	if f.defaultText != nil {
		tag += " default:" + strconv.Quote(*f.defaultText)
	}
	if f.doc != "" {
		tag += " doc:" + strconv.Quote(f.doc)
	}

	if strconv.CanBackquote(tag) {
		return "`" + tag + "`"
	}
	return strconv.Quote(tag)
}

// initialisms are the words that a Go name has in capitals.
var initialisms = []string{
	"ACL", "DB", "ID", "IP", "URL", "TLS", "SSL", "SQL", "SASL", "MIME", "TCP", "PAM", "LDAP", "GSASL", "APOP", "CA",
}

// uniqueName returns an exported Go name for keyword that starts with prefix, and adds it to taken. If the
// name is taken already, it gets a number: a-b and a_b become AB and AB2.
func uniqueName(prefix, keyword string, taken map[string]bool) string {
	base := prefix + camelCase(keyword)
	if base == "" || !unicode.IsUpper(rune(base[0])) {
		base = "X" + base
	}

	name := base
	for n := 2; taken[name]; n++ {
		name = base + strconv.Itoa(n)
	}
	taken[name] = true
	return name
}

// camelCase turns tls-mode into TLSMode.
func camelCase(keyword string) string {
	var name strings.Builder
	for word := range strings.FieldsFuncSeq(keyword, func(r rune) bool { return r == '-' || r == '_' }) {
		if upper := strings.ToUpper(word); slices.Contains(initialisms, upper) {
			name.WriteString(upper)
		} else {
			name.WriteString(strings.ToUpper(word[:1]) + word[1:])
		}
	}
	return name.String()
}

// module is the path of this module, which the generated file may import from.
const module = "github.com/grecs-go/grecs"

// importPaths maps the name of each package that the generated file may use to its path.
var importPaths = map[string]string{
	"fs":        "io/fs",
	"time":      "time",
	"netip":     "net/netip",
	"url":       "net/url",
	"grecs":     module,
	"keywords":  module + "/keywords",
	"tree":      module + "/tree",
	"mailutils": module + "/daemon/mailutils",
}

// use returns goType. If that is a qualified name such as time.Duration, its package will be imported.
func (g *generator) use(goType string) string {
	if packageName, _, qualified := strings.Cut(goType, "."); qualified {
		g.imports = append(g.imports, importPaths[packageName])
	}
	return goType
}

// importList returns the import declaration, with the standard library first, or "" if none is needed.
func (g *generator) importList() string {
	if g.imports == nil {
		return ""
	}

	var standard, others strings.Builder
	for _, path := range slices.Compact(slices.Sorted(slices.Values(g.imports))) {
		if strings.HasPrefix(path, module) {
			fmt.Fprintf(&others, "%q\n", path)
		} else {
			fmt.Fprintf(&standard, "%q\n", path)
		}
	}
	return "import (\n" + standard.String() + "\n" + others.String() + ")\n"
}
