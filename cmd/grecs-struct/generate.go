package main

import (
	"cmp"
	"fmt"
	"go/format"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/internal/model/schema"
	"github.com/grecs-go/grecs/internal/text/lexical"
)

// A daemon accepts more than its help shows, such as several values for a "string". So a narrow type is
// used only where the help is unambiguous, and these types keep everything else.
const (
	statementType = `
// A Statement is one use of a keyword whose help does not say all that it takes.
// Once you know, replace its slice by a narrower type.
type Statement struct {
	Keyword string ` + "`grecs:\",keyword\"`" + `
	Values  []any  ` + "`grecs:\",arg,variadic\"`" + ` // each is a string or a []any
}
`
)

// singleLabels name values of which a keyword takes one.
var singleLabels = []string{"file", "text", "fmt", "url", "dir", "dn", "query", "filter", "pattern", "word", "string"}

// options are those of the command line.
type options struct {
	packageName string
	syntax      string // "" for no loader
	narrow      bool
}

type generator struct {
	options
	types         []string
	typeNames     map[string]bool
	imports       []string
	usesStatement bool
}

// loaders holds the function that reads each syntax.
var loaders = map[string]string{
	"grecs":      "() *grecs.Loader { return &grecs.Loader{} }",
	"grecs-2024": "() *grecs.Loader { return &grecs.Loader{Syntax: grecs.Syntax2024()} }",
	"mailutils": "(program string) *grecs.Loader {\nreturn &grecs.Loader{Syntax: " +
		"grecs.MailutilsSyntax(program), LibgrecsValues: true}\n}",
}

// generate returns a Go file. Text from the help goes only into quoted strings.
func generate(o options, top *schema.Record) ([]byte, error) {
	if len(top.Entries) > 0 {
		first := top.Entries[0]
		if strings.Contains(first.Doc, "mailutils.conf") { // the help's title has run into it
			o.syntax = cmp.Or(o.syntax, "mailutils")
			first.Doc = ""
		}
	}
	g := generator{options: o, typeNames: map[string]bool{"Config": true, "Statement": true, "NewLoader": o.syntax != ""}}
	if err := g.structType("Config", "the whole configuration", top, nil, ""); err != nil {
		return nil, err
	}
	source := "// Package " + o.packageName +
		" holds the configuration that a daemon's --config-help describes.\npackage " + o.packageName + "\n"
	body := strings.Join(g.types, "")
	if g.usesStatement {
		body += statementType
	}
	if o.syntax != "" {
		g.use("grecs.Loader")
		body = "\n// NewLoader returns a loader for the " + o.syntax +
			" syntax.\nfunc NewLoader" + loaders[o.syntax] + "\n" + body
	}
	return format.Source([]byte(source + g.importList() + body))
}

// A field is one of a struct, with the parts of its tag.
type field struct {
	name            string // as a keyword
	goType, options string
	doc             string
	enum            []string
	moreTags        string
}

// addType declares a struct in a place that has been kept for it.
func (g *generator) addType(at int, name, what string, fields []field) {
	var body strings.Builder
	taken := map[string]bool{}
	for _, f := range fields {
		tag := "grecs:" + strconv.Quote(f.options)
		if f.enum != nil {
			tag += " enum:" + strconv.Quote(strings.Join(f.enum, "|"))
		}
		tag += f.moreTags
		if f.doc != "" {
			tag += " doc:" + strconv.Quote(f.doc)
		}
		literal := strconv.Quote(tag)
		if strconv.CanBackquote(tag) {
			literal = "`" + tag + "`"
		}
		fmt.Fprintf(&body, "%s %s %s\n", unique("", f.name, taken), f.goType, literal)
	}
	g.types[at] = fmt.Sprintf("\n// %s is %s.\ntype %[1]s struct {\n%[3]s}\n", name, what, &body)
}

// keepPlace returns the place for one more type, which then comes before those of its fields.
func (g *generator) keepPlace() int {
	g.types = append(g.types, "")
	return len(g.types) - 1
}

// unique returns an exported name for a keyword, which taken does not have yet.
func unique(prefix, keyword string, taken map[string]bool) string {
	var base strings.Builder
	for word := range strings.FieldsFuncSeq(keyword, func(r rune) bool { return r == '-' || r == '_' }) {
		if upper := strings.ToUpper(word); slices.Contains([]string{
			"ACL", "DB", "ID", "IP", "URL", "TLS", "SSL", "SQL", "SASL", "MIME", "TCP", "PAM", "LDAP", "GSASL", "APOP", "CA",
		}, upper) {
			word = upper
		}
		base.WriteString(strings.ToUpper(word[:1]) + word[1:])
	}
	name := prefix + base.String()
	if name == "" || !unicode.IsUpper(rune(name[0])) {
		name = "X" + name
	}
	free := name
	for n := 2; taken[free]; n++ {
		free = name + strconv.Itoa(n)
	}
	taken[free] = true
	return free
}

// structType adds the type of a block, whose tag is as args say.
func (g *generator) structType(name, what string, record *schema.Record, args []schema.Arg, usage string) error {
	at, prefix := g.keepPlace(), strings.TrimPrefix(name, "Config")
	var fields []field
	switch {
	case usage == "ipaddr[:port]": // with no port, the daemon's own default applies
		fields = append(fields,
			field{name: "address", goType: g.use("keywords.SockAddr"), options: ",tag", moreTags: ` port:"0"`})
	case len(args) == 1 && args[0].Type.Kind == schema.String && !args[0].Variadic:
		fields = append(fields, field{name: "tag", goType: "string", options: ",tag"})
	case len(args) > 0:
		fields = append(fields, field{name: "tag", goType: "[]any", options: ",tag,variadic"})
	}
	entries, rules := splitRules(record)
	for _, entry := range entries {
		keyword := entry.Names[0]
		if keyword == "include" && g.syntax == "mailutils" { // the loader follows it
			continue
		}
		if !lexical.IsKeyword(keyword) {
			return fmt.Errorf("%s cannot be a keyword", report.Quote(keyword))
		}
		f, err := g.fieldFor(prefix, entry)
		if err != nil {
			return err
		}
		f.name, f.options, f.doc = keyword, keyword+f.options, strings.NewReplacer("\n", " ", "`", "'").Replace(entry.Doc)
		fields = append(fields, f)
	}
	if rules != nil {
		g.usesStatement = true
		fields = append(fields,
			field{name: "rules", goType: "[]Statement", options: strings.Join(rules, "|"), doc: "The rules, in order"})
	}
	if record.Open {
		g.use("tree.Node")
		fields = append(fields, field{name: "rest", goType: "[]*tree.Node", options: ",rest"})
	}
	g.addType(at, name, what, fields)
	return nil
}

// splitRules sets apart the keywords of an access list, whose order among each other matters.
func splitRules(record *schema.Record) (others []*schema.Entry, rules []string) {
	for _, entry := range record.Entries {
		isRule := slices.Contains([]string{"allow", "deny", "log", "exec", "ifexec"}, entry.Names[0]) &&
			entry.Shape.Block() == nil
		if isRule && record.Find("allow") != nil && record.Find("deny") != nil {
			rules = append(rules, entry.Names[0])
		} else {
			others = append(others, entry)
		}
	}
	return others, rules
}

// fieldFor returns the type and the options for a keyword.
func (g *generator) fieldFor(prefix string, entry *schema.Entry) (field, error) {
	keyword, args := entry.Names[0], entry.Shape.Args()
	if f, ok := g.typedField(prefix, entry); ok {
		return f, nil
	}
	if block := entry.Shape.Block(); block != nil {
		name := unique(prefix, keyword, g.typeNames)
		f := field{goType: "[]" + name}
		if g.syntax == "mailutils" && len(args) == 0 && keyword != "script" && keyword != "filter" { // repeats are merged
			f.goType = name
		}
		return f, g.structType(name, "one "+keyword+" block", block, args, entry.Usage)
	}
	if len(args) == 0 {
		return field{goType: "bool", options: ",flag"}, nil
	}
	if g.narrow && !args[0].Optional {
		return g.narrowField(prefix, keyword, args), nil
	}
	const wordy = 3 // the lines of a description from which it may list words for a number
	switch arg, kind := args[0], args[0].Type.Kind; {
	case len(args) > 1 || arg.Variadic:
	case kind == schema.Bool:
		return field{goType: "bool"}, nil
	case kind == schema.Int && strings.Count(entry.Doc, "\n") < wordy:
		return field{goType: "int64"}, nil
	case kind == schema.List:
		return field{goType: "[]string", options: ",accumulate,variadic"}, nil
	case kind == schema.Int, arg.Type.Enum != nil, kind == schema.String && slices.Contains(singleLabels, arg.Label):
		return field{goType: "string"}, nil
	}
	g.usesStatement = true
	return field{goType: "[]Statement"}, nil
}
