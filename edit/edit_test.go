//go:build unix

package edit_test

import (
	"errors"
	"fmt"
	"os/exec"
	"strings"
	"testing"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/edit"
	"github.com/grecs-go/grecs/internal/testing/gen"
	"github.com/grecs-go/grecs/internal/testing/testenv"
	"github.com/grecs-go/grecs/internal/text/source"
)

// apply runs a command such as "set|.a|1" on the file t.
func apply(t *testing.T, editor edit.Editor, command string) (err error) {
	t.Helper()
	words := strings.Split(command, "|")
	switch path, values := words[1], edit.Strings(words[2:]...); words[0] {
	case "set":
		_, err = editor.Set(t.Context(), "t", path, values)
	case "list":
		_, err = editor.Set(t.Context(), "t", path, edit.List(words[2:]...))
	case "add":
		_, err = editor.Add(t.Context(), "t", path, values)
	case "add-items":
		_, err = editor.AddItems(t.Context(), "t", path, words[2:]...)
	case "remove-items":
		_, err = editor.RemoveItems(t.Context(), "t", path, words[2:]...)
	default:
		_, err = editor.Unset(t.Context(), "t", path)
	}
	return err
}

func TestOnlyTheStatementChanges(t *testing.T) {
	for _, c := range []struct{ before, command, after string }{
		{"a \t 1 ; # c\n", "set|.a|2", "a \t 2 ; # c\n"},
		{"a \"1\";", "set|.a|1", "a \"1\";"},
		{"a;\n", "set|.a|x y|z", "a \"x y\" z;\n"},
		{"a 1;\n", "list|.a|x|y, z", "a (x, \"y, z\");\n"},
		{"a 1;\n", "set|.a|1; b 2", "a \"1; b 2\";\n"},
		{"a 1;\n", "set|.a|//x", "a \"//x\";\n"},
		{"  a (1, # one\n  2);\n", "set|.a|3", "  # one\n  a 3;\n"},
		{"a <<E\nx\nE\nb;\n", "set|.a|y", "a y;\nb;\n"},
		{"s { a 1; }\n", "set|.s.b|2", "s { a 1; b 2; }\n"},
		{"s {\n\ta 1;\n}\n", "set|.s.t=x y.b|2", "s {\n\ta 1;\n\tt x y {\n\t\tb 2;\n\t}\n}\n"},
		{"a 1; # c", "add|.a|2", "a 1; # c\na 2;"},
		{"", "add|.s=x", "s x {\n}\n"},
		{"s db { a 1; }\ns db x { a 2; }\n", "set|.s=db.a|3", "s db { a 3; }\ns db x { a 2; }\n"},
		{"a 1;\na 2;\n", "set|.a[-1]|3", "a 1;\na 3;\n"},
		{"# c\n  a 1;\nb;\n", "unset|.a", "# c\nb;\n"},
		{"a 1; # c\n", "unset|.a", "# c\n"},
		{"b; s {\n a;\n}; c;\n", "unset|.s", "b; c;\n"},
		{"a x 1;\n", "set|.a=x|x|2", "a x 2;\n"},
		{"a x 1;\n", "set|.a=y|y|2", "a x 1;\na y 2;\n"},
		{"a 80;\n", "set|.a=80|81", "a 81;\n"},
		{"a 1\n  b;\n", "set|.a|2", "a 2;\n"},
		{"h a.b { p 1; }\n", `set|.h="a".b.p|2`, "h a.b { p 1; }\nh a {\n    b {\n        p 2;\n    }\n}\n"},
		{"s a { }\n", "set|.s=a.tls.p|2", "s a { tls { p 2; } }\n"},
		{"a x 1;\na y 2;\n", "unset|.a=x", "a y 2;\n"},
	} {
		t.Run(c.command, func(t *testing.T) {
			for _, encoding := range []source.Encoding{source.Plain, source.UTF8BOM, source.UTF16BE} {
				for _, newline := range []string{"\n", "\r\n", "\r"} {
					if !strings.Contains(c.before, "\n") {
						newline = "\n"
					}
					stored := func(text string) string { return string(encoding.Encode(strings.ReplaceAll(text, "\n", newline))) }
					testenv.Enter(t, testenv.Files{"t": stored(c.before)})
					testenv.Check(t, apply(t, edit.Editor{}, c.command))
					testenv.Equal(t, testenv.Read(t, "t"), stored(c.after))
				}
			}
		})
	}
}

func TestARefusedChangeWritesNothing(t *testing.T) {
	for _, c := range []struct{ text, command, want string }{
		{"a 1;\nb = 2;\n", "set|.a|2", `^t:2.3: `},
		{"a 1;", "unset|.b", `nothing matches`},
		{"a 1;", "set|.a.b|1", `is a simple statement`},
		{"a 1;", "set|.%.b|1", `is a simple statement`},
		{"a 1;", "set|.s=w*.b|1", `nothing matches`},
		{"a 1;", "set|.h=example.1org.b|1", `cannot be a keyword`},
		{"a 1\nb 2;", "set|.a|3", `^t:2.1: 'b' is read as a value of 'a'.* semicolon`},
		{"s { a 1\n    b { c; } }", "unset|.s.a", `^t:2.5: 'b' is read as a value`},
		{"a q QUIT;", "set|.a=q|EXIT", `'q', which picks this statement, would be lost`},
		{"h a.b { p 1; }", "set|.h=a.b.p|2", `'b' .* part of the tag`},
		{"h a { p 1; } h a.b { p 1; }", "set|.h=a.b.p|2", `'b' .* part of the tag`},
		{"h a.b { p 1; }", "set|.h=x.y.p|2", `'y' .* part of the tag`},
		{"", "set|.h=www.example.com.p|2", `'example' .* part of the tag`},
		{"a 1;", "set|.a|x\x00", `NUL`},
		{"s {\n#include x\n}\nt {\n#include x\n}\n", "set|.s.x|2", `differ by more or less`},
		{"a\n#include v\n;", "set|.a|2", `spans more than one file`},
	} {
		t.Run(c.want, func(t *testing.T) {
			files := testenv.Files{"t": c.text, "x": "x 1;\n", "v": "1\n"}
			testenv.Enter(t, files)
			testenv.Diagnostics(t, apply(t, edit.Editor{}, c.command), c.want)
			for name, text := range files {
				testenv.Equal(t, testenv.Read(t, name), text)
			}
		})
	}
}

func TestSeveralMatches(t *testing.T) {
	testenv.Enter(t, testenv.Files{"t": "a 1;\n#include x\n", "x": "a 2;\n"})
	testenv.Equal(t, errors.Is(apply(t, edit.Editor{}, "set|.a|3"), edit.ErrAmbiguous), true)
	testenv.Check(t, apply(t, edit.Editor{All: true}, "set|.a|3"))
	testenv.Equal(t, testenv.Read(t, "t")+testenv.Read(t, "x"), "a 3;\n#include x\na 3;\n")
}

func TestEditingAFileWrittenForM4(t *testing.T) {
	testenv.Need(t, "m4")
	const head = "m4_define(`P', `80')\nport P;\n"
	testenv.Enter(t, testenv.Files{"t": head + "a 1;\n"})
	editor := edit.Editor{Loader: &grecs.Loader{M4: true}}
	testenv.Diagnostics(t, apply(t, editor, "set|.port|1"), "a line that a macro changes")
	testenv.Diagnostics(t, apply(t, editor, "set|.a|m4_syscmd(touch ran)"), "macro code")
	testenv.Diagnostics(t, apply(t, editor, "set|.a|P"), "differ by more or less")
	testenv.Check(t, apply(t, editor, "set|.a|2"))
	testenv.Equal(t, testenv.Read(t, "t"), head+"a 2;\n")
}

// generated writes a configuration as t, and returns the path of one of its blocks.
func generated(t *testing.T, r *gen.Random) (block string) {
	t.Helper()
	testenv.Write(t, testenv.Files{"t": r.Config()})
	root, err := grecs.ParseFile("t")
	testenv.Check(t, err)
	i := 0
	for n := range root.Children() {
		i++
		if n.IsBlock() && r.IntN(2) == 0 {
			return fmt.Sprintf(".%%[%d]", i)
		}
	}
	return ""
}

func TestGetReturnsWhatSetWasGivenAndUnsetUndoesIt(t *testing.T) {
	testenv.Enter(t, nil)
	for seed := range gen.Count(300) {
		r := gen.New(seed)
		path := generated(t, r) + ".fresh"
		before := testenv.Read(t, "t")
		for _, command := range []string{"add", "set", "list", "set"} {
			texts := []string{r.Text(), r.Text(), r.Text()}[r.IntN(3):]
			if err := apply(t, edit.Editor{}, command+"|"+path+"|"+strings.Join(texts, "|")); err != nil {
				t.Fatalf("seed %d: %s %q: %v\n%q", seed, command, texts, err, testenv.Read(t, "t"))
			}
			root, err := grecs.ParseFile("t")
			testenv.Check(t, err)
			got, err := edit.Get(root, path)
			testenv.Check(t, err)
			testenv.Equal(t, got, texts)
		}
		testenv.Check(t, apply(t, edit.Editor{}, "unset|"+path))
		testenv.Equal(t, testenv.Read(t, "t"), before)
	}
}

func TestAnyStatementCanBeSetAndUnset(t *testing.T) {
	testenv.Enter(t, nil)
	for seed := range gen.Count(300) {
		r := gen.New(seed)
		generated(t, r)
		before := testenv.Read(t, "t")
		root, err := grecs.ParseFile("t")
		testenv.Check(t, err)
		i := 0
		for n := range root.Children() {
			i++
			commands := []string{"unset|.%%[%d]", "set|.%%[%d]|x", "set|.%%[%d]|a b|c d"}
			if n.IsBlock() {
				commands = commands[:1]
			}
			for _, command := range commands {
				if err := apply(t, edit.Editor{DryRun: true}, fmt.Sprintf(command, i)); err != nil &&
					!strings.Contains(err.Error(), "semicolon missing") {
					t.Fatalf("seed %d: "+command+": %v\n%q", seed, i, err, before)
				}
			}
		}
	}
}

// warnings is apply, and returns the warnings too.
func warnings(t *testing.T, command string) error {
	t.Helper()
	var list diag.List
	err := apply(t, edit.Editor{Loader: &grecs.Loader{Warn: func(d diag.Diagnostic) { list = append(list, d) }}}, command)
	return append(list, diag.From(err)...)
}

func TestWhatAChangeBringsInDrawsAWarning(t *testing.T) {
	for _, c := range []struct {
		text, command string
		want          []string
	}{
		{"e {}\ns { a 1; }", "unset|.s.a", []string{`^t:2.3-5: warning: an empty block .*libgrecs refuses it`}},
		{"file x;", "list|.file", []string{`warning: an empty list .*libgrecs can crash`}},
		{"a 1;", "add|.b|x y|z z", []string{`warning: a here-document's last line with no newline`}},
		{"a \"th\xe9\";", "set|.b|crème", []string{`warning: the new value is in UTF-8, but the file is not`}},
		{"a \"th\xe9\";", "set|.b|creme", nil},
		{"a 1; e {}", "set|.a|crème", nil},
	} {
		testenv.Enter(t, testenv.Files{"t": c.text})
		testenv.Diagnostics(t, warnings(t, c.command), c.want...)
	}
}

func TestADiffIsAsSmallAsGNUDiffs(t *testing.T) {
	testenv.Need(t, "diff")
	var before, after strings.Builder
	for i := range 10_000 {
		fmt.Fprintf(&before, "k%d 1;\n", i)
		fmt.Fprintf(&after, "k%d %d;\n", i, 2-min(1, i%50))
	}
	testenv.Enter(t, testenv.Files{"a": before.String(), "b": after.String()})
	// 1 says that they differ
	want, _ := exec.CommandContext(t.Context(), "diff", "-u", "--label=t", "--label=t", "a", "b").Output()
	testenv.Equal(t,
		edit.Change{Name: "t", Before: []byte(before.String()), After: []byte(after.String())}.Diff(), string(want))
	testenv.Equal(t, len(edit.Diff(parse(t, before.String()), parse(t, after.String()))), 400)
}
