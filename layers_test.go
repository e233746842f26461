//go:build unix

package grecs_test

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/daemon/dicod"
	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/dialect/bind"
	"github.com/grecs-go/grecs/dialect/dhcpd"
	"github.com/grecs-go/grecs/dialect/git"
	"github.com/grecs-go/grecs/edit"
	"github.com/grecs-go/grecs/internal/testing/gen"
	"github.com/grecs-go/grecs/internal/testing/testenv"
)

func TestOverridesSeeTheLayersAsOneTree(t *testing.T) {
	type server struct {
		Name string `grecs:",tag"`
		Host string
		Port int
	}
	testenv.Enter(t, testenv.Files{
		"low":  "server a { host g; port 1; } server b { host old; port 2; }",
		"high": "server a { port 3; } server b { host h; }",
	})

	for _, c := range []struct{ override, want string }{
		{override: ".server=c.port=4", want: "[{a g 3} {b h 2} {c  4}]"},
		{override: ".server[host=g].port=4", want: "[{a g 4} {b h 2}]"},
		{override: ".server[-1].port=4", want: "[{a g 3} {b h 4}]"},
		{override: ".server[1].port=4", want: "[{a g 4} {b h 2}]"},
	} {
		t.Run(c.override, func(t *testing.T) {
			loader := grecs.Loader{Overrides: []string{c.override}}
			var slice struct{ Server []server }
			testenv.Check(t, loader.LoadLayers(t.Context(), &slice, "low", "high"))
			testenv.Equal(t, fmt.Sprint(slice.Server), c.want)

			var keyed struct{ Server map[string]server }
			testenv.Check(t, loader.LoadLayers(t.Context(), &keyed, "low", "high"))
			for _, s := range slice.Server {
				testenv.Equal(t, keyed.Server[s.Name], s, s.Name)
			}
		})
	}

	// A value that the later layer has replaced selects nothing.
	loader := grecs.Loader{Overrides: []string{".server[host=old].port=4"}}
	testenv.Diagnostics(t,
		loader.LoadLayers(t.Context(), new(struct{ Server []server }), "low", "high"), "nothing matches")
}

// settings are the statements of a configuration, in order.
type settings []setting

// A setting is one statement. Its path is "debug", or a server's tag and one of its keywords, as in "a port".
type setting struct{ path, value string }

// randomSettings returns up to five settings with different paths.
func randomSettings(r *gen.Random) settings {
	var s settings
	for range r.IntN(6) {
		s = s.with(r.Pick("debug", "a host", "a port", "b host", "b port", "c port"), r.Pick("1", "2", "3"))
	}
	return s
}

// with returns a copy of s in which path has the given value.
func (s settings) with(path, value string) settings {
	s = slices.Clone(s)
	for i := range s {
		if s[i].path == path {
			s[i].value = value
			return s
		}
	}
	return append(s, setting{path: path, value: value})
}

// A form is how a syntax writes a statement and a server block.
type form struct {
	syntax           grecs.Syntax
	statement, block string
	editable         bool
}

// text returns s as a file in this form, with one block for each server.
func (f form) text(s settings) string {
	var top string
	var tags []string
	bodies := map[string]string{}
	for _, setting := range s {
		tag, keyword, inBlock := strings.Cut(setting.path, " ")
		if !inBlock {
			top += fmt.Sprintf(f.statement, setting.path, setting.value)
			continue
		}
		if bodies[tag] == "" {
			tags = append(tags, tag)
		}
		bodies[tag] += fmt.Sprintf(f.statement, keyword, setting.value)
	}

	text := top
	for _, tag := range tags {
		text += fmt.Sprintf(f.block, tag, bodies[tag])
	}
	return text
}

func TestLayersAndOverridesEqualOneEditedFile(t *testing.T) {
	type server struct {
		Name       string `grecs:",tag"`
		Host, Port string
	}
	type withSlice struct {
		Debug  string
		Server []server
	}
	type withMap struct {
		Debug  string
		Server map[string]server
	}
	targets := []reflect.Type{reflect.TypeFor[withSlice](), reflect.TypeFor[withMap](), reflect.TypeFor[map[string]any]()}

	const statement, block = "%s %s;\n", "server %s {\n%s};\n"
	forms := []form{
		{syntax: grecs.Syntax{}, statement: statement, block: block, editable: true},
		{syntax: grecs.Syntax2024(), statement: statement, block: block, editable: true},
		{syntax: grecs.MailutilsSyntax(""), statement: statement, block: block, editable: true},
		{syntax: bind.Syntax(), statement: statement, block: block},
		{syntax: dhcpd.Syntax(), statement: statement, block: block},
		{syntax: git.Syntax(), statement: "%s = %s\n", block: "[server %q]\n%s"},
	}

	testenv.Enter(t, nil)
	for seed := range gen.Count(*seeds) {
		r := gen.New(seed)
		f := forms[seed%len(forms)]

		// Write three layers, and the file "one", which has what they should merge to.
		var merged settings
		layers := []string{"low", "middle", "high"}
		for _, name := range layers {
			layer := randomSettings(r)
			testenv.Write(t, testenv.Files{name: f.text(layer)})
			for _, setting := range layer {
				merged = merged.with(setting.path, setting.value)
			}
		}
		testenv.Write(t, testenv.Files{"one": f.text(merged), "edited": f.text(merged)})

		// Make the change of the override in the file "edited" too.
		path := r.Pick(".debug", `.server="a".port`, `.server="d".host`,
			".server[host=1].port", ".server[-1].port", ".server[1].host", ".server=*.port")
		changer := edit.Editor{Loader: &grecs.Loader{Syntax: f.syntax}}
		_, editErr := changer.Set(t.Context(), "edited", path, edit.Strings("9"))

		// In several blocks, an edit changes the statement where it is, and an override also adds it to the others.
		blockPath := path[:max(1, strings.LastIndex(path, "."))]
		blocks, err := testenv.MustParse(t, grecs.Loader{Syntax: f.syntax}, f.text(merged)).Match(blockPath)
		testenv.Check(t, err)
		comparesEdit := f.editable && len(blocks) <= 1

		for _, target := range targets {
			if target.Kind() == reflect.Map && f.statement != statement {
				continue // without a struct, git's subsections are blocks and not tags
			}
			load := func(overrides []string, names ...string) string {
				v := reflect.New(target)
				loader := grecs.Loader{Syntax: f.syntax, Overrides: overrides}
				if err := loader.LoadLayers(t.Context(), v.Interface(), names...); err != nil {
					return "an error"
				}
				return fmt.Sprint(v.Elem())
			}
			check := func(what, got, want string) {
				if got != want {
					t.Fatalf("seed %d, %v, %s: %s gives %s, but one file gives %s", seed, target, path, what, got, want)
				}
			}

			override := []string{path + "=9"}
			check("layering", load(nil, layers...), load(nil, "one"))
			check("an override of layers", load(override, layers...), load(override, "one"))
			if comparesEdit && editErr == nil {
				check("an override", load(override, "one"), load(nil, "edited"))
			} else if comparesEdit {
				check("an override", load(override, "one"), "an error")
			}
		}
	}
}

func TestUnrelatedOverrideChangesNothingElse(t *testing.T) {
	type server struct {
		Name string `grecs:",tag"`
		Port int
		Path []struct {
			Name string `grecs:",tag"`
			Mode int
		}
	}
	type config struct {
		Unrelated string
		Port      int
		Old       int `deprecated:"use port"`
		Server    []server
		Keyed     map[string]server
		Main      server
		Env       map[string]any
		Any       any
	}
	testenv.Enter(t, nil)
	for seed := range gen.Count(*seeds) {
		r := gen.New(seed)
		layers := []string{"low", "middle", "high"}
		for _, name := range layers {
			var text strings.Builder
			for range r.IntN(4) {
				form := r.Pick("port %s;", "old %s;", "server a { port %s; }", "keyed a { path p { mode %s; } }",
					"main { path p { mode %s; } }", "main m { port %s; }", "env A %s;", "env { A %s; }", "any %s;")
				fmt.Fprintf(&text, form+"\n", r.Pick("1", "2", "3", "4", "banana"))
			}
			testenv.Write(t, testenv.Files{name: text.String()})
		}

		load := func(overrides ...string) string {
			var c config
			var warnings diag.List
			loader := grecs.Loader{Overrides: overrides, Warn: func(d diag.Diagnostic) { warnings = append(warnings, d) }}
			err := loader.LoadLayers(t.Context(), &c, layers...)
			c.Unrelated = ""
			return fmt.Sprint(c, err, warnings.Error())
		}
		testenv.Equal(t, load(".unrelated=x"), load())
		stopIfFailed(t, seed)
	}
}

func TestWhatALaterLayerReplaces(t *testing.T) {
	type path struct {
		Name       string `grecs:",tag"`
		Mode, Size int
	}
	type config struct {
		Port, Debug int
		Env         map[string]any
		Main        struct {
			Name string `grecs:",tag"`
			Path []path
		}
	}
	for _, c := range []struct{ low, high, want string }{
		{
			low:  "port banana;",
			high: "port 80;",
			want: "{80 0 map[] { []}}",
		},
		{
			low:  "env A 1; env B 1;",
			high: "env { A 2; }",
			want: "{0 0 map[A:2 B:1] { []}}",
		},
		{
			low:  "env { A 1; B { x 1; } }",
			high: "env A 2; env B { y 2; }",
			want: "{0 0 map[A:2 B:map[x:1 y:2]] { []}}",
		},
		{
			low:  "main m { path p { mode 1; } } main { }",
			high: "main { path p { size 2; } }",
			want: "{0 0 map[] {m [{p 1 2}]}}",
		},
		{
			low:  "main m { }",
			high: "main n { }",
			want: "has another tag",
		},
		{
			low:  "port 1\ndebug 2;",
			high: "port 80;",
			want: "semicolon missing",
		},
	} {
		t.Run(c.low, func(t *testing.T) {
			testenv.Enter(t, testenv.Files{"low": c.low, "high": c.high})
			var got config
			if err := new(grecs.Loader).LoadLayers(t.Context(), &got, "low", "high"); err != nil {
				testenv.Diagnostics(t, err, c.want)
			} else {
				testenv.Equal(t, fmt.Sprint(got), c.want)
			}
		})
	}
}

func TestDicodChecksTheMergedLayers(t *testing.T) {
	testenv.Enter(t, testenv.Files{
		"low":  "acl x { allow from 10.0.0.1; }\nacl open { allow from 10.0.0.2; }\nconnection-acl open;\n",
		"high": "acl x { deny all; }\n",
	})
	loader := dicod.NewLoader()
	var warnings diag.List
	loader.Warn = func(d diag.Diagnostic) { warnings = append(warnings, d) }
	var config dicod.Config
	testenv.Check(t, loader.LoadLayers(t.Context(), &config, "low", "high"))
	testenv.Equal(t, len(config.ACLs[0].Rules), 2)
	testenv.Diagnostics(t, warnings, "the list 'open' ends in 'allow'")
}
