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
		{
			text:        `a "W [1913]" b;`,
			listing:     "t:1.1-14: .a: \"W 1913\" \"b\"\n",
			diagnostics: []string{`^t:1.6-11` + removed + `.*\[\[1913\]\]`},
		},
		{
			text:        "a [::1]:80 x[];",
			listing:     "t:1.1-12: .a: \"::1:80\" \"x\"\n",
			diagnostics: []string{`^t:1.3-7` + removed, `^t:1.13-14` + removed},
		},
		{
			text:        "a <<E\n# f([x])\nE;",
			listing:     "t:1.1-2.8: .a: \"# f(x)\\n\"\n",
			diagnostics: []string{`^t:2.5-7` + removed},
		},
		{
			text:        "m4_define([N],[5])m4_dnl [x]\na N \"[b]\";",
			listing:     "t:2.1-7: .a: \"5\" \"b\"\n",
			diagnostics: []string{`^t:2.6-8` + removed},
		},
		{text: "a [[b]]; # [c]\n/* [d] */ e \"/x[/*]\";", listing: "t:1.1-7: .a: \"[b]\"\nt:2.11-20: .e: \"/x/*\"\n"},
		{text: "m4_define([N],[5])\na [N] N[]x;", listing: "t:2.1-6: .a: \"N\" \"5x\"\n"},
		{text: "m4_include([defs])\na F([b]);", listing: "t:2.1-3: .a: \"b\"\n"},
		{
			text:    "m4_divert(-1)\nsome [prose]\nm4_divert(0)m4_changequote(<,>)\na [b];",
			listing: "t:4.1-5: .a: \"[b]\"\n",
		},
	})
}

// The simulation stands in for m4 where that is not installed.
func TestQuotesAreRemovedAsM4Does(t *testing.T) {
	testenv.Need(t, "m4")
	loader := grecs.Loader{RestrictedM4: true, BracketQuotes: true}
	pathWithM4 := os.Getenv("PATH")

	for seed := range gen.Count(200) {
		r := gen.New(seed)
		text := ""
		for range 1 + seed%6 {
			text += "a " + r.Pick("b", "[b]", "[[b]]c", "b[]", "]", `"[x y]"`, "[b\nc]",
				"([b], [[c]])", "b /* [ */", `"[/*]"`, "[b] # [c]\n") + r.Pick(";", ";\n")
		}

		t.Setenv("PATH", pathWithM4)
		want, wantErr := read(t, loader, text)
		t.Setenv("PATH", t.TempDir())
		got, gotErr := read(t, loader, text)
		testenv.Equal(t, fmt.Sprint(got, gotErr), fmt.Sprint(want, wantErr), text)
		if t.Failed() {
			return
		}
	}
}
