package keywords_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/testing/testenv"
	"github.com/grecs-go/grecs/keywords"
	"github.com/grecs-go/grecs/tree"
)

type supervisor struct {
	Default   keywords.At[string] `ref:".component"`
	Hidden    string              `grecs:",secret" ref:".component"`
	Other     string              `ref:"for another package"`
	Workers   int
	Component []struct {
		Name  string   `grecs:",tag,unique"`
		Needs []string `ref:".component" enum:"all"`
	}
	Listen []struct {
		Port int `grecs:",arg,unique"`
	}
}

func TestNamesAndReferences(t *testing.T) {
	tests := []struct {
		name, text string
		want       []string
	}{
		{name: "right", text: "default b; other x; component a { needs (b, all); } component (b, c);"},
		{
			name: "every mistake in one run",
			text: "default dataabse;\nworkers many;\ncomponent database { needs x; }\ncomponent database { }",
			want: []string{
				"^t:1.*no component called 'dataabse'; did you mean 'database'", "^t:2", "^t:3.*called 'x'",
				"^t:4.*'database' is used already, at t:3.11",
			},
		},
		{name: "equal numbers", text: "listen 16; listen 17;\nlisten 0x10;", want: []string{"^t:2.*at t:1.8"}},
		{name: "list of names", text: "component (a, a);", want: []string{"used already"}},
		{
			name: "a syntax error hides no reference, and makes up none",
			text: "component a { needs (b, x); }\ncomponent b (;\n",
			want: []string{"called 'x'", "^t:2"},
		},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			testenv.Diagnostics(t, loadWithWarnings(t, test.text, new(supervisor)), test.want...)
		})
	}
}

func TestASecretReferenceStaysHidden(t *testing.T) {
	err := loadWithWarnings(t, "component hunter1 { }\nhidden hunter2;", new(supervisor))
	var printed strings.Builder
	testenv.Check(t, diag.Print(&printed, err))
	if err == nil || strings.Contains(printed.String(), "hunter") {
		t.Errorf("got %q, want an error that shows no secret", printed.String())
	}
}

func TestNamesInLayersIncludesAndOverrides(t *testing.T) {
	testenv.Enter(t, testenv.Files{
		"base": "default b; component a { } listen 1;", "local": "#include part\ncomponent a { } listen 1;",
		"part": "component b { }", "twice": "component a { } component a { } component b { }",
	})
	var config supervisor
	loader := grecs.Loader{Overrides: []string{".component=a.needs=b"}}
	testenv.Check(t, loader.LoadLayers(t.Context(), &config, "base", "local"))
	testenv.Equal(t, len(config.Component), 2)
	testenv.Diagnostics(t, loader.LoadLayers(t.Context(), &config, "base", "twice"), "^twice:1.27.*at twice:1.11")

	loader.Overrides = []string{".default=c"}
	testenv.Diagnostics(t, loader.LoadLayers(t.Context(), &config, "base", "local"), "called 'c'")

	config.Listen = config.Listen[:1] // one file cannot hold both
	_, err := grecs.Marshal(config)
	testenv.Check(t, err)
	config.Default.Value = "gone"
	_, err = grecs.Marshal(config)
	testenv.Diagnostics(t, err, "called 'gone'")
}

func TestMisusedNamesAreMistakesInTheStruct(t *testing.T) {
	type (
		noSuchPath struct {
			A string `ref:".b"`
		}
		notAString struct {
			A int `ref:".a"`
		}
		notAnArg struct {
			A string `grecs:",unique"`
		}
	)
	for _, target := range []any{noSuchPath{}, notAString{}, notAnArg{}} {
		if _, err := keywords.For(target); err == nil || !strings.Contains(err.Error(), ".A: ") {
			t.Errorf("%T: got %v, want an error about the field", target, err)
		}
	}
}

func TestEqualIgnoresOnlyPositions(t *testing.T) {
	type config struct {
		At       map[string]*keywords.At[[]int]
		Password keywords.Secret
		Value    tree.Value
		Rest     []*tree.Node `grecs:",rest"`
	}
	load := func(text string) *config {
		loaded := new(config)
		testenv.Check(t, grecs.Unmarshal([]byte(text), loaded))
		return loaded
	}

	const text = "at k (1, 2); password 3; value (4); other 5 { inner 6; }"
	testenv.Equal(t, keywords.Equal(load(text), load("# a comment\n"+text)), true)
	testenv.Equal(t, keywords.Equal(load(""), load("")), true)
	for _, digit := range "123456" {
		changed := strings.Replace(text, string(digit), "9", 1)
		testenv.Equal(t, keywords.Equal(load(text), load(changed)), false, changed)
	}
}

func BenchmarkReferences(b *testing.B) {
	for _, count := range []int{10_000, 100_000} {
		var text []byte
		for i := range count {
			text = fmt.Appendf(text, "component c%d { needs c%d; }\n", i, count-1-i)
		}
		b.Run(fmt.Sprint(count), func(b *testing.B) {
			for b.Loop() {
				testenv.Check(b, grecs.Unmarshal(text, new(supervisor)))
			}
		})
	}
}
