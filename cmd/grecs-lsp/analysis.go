package main

import (
	"context"
	"maps"
	"os"
	"slices"
	"time"

	"go.lsp.dev/protocol"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/cmd/internal/region"
	"github.com/grecs-go/grecs/cmd/internal/target"
	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/include"
	"github.com/grecs-go/grecs/internal/engine"
	"github.com/grecs-go/grecs/internal/source"
)

const (
	checkTimeout = 10 * time.Second
	m4Timeout    = 2 * time.Second
)

// An analysis is the check of one main file, with the editor's text in place of what is saved.
type analysis struct {
	target.Target
	*engine.Result
	main    string          // the key of that file
	read    map[string]bool // the keys of the files that were read
	related map[string]bool // and of those that should have included the main one

	finder region.Finder
	keys   map[string]string // by the names that the load has for files
}

func (s *server) analyse(ctx context.Context, d *document) *analysis {
	limits := grecs.Limits{Bytes: maxText, PreprocessorTime: m4Timeout}
	options := target.Options{Flags: grecs.Loader{Limits: limits}, NoSettings: !d.uri.IsFile(), InOwnDir: d.uri.IsFile()}
	t, err := target.Resolve(options, d.name)
	if err != nil {
		options.NoSettings = true
		t, _ = target.Resolve(options, d.name) // only the settings can fail
	}
	a := s.check(ctx, t, d)
	if unreached := a.CheckFragment(a.Result); unreached != nil {
		err, options.Alone = unreached, true
		t, _ = target.Resolve(options, d.name) // the settings have just been read
		whole := a
		a = s.check(ctx, t, d)
		a.related, a.Diagnostics = whole.read, append(a.Diagnostics, whole.Diagnostics...)
	}
	for _, problem := range diag.From(err) { // of the settings, which the user may not have open
		problem.Message, problem.Span = problem.Error(), diag.Span(source.Whole(t.Input.Name))
		a.Diagnostics = append(a.Diagnostics, problem)
	}
	return a
}

func (s *server) check(ctx context.Context, t target.Target, d *document) *analysis {
	a := &analysis{Target: t, keys: map[string]string{}}
	if !d.uri.IsFile() {
		a.keys[d.name] = d.key
	}
	a.main = a.keyOf(t.Input.Name)
	t.Input.RegularOnly = true
	t.Input.Overlay, t.Input.Unsaved = s.overlay()
	if open := s.documentOf(a.main); open != nil {
		t.Input.Text, t.Input.InMemory = open.text, true
	}
	ctx, cancel := context.WithTimeout(ctx, checkTimeout)
	defer cancel()
	a.Target, a.Result = t.Guess(ctx)
	if a.Result == nil {
		a.Result = t.Check(ctx)
	}
	a.read = map[string]bool{a.main: true}
	for _, included := range a.Includes {
		a.read[a.keyOf(included.Name)] = true
	}
	return a
}

func (s *server) overlay() (overlay map[include.ID]string, unsaved []string) {
	overlay = map[include.ID]string{}
	for _, d := range s.documents {
		if _, err := os.Stat(d.key); d.uri.IsFile() && os.IsNotExist(err) {
			unsaved = append(unsaved, d.key)
		}
		if id, err := (&include.Files{Unsaved: unsaved}).Identify(d.key); err == nil {
			overlay[id] = d.text
		}
	}
	return overlay, unsaved
}

// keyOf returns the key of a file that the load calls name.
func (a *analysis) keyOf(name string) string {
	if a.keys[name] == "" {
		a.keys[name] = keyOf(a.Path(name))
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

// analysisOf returns the analysis to use for a document: that of an open file which includes it, or else
// its own.
func (s *server) analysisOf(d *document) *analysis {
	best := d.own
	for _, name := range slices.Sorted(maps.Keys(s.documents)) {
		if other := s.documents[name].own; other.read[best.main] && !best.read[other.main] {
			best = other
		}
	}
	return best
}
