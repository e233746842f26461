package edit_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/edit"
	"github.com/grecs-go/grecs/internal/testing/testenv"
	"github.com/grecs-go/grecs/internal/text/source"
)

// A fixCase is a text with mistakes, and the text that Fix must make of it.
type fixCase struct{ text, want string }

// checkFixes runs Fix on each case, as a subtest.
func checkFixes(t *testing.T, loader grecs.Loader, cases []fixCase) {
	t.Helper()
	for _, c := range cases {
		t.Run(c.text, func(t *testing.T) {
			testenv.Enter(t, testenv.Files{"t": c.text})
			editor := edit.Editor{Loader: &loader}
			_, err := editor.Fix(t.Context(), "t")
			testenv.Check(t, err)

			if got := testenv.Read(t, "t"); got != c.want {
				t.Errorf("%q became %q, want %q", c.text, got, c.want)
			}
		})
	}
}

// checkNotFixed checks that Fix leaves each text as it is.
func checkNotFixed(t *testing.T, loader grecs.Loader, texts ...string) {
	t.Helper()
	for _, text := range texts {
		checkFixes(t, loader, []fixCase{{text: text, want: text}})
	}
}

// onlyHome looks up a variable in an environment that has only HOME.
func onlyHome(name string) (string, bool) { return "/h", name == "HOME" }

func TestFixCorrectsWhatIsCertain(t *testing.T) {
	t.Run("grecs", func(t *testing.T) {
		checkFixes(t, grecs.Loader{}, []fixCase{
			// An equals sign follows the keyword.
			{text: "a=1; b =2; c= (3,\n4);", want: "a 1; b 2; c (3,\n4);"},
			{text: "a = \"x=y\" \"z=\";", want: "a \"x=y\" \"z=\";"},
			{text: "a = {\nb = <<E\nE;\n}", want: "a {\nb <<E\nE;\n}"},
			{text: "a = 1 /* c */;", want: "a 1 /* c */;"},

			// The last statement of a file or a block lacks its semicolon.
			{text: "a = 1", want: "a 1;"},
			{text: "a { b \"x\" # c\n}", want: "a { b \"x\"; # c\n}"},
			{text: "\ufeffa = 1;\r\nb { c 2\r\n}\r\n", want: "\ufeffa 1;\r\nb { c 2;\r\n}\r\n"},

			// The quotes are typographic.
			{text: "a (“x y”, ‘z’);\nb „w“;", want: "a (\"x y\", \"z\");\nb \"w\";"},
			{text: "a \"x”;\nb “y\";", want: "a \"x\";\nb \"y\";"},
		})
	})

	t.Run("grecs-2024", func(t *testing.T) {
		loader := grecs.Loader{Syntax: grecs.Syntax2024()}
		checkFixes(t, loader, []fixCase{
			{text: "a=1; b = 2; c “x y”;", want: `a 1; b 2; c "x y";`},
			{text: "a = b=c", want: "a b=c;"},
		})
		checkNotFixed(t, loader, "a = [x]", "a = 1 b=2;")
	})

	// These two loaders need a semicolon after a here-document.
	t.Run("portable", func(t *testing.T) {
		checkFixes(t, grecs.Loader{Portable: true}, []fixCase{
			{text: "a <<E\nE\nb 1;\n", want: "a <<E\nE;\nb 1;\n"},
		})
	})
	t.Run("mailutils", func(t *testing.T) {
		checkFixes(t, grecs.Loader{Syntax: grecs.MailutilsSyntax("")}, []fixCase{
			{text: "aa <<E\nE\nbb 1;\n", want: "aa <<E\nE;\nbb 1;\n"},
		})
	})
}

func TestFixLeavesWhatWouldBeAGuess(t *testing.T) {
	checkNotFixed(t, grecs.Loader{},
		// A second line may be another statement, or more values.
		"a 1\nb 2;",
		"a { b 1\n    c 2 }",
		"a { b 1\n       c 2\n}",
		"a = 1\nb 2;",
		"a = 1\n  b = 2;",
		"a = \"f(x)\"\nb = 2;",
		"a = \"x;\"\n  b 2;",

		// More is wrong than a missing semicolon.
		"a { b 1",
		"a 1 }",
		"a { b 1:\n}",

		// What is read as a comment may be meant as a part of the statement.
		"a { color #fff;\n}",
		"a { b c#1\n}",
		"a { b #fff\n}",
		"a { b c //d\n}",
		"a { b \"c\"# d\n}",
		"a { b c # d;\n}",
		"a = //x;",
		"a=//x;",
		"a = x#y;",

		// More is wrong than one equals sign.
		"a == 1;",
		"a => 1;",
		"a = ;",
		"a = [\"x\"];",
		"a = {x;}",
		"a = 1 b = 2;",

		// It is not clear what the typographic quotes enclose.
		"a ‘it’s’;",
		"a ‘dogs’ toys’;",
		"a ‘x \"y\"’;",
		"a “x\\”;",
		"a x“y”;",
		"a “x”y;",
		"a \"he said “x”;\n",
		"a \"x” y;\n",
	)
}

func TestFixSkipsOnlyTheFixThatWouldAddAWarning(t *testing.T) {
	// In straight quotes, \d would be an unknown escape.
	checkFixes(t, grecs.Loader{}, []fixCase{
		{text: "a = 1;\nb “c:\\dir”;\nc = 2;\n", want: "a 1;\nb “c:\\dir”;\nc 2;\n"},
	})

	// Without the '=', b would be read as a value of a.
	checkNotFixed(t, grecs.Loader{}, "a = (1,\n2)\nb 3;\n")
}

// A mistake is found in preprocessed text, but its fix must keep what the file itself says.
func TestFixKeepsVariablesAndM4Quotes(t *testing.T) {
	checkFixes(t, grecs.Loader{Env: onlyHome}, []fixCase{
		{text: "a “$HOME x”;", want: `a "$HOME x";`},
		{text: "a “${X:-1} \\$”;", want: `a "${X:-1} \$";`},
		{text: "a = $HOME;", want: "a $HOME;"},
	})

	brackets := grecs.Loader{RestrictedM4: true, BracketQuotes: true}
	checkFixes(t, brackets, []fixCase{{text: "a “x [[1]] y”;", want: `a "x [[1]] y";`}})
	checkNotFixed(t, brackets, `a = ["x"];`, `a =["x"];`, `a [=] x;`)
}

// unpunctuated returns text without the characters that a fix may add or remove.
func unpunctuated(text string) string {
	var pairs []string
	for _, r := range ";= \t\"'“”„‟«»‘’‚‛‹›" {
		pairs = append(pairs, string(r), "")
	}
	return strings.NewReplacer(pairs...).Replace(text)
}

// Fix changes only punctuation, and a second run changes nothing.
func FuzzFix(f *testing.F) {
	for _, text := range []string{"a = 1", "a { b “$HOME x”\n}", "a=(1,\r\n2);", "a \"x”; # c\n", "a <<E\nE\nb c#d\n"} {
		f.Add(text, uint8(0))
		f.Add(text, uint8(1))
	}
	loaders := []grecs.Loader{
		{},
		{Env: onlyHome},
		{Syntax: grecs.Syntax2024()},
		{Syntax: grecs.MailutilsSyntax("")},
		{Portable: true},
	}
	root := f.TempDir()

	// The choice picks one of the loaders.
	f.Fuzz(func(t *testing.T, text string, choice uint8) {
		loader := loaders[int(choice)%len(loaders)]
		loader.Root = root
		editor := edit.Editor{Loader: &loader, DryRun: true}
		fix := func(text string) string {
			testenv.Check(t, os.WriteFile(filepath.Join(root, "t"), []byte(text), 0o600))
			changes, err := editor.Fix(t.Context(), "t")
			testenv.Check(t, err)
			if len(changes) == 0 {
				return text
			}
			return string(changes[0].After)
		}

		fixed := fix(text)
		before, _, _ := source.Decode(text)
		after, _, _ := source.Decode(fixed)
		testenv.Equal(t, unpunctuated(after), unpunctuated(before), "without punctuation")
		testenv.Equal(t, fix(fixed), fixed, "second run")
	})
}
