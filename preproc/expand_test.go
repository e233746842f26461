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

type preprocessing struct {
	text, listing string
	diagnostics   []string
}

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
		{"#include \"my file\" # c\n  #include <s>", "./my file:1.1: .m: \nstd/s:1.1: .s: \n", nil},
		{"#include <both>", "inc/both:1.1-5: .there: \n", nil},
		{"#include both", "./both:1.1-4: .here: \n", []string{`^t:1.1-13: warning: reading ./both .* not inc/both`}},
		{"#include a\n#include_once ./g/../a\n#include a", "./a:1.1: .a: \n./a:1.1: .a: \n", nil},
		{"#include note\nb;", "./note:1.1: .n: \nt:2.1: .b: \n", nil},
		{"#include g/*", "g/10:1.1-3: .ten: \ng/2:1.1-3: .two: \n", nil},
		{"#include g/**/[3-9]", "g/d/3:1.1-5: .three: \n", nil},
		{"#include {x}*\n#include none/*", "{x}:1.1-5: .brace: \n", nil},
		{"#line 7 \"x\"\n#include a\nb;\n# 3 \"y\" 1\nc;", "./a:1.1: .a: \nx:8.1: .b: \ny:3.1: .c: \n", nil},
		{"x <<E\n#include a\n#line 9\nE;\ny;", "t:1.1-./a:1.2: .x: \"a;\\n\"\nt:10.1: .y: \n", nil},
		{"#include sub/main", "", []string{`^./sub/main:1.1-13: cannot find 'near' .* add -I sub`}},
		{"#include <a>", "", []string{`cannot find 'a' in inc or std .* add -I \.`}},
		{"#include a;", "", []string{`takes no semicolon`}},
		{"#include g", "", []string{`it is a directory`}},
		{"#include loop", "", []string{`^./loop:1.1-13: recursive include`}},
		{"#include open\nb; /* c */", "", []string{`^./open:1.4-5: this comment is still open`}},
	})
}
