//go:build unix

package edit_test

import (
	"errors"
	"fmt"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/edit"
	"github.com/grecs-go/grecs/internal/testing/gen"
	"github.com/grecs-go/grecs/internal/testing/testenv"
	"github.com/grecs-go/grecs/internal/text/source"
	"github.com/grecs-go/grecs/tree"
)

// encodings are the ways of storing a file that the tests try.
var encodings = []source.Encoding{source.Plain, source.UTF8BOM, source.UTF16BE}

// stored returns the contents of a file that holds text, in an encoding and with newline as its line end.
func stored(text string, encoding source.Encoding, newline string) string {
	return string(encoding.Encode(strings.ReplaceAll(text, "\n", newline)))
}

func TestOnlyTheStatementChanges(t *testing.T) {
	for _, c := range []struct{ before, command, after string }{
		{before: "a \t 1 ; # c\n", command: "set|.a|2", after: "a \t 2 ; # c\n"},
		{before: "a \"1\";", command: "set|.a|1", after: "a \"1\";"},
		{before: "a;\n", command: "set|.a|x y|z", after: "a \"x y\" z;\n"},
		{before: "a 1;\n", command: "list|.a|x|y, z", after: "a (x, \"y, z\");\n"},
		{before: "a 1;\n", command: "set|.a|1; b 2", after: "a \"1; b 2\";\n"},
		{before: "a 1;\n", command: "set|.a|//x", after: "a \"//x\";\n"},
		{before: "  a (1, # one\n  2);\n", command: "set|.a|3", after: "  # one\n  a 3;\n"},
		{before: "a <<E\nx\nE\nb;\n", command: "set|.a|y", after: "a y;\nb;\n"},
		{before: "s { a 1; }\n", command: "set|.s.b|2", after: "s { a 1; b 2; }\n"},
		{before: "s {\n\ta 1;\n}\n", command: "set|.s.t=x y.b|2", after: "s {\n\ta 1;\n\tt x y {\n\t\tb 2;\n\t}\n}\n"},
		{before: "a 1; # c", command: "add|.a|2", after: "a 1; # c\na 2;"},
		{before: "", command: "add|.s=x", after: "s x {\n}\n"},
		{
			before:  "s db { a 1; }\ns db x { a 2; }\n",
			command: "set|.s=db.a|3",
			after:   "s db { a 3; }\ns db x { a 2; }\n",
		},
		{before: "a 1;\na 2;\n", command: "set|.a[-1]|3", after: "a 1;\na 3;\n"},
		{before: "# c\n  a 1;\nb;\n", command: "unset|.a", after: "# c\nb;\n"},
		{before: "a 1; # c\n", command: "unset|.a", after: "# c\n"},
		{before: "b; s {\n a;\n}; c;\n", command: "unset|.s", after: "b; c;\n"},
		{before: "a x 1;\n", command: "set|.a=x|x|2", after: "a x 2;\n"},
		{before: "a x 1;\n", command: "set|.a=y|y|2", after: "a x 1;\na y 2;\n"},
		{before: "a 80;\n", command: "set|.a=80|81", after: "a 81;\n"},
		{before: "a 1\n  b;\n", command: "set|.a|2", after: "a 2;\n"},
		{
			before:  "h a.b { p 1; }\n",
			command: `set|.h="a".b.p|2`,
			after:   "h a.b { p 1; }\nh a {\n    b {\n        p 2;\n    }\n}\n",
		},
		{before: "s a { }\n", command: "set|.s=a.tls.p|2", after: "s a { tls { p 2; } }\n"},
		{before: "a x 1;\na y 2;\n", command: "unset|.a=x", after: "a y 2;\n"},
	} {
		t.Run(c.command+" on "+c.before, func(t *testing.T) {
			newlines := []string{"\n", "\r\n", "\r"}
			if !strings.Contains(c.before, "\n") { // the file has no line end for an edit to copy
				newlines = []string{"\n"}
			}

			for _, encoding := range encodings {
				for _, newline := range newlines {
					testenv.Enter(t, testenv.Files{"t": stored(c.before, encoding, newline)})
					testenv.Check(t, apply(t, edit.Editor{}, c.command))
					testenv.Equal(t, testenv.Read(t, "t"), stored(c.after, encoding, newline),
						fmt.Sprintf("encoding %v, line end %q", encoding, newline))
				}
			}
		})
	}
}

func TestARefusedChangeWritesNothing(t *testing.T) {
	for _, c := range []struct{ text, command, refusal string }{
		{text: "a 1;\nb = 2;\n", command: "set|.a|2", refusal: `^t:2.3: `},
		{text: "a 1;", command: "unset|.b", refusal: `nothing matches`},
		{text: "a 1;", command: "set|.a.b|1", refusal: `is a simple statement`},
		{text: "a 1;", command: "set|.%.b|1", refusal: `is a simple statement`},
		{text: "a 1;", command: "set|.s=w*.b|1", refusal: `nothing matches`},
		{text: "a 1;", command: "set|.h=example.1org.b|1", refusal: `cannot be a keyword`},
		{text: "a 1\nb 2;", command: "set|.a|3", refusal: `^t:2.1: 'b' is read as a value of 'a'.* semicolon`},
		{text: "s { a 1\n    b { c; } }", command: "unset|.s.a", refusal: `^t:2.5: 'b' is read as a value`},
		{text: "a q QUIT;", command: "set|.a=q|EXIT", refusal: `'q', which picks this statement, would be lost`},
		{text: "h a.b { p 1; }", command: "set|.h=a.b.p|2", refusal: `'b' .* part of the tag`},
		{text: "h a { p 1; } h a.b { p 1; }", command: "set|.h=a.b.p|2", refusal: `'b' .* part of the tag`},
		{text: "h a.b { p 1; }", command: "set|.h=x.y.p|2", refusal: `'y' .* part of the tag`},
		{text: "", command: "set|.h=www.example.com.p|2", refusal: `'example' .* part of the tag`},
		{text: "a 1;", command: "set|.a|x\x00", refusal: `NUL`},
		{text: "s {\n#include x\n}\nt {\n#include x\n}\n", command: "set|.s.x|2", refusal: `differ by more or less`},
		{text: "a\n#include v\n;", command: "set|.a|2", refusal: `spans more than one file`},
	} {
		t.Run(c.command+" on "+c.text, func(t *testing.T) {
			files := testenv.Files{"t": c.text, "x": "x 1;\n", "v": "1\n"}
			testenv.Enter(t, files)

			testenv.Diagnostics(t, apply(t, edit.Editor{}, c.command), c.refusal)
			for name, text := range files {
				testenv.Equal(t, testenv.Read(t, name), text, name)
			}
		})
	}
}

func TestSeveralMatchesAreAmbiguousWithoutAll(t *testing.T) {
	testenv.Enter(t, testenv.Files{"t": "a 1;\n#include x\n", "x": "a 2;\n"})

	if err := apply(t, edit.Editor{}, "set|.a|3"); !errors.Is(err, edit.ErrAmbiguous) {
		t.Errorf("got %v, want ErrAmbiguous", err)
	}

	testenv.Check(t, apply(t, edit.Editor{All: true}, "set|.a|3"))
	testenv.Equal(t, testenv.Read(t, "t"), "a 3;\n#include x\n")
	testenv.Equal(t, testenv.Read(t, "x"), "a 3;\n")
}

func TestEditingAFileWrittenForM4(t *testing.T) {
	testenv.Need(t, "m4")
	const head = "m4_define(`P', `80')\nport P;\n"
	testenv.Enter(t, testenv.Files{"t": head + "a 1;\n"})
	editor := edit.Editor{Loader: &grecs.Loader{M4: true}}

	testenv.Diagnostics(t, apply(t, editor, "set|.port|1"), "a line that a macro changes")
	testenv.Diagnostics(t, apply(t, editor, "set|.a|m4_syscmd(touch ran)"), "macro code")
	testenv.Diagnostics(t, apply(t, editor, "set|.a|P"), "differ by more or less")

	// An edit that involves no macro is made as usual.
	testenv.Check(t, apply(t, editor, "set|.a|2"))
	testenv.Equal(t, testenv.Read(t, "t"), head+"a 2;\n")
}

// writeRandomConfig writes a random configuration as the file "t", and returns its top-level nodes.
func writeRandomConfig(t *testing.T, r *gen.Random) []*tree.Node {
	t.Helper()
	testenv.Write(t, testenv.Files{"t": r.Config()})
	root, err := grecs.ParseFile("t")
	testenv.Check(t, err)
	return slices.Collect(root.Children())
}

// topLevelPath returns the path of the top-level node with index i, whatever its keyword.
// Paths count from 1, so the first node is .%[1].
func topLevelPath(i int) string { return fmt.Sprintf(".%%[%d]", i+1) }

// randomBlockPath returns the path of a block among the top-level nodes, or "" for the top level itself.
func randomBlockPath(r *gen.Random, nodes []*tree.Node) string {
	for i, n := range nodes {
		if n.IsBlock() && r.IntN(2) == 0 {
			return topLevelPath(i)
		}
	}
	return ""
}

func TestGetReturnsWhatSetWasGivenAndUnsetUndoesIt(t *testing.T) {
	testenv.Enter(t, nil)
	for seed := range gen.Count(300) {
		label := fmt.Sprint("seed ", seed)
		r := gen.New(seed)
		nodes := writeRandomConfig(t, r)
		path := randomBlockPath(r, nodes) + ".fresh"
		before := testenv.Read(t, "t")

		// Add a new statement, and then replace its values several times.
		for _, operation := range []string{"add", "set", "list", "set"} {
			texts := []string{r.Text(), r.Text(), r.Text()}
			texts = texts[r.IntN(3):]
			if err := apply(t, edit.Editor{}, operation+"|"+path+"|"+strings.Join(texts, "|")); err != nil {
				t.Fatalf("%s: %s %q: %v\n%q", label, operation, texts, err, testenv.Read(t, "t"))
			}

			root, err := grecs.ParseFile("t")
			testenv.Check(t, err)
			got, err := edit.Get(root, path)
			testenv.Check(t, err)
			testenv.Equal(t, got, texts, label, operation)
		}

		testenv.Check(t, apply(t, edit.Editor{}, "unset|"+path))
		testenv.Equal(t, testenv.Read(t, "t"), before, label)
		if t.Failed() {
			return
		}
	}
}

func TestAnyStatementCanBeSetAndUnset(t *testing.T) {
	testenv.Enter(t, nil)
	for seed := range gen.Count(300) {
		for i, n := range writeRandomConfig(t, gen.New(seed)) {
			path := topLevelPath(i)
			commands := []string{"unset|" + path}
			if !n.IsBlock() {
				commands = append(commands, "set|"+path+"|x", "set|"+path+"|a b|c d")
			}

			for _, command := range commands {
				// A random line break among the values may look like a missing semicolon.
				err := apply(t, edit.Editor{DryRun: true}, command)
				if err != nil && !strings.Contains(err.Error(), "semicolon missing") {
					t.Fatalf("seed %d: %s: %v\n%q", seed, command, err, testenv.Read(t, "t"))
				}
			}
		}
	}
}

func TestAnEditWarnsOnlyOfTheProblemsThatItAdds(t *testing.T) {
	for _, c := range []struct {
		text, command string
		want          []string
	}{
		{
			text:    "e {}\ns { a 1; }",
			command: "unset|.s.a",
			want:    []string{`^t:2.3-5: warning: an empty block .*libgrecs refuses it`},
		},
		{text: "file x;", command: "list|.file", want: []string{`warning: an empty list .*libgrecs can crash`}},
		{
			text:    "a 1;",
			command: "add|.b|x y|z z",
			want:    []string{`warning: a here-document's last line with no newline`},
		},
		{
			text:    "a \"th\xe9\";",
			command: "set|.b|crème",
			want:    []string{`warning: the new value is in UTF-8, but the file is not`},
		},
		{text: "a \"th\xe9\";", command: "set|.b|creme", want: nil},
		{text: "a 1; e {}", command: "set|.a|crème", want: nil},
	} {
		t.Run(c.command+" on "+c.text, func(t *testing.T) {
			testenv.Enter(t, testenv.Files{"t": c.text})
			testenv.Diagnostics(t, applyWithWarnings(t, c.command), c.want...)
		})
	}
}

func TestADiffIsAsSmallAsGNUDiffs(t *testing.T) {
	testenv.Need(t, "diff")

	// Every 50th of 10,000 statements changes.
	var before, after strings.Builder
	for i := range 10_000 {
		newValue := 1
		if i%50 == 0 {
			newValue = 2
		}
		fmt.Fprintf(&before, "k%d 1;\n", i)
		fmt.Fprintf(&after, "k%d %d;\n", i, newValue)
	}
	testenv.Enter(t, testenv.Files{"a": before.String(), "b": after.String()})

	// The error is ignored, since diff has the status 1 whenever its files differ.
	want, _ := exec.CommandContext(t.Context(), "diff", "-u", "--label=t", "--label=t", "a", "b").Output()
	change := edit.Change{Name: "t", Before: []byte(before.String()), After: []byte(after.String())}
	testenv.Equal(t, change.Diff(), string(want))

	// Between the trees, each of the 200 changes is one removal and one addition.
	differences := edit.Diff(parse(t, before.String()), parse(t, after.String()))
	testenv.Equal(t, len(differences), 400)
}
