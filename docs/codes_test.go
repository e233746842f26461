package docs_test

import (
	"fmt"
	"io/fs"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/grecs-go/grecs/internal/code"
	"github.com/grecs-go/grecs/internal/testing/testenv"
)

func TestEveryCodeIsDocumented(t *testing.T) {
	page := testenv.Read(t, codesPage)
	declared := regexp.MustCompile(`(\w+) +Code = "(.*)"`).FindAllStringSubmatch(testenv.Read(t,
		"../internal/code/code.go"), -1)
	testenv.Equal(t, len(declared), len(code.All()))
	testenv.Equal(t, strings.Count(page, "\n| `")+strings.Count(page, "\n| [`"), len(code.All()))
	warned := warnedCodes(t)
	for _, d := range declared {
		name, hasExample := "`"+d[2]+"`", strings.Contains(page, codeHeading+d[2]+"\n")
		if hasExample {
			name = "[" + name + "](#" + d[2] + ")"
		}
		if row := "| " + name + " | " + code.Code(d[2]).Summary() + " |"; !strings.Contains(page, row) {
			t.Errorf("%s lacks %s", codesPage, row)
		}
		if warned[d[1]] && !hasExample {
			t.Errorf("%s can be a warning, so %s needs an example of it", d[2], codesPage)
		}
	}
}

// warnedCodes returns the Go names of the codes that are passed to a Warnf.
func warnedCodes(t *testing.T) map[string]bool {
	t.Helper()
	names, call := map[string]bool{}, regexp.MustCompile(`Warnf\((?:.*\n)??.*?code\.(\w+)`)
	testenv.Check(t, filepath.WalkDir("..", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && entry.Name() == "node_modules" {
			return fs.SkipDir
		}
		if strings.HasSuffix(name, ".go") {
			for _, match := range call.FindAllStringSubmatch(testenv.Read(t, name), -1) {
				names[match[1]] = true
			}
		}
		return err
	}))
	return names
}

// The commands show the explanation of a warning in the words of the page.
func TestTheCommandsHaveThePagesExplanations(t *testing.T) {
	const name = "../internal/code/explanations.go"
	want := "// Code generated from docs/codes.md by UPDATE=1 go test ./docs. DO NOT EDIT.\n\npackage code\n\n" +
		"// Explain returns the explanation of a code, which is zero unless that can be a warning.\n" +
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
