//go:build unix

package grecs_test

import (
	"errors"
	"fmt"
	"io/fs"
	"log/slog"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/spf13/pflag"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/dialect/git"
	"github.com/grecs-go/grecs/grecsflag"
	"github.com/grecs-go/grecs/internal/testing/testenv"
	"github.com/grecs-go/grecs/keywords"
	"github.com/grecs-go/grecs/tree"
)

func TestLoadAll(t *testing.T) {
	type config struct {
		Port   int `default:"1"`
		Remote []struct {
			Name     string `grecs:",tag"`
			URL, Via string
		}
	}
	testenv.Enter(t, testenv.Files{"base": "remote a { url u; via v; }", "git": "[remote \"a\"]\nURL = w\n"})
	load := func(layers ...grecs.Layer) (string, error) {
		var c config
		err := (&grecs.Loader{Overrides: []string{".port=2"}}).LoadAll(t.Context(), &c, layers...)
		return fmt.Sprint(c), err
	}

	for _, c := range []struct {
		name   string
		layers []grecs.Layer
		want   string
	}{
		{name: "no layers", want: "{2 []}"},
		{name: "optional", layers: []grecs.Layer{{Path: "base"}, {Path: "none", Optional: true}}, want: "{2 [{a u v}]}"},
		{name: "mixed", layers: []grecs.Layer{{Path: "base"}, {Path: "git", Syntax: git.Syntax()}}, want: "{2 [{a w v}]}"},
	} {
		t.Run(c.name, func(t *testing.T) {
			got, err := load(c.layers...)
			testenv.Check(t, err)
			testenv.Equal(t, got, c.want)
		})
	}

	_, err := load(grecs.Layer{Path: "none"}, grecs.Layer{Path: "base"})
	testenv.Equal(t, errors.Is(err, fs.ErrNotExist), true)
}

// A chain is a configuration whose next statement names a file that has another chain.
type chain struct {
	Name string
	Next *link
}

// A link is the hook that loads the next file of a chain.
type link struct{ chain }

func (l *link) UnmarshalGrecs(n *tree.Node) error {
	return grecs.LoadFrom(n, &l.chain, grecs.Layer{Path: n.Value().Text()})
}

// contents is a hook that reads the file that its statement names.
type contents struct{ data []byte }

func (c *contents) UnmarshalGrecs(n *tree.Node) (err error) {
	c.data, err = grecs.ReadFileFrom(n, n.Value().Text())
	return err
}

func TestAHookReadsNoFileInUnmarshal(t *testing.T) {
	var c struct{ Key contents }
	testenv.Diagnostics(t, grecs.Unmarshal([]byte("key go.mod;"), &c), "cannot include files", "no other file")
}

func TestLoadFromUsesTheFilesAndLimitsOfItsLoad(t *testing.T) {
	loader := grecs.Loader{FS: fstest.MapFS{
		"a": {Data: []byte("next b;")}, "b": {Data: []byte("name b;")},
		"loop": {Data: []byte("next loop; next loop;")}, "bad": {Data: []byte("next c;")}, "c": {Data: []byte("nam c;")},
	}, Limits: grecs.Limits{Inclusions: 500}}
	var c chain
	testenv.Check(t, loader.Load(t.Context(), "a", &c))
	testenv.Equal(t, c.Next.Name, "b")
	testenv.Diagnostics(t, loader.Load(t.Context(), "bad", &c), "^c:1.1-3: unknown keyword")

	testenv.Equal(t, loader.Load(t.Context(), "loop", &c) != nil, true, "a file that loads itself")
	testenv.Equal(t, loader.Unmarshal(t.Context(), []byte("next b;"), &c) != nil, true, "Unmarshal")
	loader.Limits.Bytes = 10
	testenv.Equal(t, loader.Load(t.Context(), "a", &c) != nil, true, "both files count toward the limit")

	_, err := grecs.ReadFileFrom(testenv.MustParse(t, loader, "a 1;"), "b")
	testenv.Diagnostics(t, err, "only a hook")
}

func TestDecodeReshapesAParsedTreeAsALoadWould(t *testing.T) {
	var c struct{ Port int }
	table, err := keywords.For(&c)
	testenv.Check(t, err)
	root := testenv.MustParse(t, grecs.Loader{Syntax: grecs.MailutilsSyntax("a")}, "port 1; other { xx 1; } size 2;")

	statements := slices.Collect(root.Children())
	testenv.Check(t, table.Decode(statements[0], &c, keywords.Options{}))
	testenv.Equal(t, c.Port, 1)
	testenv.Diagnostics(t, table.Decode(statements[2], &c, keywords.Options{}), "unknown keyword 'size'")
	testenv.Diagnostics(t, table.Decode(root, &c, keywords.Options{}), "unknown keyword 'size'")
}

func TestErrorsAsFindsTheFirstError(t *testing.T) {
	err := grecs.Unmarshal([]byte("old 1; old x;"), new(struct {
		Old int `deprecated:""`
	}))
	first, _ := errors.AsType[diag.Diagnostic](fmt.Errorf("loading: %w", err))
	testenv.Equal(t, first.Severity, diag.Error)
}

func TestAnOverrideTakesAKeywordsOtherNames(t *testing.T) {
	var c struct {
		Groups []string `grecs:"group|groups,accumulate"`
		Server []struct {
			Name string `grecs:",tag"`
			Port int
		} `formerly:"srv"`
	}
	loader := grecs.Loader{Overrides: []string{".groups=b", ".server=a.port=2"}}
	testenv.Check(t, loader.Unmarshal(t.Context(), []byte("group a; srv a { port 1; }"), &c))
	testenv.Equal(t, fmt.Sprint(c), "{[b] [{a 2}]}")
}

func TestADefaultPort(t *testing.T) {
	var c struct {
		Listen []keywords.SockAddr `port:"25"`
	}
	testenv.Check(t, grecs.Unmarshal([]byte("listen (h, h:1, 2, ::1, [::1], inet://h, /s);"), &c))
	testenv.Equal(t, fmt.Sprint(c.Listen), "[h:25 h:1 :2 [::1]:25 [::1]:25 h:25 /s]")
}

func TestASecretShowsOnlyInMarshal(t *testing.T) {
	type config struct {
		Password keywords.Secret
		copied   keywords.Secret
	}
	var c config
	testenv.Check(t, grecs.Unmarshal([]byte("password hunter2;"), &c))
	text, err := grecs.Marshal(c)
	testenv.Check(t, err)
	testenv.Equal(t, string(text), "password hunter2;\n")

	// fmt cannot call the methods of an unexported field, and that must not show the secret either.
	c.copied = c.Password
	var shown strings.Builder
	fmt.Fprintf(&shown, "%v %+[1]v %#[1]v %[1]s %[1]q", c)
	slog.New(slog.NewJSONHandler(&shown, nil)).Info("", "c", c, "p", c.Password)
	slog.New(slog.NewTextHandler(&shown, nil)).Info("", "c", c, "p", c.Password)
	testenv.Check(t, diag.Print(&shown, grecs.Unmarshal([]byte("password a hunter2;"), &c)))
	testenv.Equal(t, strings.Contains(shown.String(), "hunter2"), false)
}

func TestFlagsShowWarningsAndRequireANamedFile(t *testing.T) {
	testenv.Enter(t, testenv.Files{"base": "old 1;"})
	var c struct {
		Port int `formerly:"old"`
	}
	handle := func(args ...string) (said string, done bool, err error) {
		set := pflag.NewFlagSet("", pflag.ContinueOnError)
		local, flags := set.StringP("config", "c", "local", ""), grecsflag.Register(set, grecs.Loader{})
		testenv.Check(t, set.Parse(args))
		var out strings.Builder
		done, err = flags.HandleLayers(t.Context(), &out, []string{"base", *local}, &c)
		return out.String(), done, err
	}

	said, _, err := handle("--lint")
	testenv.Check(t, err)
	testenv.Equal(t, strings.Contains(said, "'old' is now called 'port'"), true)

	_, done, err := handle("-c", "typo")
	testenv.Equal(t, done && errors.Is(err, fs.ErrNotExist), true)
}

func TestTagsAreComparedAsValues(t *testing.T) {
	type server struct {
		Address keywords.At[keywords.SockAddr] `grecs:",tag" port:"25"`
		A, B    int
	}
	var c struct {
		Merged  []server `grecs:",merge"`
		Layered []server
	}
	loader := grecs.Loader{FS: filesOf(map[string]string{
		"base":  "merged h { a 1; } merged h:26 { } merged h:25 { b 2; } layered h { a banana; b 2; }",
		"local": "layered h:25 { a 1; }",
	})}
	testenv.Check(t, loader.LoadAll(t.Context(), &c, grecs.Layer{Path: "base"}, grecs.Layer{Path: "local"}))

	var got []string
	for _, s := range append(c.Merged, c.Layered...) {
		got = append(got, fmt.Sprint(s.Address.Value, s.A, s.B))
	}
	testenv.Equal(t, got, []string{"h:25 1 2", "h:26 0 0", "h:25 1 2"})
}
