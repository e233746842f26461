package grecs_test

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"strings"
	"sync"
	"testing"
	"testing/fstest"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/testing/testenv"
	"github.com/grecs-go/grecs/tree"
)

type site struct {
	Debug   int
	Title   string
	Hosts   []string
	Alias   map[string]string
	Servers []server `grecs:"server"`
}

type server struct {
	Name string `grecs:",tag"`
	Port uint16
}

func TestTheErrorHoldsEveryDiagnostic(t *testing.T) {
	testenv.Enter(t, testenv.Files{"t.conf": "a = 1;\n#include gone\n"})
	err := grecs.Load("t.conf", new(site))
	list, ok := errors.AsType[diag.List](err)
	testenv.Equal(t, ok && !errors.Is(err, fs.ErrNotExist), true)
	testenv.Equal(t, list.Error(), "t.conf:1.3: '=' does not belong between a keyword and its value\n"+
		"t.conf:2.1-13: cannot find 'gone' in the working directory")
}

func TestUnmarshalReadsNoFile(t *testing.T) {
	testenv.Enter(t, testenv.Files{"x": "debug 1;\n"})
	for _, text := range []string{"#include x", "#include *", "title <<E\n#include x\nE;"} {
		t.Run(text, func(t *testing.T) {
			testenv.Diagnostics(t, grecs.Unmarshal([]byte(text), new(site)), "cannot include files")
		})
	}
}

func TestLoadedTextDoesNotShareTheCallersBytes(t *testing.T) {
	var got site
	src := []byte("title abc;")
	testenv.Check(t, grecs.Unmarshal(src, &got))
	clear(src)
	testenv.Equal(t, got.Title, "abc")
}

func TestOneLoaderServesManyGoroutines(t *testing.T) {
	loader := grecs.Loader{
		FS: fstest.MapFS{
			"etc/t": {Data: []byte("#include <a>\n#include /etc/d/*\n")},
			"inc/a": {Data: []byte("debug 1;")}, "etc/d/b": {Data: []byte("title x;")},
		},
		IncludeDirs: []string{"inc"},
	}

	got := make([]site, 8)
	errs := make([]error, len(got))
	var group sync.WaitGroup
	for i := range got {
		group.Go(func() { errs[i] = loader.Load(t.Context(), "/etc/t", &got[i]) })
	}
	group.Wait()

	testenv.Check(t, errors.Join(errs...))
	for _, one := range got {
		testenv.Equal(t, one, site{Debug: 1, Title: "x"})
	}
}

func TestOverrides(t *testing.T) {
	const text = "debug oops; hosts a; alias x 1; alias y 2; server web { port 1; } server db { port 2; }"
	loader := grecs.Loader{Overrides: []string{
		"debug=3", `.title=a "b"; #c=d`, `.hosts=(b, "c d")`, ".alias=y 3",
		".server.port=9", ".server=web.port=80", `.server="a.b".port=5`,
	}}
	var got site
	testenv.Check(t, loader.Unmarshal(t.Context(), []byte(text), &got))
	testenv.Equal(t, got, site{
		Debug: 3, Title: `a "b"; #c=d`, Hosts: []string{"b", "c d"}, Alias: map[string]string{"x": "1", "y": "3"},
		Servers: []server{{"web", 80}, {"db", 9}, {"a.b", 5}},
	})
}

func TestBadOverrides(t *testing.T) {
	for _, c := range []struct{ override, want string }{
		{override: ".debug=x", want: `^--set:1.8: debug: 'x' is not a number`},
		{override: ".debgu=1", want: `^--set:1.2-6: unknown keyword 'debgu'; did you mean 'debug'`},
		{override: ".debug", want: `'=' and a value must follow`},
		{override: ".server=web", want: `this is a block`},
		{override: "", want: `a keyword is missing`},
	} {
		t.Run(c.override, func(t *testing.T) {
			loader := grecs.Loader{Overrides: []string{c.override}}
			testenv.Diagnostics(t, loader.Unmarshal(t.Context(), nil, new(site)), c.want)
		})
	}
}

func TestOptionsThatContradictEachOther(t *testing.T) {
	for _, c := range []struct {
		loader grecs.Loader
		want   string
	}{
		{loader: grecs.Loader{Root: ".", FS: fstest.MapFS{}}, want: "both Root and FS"},
		{loader: grecs.Loader{Syntax: grecs.PathSyntax(), M4: true}, want: "takes no external preprocessor"},
		{loader: grecs.Loader{Syntax: grecs.PathSyntax(), Portable: true}, want: "Portable applies to the grecs"},
		{loader: grecs.Loader{Overrides: []string{"a=1"}}, want: "needs a keyword table"},
	} {
		t.Run(c.want, func(t *testing.T) {
			_, err := c.loader.Parse(t.Context(), "t", nil)
			testenv.Diagnostics(t, err, c.want)
		})
	}
}

func TestErrNotExistMeansAMissingMainFile(t *testing.T) {
	testenv.Enter(t, testenv.Files{"relative": "#include gone\n", "absolute": "#include /gone/gone\n"})
	for _, c := range []struct {
		name         string
		wantNotExist bool
	}{
		{name: "relative", wantNotExist: false},
		{name: "absolute", wantNotExist: false},
		{name: "gone", wantNotExist: true},
	} {
		err := grecs.Load(c.name, new(site))
		testenv.Equal(t, err != nil && errors.Is(err, fs.ErrNotExist) == c.wantNotExist, true, c.name)
	}
}

func TestOverridesSelectAsPathsDo(t *testing.T) {
	type config struct {
		Env      map[string]string
		Server   []server
		Database []struct{ Name string }
		Mod      map[string]struct{ Cmd string }
		Pair     []struct {
			Word string `grecs:",arg"`
		}
	}
	const text = "env J 1; env K 2; server a {} server b { port 1; " +
		"} database { name p; } database {} mod (b, c); pair x; pair y;"
	const before = "{map[J:1 K:2] [{a 0} {b 1}] [{p} {}] map[b:{} c:{}] [{x} {y}]}"

	// Each override turns one part of that result, old, into changed.
	for _, c := range []struct{ override, old, changed string }{
		{override: ".env=K=two words", old: "K:2", changed: "K:two words"},
		{override: `.env="L M"=a=b`, old: "K:2", changed: "K:2 L M:a=b"},
		{override: ".env=K a=b", old: "K:2", changed: "K:a=b"},
		{override: ".env=*=x", old: "J:1 K:2", changed: "J:x K:x"},
		{override: ".server=*.port=9", old: "{a 0} {b 1}", changed: "{a 9} {b 9}"},
		{override: ".*.port=9", old: "{b 1}", changed: "{b 9}"},
		{override: ".%.name=x", old: "[{p}", changed: "[{x}"},
		{override: ".database[name=p].name=x", old: "{p} {}", changed: "{x} {}"},
		{override: ".database[2].name=x", old: "{p} {}", changed: "{p} {x}"},
		{override: ".mod=c.cmd=y", old: "c:{}", changed: "c:{y}"},
		{override: ".pair[1]=z", old: "{x}", changed: "{z}"},
	} {
		t.Run(c.override, func(t *testing.T) {
			var got config
			loader := grecs.Loader{Overrides: []string{c.override}}
			testenv.Check(t, loader.Unmarshal(t.Context(), []byte(text), &got))
			testenv.Equal(t, fmt.Sprint(got), strings.Replace(before, c.old, c.changed, 1))
		})
	}

	for _, override := range []string{".server=z*.port=9", ".database[3].name=x", ".env=Z*=1", ".%.cmd=1"} {
		t.Run(override, func(t *testing.T) {
			loader := grecs.Loader{Overrides: []string{override}}
			testenv.Diagnostics(t, loader.Unmarshal(t.Context(), []byte(text), new(config)), "nothing matches")
		})
	}
}

func TestCancellationStopsAParseUnderWay(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	loader := grecs.Loader{Env: func(string) (string, bool) { // the last step before parsing
		cancel()
		return "x", true
	}}
	_, err := loader.Parse(ctx, "t", []byte(strings.Repeat("a;", 10_000)+"\nb $B;"))
	testenv.Equal(t, errors.Is(err, context.Canceled), true)
}

func TestLayers(t *testing.T) {
	type config struct {
		Debug   int    `default:"9"`
		Title   string `grecs:",required"`
		Hosts   []string
		Alias   map[string]string
		Log     struct{ A, B int }
		Servers []struct {
			Name       string `grecs:",tag"`
			Port, Size int
		} `grecs:"server"`
	}
	testenv.Enter(t, testenv.Files{
		"low": "debug 1; hosts (a, b); alias x 1; alias y 2; log { a 1; " +
			"} server w { port 1; } server v { port 2; }\n#include_once both\n",
		"high": "debug 0; hosts c; alias y 3; log { b 2; } server w { size 3; }\n",
		"both": "title t;", "bad": "#include gone\n",
	})

	var got config
	loader := grecs.Loader{Overrides: []string{".log.a=5"}}
	testenv.Check(t, loader.LoadLayers(t.Context(), &got, "gone", "low", "high"))
	testenv.Equal(t, fmt.Sprint(got), "{0 t [c] map[x:1 y:3] {5 2} [{w 1 3} {v 2 0}]}")

	var loose map[string]any
	testenv.Check(t, loader.LoadLayers(t.Context(), &loose, "low", "high"))
	testenv.Equal(t, fmt.Sprint(loose["debug"], loose["log"], loose["server"]),
		"0map[a:5 b:2] [map[w:map[port:1 size:3]] map[v:map[port:2]]]")

	var rows struct {
		Log struct {
			A []struct {
				N int `grecs:",arg"`
			}
			B int
		}
		Rest []*tree.Node `grecs:",rest"`
	}
	testenv.Check(t, loader.LoadLayers(t.Context(), &rows, "low", "high"))
	testenv.Equal(t, fmt.Sprint(rows.Log), "{[{5}] 2}")

	testenv.Diagnostics(t, loader.LoadLayers(t.Context(), &got, "high"), "'title' is missing")
	testenv.Equal(t, errors.Is(loader.LoadLayers(t.Context(), &got, "gone", "lost"), fs.ErrNotExist), true)

	// A missing include, or a link that leads nowhere, is not an absent layer.
	testenv.Check(t, os.Symlink("gone", "dangling"))
	for _, name := range []string{"bad", "dangling"} {
		err := loader.LoadLayers(t.Context(), &got, "low", name)
		testenv.Equal(t, err != nil && !errors.Is(err, fs.ErrNotExist), true, name)
	}
}
