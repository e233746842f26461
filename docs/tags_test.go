package docs_test

import (
	"go/doc/comment"
	"go/format"
	"regexp"
	"strings"
	"testing"

	"github.com/grecs-go/grecs/internal/testing/testenv"
)

// keywordsDocStart is the part of keywords/doc.go that does not come from the page.
const keywordsDocStart = `// Code generated from docs/structs.md by go generate. DO NOT EDIT.

// Package keywords describes the statements that a program accepts.
//
// A [Table] comes from struct tags ([For]), from code ([Table.With]) or from a daemon's --config-help text
// ([ParseHelp]). It decodes a tree into Go values, checks a tree, and prints help.
//
// Each exported field of a struct is a keyword, named as the field in kebab case unless its tag says
// otherwise. The file docs/structs.md in this module also describes hooks and secrets.
//
`

// go doc shows the reference for struct tags and types in the words of the page.
func TestGeneratedKeywordsDoc(t *testing.T) {
	// The reference runs from the heading "Tags" to the end of the table of types.
	_, reference, _ := strings.Cut(testenv.Read(t, "structs.md"), "## Tags\n")
	reference, _, _ = strings.Cut(reference, "\nAn empty block that has a tag")

	var parser comment.Parser
	doc := parser.Parse("# Struct tags\n" + markdownToDoc(reference))
	printer := comment.Printer{TextPrefix: "// ", TextWidth: 100}
	source := keywordsDocStart + string(printer.Text(doc)) + "package keywords\n"

	want, err := format.Source([]byte(source))
	testenv.Check(t, err)
	testenv.Generated(t, "../keywords/doc.go", string(want))
}

var (
	// wholeLink matches a link such as "[hooks](#hooks)", and captures its text.
	wholeLink = regexp.MustCompile(`\[([^\]]*)\]\([^)]*\)`)

	// fencedBlock matches a block of Go code, and captures the code.
	fencedBlock = regexp.MustCompile("(?s)```go\n(.*?)\n```")

	// tableHeading matches the heading of a table in the reference, such as
	// "| option | meaning |", or the rule under the heading.
	tableHeading = regexp.MustCompile(`(?m)^\|(-.*| [A-Za-z ]+ \| (meaning|what the file has) \|)\n`)

	// tableRow matches a row of two columns, and captures its cells.
	tableRow = regexp.MustCompile(`(?m)^\| (.*?) \| (.*) \|$`)
)

// markdownToDoc rewrites the Markdown of the reference in the syntax of Go's doc comments.
func markdownToDoc(text string) string {
	// A doc comment has one level of headings, and cannot link to another page.
	text = strings.ReplaceAll(text, "\n## ", "\n# ")
	text = wholeLink.ReplaceAllString(text, "$1")

	// Its code blocks are indented, and keep their backquotes, which a NUL stands for until the end.
	text = fencedBlock.ReplaceAllStringFunc(text, func(block string) string {
		code := fencedBlock.FindStringSubmatch(block)[1]
		return "\t" + strings.NewReplacer("\n", "\n\t", "`", "\x00").Replace(code)
	})

	// It has no tables, so the row "| a | b |" becomes the list item "- a: b".
	text = tableHeading.ReplaceAllString(text, "")
	text = tableRow.ReplaceAllString(text, "  - $1: $2")

	// It does not mark code with backquotes, and outside a table a bar needs no escape.
	return strings.NewReplacer("`", "", `\|`, "|", "\x00", "`").Replace(text)
}
