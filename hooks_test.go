//go:build unix

package grecs_test

import (
	"errors"
	"fmt"
	"io/fs"
	"testing"
	"testing/fstest"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/load/engine"
	"github.com/grecs-go/grecs/internal/testing/testenv"
	"github.com/grecs-go/grecs/tree"
)

// filesOf returns a file system that has the given texts, by name.
func filesOf(texts map[string]string) fstest.MapFS {
	files := fstest.MapFS{}
	for name, text := range texts {
		files[name] = &fstest.MapFile{Data: []byte(text)}
	}
	return files
}

// denyFile loads a list from the file that it names.
type denyFile struct{ names []string }

func (d *denyFile) UnmarshalGrecs(n *tree.Node) error {
	var second struct {
		Deny []string `formerly:"block"`
	}
	if err := grecs.LoadFrom(n, &second, grecs.Layer{Path: n.Value().Text()}); err != nil {
		return err
	}
	d.names = second.Deny
	return nil
}

func TestLoadFromPassesWarningsToTheOuterLoad(t *testing.T) {
	var warnings diag.List
	loader := grecs.Loader{
		FS:   filesOf(map[string]string{"main": "list deny;", "deny": "block (a, b);"}),
		Warn: func(d diag.Diagnostic) { warnings = append(warnings, d) },
	}
	var c struct{ List denyFile }
	testenv.Check(t, loader.Load(t.Context(), "main", &c))
	testenv.Equal(t, c.List.names, []string{"a", "b"})
	testenv.Diagnostics(t, warnings, "^deny:1.1-5: warning: .*'deny'")
}

var errNoKey = errors.New("no key")

// optionalKey adds an error of its own if its file is missing.
type optionalKey struct{}

func (*optionalKey) UnmarshalGrecs(n *tree.Node) error {
	_, err := grecs.ReadFileFrom(n, n.Value().Text())
	if errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("%w: %w", errNoKey, err)
	}
	return err
}

func TestAHooksMissingFileIsNotAMissingConfiguration(t *testing.T) {
	for _, text := range []string{"list gone;", "key gone;", "next second;", "optional gone;"} {
		t.Run(text, func(t *testing.T) {
			loader := grecs.Loader{FS: filesOf(map[string]string{"main": text, "second": "next gone;"})}
			err := loader.Load(t.Context(), "main", new(struct {
				List     denyFile
				Key      contents
				Next     link
				Optional optionalKey
			}))
			testenv.Diagnostics(t, err, "cannot read")
			testenv.Equal(t, errors.Is(err, fs.ErrNotExist), false)
			testenv.Equal(t, errors.Is(err, errNoKey), text == "optional gone;")
		})
	}
}

// words collects the values of all its statements.
type words struct{ all []string }

func (w *words) UnmarshalGrecs(n *tree.Node) error {
	w.all = append(w.all, n.Value().Text())
	return nil
}

// The files that the first layer names do not exist, so the load fails if a hook sees those statements.
// Only Word, which may collect its statements, gets them from both layers.
func TestLayersReplaceTheStatementsOfHooks(t *testing.T) {
	loader := grecs.Loader{FS: filesOf(map[string]string{
		"base": "key gone; list gone; word a; keys x gone;", "local": "key k; list deny; word b; keys x k;",
		"k": "secret", "deny": "deny c;",
	})}
	var c struct {
		Key  *contents
		Keys map[string]contents
		List denyFile `grecs:",replace"`
		Word words
	}
	testenv.Check(t, loader.LoadAll(t.Context(), &c, grecs.Layer{Path: "base"}, grecs.Layer{Path: "local"}))
	testenv.Equal(t, fmt.Sprintf("%s %s %v %v", c.Key.data, c.Keys["x"].data, c.List, c.Word),
		"secret secret {[c]} {[a b]}")
}

// keyFile keeps the name of its file too, so that it can be written.
type keyFile struct{ name, key string }

func (k *keyFile) UnmarshalGrecs(n *tree.Node) error {
	key, err := grecs.ReadFileFrom(n, n.Value().Text())
	*k = keyFile{name: n.Value().Text(), key: string(key)}
	return err
}

func (k keyFile) MarshalGrecs() (any, error) { return k.name, nil }

func TestADefaultCanNameAFile(t *testing.T) {
	var c struct {
		Key keyFile `default:"/key"`
	}
	loader := grecs.Loader{FS: filesOf(map[string]string{"main": "", "key": "k"})}
	testenv.Check(t, loader.Load(t.Context(), "main", &c))
	testenv.Equal(t, c.Key.key, "k")

	c.Key = keyFile{}
	loader.FS = filesOf(map[string]string{"main": ""})
	testenv.Diagnostics(t, loader.Load(t.Context(), "main", &c), "^default of key.*: cannot read '/key'")
}

func TestMarshalReadsNoFile(t *testing.T) {
	type config struct {
		Key  keyFile
		Mode string `enum:"a|b"`
	}
	text, err := grecs.Marshal(config{Key: keyFile{name: "/only/in/the/loader"}})
	testenv.Check(t, err)
	testenv.Equal(t, string(text), "key /only/in/the/loader;\n")

	// A mistake that needs no file is still found.
	_, err = grecs.Marshal(config{Key: keyFile{name: "/only/in/the/loader"}, Mode: "c"})
	testenv.Diagnostics(t, err, "not one of")
}

// A keeper is a hook that holds on to its node.
type keeper struct{ node *tree.Node }

func (k *keeper) UnmarshalGrecs(n *tree.Node) error {
	k.node = n
	return nil
}

func TestNodeThatOutlivesItsLoadReadsNoFile(t *testing.T) {
	var first struct {
		Given   keeper
		Default keeper `default:"x"`
	}
	loader := grecs.Loader{FS: fstest.MapFS{"t": {Data: []byte("given x;")}}}
	testenv.Check(t, loader.Load(t.Context(), "t", &first))

	// The later load may well use the memory of the first one again.
	later := grecs.Loader{
		FS: fstest.MapFS{"t": {}, "private": {Data: []byte("secret")}},
		Check: func(*tree.Node) error {
			for _, kept := range []*tree.Node{first.Given.node, first.Default.node} {
				if text, err := grecs.ReadFileFrom(kept, "private"); !errors.Is(err, engine.ErrNoLoad) {
					t.Errorf("the node of %s reads %q, with the error %v", kept.Keyword(), text, err)
				}
				if err := grecs.LoadFrom(kept, new(struct{}), grecs.Layer{Path: "t"}); !errors.Is(err, engine.ErrNoLoad) {
					t.Errorf("the node of %s loads a file, with the error %v", kept.Keyword(), err)
				}
			}
			return nil
		},
	}
	testenv.Check(t, later.Load(t.Context(), "t", new(struct{})))
}
