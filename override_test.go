package grecs_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/dialect/bind"
	"github.com/grecs-go/grecs/dialect/git"
	"github.com/grecs-go/grecs/internal/testing/testenv"
	"github.com/grecs-go/grecs/tree"
)

// An overrideCase is one override, and either the value or the error that it gives.
type overrideCase struct {
	override string
	want     string // the value as fmt.Sprint prints it, without the word "map"
	wantErr  string // a pattern for the one diagnostic
}

// checkOverrides loads text into a T, once with each override.
func checkOverrides[T any](t *testing.T, syntax grecs.Syntax, text string, cases []overrideCase) {
	t.Helper()
	for _, c := range cases {
		t.Run(c.override, func(t *testing.T) {
			var got T
			loader := grecs.Loader{Syntax: syntax, Overrides: []string{c.override}}
			err := loader.Unmarshal(t.Context(), []byte(text), &got)
			if c.wantErr != "" {
				testenv.Diagnostics(t, err, c.wantErr)
				return
			}
			if result := strings.ReplaceAll(fmt.Sprint(got), "map", ""); err != nil || result != c.want {
				t.Errorf("a %T gets %s, %v; want %s", got, result, err, c.want)
			}
		})
	}
}

func TestOverridesWithoutAStruct(t *testing.T) {
	checkOverrides[map[string]any](t, grecs.Syntax{}, "s a { p 1; } s b { p 2; } u x; l { v 1; }", []overrideCase{
		{override: ".s=a.p=9", want: "[l:[v:1] s:[[a:[p:9]] [b:[p:2]]] u:x]"},
		{override: ".s=c.p=9", want: "[l:[v:1] s:[[a:[p:1]] [b:[p:2]] [c:[p:9]]] u:x]"},
		{override: ".s.p=9", want: "[l:[v:1] s:[[a:[p:9]] [b:[p:9]]] u:x]"},
		{override: ".%.p=9", want: "[l:[v:1] s:[[a:[p:9]] [b:[p:9]]] u:x]"},
		{override: ".*.v=9", want: "[l:[v:9] s:[[a:[p:1]] [b:[p:2]]] u:x]"},
		{override: ".u=a.b=c", want: "[l:[v:1] s:[[a:[p:1]] [b:[p:2]]] u:a.b=c]"},
		{override: ".l.v=a.b", want: "[l:[v:a.b] s:[[a:[p:1]] [b:[p:2]]] u:x]"},
		{override: ".s=a", wantErr: "this is a block"},
		{override: ".l=a.v=9", wantErr: "has no tag in the file"},
		{override: ".s.a.p=9", wantErr: "is a tag in the file"},
		{override: ".u.v=9", wantErr: "is a simple statement in the file"},
	})

	checkOverrides[map[string]any](t, grecs.Syntax{}, "", []overrideCase{
		{override: `.n="a".p=9`, want: "[n:[a:[p:9]]]"},
		{override: "/n=a.p=9", want: "[n:a.p=9]"},
		{override: ".n=a.b?c=d", want: "[n:a.b?c=d]"},
		{override: ".n=a.b", want: "[n:a.b]"},
		{override: ".n=a.p=9", wantErr: "may start a tag or a value"},
	})
}

// nodeText is a hook that keeps the listing of what it is given.
type nodeText string

func (text *nodeText) UnmarshalGrecs(n *tree.Node) error {
	for inner := range n.Walk() {
		*text += nodeText(inner.Keyword() + "=" + inner.Value().Text() + ";")
	}
	return nil
}

func TestOverridesIntoFieldsThatTakeAnything(t *testing.T) {
	const text = "s a { p 1; } s b { p 2; }"
	changeA := func(want string) []overrideCase { return []overrideCase{{override: ".s=a.p=9", want: want}} }
	checkOverrides[struct{ S any }](t, grecs.Syntax{}, text, changeA("{[[a:[p:9]] [b:[p:2]]]}"))
	checkOverrides[struct{ S map[string]any }](t, grecs.Syntax{}, text, changeA("{[a:[p:9] b:[p:2]]}"))
	checkOverrides[struct{ S map[string]map[string]any }](t, grecs.Syntax{}, text, changeA("{[a:[p:9] b:[p:2]]}"))
	checkOverrides[struct{ S nodeText }](t, grecs.Syntax{}, text, changeA("{p=9;p=2;}"))
	checkOverrides[struct{ S nodeText }](t, grecs.Syntax{}, "", changeA("{}"))
	checkOverrides[struct{ E map[string]any }](t, grecs.Syntax{}, "e A 1; e B 2;", []overrideCase{
		{override: ".e=A=9", want: "{[A:9 B:2]}"},
		{override: ".e=C 9", want: "{[A:1 B:2 C:9]}"},
	})

	type rest[T any] struct {
		Rest map[string]T `grecs:",rest"`
	}
	checkOverrides[rest[any]](t, grecs.Syntax{}, text, changeA("{[s:[[a:[p:9]] [b:[p:2]]]]}"))
	checkOverrides[rest[map[string]struct{ P int }]](t, grecs.Syntax{}, text, changeA("{[s:[a:{9} b:{2}]]}"))
	checkOverrides[rest[map[string]int]](t, grecs.Syntax{},
		"e A 1; e B 2;", []overrideCase{{override: ".e=A=9", want: "{[e:[A:9 B:2]]}"}})
	checkOverrides[rest[string]](t, grecs.Syntax{}, "a 1;", []overrideCase{{override: ".a=x.y=z", want: "{[a:x.y=z]}"}})
}

func TestOverridesInOtherSyntaxes(t *testing.T) {
	const text = "[Core]\nEditor = vi\n[alias]\nCO = checkout\n[remote \"o\"]\nurl = u\n"
	checkOverrides[struct {
		Core   struct{ Editor string }
		Alias  map[string]string
		Remote []struct {
			Name string `grecs:",tag"`
			URL  string
		}
	}](t, git.Syntax(), text, []overrideCase{
		{override: ".core.editor=ed", want: "{{ed} [co:checkout] [{o u}]}"},
		{override: ".CORE.Editor=ed", want: "{{ed} [co:checkout] [{o u}]}"},
		{override: ".alias=CO=x", want: "{{vi} [co:x] [{o u}]}"},
		{override: ".remote=o.url=v", want: "{{vi} [co:checkout] [{o v}]}"},
		{override: ".remote[url=u].url=v", want: "{{vi} [co:checkout] [{o v}]}"},
	})

	checkOverrides[map[string]any](t, git.Syntax(), text, []overrideCase{
		{override: ".core.editor=ed", want: "[Core:[Editor:ed] alias:[CO:checkout] remote:[o:[url:u]]]"},
		{override: ".remote.o.url=v", want: "[Core:[Editor:vi] alias:[CO:checkout] remote:[o:[url:v]]]"},
		{override: ".remote=o.url=v", wantErr: "has no tag in the file"},
	})

	checkOverrides[struct{ ACL map[string][]string }](t, bind.Syntax(),
		"acl In { a; }; acl in { b; };", []overrideCase{{override: ".acl=In=(c, d)", want: "{[In:[c d] in:[b]]}"}})
}

func TestAnExactTagWinsOverAGlob(t *testing.T) {
	checkOverrides[struct{ Server []server }](t, grecs.Syntax{}, `server "*" { } server a { }`, []overrideCase{
		{override: `.server="*".port=4`, want: "{[{* 4} {a 0}]}"},
		{override: ".server=?.port=4", want: "{[{* 4} {a 4}]}"},
	})
}
