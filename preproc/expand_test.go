package preproc_test

import (
	"os"
	"testing"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/internal/testing/testenv"
)

// read returns the listing of text, with positions, and every diagnostic.
func read(t *testing.T, loader grecs.Loader, text string) (string, error) {
	t.Helper()
	return testenv.ParseAndList(t, loader, text, testenv.Loci)
}

// A preprocessing is a test case: a main file, and what loading it must give.
type preprocessing struct {
	text        string
	listing     string   // the statements with their positions; empty if the load fails
	diagnostics []string // a pattern for each diagnostic
}

// check runs each case as a subtest, which is named after the case's text.
func check(t *testing.T, loader grecs.Loader, cases []preprocessing) {
	t.Helper()
	for _, c := range cases {
		t.Run(report.Truncate(c.text), func(t *testing.T) {
			listing, err := read(t, loader, c.text)
			testenv.Diagnostics(t, err, c.diagnostics...)
			testenv.Equal(t, listing, c.listing)
		})
	}
}

func TestIncludes(t *testing.T) {
	testenv.Enter(t, testenv.Files{
		"a": "a;", "my file": "m;", "both": "here;", "inc/both": "there;", "std/both": "last;", "std/s": "s;",
		"sub/main": "#include near\n", "sub/near": "n;", "open": "o; /* x", "note": "n; # c", "loop": "#include link\n",
		"g/2": "two;", "g/10": "ten;", "g/.hidden": "h;", "g/d/3": "three;", "g/.d/4": "h;", "{x}": "brace;",
	})
	testenv.Check(t, os.Link("loop", "link"))
	check(t, grecs.Loader{IncludeDirs: []string{"inc"}, StandardDirs: []string{"std"}}, []preprocessing{
		{text: "#include \"my file\" # c\n  #include <s>", listing: "./my file:1.1: .m: \nstd/s:1.1: .s: \n"},
		{text: "#include <both>", listing: "inc/both:1.1-5: .there: \n"},
		{
			text:        "#include both",
			listing:     "./both:1.1-4: .here: \n",
			diagnostics: []string{`^t:1.1-13: warning: reading ./both .* not inc/both`},
		},
		{text: "#include a\n#include_once ./g/../a\n#include a", listing: "./a:1.1: .a: \n./a:1.1: .a: \n"},
		{text: "#include note\nb;", listing: "./note:1.1: .n: \nt:2.1: .b: \n"},
		{text: "#include g/*", listing: "g/10:1.1-3: .ten: \ng/2:1.1-3: .two: \n"},
		{text: "#include g/**/[3-9]", listing: "g/d/3:1.1-5: .three: \n"},
		{text: "#include {x}*\n#include none/*", listing: "{x}:1.1-5: .brace: \n"},
		{text: "#line 7 \"x\"\n#include a\nb;\n# 3 \"y\" 1\nc;", listing: "./a:1.1: .a: \nx:8.1: .b: \ny:3.1: .c: \n"},
		{text: "x <<E\n#include a\n#line 9\nE;\ny;", listing: "t:1.1-./a:1.2: .x: \"a;\\n\"\nt:10.1: .y: \n"},
		{text: "#include sub/main", diagnostics: []string{`^./sub/main:1.1-13: cannot find 'near' .* add -I sub`}},
		{text: "#include <a>", diagnostics: []string{`cannot find 'a' in inc or std .* add -I \.`}},
		{text: "#include a;", diagnostics: []string{`takes no semicolon`}},
		{text: "#include g", diagnostics: []string{`it is a directory`}},
		{text: "#include loop", diagnostics: []string{`^./loop:1.1-13: recursive include`}},
		{text: "#include open\nb; /* c */", diagnostics: []string{`^./open:1.4-5: this comment is still open`}},
	})
}
