package docs_test

import (
	"fmt"
	"regexp"
	"strings"
	"testing"

	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/internal/testing/testenv"
)

func TestEveryCodeIsDocumented(t *testing.T) {
	page := testenv.Read(t, codesPage)
	declared := regexp.MustCompile(`(\w+) +Code = "(.*)"`).FindAllStringSubmatch(testenv.Read(t,
		"../internal/model/code/code.go"), -1)
	testenv.Equal(t, len(declared), len(code.All()))
	testenv.Equal(t, strings.Count(page, "\n| [`"), len(code.All()))
	for _, d := range declared {
		row := fmt.Sprintf("| [`%s`](#%[1]s) | %s |", d[2], code.Code(d[2]).Summary())
		if !strings.Contains(page, row) {
			t.Errorf("%s lacks %s", codesPage, row)
		}
		if !strings.Contains(page, codeHeading+d[2]+"\n") {
			t.Errorf("%s needs an example of %s", codesPage, d[2])
		}
	}
}

// The commands show the explanation of a code in the words of the page.
func TestTheCommandsHaveThePagesExplanations(t *testing.T) {
	const name = "../internal/model/code/explanations.go"
	want := "// Code generated from docs/codes.md by UPDATE=1 go test ./docs. DO NOT EDIT.\n\npackage code\n\n" +
		"// Explain returns the explanation of a code, which is zero for an unknown one.\n" +
		"func Explain(code string) Explanation {\n\tswitch code {\n"
	for _, section := range strings.Split(testenv.Read(t, codesPage), codeHeading)[1:] {
		paragraphs, examples := strings.SplitN(section, "\n\n", 3), map[string]string{}
		blocks, _ := split(section)
		for _, b := range blocks {
			if b.language == "console" { // only its commands
				transcript := commands(b.code)
				b.code = ""
				for _, c := range transcript {
					b.code += "$ " + c[0] + "\n"
				}
			}
			examples[strings.FieldsFunc(b.caption()+" .", func(r rune) bool {
				return strings.ContainsRune(" ,:", r)
			})[0]] = b.code
		}
		why := strings.ReplaceAll(paragraphs[1], "\n", " ")
		want += fmt.Sprintf("\tcase %q:\n\t\treturn Explanation{%q, %q, %q}\n",
			paragraphs[0], why, examples["Wrong"], examples["Right"])
	}
	want += "\t}\n\treturn Explanation{}\n}\n"
	if update {
		testenv.Write(t, testenv.Files{name: want})
	} else if testenv.Read(t, name) != want {
		t.Errorf("%s is not current: run UPDATE=1 go test ./docs", name)
	}
}
