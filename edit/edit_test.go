//go:build unix

package edit_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/edit"
	"github.com/grecs-go/grecs/internal/gen"
	"github.com/grecs-go/grecs/internal/source"
	"github.com/grecs-go/grecs/internal/testenv"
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
		if i++; n.IsBlock() && r.IntN(2) == 0 {
			return fmt.Sprintf(".%%[%d]", i)
		}
	}
	return ""
}

func TestGetReturnsWhatSetWasGivenAndUnsetUndoesIt(t *testing.T) {
	testenv.Enter(t, nil)
	for seed := range 300 {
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
	for seed := range 300 {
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
				if err := apply(t, edit.Editor{DryRun: true}, fmt.Sprintf(command, i)); err != nil {
					t.Fatalf("seed %d: "+command+": %v\n%q", seed, i, err, before)
				}
			}
		}
	}
}
