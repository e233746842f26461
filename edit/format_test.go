//go:build unix

package edit_test

import (
	"strings"
	"testing"
	"testing/fstest"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/edit"
	"github.com/grecs-go/grecs/internal/testing/gen"
	"github.com/grecs-go/grecs/internal/testing/peer"
	"github.com/grecs-go/grecs/internal/testing/testenv"
	"github.com/grecs-go/grecs/tree"
)

func parse(t *testing.T, text string) *tree.Node {
	t.Helper()
	return testenv.MustParse(t, grecs.Loader{}, text)
}

func format(t *testing.T, text string) string {
	t.Helper()
	formatted, err := edit.Format("t", []byte(text))
	if err != nil {
		t.Fatalf("%v\n%q", err, text)
	}
	return string(formatted)
}

func TestLayout(t *testing.T) {
	for before, after := range map[string]string{
		"":                                    "",
		"\n\na  1 ;b(x ,y,);\n\n\n\nc;":       "a 1;\nb(x ,y,);\n\nc;\n",
		"a (x ,y);b  c(1,\n(2 ))  d;":         "a (x, y);\nb c(1,\n(2 )) d;\n",
		"s {\n/* a\n\n b */\n}\n  /* c\nd */": "s {\n    /* a\n\n     b */\n}\n/* c\nd */\n",
		"s\n{t{};u{a;}};":                     "s {\n    t {}\n    u {\n        a;\n    }\n}\n",
		"s { # c\n// d\na /* e */ 1;\n}":      "s { # c\n    // d\n    a /* e */ 1;\n}\n",
		"s {\na (\n1,\n2\n);\nb \"x\"\n\"y\";}": "s {\n    a (\n        1,\n        2\n    );\n" +
			"    b \"x\"\n        \"y\";\n}\n",
		"s {\na <<E\n  x  \n\n\n\nE;\n}":  "s {\n    a <<E\n  x  \n\n\n\nE;\n}\n",
		"s {\n  a 1\n  b 2\n   3\n c;\n}": "s {\n    a 1\n    b 2\n        3\n    c;\n}\n",
		"\ufeffa 1;  b 2;\r\n":            "\ufeffa 1;\r\nb 2;\r\n",
	} {
		testenv.Equal(t, format(t, before), after)
	}
}

func TestFormattingWarnsOfAMissingSemicolon(t *testing.T) {
	const text = "a 1\nb \"\\d\";\n# grecs-lint: ignore missing-semicolon\nc 1\nd 2;\n"
	var warnings diag.List
	editor := edit.Editor{Loader: &grecs.Loader{Waivers: true, Warn: func(d diag.Diagnostic) {
		warnings = append(warnings, d)
	}}}
	formatted, err := editor.FormatText("t", []byte(text))
	testenv.Check(t, err)
	testenv.Equal(t, string(formatted), text)
	testenv.Diagnostics(t, warnings, `^t:1.3: warning: 'b' is read as a value`)
}

func TestFormattingKeepsACommentInTheMiddleOfAWord(t *testing.T) {
	formatted, err := (&edit.Editor{Loader: &grecs.Loader{Syntax: grecs.Syntax2024()}}).FormatText("t",
		[]byte("a  x/*b*/;c \"y\"/*d*/;"))
	testenv.Check(t, err)
	testenv.Equal(t, string(formatted), "a x/*b*/;\nc \"y\" /*d*/;\n")
}

func TestFilesThatAreLeftAlone(t *testing.T) {
	for _, text := range []string{
		"a {\n#include rest\n", "a\n#include values\n;", "m4_ifdef(X, a) b;",
		"a PAIR(1, 2);", "a = 1;", "b {} // c\n; #include x\n",
	} {
		_, err := edit.Format("t", []byte(text))
		list := diag.From(err)
		testenv.Diagnostics(t, list[max(0, len(list)-1):], "left alone")
	}
}

// unspaced omits what formatting may change. The rest must stay, comments and all.
var unspaced = strings.NewReplacer(" ", "", "\t", "", "\n", "", "\f", "", "\r", "", ";", "").Replace

func TestFormattingIsIdempotentAndKeepsTheTreeAndTheComments(t *testing.T) {
	for seed := range gen.Count(2000) {
		text := gen.New(seed).Config()
		formatted := format(t, text)
		testenv.Equal(t, format(t, formatted), formatted)
		testenv.Equal(t, testenv.Paths(t, parse(t, formatted)), testenv.Paths(t, parse(t, text)))
		testenv.Equal(t, unspaced(formatted), unspaced(text))
		testenv.Equal(t, edit.Diff(parse(t, text), parse(t, formatted)), nil)
	}
}

func TestFormattingKeepsTheMeaningInLibgrecs(t *testing.T) {
	libgrecs := peer.Grecs(t)
	testenv.Enter(t, nil)
	for seed := range gen.Count(200) {
		r := gen.New(seed)
		r.Portable, r.Files = true, map[string]string{}
		text := r.Config()
		r.Files["before"], r.Files["after"] = text, format(t, text)
		testenv.Write(t, r.Files)
		want, err := libgrecs.Run("before")
		testenv.Check(t, err)
		got, err := libgrecs.Run("after")
		testenv.Check(t, err)
		testenv.Equal(t, got, want)
	}
}

func TestDiff(t *testing.T) {
	for _, c := range []struct{ a, b, want string }{
		{"a 1;", "a (1);", `-.a: "1" +.a: ("1")`},
		{"a;", "a {}", `-.a:  +.a: {}`},
		{"allow x; deny y;", "deny y; allow x;", `+.deny: "y" -.deny: "y"`},
		{"w { p 1; } w { p 2; q 1; }", "w { p 2; q 1; } w { p 3; }", `-.w[1].p: "1" +.w[2].p: "3"`},
		{"w { p 1; q 1; }", "w { p 1; } w { q 1; }", `-.w.q: "1" +.w[2].q: "1"`},
		{
			"w { p 1; q 1; } w { p 2; q 2; }", "w { p 2; q 3; }",
			"-.w[1].p: \"1\"\n-.w[1].q: \"1\" -.w[2].q: \"2\" +.w.q: \"3\"",
		},
		{"s a { p 1; } s a { p 2; } s b { p 3; }", "s a { p 1; }", `-.s[2]="a".p: "2" -.s="b".p: "3"`},
		{"s a { p 1; t { u 1; v 1; } }", "s a { p 1; t { u 1; v 2; } }", `-.s="a".t.v: "1" +.s="a".t.v: "2"`},
	} {
		var lines []string
		for _, difference := range edit.Diff(parse(t, c.a), parse(t, c.b)) {
			lines = append(lines, difference.String())
		}
		testenv.Equal(t, strings.Join(lines, " "), c.want)
	}
}

func FuzzFormat(f *testing.F) {
	for seed := range gen.Count(20) {
		f.Add(gen.New(seed).Config())
	}
	f.Fuzz(func(t *testing.T, text string) {
		formatted, err := edit.Format("t", []byte(text))
		if err != nil {
			testenv.CheckInvariants(t, nil, err)
			return
		}
		testenv.Equal(t, format(t, string(formatted)), string(formatted))
		loader := grecs.Loader{FS: fstest.MapFS{}}
		if before, err := loader.Parse(t.Context(), "t", []byte(text)); err == nil {
			after, err := loader.Parse(t.Context(), "t", formatted)
			testenv.Check(t, err)
			testenv.Equal(t, testenv.Paths(t, after), testenv.Paths(t, before))
		}
	})
}

func TestUnsetKeepsAFormattedFileFormatted(t *testing.T) {
	testenv.Enter(t, nil)
	for seed := range gen.Count(1000) {
		r := gen.New(seed)
		var text strings.Builder
		for range 1 + r.IntN(6) {
			text.WriteString(r.Pick("a 1;\n", "b 1;\n", "b {\nc 1;\n}\n", "s {\na 1;\n\nb 1;\n\nb 2;\n}\n", "# note\n"))
			text.WriteString(r.Pick("", "\n"))
		}
		before := format(t, text.String())
		testenv.Write(t, testenv.Files{"t": before})

		command := "unset|" + r.Pick(".b", ".b[1]", ".b[-1]", ".s.b", ".s.b[1]", ".*.b", ".s")
		if apply(t, edit.Editor{All: true}, command) != nil {
			continue // the file has no such statement
		}
		if after := testenv.Read(t, "t"); after != format(t, after) {
			t.Fatalf("seed %d: %s turns %q into %q", seed, command, before, after)
		}
	}
}
