package edit_test

import (
	"cmp"
	"testing"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/edit"
	"github.com/grecs-go/grecs/internal/testing/testenv"
)

func checkFixes(t *testing.T, loader grecs.Loader, results map[string]string) {
	t.Helper()
	for text, want := range results {
		testenv.Enter(t, testenv.Files{"t": text})
		_, err := (&edit.Editor{Loader: &loader}).Fix(t.Context(), "t")
		testenv.Check(t, err)
		if got := testenv.Read(t, "t"); got != cmp.Or(want, text) {
			t.Errorf("%q became %q", text, got)
		}
	}
}

func TestFixMendsWhatIsCertain(t *testing.T) {
	checkFixes(t, grecs.Loader{}, map[string]string{
		"a=1; b =2; c= (3,\n4);":           "a 1; b 2; c (3,\n4);",
		"a = 1":                            "a 1;",
		"a { b \"x\" # c\n}":               "a { b \"x\"; # c\n}",
		"\ufeffa = 1;\r\nb { c 2\r\n}\r\n": "\ufeffa 1;\r\nb { c 2;\r\n}\r\n",
		"a (“x y”, ‘z’);\nb „w“;":          "a (\"x y\", \"z\");\nb \"w\";",
		"a \"x”;\nb “y\";":                 "a \"x\";\nb \"y\";",
	})
	checkFixes(t, grecs.Loader{Syntax: grecs.Syntax2024()}, map[string]string{"a=1; b = 2; c “x y”;": `a 1; b 2; c "x y";`})
	checkFixes(t, grecs.Loader{Portable: true}, map[string]string{"a <<E\nE\nb 1;\n": "a <<E\nE;\nb 1;\n"})
	checkFixes(t, grecs.Loader{Syntax: grecs.MailutilsSyntax("")}, map[string]string{"aa <<E\nE\nbb 1;\n": "aa <<E\nE;\nbb 1;\n"})
}

func TestFixLeavesWhatWouldBeAGuess(t *testing.T) {
	checkFixes(t, grecs.Loader{}, map[string]string{
		"a { b 1\n    c 2 }": "", "a { color #fff;\n}": "", "a { b 1": "", "a 1 }": "", "a 1\nb 2;": "",
		"a = 1\nb 2;": "", "a == 1;": "", "a => 1;": "", "a = ;": "",
		"a ‘it’s’;": "", "a ‘dogs’ toys’;": "", "a ‘x \"y\"’;": "", "a “x\\”;": "", "a x“y”;": "", "a “x”y;": "",
		"a \"he said “x”;\n": "", "a \"x” y;\n": "",
	})
}
