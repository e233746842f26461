package edit_test

import (
	"errors"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/edit"
	"github.com/grecs-go/grecs/internal/testing/gen"
	"github.com/grecs-go/grecs/internal/testing/testenv"
)

func TestAddItems(t *testing.T) {
	for _, c := range []struct{ name, text, want string }{
		{name: "one item is there already", text: "l (a, b);", want: `l (a, b, "x y");`},
		{name: "single value", text: "l a; # c", want: `l (a, "x y"); # c`},
		{name: "empty list", text: "l ();", want: `l (a, "x y");`},
		{name: "no statement", text: "", want: "l (a, \"x y\");\n"},
		{name: "an item on each line", text: "l (\n\ta # c\n);", want: "l (\n\ta, # c\n\t\"x y\"\n);"},
		{name: "trailing comma and CRLF", text: "l (\r\n  a,\r\n);\r\n", want: "l (\r\n  a,\r\n  \"x y\",\r\n);\r\n"},
		{name: "comment after the last item", text: "l (a # c\n);", want: "l (a, # c\n   \"x y\"\n);"},
		{name: "list among other values", text: "l group (a /* c */) only;", want: `l group (a, /* c */ "x y") only;`},
		{name: "each item is in one of two statements", text: `l a; l ("x y");`, want: `l a; l ("x y");`},
	} {
		t.Run(c.name, func(t *testing.T) {
			testenv.Enter(t, testenv.Files{"t": c.text})
			for _, run := range []string{"first run", "second run"} {
				_, err := new(edit.Editor).AddItems(t.Context(), "t", ".l", "a", "x y", "a")
				testenv.Check(t, err)
				testenv.Equal(t, testenv.Read(t, "t"), c.want, run)
			}
		})
	}
}

func TestRemoveItem(t *testing.T) {
	for _, c := range []struct{ name, text, want string }{
		{name: "first item", text: "l (x, a);", want: "l (a);"},
		{name: "last item", text: "l (a, x);", want: "l (a);"},
		{name: "every copy", text: `l (x, a, x, "x");`, want: "l (a);"},
		{name: "only item", text: "l (x);", want: "l ();"},
		{name: "single value", text: "l x;", want: "l ();"},
		{name: "trailing comma", text: "l (a, x,);", want: "l (a,);"},
		{name: "a nested list stays", text: "l (a, (x), x);", want: "l (a, (x));"},
		{name: "second statement", text: "l a; l (b, x);", want: "l a; l (b);"},
		{name: "continuation line", text: "l (a,\n   x);", want: "l (a);"},
		{name: "middle line", text: "l (\n  a, # one\n  x,\n  b # three\n);", want: "l (\n  a, # one\n  b # three\n);"},
		{name: "last line", text: "l (\n  a, # one\n  x\n);", want: "l (\n  a # one\n);"},
		{name: "after a line comment", text: "l (a, # one\n   x);", want: "l (a # one\n   );"},
		{name: "after a block comment", text: "l (a,/* c */x);", want: "l (a /* c */);"},
	} {
		t.Run(c.name, func(t *testing.T) {
			testenv.Enter(t, testenv.Files{"t": c.text})
			_, err := new(edit.Editor).RemoveItem(t.Context(), "t", ".l", "x")
			testenv.Check(t, err)
			testenv.Equal(t, testenv.Read(t, "t"), c.want)

			_, err = new(edit.Editor).RemoveItem(t.Context(), "t", ".l", "x")
			if !errors.Is(err, edit.ErrNoMatch) {
				t.Errorf("a second run gives %v, want ErrNoMatch", err)
			}
		})
	}
}

func TestItemsNeedOneList(t *testing.T) {
	for _, c := range []struct{ text, refusal string }{
		{text: "l x y;", refusal: "neither one list"},
		{text: "l (x) (y);", refusal: "neither one list"},
		{text: "l x {}", refusal: "is a block"},
		{text: "l x (y);", refusal: "not in its list"},
	} {
		t.Run(c.text, func(t *testing.T) {
			testenv.Enter(t, testenv.Files{"t": c.text})
			_, err := new(edit.Editor).RemoveItem(t.Context(), "t", ".l", "x")
			testenv.Diagnostics(t, err, c.refusal)
		})
	}
}

// randomList returns a statement such as "l (a, x);" whose list holds x. Around the
// items are random blanks, line breaks, and comments that say " c".
func randomList(r *gen.Random) string {
	gap := func() string { return r.Pick("", "", " ", "\n", "\n  ", " # c\n", " /* c */ ", "\n\n") }

	items := []string{gap() + "x" + gap()}
	for range r.IntN(4) {
		index := r.IntN(len(items) + 1)
		item := gap() + r.Pick("a", "x", `"b" "c"`) + gap()
		items = slices.Insert(items, index, item)
	}
	trailingComma := r.Pick("", ","+gap())
	return "l (" + strings.Join(items, ",") + trailingComma + ");\n"
}

func TestItemsKeepEveryCommentInAnyLayout(t *testing.T) {
	r := &gen.Random{Rand: rand.New(rand.NewPCG(1, 2))}
	editor := edit.Editor{DryRun: true}
	testenv.Enter(t, nil)

	for range gen.Count(300) {
		text := randomList(r)
		testenv.Write(t, testenv.Files{"t": text})
		added, addErr := editor.AddItems(t.Context(), "t", ".l", "y")
		removed, removeErr := editor.RemoveItem(t.Context(), "t", ".l", "x")
		if err := errors.Join(addErr, removeErr); err != nil {
			t.Fatalf("%q: %v", text, err)
		}

		for _, change := range slices.Concat(added, removed) {
			if strings.Count(string(change.After), " c") != strings.Count(text, " c") {
				t.Fatalf("%q became %q, which has another number of comments", text, change.After)
			}
		}
	}
}

func TestTabsAndAlign(t *testing.T) {
	const text = "a 1; # x\nlong \"é\"; # y\n# z\nflag; # w\nbb (1,\n2); # v\n\nc 1;\nblock x { d 1; ee <<E\nE;\n}\n"
	const want = "a    1;   # x\nlong \"é\"; # y\n# z\nflag;     # w\n" +
		"bb   (1,\n\t2); # v\n\nc 1;\nblock x {\n\td  1;\n\tee <<E\nE;\n}\n"
	editor := edit.Editor{Loader: &grecs.Loader{}, Tabs: true, Align: true}

	// Formatting the result again must change nothing.
	for _, before := range []string{text, want} {
		got, err := editor.FormatText("t", []byte(before))
		testenv.Check(t, err)
		testenv.Equal(t, string(got), want, strconv.Quote(before))
	}
}
