package preproc_test

import (
	"fmt"
	"os"
	"testing"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/internal/testing/gen"
	"github.com/grecs-go/grecs/internal/testing/testenv"
)

func TestRemovedBracketsDrawAWarning(t *testing.T) {
	testenv.Need(t, "m4")
	testenv.Enter(t, testenv.Files{"defs": "m4_define([F],[$1])"})
	const removed = `: warning: m4 removes these brackets`
	check(t, grecs.Loader{RestrictedM4: true, BracketQuotes: true}, []preprocessing{
		{`a "W [1913]" b;`, "t:1.1-14: .a: \"W 1913\" \"b\"\n", []string{`^t:1.6-11` + removed + `.*\[\[1913\]\]`}},
		{"a [::1]:80 x[];", "t:1.1-12: .a: \"::1:80\" \"x\"\n", []string{`^t:1.3-7` + removed, `^t:1.13-14` + removed}},
		{"a <<E\n# f([x])\nE;", "t:1.1-2.8: .a: \"# f(x)\\n\"\n", []string{`^t:2.5-7` + removed}},
		{"m4_define([N],[5])m4_dnl [x]\na N \"[b]\";", "t:2.1-7: .a: \"5\" \"b\"\n", []string{`^t:2.6-8` + removed}},
		{"a [[b]]; # [c]\n/* [d] */ e \"/x[/*]\";", "t:1.1-7: .a: \"[b]\"\nt:2.11-20: .e: \"/x/*\"\n", nil},
		{"m4_define([N],[5])\na [N] N[]x;", "t:2.1-6: .a: \"N\" \"5x\"\n", nil},
		{"m4_include([defs])\na F([b]);", "t:2.1-3: .a: \"b\"\n", nil},
		{"m4_divert(-1)\nsome [prose]\nm4_divert(0)m4_changequote(<,>)\na [b];", "t:4.1-5: .a: \"[b]\"\n", nil},
	})
}

// The simulation stands in for m4 where that is not installed.
func TestQuotesAreRemovedAsM4Does(t *testing.T) {
	testenv.Need(t, "m4")
	loader, path := grecs.Loader{RestrictedM4: true, BracketQuotes: true}, os.Getenv("PATH")
	for seed := range gen.Count(200) {
		r := gen.New(seed)
		text := ""
		for range 1 + seed%6 {
			text += "a " + r.Pick("b", "[b]", "[[b]]c", "b[]", "]", `"[x y]"`, "[b\nc]",
				"([b], [[c]])", "b /* [ */", `"[/*]"`, "[b] # [c]\n") + r.Pick(";", ";\n")
		}
		t.Setenv("PATH", path)
		want, wantErr := read(t, loader, text)
		t.Setenv("PATH", t.TempDir())
		got, gotErr := read(t, loader, text)
		testenv.Equal(t, fmt.Sprint(text, got, gotErr), fmt.Sprint(text, want, wantErr))
	}
}
