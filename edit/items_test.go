package edit_test

import (
	"errors"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/edit"
	"github.com/grecs-go/grecs/internal/testing/gen"
	"github.com/grecs-go/grecs/internal/testing/testenv"
)

func TestAddItems(t *testing.T) {
	for text, want := range map[string]string{
		"l (a, b);":                 "l (a, b, \"x y\");",
		"l a; # c":                  "l (a, \"x y\"); # c",
		"l ();":                     "l (a, \"x y\");",
		"":                          "l (a, \"x y\");\n",
		"l (\n\ta # c\n);":          "l (\n\ta, # c\n\t\"x y\"\n);",
		"l (\r\n  a,\r\n);\r\n":     "l (\r\n  a,\r\n  \"x y\",\r\n);\r\n",
		"l (a # c\n);":              "l (a, # c\n   \"x y\"\n);",
		"l group (a /* c */) only;": "l group (a, /* c */ \"x y\") only;",
		"l a; l (\"x y\");":         "l a; l (\"x y\");",
	} {
		testenv.Enter(t, testenv.Files{"t": text})
		for range 2 {
			_, err := new(edit.Editor).AddItems(t.Context(), "t", ".l", "a", "x y", "a")
			testenv.Check(t, err)
			testenv.Equal(t, testenv.Read(t, "t"), want)
		}
	}
}

func TestRemoveItem(t *testing.T) {
	for text, want := range map[string]string{
		"l (x, a);": "l (a);", "l (a, x);": "l (a);", "l (x, a, x, \"x\");": "l (a);", "l (x);": "l ();", "l x;": "l ();",
		"l (a, x,);": "l (a,);", "l (a, (x), x);": "l (a, (x));", "l a; l (b, x);": "l a; l (b);", "l (a,\n   x);": "l (a);",
		"l (\n  a, # one\n  x,\n  b # three\n);": "l (\n  a, # one\n  b # three\n);",
		"l (\n  a, # one\n  x\n);":               "l (\n  a # one\n);",
		"l (a, # one\n   x);":                    "l (a # one\n   );",
		"l (a,/* c */x);":                        "l (a /* c */);",
	} {
		testenv.Enter(t, testenv.Files{"t": text})
		_, err := new(edit.Editor).RemoveItem(t.Context(), "t", ".l", "x")
		testenv.Check(t, err)
		testenv.Equal(t, testenv.Read(t, "t"), want)
		_, err = new(edit.Editor).RemoveItem(t.Context(), "t", ".l", "x")
		testenv.Equal(t, errors.Is(err, edit.ErrNoMatch), true)
	}
}

func TestItemsNeedOneList(t *testing.T) {
	for text, want := range map[string]string{
		"l x y;": "neither one list", "l (x) (y);": "neither one list", "l x {}": "is a block", "l x (y);": "not in its list",
	} {
		testenv.Enter(t, testenv.Files{"t": text})
		_, err := new(edit.Editor).RemoveItem(t.Context(), "t", ".l", "x")
		testenv.Diagnostics(t, err, want)
	}
}

func TestItemsKeepEveryCommentInAnyLayout(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	gap := func() string {
		return []string{"", "", " ", "\n", "\n  ", " # c\n", " /* c */ ", "\n\n"}[random.IntN(8)]
	}
	testenv.Enter(t, nil)
	for range gen.Count(300) {
		items := []string{gap() + "x" + gap()}
		for range random.IntN(4) {
			items = slices.Insert(items, random.IntN(len(items)+1), gap()+[]string{"a", "x", `"b" "c"`}[random.IntN(3)]+gap())
		}
		text := "l (" + strings.Join(items, ",") + []string{"", "," + gap()}[random.IntN(2)] + ");\n"
		testenv.Write(t, testenv.Files{"t": text})
		editor := edit.Editor{DryRun: true}
		added, addErr := editor.AddItems(t.Context(), "t", ".l", "y")
		removed, removeErr := editor.RemoveItem(t.Context(), "t", ".l", "x")
		if err := errors.Join(addErr, removeErr); err != nil {
			t.Fatalf("%q: %v", text, err)
		}
		for _, change := range append(added, removed...) {
			testenv.Equal(t, strings.Count(string(change.After), " c"), strings.Count(text, " c"))
		}
	}
}

func TestTabsAndAlign(t *testing.T) {
	const text = "a 1; # x\nlong \"é\"; # y\n# z\nflag; # w\nbb (1,\n2); # v\n\nc 1;\nblock x { d 1; ee <<E\nE;\n}\n"
	const want = "a    1;   # x\nlong \"é\"; # y\n# z\nflag;     # w\n" +
		"bb   (1,\n\t2); # v\n\nc 1;\nblock x {\n\td  1;\n\tee <<E\nE;\n}\n"
	editor := edit.Editor{Loader: &grecs.Loader{}, Tabs: true, Align: true}
	for _, before := range []string{text, want} {
		got, err := editor.FormatText("t", []byte(before))
		testenv.Check(t, err)
		testenv.Equal(t, string(got), want)
	}
}
