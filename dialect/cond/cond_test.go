package cond_test

import (
	"fmt"
	"strings"
	"sync"
	"testing"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/dialect/cond"
	"github.com/grecs-go/grecs/internal/testing/testenv"
)

func TestExpressions(t *testing.T) {
	tests := []struct {
		text string
		want cond.Value
	}{
		{text: `"" or [] or "x"`, want: cond.String("x")},
		{text: `"x" and [] and ("a" in True)`, want: cond.List{}},
		{text: `True or False and False`, want: cond.Bool(true)},
		{text: `not "a" == "b"`, want: cond.Bool(true)},
		{text: `not not "a"`, want: cond.Bool(true)},
		{text: `"b" in "abc"`, want: cond.Bool(true)},
		{text: `["a"] in [["a"], True]`, want: cond.Bool(true)},
		{text: `"True" != True`, want: cond.Bool(true)},
		{
			text: "[\"a\", # c\n\t[\"\\t\\\"\\\nb\"]]",
			want: cond.List{cond.String("a"), cond.List{cond.String("\t\"b")}},
		},
		{text: "False \\\n or (\nTrue\n)", want: cond.Bool(true)},

		// A backslash joins two lines even within a token.
		{text: "Tr\\\n\\\nu\\\ne", want: cond.Bool(true)},
		{text: "n\\\not True", want: cond.Bool(false)},
		{text: "True =\\\n= True", want: cond.Bool(true)},
		{text: "True !\\\n= True", want: cond.Bool(false)},
		{text: "False\n  si\\\nze = \"xl\"\n  v = s\\\nize", want: cond.String("xl")},

		// An operator stays a word of its own, and a comment ends with its line.
		{text: "not\\\nFalse", want: cond.Bool(true)},
		{text: "False\\\nor True", want: cond.Bool(true)},
		{text: "(False # comment \\\nor True)", want: cond.Bool(true)},
	}
	for _, test := range tests {
		t.Run(test.text, func(t *testing.T) {
			config, err := cond.Parse("t", []byte("{ v = "+test.text+" }"))
			testenv.Check(t, err)
			result, err := config.Eval(nil)
			testenv.Check(t, err)
			testenv.Equal(t, result.Variables["v"], test.want)
		})
	}
}

func TestMistakes(t *testing.T) {
	testenv.Mistakes(t, grecs.Loader{Syntax: cond.Syntax(cond.Variables{"size": cond.String("")})}, map[string]string{
		"[ True or sise ]":      `1.11-14: undefined variable 'sise'; did you mean 'size'`,
		"{ a = b\nb = True }":   `1.7: undefined variable 'b'`,
		"[ size = \"x\" ]\nx":   `1.8: .* write == to compare`,
		"[ size not in [] ]":    `1.8-10: .* there is no 'not in'`,
		"[ size == 'x' ]":       `1.11: .* double quotes`,
		"[ size\nx\n[ True ]":   `1.1: this '\[' is not closed`,
		"[ True ] x":            `1.10: expected the end of the line`,
		"{ a = \"x\nb = True }": `1.7-8: this string is not closed`,
		"{ a = \"\\q\" }":       `1.8-9: unknown escape`,
		"{ a = True\n":          `1.1: the assignments are not closed`,
		"[ \"a\" in True ]":     `1.10-13: 'in' needs a string or a list`,
		"[ True in \"a\" ]":     `1.3-6: only a string`,
		"{ a = []\n" + strings.Repeat("a = [a, a]\n", 99) + "}": `.* limit of 10000000`,
	})
}

func TestOneConfigEvaluatesConcurrently(t *testing.T) {
	config, err := cond.Parse("t", []byte("{ copy = n }\n[ n == \"3\" ]\nthree"))
	testenv.Check(t, err)

	var group sync.WaitGroup
	for n := range 8 {
		group.Go(func() {
			value := cond.String(fmt.Sprint(n))
			result, err := config.Eval(cond.Variables{"n": value})
			if err != nil || result.Variables["copy"] != value || (len(result.Sections) == 2) != (n == 3) {
				t.Errorf("%d: %v, %v", n, result, err)
			}
		})
	}
	group.Wait()
}

func TestGrecsSyntaxKeepsBytesAndPositions(t *testing.T) {
	testenv.Enter(t, testenv.Files{"x": "x;"})
	const text = "a 1;\n[ False ]\nb = ;\n[ True ]\n  c <<E\n  kept\n\n# kept\nE;\n#include x\n"
	root := testenv.MustParse(t, grecs.Loader{Syntax: cond.GrecsSyntax(nil)}, text)
	testenv.Equal(t, testenv.Loci(t, root),
		"t:1.1-3: .a: \"1\"\nt:5.3-8.6: .c: \"  kept\\n\\n# kept\\n\"\n./x:1.1: .x: \n")
}

func TestParseValue(t *testing.T) {
	tests := []struct {
		text string
		want cond.Value
	}{
		{text: "", want: cond.String("")},
		{text: "true", want: cond.String("true")},
		{text: `a "b"`, want: cond.String(`a "b"`)},
		{text: `"True"`, want: cond.String("True")},
		{text: "False", want: cond.Bool(false)},
		{text: `["a", []]`, want: cond.List{cond.String("a"), cond.List{}}},
	}
	for _, test := range tests {
		t.Run(test.text, func(t *testing.T) {
			got, err := cond.ParseValue(test.text)
			testenv.Check(t, err)
			testenv.Equal(t, got, test.want)
		})
	}

	for _, text := range []string{`"a`, `[a]`, `"a" b`} {
		t.Run(text, func(t *testing.T) {
			_, err := cond.ParseValue(text)
			testenv.Diagnostics(t, err, "is not a literal")
		})
	}
}

func FuzzParse(f *testing.F) {
	f.Add("{ a = [\"x\\t\", not v] # c\n b = (a or True) != \\\n v }\n  one 1;\n[ \"x\" in a and b ]\ntwo {\n}\n")
	external := cond.Variables{"v": cond.String("x")}
	testenv.Fuzz(f, grecs.Loader{Syntax: cond.Syntax(external)}, grecs.Loader{Syntax: cond.GrecsSyntax(external)})
}

func BenchmarkParse(b *testing.B) {
	loader := grecs.Loader{Syntax: cond.Syntax(cond.Variables{"size": cond.String("xl")})}
	testenv.Benchmark(b, loader,
		strings.Repeat("[ size in [\"l\", \"xl\"] and not False ]\n--workers=16\n--cache=1G\n", 10_000))
}

func TestParseFile(t *testing.T) {
	testenv.Enter(t, testenv.Files{"t": "\ufeff[ a or b ]\r\n"})
	config, err := cond.ParseFile("t")
	testenv.Check(t, err)
	testenv.Equal(t, config.Externals(), []string{"a", "b"})

	_, err = cond.ParseFile("gone")
	testenv.Diagnostics(t, err, "^gone: cannot read")
}
