package main

import (
	"fmt"
	"go/format"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/grecs-go/grecs/internal/lexical"
	"github.com/grecs-go/grecs/internal/report"
	"github.com/grecs-go/grecs/internal/schema"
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
	treeImport = `import "github.com/grecs-go/grecs/tree"` + "\n"
)

// singleLabels name values of which a keyword takes one.
var singleLabels = []string{"file", "text", "fmt", "url", "dir", "dn", "query", "filter", "pattern", "word", "string"}

type generator struct {
	types                   []string
	typeNames               map[string]bool
	usesStatement, usesTree bool
}

// generate returns a Go file. Text from the help goes only into quoted strings.
func generate(packageName string, top *schema.Record) ([]byte, error) {
	g := generator{typeNames: map[string]bool{"Config": true, "Statement": true}}
	if err := g.structType("Config", "the whole configuration", top, nil); err != nil {
		return nil, err
	}
	source := "// Package " + packageName + " holds the configuration that a daemon's --config-help describes.\npackage " + packageName + "\n"
	if g.usesTree {
		source += treeImport
	}
	source += strings.Join(g.types, "")
	if g.usesStatement {
		source += statementType
	}
	return format.Source([]byte(source))
}

// unique returns an exported name for a keyword, which taken does not have yet.
func unique(prefix, keyword string, taken map[string]bool) string {
	var base strings.Builder
	for word := range strings.FieldsFuncSeq(keyword, func(r rune) bool { return r == '-' || r == '_' }) {
		if upper := strings.ToUpper(word); slices.Contains([]string{"ACL", "DB", "ID", "IP", "URL", "TLS", "SSL", "SQL", "SASL", "MIME", "TCP"}, upper) {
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
func (g *generator) structType(name, what string, record *schema.Record, args []schema.Arg) error {
	at := len(g.types)
	g.types = append(g.types, "")
	var body strings.Builder
	taken := map[string]bool{}
	field := func(keyword, goType, options, doc string) {
		tag := "grecs:" + strconv.Quote(options)
		if doc != "" {
			tag += " doc:" + strconv.Quote(doc)
		}
		literal := strconv.Quote(tag)
		if strconv.CanBackquote(tag) {
			literal = "`" + tag + "`"
		}
		fmt.Fprintf(&body, "%s %s %s\n", unique("", keyword, taken), goType, literal)
	}
	if len(args) == 1 && args[0].Type.Kind == schema.String && !args[0].Variadic {
		field("tag", "string", ",tag", "")
	} else if len(args) > 0 {
		field("tag", "[]any", ",tag,variadic", "")
	}
	entries, rules := splitRules(record)
	for _, entry := range entries {
		keyword := entry.Names[0]
		if !lexical.IsKeyword(keyword) {
			return fmt.Errorf("%s cannot be a keyword", report.Quote(keyword))
		}
		goType, options, err := g.fieldType(strings.TrimPrefix(name, "Config"), entry)
		if err != nil {
			return err
		}
		field(keyword, goType, keyword+options, strings.ReplaceAll(entry.Doc, "\n", " "))
	}
	if rules != nil {
		g.usesStatement = true
		field("rules", "[]Statement", strings.Join(rules, "|"), "The rules, in order")
	}
	if record.Open {
		g.usesTree = true
		field("rest", "[]*tree.Node", ",rest", "")
	}
	g.types[at] = fmt.Sprintf("\n// %s is %s.\ntype %[1]s struct {\n%[3]s}\n", name, what, &body)
	return nil
}

// splitRules sets apart the keywords of an access list, whose order among each other matters.
func splitRules(record *schema.Record) (others []*schema.Entry, rules []string) {
	for _, entry := range record.Entries {
		isRule := slices.Contains([]string{"allow", "deny", "log", "exec", "ifexec"}, entry.Names[0]) && entry.Shape.Block() == nil
		if isRule && record.Find("allow") != nil && record.Find("deny") != nil {
			rules = append(rules, entry.Names[0])
		} else {
			others = append(others, entry)
		}
	}
	return others, rules
}

func (g *generator) fieldType(prefix string, entry *schema.Entry) (goType, options string, err error) {
	keyword, args := entry.Names[0], entry.Shape.Args()
	if block := entry.Shape.Block(); block != nil {
		name := unique(prefix, keyword, g.typeNames)
		return "[]" + name, "", g.structType(name, "one "+keyword+" block", block, args)
	}
	if len(args) == 0 {
		return "bool", ",flag", nil
	}
	const wordy = 3 // the lines of a description from which it may list words for a number
	switch arg, kind := args[0], args[0].Type.Kind; {
	case len(args) > 1 || arg.Variadic:
	case kind == schema.Bool:
		return "bool", "", nil
	case kind == schema.Int && strings.Count(entry.Doc, "\n") < wordy:
		return "int64", "", nil
	case kind == schema.List:
		return "[]string", ",accumulate,variadic", nil
	case kind == schema.Int, arg.Type.Enum != nil, kind == schema.String && slices.Contains(singleLabels, arg.Label):
		return "string", "", nil
	}
	g.usesStatement = true
	return "[]Statement", "", nil
}
