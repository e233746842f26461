package docs_test

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/grecs-go/grecs/internal/testing/testenv"
)

// The page of codes is the source of their summaries and explanations, and
// package code declares their names.

// codeRow matches a row in the page's table of codes, and captures the code and its summary.
var codeRow = regexp.MustCompile("(?m)^\\| \\[`([a-z-]+)`\\]\\(#[a-z-]+\\) \\| (.*) \\|$")

func TestEveryCodeIsDocumented(t *testing.T) {
	page := testenv.Read(t, codesPage)
	source := testenv.Read(t, "../internal/model/code/code.go")

	var declared, listed []string
	for _, match := range regexp.MustCompile(`Code = "(.*)"`).FindAllStringSubmatch(source, -1) {
		declared = append(declared, match[1])
		if !strings.Contains(page, codeHeading+match[1]+"\n") {
			t.Errorf("%s needs a section with an example of %s", codesPage, match[1])
		}
	}
	for _, match := range codeRow.FindAllStringSubmatch(page, -1) {
		listed = append(listed, match[1])
	}

	slices.Sort(declared)
	slices.Sort(listed)
	if !slices.Equal(listed, declared) {
		t.Errorf("the table in %s lists\n%q\nbut package code declares\n%q", codesPage, listed, declared)
	}
}

// The commands show the summary and the explanation of a code in the words of the page.
func TestGeneratedExplanations(t *testing.T) {
	page := testenv.Read(t, codesPage)
	var out strings.Builder
	out.WriteString("// Code generated from docs/codes.md by go generate. DO NOT EDIT.\n\npackage code\n\n")

	out.WriteString("// All returns every code, in the order of the stages that report them.\n" +
		"func All() []Description {\n\treturn []Description{\n")
	for _, row := range codeRow.FindAllStringSubmatch(page, -1) {
		fmt.Fprintf(&out, "\t\t{%q, %q},\n", row[1], row[2])
	}
	out.WriteString("\t}\n}\n\n")

	out.WriteString("// Explain returns the explanation of a code, which is zero for an unknown one.\n" +
		"func Explain(code string) Explanation {\n\tswitch code {\n")
	for _, section := range strings.Split(page, codeHeading)[1:] {
		paragraphs := strings.SplitN(section, "\n\n", 3)
		name, why := paragraphs[0], strings.ReplaceAll(paragraphs[1], "\n", " ")
		examples := examplesOf(section)
		fmt.Fprintf(&out, "\tcase %q:\n\t\treturn Explanation{%q, %q, %q}\n", name, why, examples["Wrong"], examples["Right"])
	}
	out.WriteString("\t}\n\treturn Explanation{}\n}\n")

	testenv.Generated(t, "../internal/model/code/explanations.go", out.String())
}

// examplesOf returns the code blocks of a section by the first word of their
// captions, such as "Wrong". Of a console block it keeps only the commands.
func examplesOf(section string) map[string]string {
	examples := map[string]string{}
	blocks, _ := split(section)
	for _, b := range blocks {
		text := b.code
		if b.language == "console" {
			text = ""
			for _, c := range commands(b.code) {
				text += "$ " + c[0] + "\n"
			}
		}
		words := strings.FieldsFunc(b.caption()+" .", func(r rune) bool { return strings.ContainsRune(" ,:", r) })
		examples[words[0]] = text
	}
	return examples
}
