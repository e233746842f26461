package edit_test

import (
	"cmp"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/edit"
	"github.com/grecs-go/grecs/internal/testing/testenv"
	"github.com/grecs-go/grecs/internal/text/source"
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
	checkFixes(t, grecs.Loader{Syntax: grecs.MailutilsSyntax("")},
		map[string]string{"aa <<E\nE\nbb 1;\n": "aa <<E\nE;\nbb 1;\n"})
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

// unpunctuated omits what a fix may add or remove.
var unpunctuated = strings.NewReplacer(
	strings.Split(`;,,=,, ,,`+"\t"+`,,",,',,“,,”,,„,,‟,,«,,»,,‘,,’,,‚,,‛,,‹,,›,`, ",")...).Replace

func FuzzFix(f *testing.F) {
	for _, text := range []string{"a = 1", "a { b “$HOME x”\n}", "a=(1,\r\n2);", "a \"x”; # c\n", "a <<E\nE\nb c#d\n"} {
		f.Add(text, uint8(0))
		f.Add(text, uint8(1))
	}
	env := func(name string) (string, bool) { return "/h", name == "HOME" }
	loaders := []grecs.Loader{
		{}, {Env: env}, {Syntax: grecs.Syntax2024()}, {Syntax: grecs.MailutilsSyntax("")}, {Portable: true},
	}
	root := f.TempDir()
	f.Fuzz(func(t *testing.T, text string, choice uint8) {
		loader := loaders[int(choice)%len(loaders)]
		loader.Root = root
		fix := func(text string) string {
			testenv.Check(t, os.WriteFile(filepath.Join(root, "t"), []byte(text), 0o600))
			changes, err := (&edit.Editor{Loader: &loader, DryRun: true}).Fix(t.Context(), "t")
			testenv.Check(t, err)
			if len(changes) == 0 {
				return text
			}
			return string(changes[0].After)
		}
		fixed := fix(text)
		before, _, _ := source.Decode(text)
		after, _, _ := source.Decode(fixed)
		testenv.Equal(t, unpunctuated(after), unpunctuated(before))
		testenv.Equal(t, fix(fixed), fixed)
	})
}
