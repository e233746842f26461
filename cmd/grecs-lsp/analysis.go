package main

import (
	"cmp"
	"context"
	"maps"
	"path/filepath"
	"slices"
	"time"

	"go.lsp.dev/protocol"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/cmd/internal/check"
	"github.com/grecs-go/grecs/cmd/internal/region"
	"github.com/grecs-go/grecs/cmd/internal/settings"
	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/include"
	"github.com/grecs-go/grecs/internal/ast"
	"github.com/grecs-go/grecs/internal/engine"
	"github.com/grecs-go/grecs/internal/source"
	"github.com/grecs-go/grecs/tree"
)

const longestCheck = 10 * time.Second

// An analysis is the check of one main file, with the editor's text in place of what is saved.
type analysis struct {
	settings.Target
	main     string // the key of that file
	root     *ast.Node
	found    diag.List
	includes []inclusion
	read     map[string]bool // the keys of the files
	awaits   map[string]bool // and of those that should have included the main one

	finder region.Finder
	keys   map[string]string // by the names that the load has for files
}

type inclusion struct {
	at   diag.Span
	name string // the system's
}

func (s *server) analyse(d *document) *analysis {
	base := check.Checker{MayGuess: true, Loader: grecs.Loader{Limits: grecs.Limits{Bytes: largestText}}}
	target, noOptions := settings.Target{Checker: base, Main: d.name}, func(string) bool { return false }
	var err error
	if d.uri.IsFile() {
		if target, err = settings.For(d.name, base, noOptions, false); err != nil {
			target = settings.Target{Checker: base, Main: d.name}
		}
	}
	a, unreached := s.load(target, d)
	if unreached != nil {
		err = unreached
		target, _ = settings.For(d.name, base, noOptions, true) // it has just been read
		whole := a
		a, _ = s.load(target, d)
		a.awaits, a.found = whole.read, append(a.found, whole.found...)
	}
	for _, problem := range diag.From(err) { // of the settings, which the user may not have open
		problem.Message, problem.Span = problem.Error(), diag.Span(source.Whole(target.Main))
		a.found = append(a.found, problem)
	}
	return a
}

func (s *server) load(target settings.Target, d *document) (a *analysis, unreached error) {
	target.Dir = cmp.Or(target.Dir, filepath.Dir(d.name))
	a = &analysis{Target: target, read: map[string]bool{}, keys: map[string]string{}}
	if !d.uri.IsFile() {
		a.Dir, a.keys[d.name] = "", d.key
	}
	a.Loader.Dir = a.Dir
	a.main = a.keyOf(target.Main)
	a.read[a.main] = true
	ctx, cancel := context.WithTimeout(context.Background(), longestCheck)
	defer cancel()
	ctx, fragmentRead := a.Watch(engine.WithOptions(ctx, engine.Options{
		Rereading: true, Buffers: s.overlay(),
		OnTree: func(root *ast.Node) { a.root = root },
		OnInclude: func(at source.Span, name string) {
			a.read[a.keyOf(name)], a.includes = true, append(a.includes, inclusion{diag.Span(at), a.System(a.Dir, name)})
		},
	}))
	load := func(ctx context.Context, loader *grecs.Loader) (*tree.Node, error) {
		a.includes = nil
		if open := s.documentOf(a.main); open != nil {
			return loader.Parse(ctx, a.Main, []byte(open.text))
		}
		return loader.ParseFile(ctx, a.Main)
	}
	var guessed bool
	if a.Checker, a.found, guessed = a.Guess(ctx, a.Main, load); !guessed {
		_, a.found = a.Check(ctx, load)
	}
	return a, fragmentRead()
}

func (s *server) overlay() map[include.ID]string {
	overlay := map[include.ID]string{}
	for _, d := range s.documents {
		if id, err := new(include.Files).Identify(d.name); err == nil {
			overlay[id] = d.text
		}
	}
	return overlay
}

// keyOf returns the key of a file that the load calls name.
func (a *analysis) keyOf(name string) string {
	if a.keys[name] == "" {
		a.keys[name] = keyOf(a.System(a.Dir, name))
	}
	return a.keys[name]
}

// place returns the key of the file that a span is in, and its range there.
func (a *analysis) place(span diag.Span) (key string, r protocol.Range) {
	if !span.IsValid() {
		return a.main, r
	}
	found := a.finder.Of(span)
	return a.keyOf(found.File), rangeOf(found.Start, found.End)
}

// analysisOf returns the analysis that speaks for a document: that of an open file
// which includes it, or else its own.
func (s *server) analysisOf(d *document) *analysis {
	best := d.own
	for _, name := range slices.Sorted(maps.Keys(s.documents)) {
		if other := s.documents[name].own; other.read[best.main] && !best.read[other.main] {
			best = other
		}
	}
	return best
}
