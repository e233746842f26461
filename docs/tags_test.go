package docs_test

import (
	"go/doc/comment"
	"go/format"
	"regexp"
	"strings"
	"testing"

	"github.com/grecs-go/grecs/internal/testing/testenv"
)

// go doc shows the reference for struct tags and types in the words of the page.
func TestGeneratedKeywordsDoc(t *testing.T) {
	const name = "../keywords/doc.go"
	_, section, _ := strings.Cut(testenv.Read(t, "structs.md"), "## Tags\n")
	section, _, _ = strings.Cut(section, "\nAn empty block that has a tag")
	section = strings.ReplaceAll(section, "\n## ", "\n# ")
	section = regexp.MustCompile(`\[([^\]]*)\]\([^)]*\)`).ReplaceAllString(section, "$1")
	section = regexp.MustCompile(`(?m)^\|(-.*| [A-Za-z ]+ \| (meaning|what the file has) \|)\n`).
		ReplaceAllString(section, "")
	section = regexp.MustCompile(`(?m)^\| (.*?) \| (.*) \|$`).ReplaceAllString(section, "  - $1: $2")
	printer := comment.Printer{TextPrefix: "// ", TextWidth: 100}
	text := strings.NewReplacer("`", "", `\|`, "|").Replace("# Struct tags\n" + section)
	want, err := format.Source(
		[]byte("// Code generated from docs/structs.md by go generate. DO NOT EDIT.\n\n" +
			"// Package keywords describes the statements that a program accepts.\n//\n" +
			"// A [Table] comes from struct tags ([For]), from code ([Table.With]) or from a daemon's --config-help text\n" +
			"// ([ParseHelp]). It decodes a tree into Go values, checks a tree, and prints help.\n//\n" +
			"// Each exported field of a struct is a keyword, named as the field in kebab case unless its tag says\n" +
			"// otherwise. The file docs/structs.md in this module also describes hooks and secrets.\n//\n" +
			string(printer.Text(new(comment.Parser).Parse(text))) + "package keywords\n"))
	testenv.Check(t, err)
	testenv.Generated(t, name, string(want))
}
