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

func TestFixCorrectsWhatIsCertain(t *testing.T) {
	checkFixes(t, grecs.Loader{}, map[string]string{
		"a=1; b =2; c= (3,\n4);":           "a 1; b 2; c (3,\n4);",
		"a = \"x=y\" \"z=\";":              "a \"x=y\" \"z=\";",
		"a = {\nb = <<E\nE;\n}":            "a {\nb <<E\nE;\n}",
		"a = 1 /* c */;":                   "a 1 /* c */;",
		"a = 1":                            "a 1;",
		"a { b \"x\" # c\n}":               "a { b \"x\"; # c\n}",
		"\ufeffa = 1;\r\nb { c 2\r\n}\r\n": "\ufeffa 1;\r\nb { c 2;\r\n}\r\n",
		"a (“x y”, ‘z’);\nb „w“;":          "a (\"x y\", \"z\");\nb \"w\";",
		"a \"x”;\nb “y\";":                 "a \"x\";\nb \"y\";",
	})
	checkFixes(t, grecs.Loader{Syntax: grecs.Syntax2024()}, map[string]string{
		"a=1; b = 2; c “x y”;": `a 1; b 2; c "x y";`, "a = b=c": "a b=c;", "a = [x]": "", "a = 1 b=2;": "",
	})
	checkFixes(t, grecs.Loader{Portable: true}, map[string]string{"a <<E\nE\nb 1;\n": "a <<E\nE;\nb 1;\n"})
	checkFixes(t, grecs.Loader{Syntax: grecs.MailutilsSyntax("")}, map[string]string{"aa <<E\nE\nbb 1;\n": "aa <<E\nE;\nbb 1;\n"})
}

func TestFixLeavesWhatWouldBeAGuess(t *testing.T) {
	checkFixes(t, grecs.Loader{}, map[string]string{
		"a { b 1\n    c 2 }": "", "a { color #fff;\n}": "", "a { b 1": "", "a 1 }": "", "a 1\nb 2;": "",
		"a = 1\nb 2;": "", "a == 1;": "", "a => 1;": "", "a = ;": "",
		"a ‘it’s’;": "", "a ‘dogs’ toys’;": "", "a ‘x \"y\"’;": "", "a “x\\”;": "", "a x“y”;": "", "a “x”y;": "",
		"a { b c#1\n}": "", "a { b #fff\n}": "", "a { b c //d\n}": "", "a { b \"c\"# d\n}": "", "a { b c # d;\n}": "",
		"a { b 1:\n}": "", "a { b 1\n       c 2\n}": "",
		"a = [\"x\"];": "", "a = //x;": "", "a=//x;": "", "a = x#y;": "", "a = {x;}": "", "a = 1 b = 2;": "",
		"a = \"f(x)\"\nb = 2;": "", "a = \"x;\"\n  b 2;": "", "a = 1\n  b = 2;": "",
		"a \"he said “x”;\n": "", "a \"x” y;\n": "",
	})
}

func TestFixGivesUpOnlyWhatBringsInAWarning(t *testing.T) {
	checkFixes(t, grecs.Loader{}, map[string]string{
		"a = 1;\nb “c:\\dir”;\nc = 2;\n": "a 1;\nb “c:\\dir”;\nc 2;\n",
		"a = (1,\n2)\nb 3;\n":            "",
	})
}

func TestFixCopiesOnlyTheFilesOwnText(t *testing.T) {
	env := func(name string) (string, bool) { return "/h", name == "HOME" }
	checkFixes(t, grecs.Loader{Env: env}, map[string]string{
		"a “$HOME x”;": `a "$HOME x";`, "a “${X:-1} \\$”;": `a "${X:-1} \$";`, "a = $HOME;": "a $HOME;",
	})
	checkFixes(t, grecs.Loader{RestrictedM4: true, BracketQuotes: true}, map[string]string{
		"a “x [[1]] y”;": `a "x [[1]] y";`, `a = ["x"];`: "", `a =["x"];`: "", `a [=] x;`: "",
	})
}
