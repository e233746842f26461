package docs_test

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/grecs-go/grecs/internal/testing/testenv"
)

// The page of codes is the source of each code's summary and explanation, and package
// code declares the names of the codes. These tests keep the two in step.

// codeRow matches a row in the page's table of codes, and captures the code and its summary.
var codeRow = regexp.MustCompile("(?m)^\\| \\[`([a-z-]+)`\\]\\(#[a-z-]+\\) \\| (.*) \\|$")

// codeDeclaration matches the declaration of a code in package code, and captures the code.
var codeDeclaration = regexp.MustCompile(`Code = "(.*)"`)

func TestEveryCodeIsDocumented(t *testing.T) {
	page := testenv.Read(t, codesPage)
	source := testenv.Read(t, "../internal/model/code/code.go")

	var declared, listed []string
	for _, match := range codeDeclaration.FindAllStringSubmatch(source, -1) {
		code := match[1]
		declared = append(declared, code)
		if !strings.Contains(page, codeHeading+code+"\n") {
			t.Errorf("%s needs a section with an example of %s", codesPage, code)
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
	writeAllFunc(&out, page)
	writeExplainFunc(&out, page)

	testenv.Generated(t, "../internal/model/code/explanations.go", out.String())
}

// writeAllFunc writes the source of code.All, from the table in page.
func writeAllFunc(out *strings.Builder, page string) {
	out.WriteString("// All returns every code, in the order of the stages that report them.\n" +
		"func All() []Description {\n\treturn []Description{\n")
	for _, row := range codeRow.FindAllStringSubmatch(page, -1) {
		code, summary := row[1], row[2]
		fmt.Fprintf(out, "\t\t{%q, %q},\n", code, summary)
	}
	out.WriteString("\t}\n}\n\n")
}

// writeExplainFunc writes the source of code.Explain, from the sections of page.
func writeExplainFunc(out *strings.Builder, page string) {
	out.WriteString("// Explain returns the explanation of a code, which is zero for an unknown one.\n" +
		"func Explain(code string) Explanation {\n\tswitch code {\n")

	for _, section := range strings.Split(page, codeHeading)[1:] {
		// The heading is the code, and the paragraph after it is the explanation.
		paragraphs := strings.SplitN(section, "\n\n", 3)
		code := paragraphs[0]
		explanation := strings.ReplaceAll(paragraphs[1], "\n", " ")
		examples := examplesOf(section)

		fmt.Fprintf(out, "\tcase %q:\n", code)
		fmt.Fprintf(out, "\t\treturn Explanation{%q, %q, %q}\n", explanation, examples["Wrong"], examples["Right"])
	}
	out.WriteString("\t}\n\treturn Explanation{}\n}\n")
}

// examplesOf maps the first word of each caption in section, such as "Wrong", to the
// text of its block. Of a transcript, it keeps only the commands.
func examplesOf(section string) map[string]string {
	examples := map[string]string{}
	blocks, _ := splitBlocks(section)
	for _, b := range blocks {
		text := b.code
		if b.isTranscript() {
			text = ""
			for _, step := range b.steps() {
				text += "$ " + step.command + "\n"
			}
		}
		examples[firstWord(b.caption())] = text
	}
	return examples
}

// firstWord returns the first word of a caption such as "Right:" or "Wrong, if no block
// matches:". It returns "" if the caption has no words.
func firstWord(caption string) string {
	words := strings.FieldsFunc(caption, func(r rune) bool { return strings.ContainsRune(" ,:", r) })
	if len(words) == 0 {
		return ""
	}
	return words[0]
}
