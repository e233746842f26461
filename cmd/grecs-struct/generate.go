package main

import (
	"cmp"
	"fmt"
	"go/format"
	"slices"
	"strings"

	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/internal/model/schema"
	"github.com/grecs-go/grecs/internal/text/lexical"
)

// The generator walks the table that was read from the help, and declares a struct for each block. From
//
//	# Listen on this port.
//	port <n: number>;
//	module <name: string> {
//	  command <arg: string>;
//	}
//
// it makes a Config with the fields Port, an int64, and Module, a []Module. Module has a field for its
// tag, and Command.
//
// A daemon accepts more than its help shows, such as several values for a "string". So a narrow type is
// used only where the help is unambiguous. Any other keyword, such as command above, gets a []Statement,
// which keeps all its values. With --narrow, the help is taken at its word (narrow.go).
//
// The help is not trusted. Its descriptions go only into quoted strings, and a word becomes part of a Go
// name only if it is a valid keyword.

// statementType is the declaration that is printed if any field is a []Statement.
const statementType = `
// A Statement is one use of a keyword whose help does not say all that it takes.
// Once you know, replace its slice by a narrower type.
type Statement struct {
	Keyword string ` + "`grecs:\",keyword\"`" + `
	Values  []any  ` + "`grecs:\",arg,variadic\"`" + ` // each is a string or a []any
}
`

// loaders maps each value of --syntax to the source of NewLoader, from its parameters on.
var loaders = map[string]string{
	"grecs":      "() *grecs.Loader { return &grecs.Loader{} }",
	"grecs-2024": "() *grecs.Loader { return &grecs.Loader{Syntax: grecs.Syntax2024()} }",
	"mailutils": "(program string) *grecs.Loader {\n" +
		"return &grecs.Loader{Syntax: grecs.MailutilsSyntax(program), LibgrecsValues: true}\n}",
}

// A generator holds the parts of the Go file that is being made.
type generator struct {
	options
	declarations  []string        // the source of each type, in the order of the output
	globalNames   map[string]bool // the names that are taken in the package
	imports       []string        // the import paths, in any order and with repeats
	usesStatement bool            // the file needs statementType
}

// A field describes one field of a generated struct.
type field struct {
	name        string // the word from which the Go name is made, such as max-children
	goType      string
	grecsTag    string   // the text of the grecs tag, such as "port" or ",tag"
	enum        []string // the words for an enum tag, or nil
	port        string   // the text of a port tag, or ""
	defaultText *string  // the text of a default tag, or nil
	doc         string   // the text of a doc tag, or ""
}

// generate returns a formatted Go file with the types for top, the top level of a table.
func generate(opts options, top *schema.Record) ([]byte, error) {
	// The title of a Mailutils help names mailutils.conf. No blank line follows the title, so it has been
	// read as the description of the first keyword.
	if len(top.Entries) > 0 && strings.Contains(top.Entries[0].Doc, "mailutils.conf") {
		opts.syntax = cmp.Or(opts.syntax, "mailutils")
		top.Entries[0].Doc = ""
	}

	hasLoader := opts.syntax != ""
	g := generator{options: opts, globalNames: map[string]bool{"Config": true, "Statement": true, "NewLoader": hasLoader}}
	if err := g.declareBlock("Config", "the whole configuration", top, nil); err != nil {
		return nil, err
	}
	if hasLoader {
		g.use("grecs.Loader")
	}

	var source strings.Builder
	fmt.Fprintf(&source, "// Package %s holds the configuration that a daemon's --config-help describes.\n", g.packageName)
	fmt.Fprintf(&source, "package %s\n", g.packageName)
	source.WriteString(g.importList())
	if hasLoader {
		fmt.Fprintf(&source, "\n// NewLoader returns a loader for the %s syntax.\n", g.syntax)
		fmt.Fprintf(&source, "func NewLoader%s\n", loaders[g.syntax])
	}
	source.WriteString(strings.Join(g.declarations, ""))
	if g.usesStatement {
		source.WriteString(statementType)
	}
	return format.Source([]byte(source.String()))
}

// isMailutils reports whether the types are for a program of Mailutils.
func (g *generator) isMailutils() bool { return g.syntax == "mailutils" }

// declareBlock declares the struct called name for the keywords in record, and the types that its fields
// need. The description completes the struct's comment. tagFields are the fields for the block's tag.
func (g *generator) declareBlock(name, description string, record *schema.Record, tagFields []field) error {
	// The struct comes before the types of its fields, which are declared first. So keep its place.
	place := len(g.declarations)
	g.declarations = append(g.declarations, "")

	// The types for a block's keywords are named after the block: ServerACL, but not ConfigServer.
	prefix := strings.TrimPrefix(name, "Config")
	fields := tagFields
	entries, ruleKeywords := splitRules(record)
	for _, entry := range entries {
		keyword := entry.Names[0]
		if keyword == "include" && g.isMailutils() { // the loader follows it
			continue
		}
		if !lexical.IsKeyword(keyword) {
			return fmt.Errorf("%s cannot be a keyword", report.Quote(keyword))
		}

		f, err := g.fieldFor(prefix, entry)
		if err != nil {
			return err
		}
		if g.narrow {
			f = withNotes(f, entry.Doc)
		}
		f.name = keyword
		f.grecsTag = keyword + f.grecsTag
		f.doc = strings.NewReplacer("\n", " ", "`", "'").Replace(entry.Doc) // so that the tag fits in backquotes
		fields = append(fields, f)
	}

	if ruleKeywords != nil {
		rules := g.statementsField()
		rules.name = "rules"
		rules.grecsTag = strings.Join(ruleKeywords, "|")
		rules.doc = "The rules, in order"
		fields = append(fields, rules)
	}
	if record.Open {
		fields = append(fields, field{name: "rest", goType: "[]*" + g.use("tree.Node"), grecsTag: ",rest"})
	}
	g.declarations[place] = structSource(name, description, fields)
	return nil
}

// splitRules sets apart the keywords of an access list, which is a block that has both allow and deny.
// The order of its rules matters, so they must share one field.
func splitRules(record *schema.Record) (others []*schema.Entry, ruleKeywords []string) {
	if record.Find("allow") == nil || record.Find("deny") == nil {
		return record.Entries, nil
	}

	for _, entry := range record.Entries {
		keyword := entry.Names[0]
		isRule := slices.Contains([]string{"allow", "deny", "log", "exec", "ifexec"}, keyword)
		if isRule && entry.Shape.Block() == nil {
			ruleKeywords = append(ruleKeywords, keyword)
		} else {
			others = append(others, entry)
		}
	}
	return others, ruleKeywords
}

// fieldFor returns the type and the tag options for the keyword of entry. The name of any type that it
// declares starts with prefix.
func (g *generator) fieldFor(prefix string, entry *schema.Entry) (field, error) {
	if f, ok := g.typedField(prefix, entry); ok {
		return f, nil
	}
	if entry.Shape.Block() != nil {
		return g.blockField(prefix, entry)
	}

	args := entry.Shape.Args()
	if len(args) == 0 {
		return field{goType: "bool", grecsTag: ",flag"}, nil
	}
	if g.narrow && !args[0].Optional {
		return g.narrowField(prefix, entry), nil
	}
	return g.lenientField(entry), nil
}

// blockField declares the struct for the block of entry, and returns the field that holds it.
func (g *generator) blockField(prefix string, entry *schema.Entry) (field, error) {
	keyword := entry.Names[0]
	name := uniqueName(prefix, keyword, g.globalNames)
	if err := g.declareBlock(name, "one "+keyword+" block", entry.Shape.Block(), g.tagFields(entry)); err != nil {
		return field{}, err
	}

	// Mailutils merges the repeats of a block that has no tag, except for script and filter.
	hasTag := len(entry.Shape.Args()) > 0
	if g.isMailutils() && !hasTag && keyword != "script" && keyword != "filter" {
		return field{goType: name}, nil
	}
	return field{goType: "[]" + name}, nil
}

// tagFields returns the field for the tag of entry's block, or nil if the block has no tag.
func (g *generator) tagFields(entry *schema.Entry) []field {
	args := entry.Shape.Args()
	switch {
	case entry.Usage == "ipaddr[:port]": // port 0 stands for the daemon's own default
		return []field{{name: "address", goType: g.use("keywords.SockAddr"), grecsTag: ",tag", port: "0"}}
	case len(args) == 0:
		return nil
	case len(args) == 1 && args[0].Type.Kind == schema.String && !args[0].Variadic:
		return []field{{name: "tag", goType: "string", grecsTag: ",tag"}}
	default:
		return []field{{name: "tag", goType: "[]any", grecsTag: ",tag,variadic"}}
	}
}

// singleStringLabels are the labels, as in <file: string>, that show a string to be really one value.
var singleStringLabels = []string{
	"file", "text", "fmt", "url", "dir", "dn", "query", "filter", "pattern", "word", "string",
}

// lenientField returns a field for the simple statement of entry that takes whatever the daemon may accept.
func (g *generator) lenientField(entry *schema.Entry) field {
	args := entry.Shape.Args()
	if len(args) > 1 || args[0].Variadic {
		return g.statementsField()
	}

	arg := args[0]
	switch arg.Type.Kind {
	case schema.Bool:
		return field{goType: "bool"}
	case schema.Int:
		// A long description may list words that the daemon takes in place of a number.
		const maxPlainDocLines = 3
		if lines := strings.Count(entry.Doc, "\n") + 1; lines > maxPlainDocLines {
			return field{goType: "string"}
		}
		return field{goType: "int64"}
	case schema.List:
		return field{goType: "[]string", grecsTag: ",accumulate,variadic"}
	case schema.String:
		if arg.Type.Enum != nil || slices.Contains(singleStringLabels, arg.Label) {
			return field{goType: "string"}
		}
	}
	return g.statementsField()
}

// statementsField returns a field that keeps every statement of its keyword, with all its values.
func (g *generator) statementsField() field {
	g.usesStatement = true
	return field{goType: "[]Statement"}
}
