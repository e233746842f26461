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

// checkOverrides loads text into a T with each override. A wanted result that starts with "!" is an error.
func checkOverrides[T any](t *testing.T, syntax grecs.Syntax, text string, results map[string]string) {
	t.Helper()
	for override, want := range results {
		var got T
		err := (&grecs.Loader{Syntax: syntax, Overrides: []string{override}}).Unmarshal(t.Context(), []byte(text), &got)
		if pattern, fails := strings.CutPrefix(want, "!"); fails {
			testenv.Diagnostics(t, err, pattern)
		} else if result := strings.ReplaceAll(fmt.Sprint(got), "map", ""); err != nil || result != want {
			t.Errorf("%s gives %s, %v; want %s", override, result, err, want)
		}
	}
}

func TestOverridesWithoutAStruct(t *testing.T) {
	checkOverrides[map[string]any](t, grecs.Syntax{}, "s a { p 1; } s b { p 2; } u x; l { v 1; }", map[string]string{
		".s=a.p=9": "[l:[v:1] s:[[a:[p:9]] [b:[p:2]]] u:x]",
		".s=c.p=9": "[l:[v:1] s:[[a:[p:1]] [b:[p:2]] [c:[p:9]]] u:x]",
		".s.p=9":   "[l:[v:1] s:[[a:[p:9]] [b:[p:9]]] u:x]",
		".%.p=9":   "[l:[v:1] s:[[a:[p:9]] [b:[p:9]]] u:x]",
		".*.v=9":   "[l:[v:9] s:[[a:[p:1]] [b:[p:2]]] u:x]",
		".u=a.b=c": "[l:[v:1] s:[[a:[p:1]] [b:[p:2]]] u:a.b=c]",
		".l.v=a.b": "[l:[v:a.b] s:[[a:[p:1]] [b:[p:2]]] u:x]",
		".s=a":     "!this is a block",
		".l=a.v=9": "!has no tag in the file",
		".s.a.p=9": "!is a tag in the file",
		".u.v=9":   "!is a simple statement in the file",
	})
	checkOverrides[map[string]any](t, grecs.Syntax{}, "", map[string]string{
		`.n="a".p=9`: "[n:[a:[p:9]]]", "/n=a.p=9": "[n:a.p=9]", ".n=a.b?c=d": "[n:a.b?c=d]",
		".n=a.b": "[n:a.b]", ".n=a.p=9": "!may start a tag or a value",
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
	changeA := func(want string) map[string]string { return map[string]string{".s=a.p=9": want} }
	checkOverrides[struct{ S any }](t, grecs.Syntax{}, text, changeA("{[[a:[p:9]] [b:[p:2]]]}"))
	checkOverrides[struct{ S map[string]any }](t, grecs.Syntax{}, text, changeA("{[a:[p:9] b:[p:2]]}"))
	checkOverrides[struct{ S map[string]map[string]any }](t, grecs.Syntax{}, text, changeA("{[a:[p:9] b:[p:2]]}"))
	checkOverrides[struct{ S nodeText }](t, grecs.Syntax{}, text, changeA("{p=9;p=2;}"))
	checkOverrides[struct{ S nodeText }](t, grecs.Syntax{}, "", changeA("{}"))
	checkOverrides[struct{ E map[string]any }](t, grecs.Syntax{}, "e A 1; e B 2;",
		map[string]string{".e=A=9": "{[A:9 B:2]}", ".e=C 9": "{[A:1 B:2 C:9]}"})
	type rest[T any] struct {
		Rest map[string]T `grecs:",rest"`
	}
	checkOverrides[rest[any]](t, grecs.Syntax{}, text, changeA("{[s:[[a:[p:9]] [b:[p:2]]]]}"))
	checkOverrides[rest[map[string]struct{ P int }]](t, grecs.Syntax{}, text, changeA("{[s:[a:{9} b:{2}]]}"))
	checkOverrides[rest[map[string]int]](t, grecs.Syntax{},
		"e A 1; e B 2;", map[string]string{".e=A=9": "{[e:[A:9 B:2]]}"})
	checkOverrides[rest[string]](t, grecs.Syntax{}, "a 1;", map[string]string{".a=x.y=z": "{[a:x.y=z]}"})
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
	}](t, git.Syntax(), text, map[string]string{
		".core.editor=ed":      "{{ed} [co:checkout] [{o u}]}",
		".CORE.Editor=ed":      "{{ed} [co:checkout] [{o u}]}",
		".alias=CO=x":          "{{vi} [co:x] [{o u}]}",
		".remote=o.url=v":      "{{vi} [co:checkout] [{o v}]}",
		".remote[url=u].url=v": "{{vi} [co:checkout] [{o v}]}",
	})
	checkOverrides[map[string]any](t, git.Syntax(), text, map[string]string{
		".core.editor=ed": "[Core:[Editor:ed] alias:[CO:checkout] remote:[o:[url:u]]]",
		".remote.o.url=v": "[Core:[Editor:vi] alias:[CO:checkout] remote:[o:[url:v]]]",
		".remote=o.url=v": "!has no tag in the file",
	})
	checkOverrides[struct{ ACL map[string][]string }](t, bind.Syntax(),
		"acl In { a; }; acl in { b; };", map[string]string{".acl=In=(c, d)": "{[In:[c d] in:[b]]}"})
}

func TestAnExactTagWinsOverAGlob(t *testing.T) {
	checkOverrides[struct{ Server []server }](t, grecs.Syntax{}, `server "*" { } server a { }`, map[string]string{
		`.server="*".port=4`: "{[{* 4} {a 0}]}", ".server=?.port=4": "{[{* 4} {a 4}]}",
	})
}
