//go:build unix

package edit_test

import (
	"fmt"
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

// parse returns the tree of text, which must have no errors.
func parse(t *testing.T, text string) *tree.Node {
	t.Helper()
	return testenv.MustParse(t, grecs.Loader{}, text)
}

// format returns text in the default layout. It fails the test if Format refuses the text.
func format(t *testing.T, text string) string {
	t.Helper()
	formatted, err := edit.Format("t", []byte(text))
	if err != nil {
		t.Fatalf("%v\n%q", err, text)
	}
	return string(formatted)
}

func TestFormatLayout(t *testing.T) {
	for _, c := range []struct{ name, text, want string }{
		{name: "empty file", text: "", want: ""},
		{name: "blanks and blank lines", text: "\n\na  1 ;b(x ,y,);\n\n\n\nc;", want: "a 1;\nb(x ,y,);\n\nc;\n"},
		{name: "lists", text: "a (x ,y);b  c(1,\n(2 ))  d;", want: "a (x, y);\nb c(1,\n(2 )) d;\n"},
		{
			name: "comments of several lines",
			text: "s {\n/* a\n\n b */\n}\n  /* c\nd */",
			want: "s {\n    /* a\n\n     b */\n}\n/* c\nd */\n",
		},
		{name: "blocks", text: "s\n{t{};u{a;}};", want: "s {\n    t {}\n    u {\n        a;\n    }\n}\n"},
		{
			name: "comments of one line",
			text: "s { # c\n// d\na /* e */ 1;\n}",
			want: "s { # c\n    // d\n    a /* e */ 1;\n}\n",
		},
		{
			name: "continuation lines",
			text: "s {\na (\n1,\n2\n);\nb \"x\"\n\"y\";}",
			want: "s {\n    a (\n        1,\n        2\n    );\n    b \"x\"\n        \"y\";\n}\n",
		},
		{name: "here-document", text: "s {\na <<E\n  x  \n\n\n\nE;\n}", want: "s {\n    a <<E\n  x  \n\n\n\nE;\n}\n"},
		{
			name: "missing semicolons",
			text: "s {\n  a 1\n  b 2\n   3\n c;\n}",
			want: "s {\n    a 1\n    b 2\n        3\n    c;\n}\n",
		},
		{name: "byte-order mark and CRLF", text: "\ufeffa 1;  b 2;\r\n", want: "\ufeffa 1;\r\nb 2;\r\n"},
	} {
		t.Run(c.name, func(t *testing.T) {
			testenv.Equal(t, format(t, c.text), c.want)
		})
	}
}

func TestFormattingWarnsOfAMissingSemicolon(t *testing.T) {
	// Only the first semicolon is reported. The second is waived, and the escape has no bearing on layout.
	const text = "a 1\nb \"\\d\";\n# grecs-lint: ignore missing-semicolon\nc 1\nd 2;\n"
	var warnings diag.List
	loader := grecs.Loader{Waivers: true, Warn: func(d diag.Diagnostic) { warnings = append(warnings, d) }}
	editor := edit.Editor{Loader: &loader}

	formatted, err := editor.FormatText("t", []byte(text))
	testenv.Check(t, err)
	testenv.Equal(t, string(formatted), text)
	testenv.Diagnostics(t, warnings, `^t:1.3: warning: 'b' is read as a value`)
}

func TestFormattingKeepsACommentInTheMiddleOfAWord(t *testing.T) {
	editor := edit.Editor{Loader: &grecs.Loader{Syntax: grecs.Syntax2024()}}
	formatted, err := editor.FormatText("t", []byte("a  x/*b*/;c \"y\"/*d*/;"))
	testenv.Check(t, err)
	testenv.Equal(t, string(formatted), "a x/*b*/;\nc \"y\" /*d*/;\n")
}

func TestFormatRefusesTextWhoseStructureIsUnclear(t *testing.T) {
	for _, text := range []string{
		"a {\n#include rest\n",
		"a\n#include values\n;",
		"m4_ifdef(X, a) b;",
		"a PAIR(1, 2);",
		"a = 1;",
		"b {} // c\n; #include x\n",
	} {
		t.Run(text, func(t *testing.T) {
			_, err := edit.Format("t", []byte(text))
			list := diag.From(err)
			if len(list) == 0 {
				t.Fatal("the text was formatted")
			}

			// Any syntax errors come before the refusal.
			testenv.Diagnostics(t, list[len(list)-1:], "left alone")
		})
	}
}

// unspaced returns a text without the characters that formatting may add or remove.
var unspaced = strings.NewReplacer(" ", "", "\t", "", "\n", "", "\f", "", "\r", "", ";", "").Replace

func TestFormattingIsIdempotentAndKeepsTheTreeAndTheComments(t *testing.T) {
	for seed := range gen.Count(2000) {
		label := fmt.Sprint("seed ", seed)
		text := gen.New(seed).Config()
		formatted := format(t, text)
		before, after := parse(t, text), parse(t, formatted)

		testenv.Equal(t, format(t, formatted), formatted, label, "second run")
		testenv.Equal(t, testenv.Paths(t, after), testenv.Paths(t, before), label, "tree")
		testenv.Equal(t, unspaced(formatted), unspaced(text), label, "words and comments")
		testenv.Equal(t, edit.Diff(before, after), nil, label, "differences")
		if t.Failed() {
			return
		}
	}
}

func TestFormattingKeepsTheMeaningInLibgrecs(t *testing.T) {
	libgrecs := peer.Grecs(t)
	testenv.Enter(t, nil)
	for seed := range gen.Count(200) {
		r := gen.New(seed)
		r.Portable = true
		r.Files = map[string]string{} // Config adds the files that the text includes
		text := r.Config()
		r.Files["before"] = text
		r.Files["after"] = format(t, text)
		testenv.Write(t, r.Files)

		want, err := libgrecs.Run("before")
		testenv.Check(t, err)
		got, err := libgrecs.Run("after")
		testenv.Check(t, err)
		testenv.Equal(t, got, want, fmt.Sprint("seed ", seed))
		if t.Failed() {
			return
		}
	}
}

func TestDiff(t *testing.T) {
	for _, c := range []struct {
		before, after string
		want          string // the differences, with a space between them
	}{
		{before: "a 1;", after: "a (1);", want: `-.a: "1" +.a: ("1")`},
		{before: "a;", after: "a {}", want: `-.a:  +.a: {}`},
		{before: "allow x; deny y;", after: "deny y; allow x;", want: `+.deny: "y" -.deny: "y"`},
		{
			before: "w { p 1; } w { p 2; q 1; }",
			after:  "w { p 2; q 1; } w { p 3; }",
			want:   `-.w[1].p: "1" +.w[2].p: "3"`,
		},
		{before: "w { p 1; q 1; }", after: "w { p 1; } w { q 1; }", want: `-.w.q: "1" +.w[2].q: "1"`},
		{
			before: "w { p 1; q 1; } w { p 2; q 2; }",
			after:  "w { p 2; q 3; }",
			want:   "-.w[1].p: \"1\"\n-.w[1].q: \"1\" -.w[2].q: \"2\" +.w.q: \"3\"",
		},
		{
			before: "s a { p 1; } s a { p 2; } s b { p 3; }",
			after:  "s a { p 1; }",
			want:   `-.s[2]="a".p: "2" -.s="b".p: "3"`,
		},
		{
			before: "s a { p 1; t { u 1; v 1; } }",
			after:  "s a { p 1; t { u 1; v 2; } }",
			want:   `-.s="a".t.v: "1" +.s="a".t.v: "2"`,
		},
	} {
		t.Run(c.before+" to "+c.after, func(t *testing.T) {
			var got []string
			for _, difference := range edit.Diff(parse(t, c.before), parse(t, c.after)) {
				got = append(got, difference.String())
			}
			testenv.Equal(t, strings.Join(got, " "), c.want)
		})
	}
}

// Format either refuses a text with sound diagnostics, or keeps its tree and is idempotent.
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

		// Format follows no includes, so a text that it accepts may still fail to load.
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
