//go:build unix

package edit_test

import (
	"errors"
	"fmt"
	"os"
	"strings"
	"syscall"
	"testing"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/edit"
	"github.com/grecs-go/grecs/internal/testing/testenv"
	"github.com/grecs-go/grecs/internal/text/source"
	"github.com/grecs-go/grecs/keywords"
	"github.com/grecs-go/grecs/tree"
)

func TestEachOfTheLoadersChecksCanRefuseAChange(t *testing.T) {
	table, err := keywords.For(new(struct{ A, B int }))
	testenv.Check(t, err)
	refuseTwo := func(root *tree.Node) error {
		if values, _ := edit.Get(root, ".a"); values[0] == "2" {
			return errors.New("not two")
		}
		return nil
	}

	// A new error is refused with or without AllowOldErrors. Only the reason differs.
	for _, c := range []struct {
		allowOldErrors bool
		reason         string
	}{
		{allowOldErrors: false, reason: "would not load"},
		{allowOldErrors: true, reason: "would add a mistake"},
	} {
		t.Run(c.reason, func(t *testing.T) {
			editorWith := func(loader grecs.Loader) edit.Editor {
				return edit.Editor{Loader: &loader, AllowOldErrors: c.allowOldErrors}
			}
			checkEdits(t, editorWith(grecs.Loader{Keywords: table}),
				[]editCase{{text: "a 1;", command: "set|.a|x", refusal: "not a number\n" + c.reason}})
			checkEdits(t, editorWith(grecs.Loader{Check: refuseTwo}),
				[]editCase{{text: "a 1;", command: "set|.a|2", refusal: "not two\n" + c.reason}})
			checkEdits(t, editorWith(grecs.Loader{Portable: true}),
				[]editCase{{text: "a 1;\n", command: "add|.s", refusal: "empty block\n" + c.reason}})
		})
	}

	// By default, an old error refuses the change too.
	checkEdits(t, edit.Editor{Loader: &grecs.Loader{Keywords: table}},
		[]editCase{{text: "a 1; b x;", command: "set|.a|2", refusal: "not a number\nwould not load"}})

	// A loader that has overrides cannot be used at all.
	checkEdits(t, edit.Editor{Loader: &grecs.Loader{Overrides: []string{".a=1"}}},
		[]editCase{{text: "a 1;", command: "set|.a|2", refusal: "with no overrides"}})
}

func TestUniqueComparesTheWholeStatement(t *testing.T) {
	checkEdits(t, edit.Editor{Unique: true}, []editCase{
		{text: "b 1;", command: "add|.a|1", result: "b 1;\na 1;"},
		{text: "a 1 { }", command: "add|.a|1", result: "a 1 { }\na 1;"},
		{text: "s { n 1; }\n", command: "add|.s[n=2]", result: "s { n 1; }\ns {\n    n 2;\n}\n"},
		{text: "s { n 1; }", command: "add|.s[n=x*]", refusal: "nothing matches"},
		{text: "s { n 1; }", command: "add|.s[n=2].t", refusal: "nothing matches"},
		{text: "s { n 1; }", command: "set|.s[n=2]|1", refusal: "nothing matches"},
	})
	checkEdits(t, edit.Editor{}, []editCase{{text: "a 1;", command: "add|.a|1", result: "a 1;\na 1;"}})
}

func TestItemEditsSkipNestedListsAndRefuseBlocks(t *testing.T) {
	checkEdits(t, edit.Editor{}, []editCase{
		{text: `l ((a), "");`, command: "remove-items|.l|", result: "l ((a));"},
		{text: "l ((a));", command: "add-items|.l|", result: `l ((a), "");`},
		{text: "l a { }", command: "add-items|.l|a", refusal: "is a block"},
		{text: "l a { }", command: "remove-items|.l|b", refusal: "is a block"},
	})
	checkEdits(t, edit.Editor{All: true},
		[]editCase{{text: "l (a); l (b);", command: "add-items|.l|a", result: "l (a); l (b, a);"}})
}

func TestEditsNeitherLoseNorAddVariablesAndMacros(t *testing.T) {
	env := func(string) (string, bool) { return "v", true }
	checkEdits(t, edit.Editor{Loader: &grecs.Loader{Env: env}}, []editCase{
		{text: "s { a $X; }", command: "unset|.s", refusal: "holds a variable"},
		{text: "s { a 1; # $X\n}", command: "unset|.s", result: ""},
		{text: "a 1;", command: "set|.a|$X", result: `a "\$X";`},
	})

	testenv.Need(t, "m4")
	const define = "m4_define([N],[5])\n"
	checkEdits(t, edit.Editor{Loader: &grecs.Loader{RestrictedM4: true, BracketQuotes: true}}, []editCase{
		{text: define + "a N\n  1;", command: "set|.a|2", refusal: "a macro changes"},
		{text: define + "a 1\n  N;", command: "set|.a|2", refusal: "a macro changes"},
		{text: define + "a 1;", command: "set|.a|m4_len(x)", result: define + `a "[m4_len](x)";`},
		{text: "a \"x [\";\n", command: "set|.a|y", result: "a y;\n"},
	})
}

func TestWhatOnlyLooksLikeAMistakeIsEdited(t *testing.T) {
	checkEdits(t, edit.Editor{}, []editCase{
		// Another block has a dot in its tag, but these paths do not mean the tags "c.t" and "c.p".
		{text: "h a.b { } h c { t { p 1; } }", command: "set|.h=c.t.q|2", result: "h a.b { } h c { t { p 1; q 2; } }"},
		{text: "h a.b { t { } } h c { }", command: "set|.h=c.t.q|2", result: "h a.b { t { } } h c { t { q 2; } }"},
		{text: "h a.b { } h c { }", command: "set|.h=c.p|2", result: "h a.b { } h c { p 2; }"},

		// The blank after the keyword must be added or removed.
		{text: "a\"1\";", command: "set|.a|2", result: "a 2;"},
		{text: "a 1;", command: "set|.a", result: "a;"},
		{text: "a;", command: "set|.a|2", result: "a 2;"},
	})
}

func TestFormatRefusesIncludesAndMacrosOnlyIfTheStructureDependsOnThem(t *testing.T) {
	for _, text := range []string{"a {\n#include x\n}\n", "a;\n#include x\nb;\n", "a X;\n", "a \"m4_x\"; # m4_y\n"} {
		format(t, text) // this fails the test on a refusal
	}

	for _, text := range []string{"# m4_define([N], [1;])\na N;", "a\n#include_once v\n;"} {
		t.Run(text, func(t *testing.T) {
			_, err := edit.Format("t", []byte(text))
			testenv.Diagnostics(t, err, "left alone: .* depends on")
		})
	}
}

func TestFormattingWithVariables(t *testing.T) {
	const text = "$$ifset A\na  ${B:-x;y} \"\\\\\"  \\$C;\n$$endif\n"
	editor := edit.Editor{Loader: &grecs.Loader{Env: os.LookupEnv}}
	formatted, err := editor.FormatText("t", []byte(text))
	testenv.Check(t, err)
	testenv.Equal(t, string(formatted), "$$ifset A\na ${B:-x;y} \"\\\\\" \\$C;\n$$endif\n")
}

func TestFixCorrectsManyPlacesInEachFile(t *testing.T) {
	const lines = 50 // more than fileedit's maxRounds, so one fix in each round would not do
	testenv.Enter(t, testenv.Files{
		"t": strings.Repeat("a = 1;\n", lines) + "#include ./x\n#include ./x\n",
		"x": "b = 2;\n",
	})

	_, err := new(edit.Editor).Fix(t.Context(), "t")
	testenv.Check(t, err)
	testenv.Equal(t, strings.Contains(testenv.Read(t, "t"), "="), false, "an equals sign is left")
	testenv.Equal(t, testenv.Read(t, "x"), "b 2;\n")
}

func TestAFileThatKeepsChangingGivesErrConflict(t *testing.T) {
	testenv.Enter(t, testenv.Files{"t": "a 0;\n"})

	// Visit plays another program, which writes the file each time that it is read.
	writes := 0
	loader := grecs.Loader{Visit: func(string) {
		writes++
		testenv.Write(t, testenv.Files{"t": fmt.Sprintf("a 0;\nb %d;\n", writes)})
	}}

	if err := apply(t, edit.Editor{Loader: &loader}, "set|.a|1"); !errors.Is(err, edit.ErrConflict) {
		t.Errorf("got %v, want ErrConflict", err)
	}
	testenv.Equal(t, testenv.Read(t, "t"), fmt.Sprintf("a 0;\nb %d;\n", writes))
}

func TestAnAbsoluteNameIgnoresTheLoadersDirectory(t *testing.T) {
	testenv.Enter(t, testenv.Files{"t": "a 1;", "d/t": "a 1;"})
	working, err := os.Getwd()
	testenv.Check(t, err)
	editor := edit.Editor{Loader: &grecs.Loader{Dir: "d"}}

	_, err = editor.Set(t.Context(), working+"/t", ".a", edit.Strings("2"))
	testenv.Check(t, err)
	testenv.Check(t, apply(t, editor, "set|.a|3")) // this uses the relative name

	testenv.Equal(t, testenv.Read(t, "t"), "a 2;")
	testenv.Equal(t, testenv.Read(t, "d/t"), "a 3;")
}

func TestTheGroupIsKept(t *testing.T) {
	const group = 7
	testenv.Enter(t, testenv.Files{"t": "a 1;"})
	if err := os.Chown("t", -1, group); err != nil {
		t.Skipf("this test needs to change a group: %v", err)
	}

	testenv.Check(t, apply(t, edit.Editor{}, "set|.a|2"))
	info, err := os.Stat("t")
	testenv.Check(t, err)
	testenv.Equal(t, info.Sys().(*syscall.Stat_t).Gid, group)
}

func TestADiffAppliesToTheStoredBytesUnlessTheyAreUTF16(t *testing.T) {
	for _, c := range []struct {
		name     string
		encoding source.Encoding
		wantLine string
	}{
		{name: "a byte-order mark stays", encoding: source.UTF8BOM, wantLine: "\n-\ufeffa 1;\n"},
		{name: "UTF-16 is decoded", encoding: source.UTF16BE, wantLine: "\n-a 1;\n"},
	} {
		t.Run(c.name, func(t *testing.T) {
			change := edit.Change{Name: "t", Before: c.encoding.Encode("a 1;\n"), After: c.encoding.Encode("a 2;\n")}
			if diff := change.Diff(); !strings.Contains(diff, c.wantLine) {
				t.Errorf("the diff %q lacks %q", diff, c.wantLine)
			}
		})
	}
}
