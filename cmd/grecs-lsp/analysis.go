package main

import (
	"context"
	"errors"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"time"

	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/cmd/internal/readers"
	"github.com/grecs-go/grecs/cmd/internal/region"
	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/include"
	"github.com/grecs-go/grecs/internal/load/engine"
	"github.com/grecs-go/grecs/internal/text/source"
)

// A check runs at each keystroke, on text that is half typed, so its limits are far below the usual ones.
const (
	checkTimeout  = 5 * time.Second
	m4Timeout     = time.Second
	m4Memory      = 64 << 20
	maxNodes      = 1_000_000
	maxInclusions = 10_000
)

// An analysis is the check of one main file, with the editor's text in place of what is saved.
type analysis struct {
	readers.File
	*engine.Result
	documents map[string]*document // whose text it has used, by their keys
	main      string               // the key of that file
	read      map[string]bool      // the keys of the files that were read
	related   map[string]bool      // and of those that should have included the main one
	watches   map[watch]bool       // what may change its result

	// If several main files include the document, the analysis is that of the
	// first. otherIncluders has one for each of the rest.
	otherIncluders []*analysis

	finder region.Finder
	files  map[string]file // by the names that the load has for them
}

type file struct {
	key string
	uri uri.URI
}

// analyzeAll brings the analyses up to date, and reports whether it has finished before ctx was canceled.
func (s *server) analyzeAll(ctx context.Context) bool {
	for _, d := range s.documents {
		if d.own != nil {
			continue
		}
		a := s.analyze(ctx, d)
		if ctx.Err() != nil {
			return false
		}
		d.own = a
	}
	return true
}

func (s *server) analyze(ctx context.Context, d *document) *analysis {
	limits := grecs.Limits{Bytes: maxText, Nodes: maxNodes, Inclusions: maxInclusions, PreprocessorTime: m4Timeout}
	options := readers.Options{
		Flags: grecs.Loader{Limits: limits}, M4Memory: m4Memory,
		NoSettings: !d.isFile, InOwnDir: d.isFile, Watch: s.editor.watchers && d.isFile,
	}
	f, err := readers.Resolve(options, d.name)
	schemaFile := f.SchemaFile
	if err != nil {
		options.NoSettings = true
		f, _ = readers.Resolve(options, d.name) // only the settings can fail
	}
	includers, includerErr := f.Includers()
	a := s.check(ctx, f, d)
	if unreached := readers.CheckFragments(a.Result, a.File); unreached != nil {
		err = unreached
		f, _ = f.WithoutMain() // if it is outside the root directory, the check says that it cannot be read
		whole := a
		a = s.check(ctx, f, d)
		a.related, a.Diagnostics = whole.read, append(a.Diagnostics, whole.Diagnostics...)
		a.Visited = append(a.Visited, whole.Visited...)
	}
	for _, includer := range includers[1:] {
		a.addIncluder(s.check(ctx, includer, d))
	}
	if options.Watch {
		a.addWatches(d.name, schemaFile)
	}
	for _, problem := range diag.From(errors.Join(err, includerErr)) { // of the settings, which the user may not have open
		problem.Message, problem.Span = problem.Error(), diag.Span(source.Whole(f.Input.Name))
		a.Diagnostics = append(a.Diagnostics, problem)
	}
	return a
}

// addIncluder adds the analysis of a further main file that includes the document.
// A change to any file that it has read makes the whole analysis out of date.
func (a *analysis) addIncluder(other *analysis) {
	a.otherIncluders = append(a.otherIncluders, other)
	if a.related == nil {
		a.related = map[string]bool{}
	}
	maps.Copy(a.related, other.read)
}

// analysesOf returns the analyses whose diagnostics are shown for a document.
func (s *server) analysesOf(d *document) []*analysis {
	return append([]*analysis{s.analysisOf(d)}, d.own.otherIncluders...)
}

func (s *server) check(ctx context.Context, f readers.File, d *document) *analysis {
	a := &analysis{File: f, documents: map[string]*document{}, files: map[string]file{}}
	for _, name := range slices.Sorted(maps.Keys(s.documents)) {
		a.documents[s.documents[name].key] = s.documents[name]
	}
	a.documents[d.key] = d // through a link, one file can be open twice with two texts
	a.main = a.fileOf(f.Input.Name).key
	f.Input.RegularOnly = true
	f.Input.Overlay, f.Input.Unsaved = a.overlay()
	if open := a.documents[a.main]; open != nil {
		f.Input.Text, f.Input.InMemory = open.text, true
	}
	ctx, cancel := context.WithTimeout(ctx, checkTimeout)
	defer cancel()
	a.File, a.Result = f.CheckInferred(ctx)
	a.Diagnostics = append(a.Diagnostics, a.Advice...)
	a.read = map[string]bool{a.main: true}
	for _, included := range a.Includes {
		a.read[a.fileOf(included.Name).key] = true
	}
	return a
}

func (a *analysis) overlay() (overlay map[include.ID]string, unsaved []string) {
	overlay = map[include.ID]string{}
	for _, d := range a.documents {
		if _, err := os.Stat(d.key); d.isFile && os.IsNotExist(err) {
			unsaved = append(unsaved, d.key)
		}
		if id, err := (&include.Files{Unsaved: unsaved}).Identify(d.key); err == nil {
			overlay[id] = d.text
		}
	}
	return overlay, unsaved
}

// fileOf returns the file that the load calls name. Its URI keeps the links by which the user knows it.
func (a *analysis) fileOf(name string) file {
	f, known := a.files[name]
	if known {
		return f
	}
	f.key = keyOf(a.Path(name))
	path, _ := filepath.Abs(a.Path(name)) // without a working directory, the key serves
	switch open := a.documents[f.key]; {
	case open != nil:
		f.uri = open.uri
	case keyOf(path) == f.key || !filepath.IsAbs(f.key):
		f.uri = uri.File(path)
	default:
		f.uri = uri.File(f.key)
	}
	a.files[name] = f
	return f
}

// locate returns the place of a span in the editor's terms.
func (a *analysis) locate(span diag.Span) protocol.Location {
	if !span.IsValid() {
		return protocol.Location{URI: a.fileOf(a.Input.Name).uri}
	}
	found := a.finder.Of(span)
	f := a.fileOf(found.File)
	for _, point := range []*region.Point{&found.Start, &found.End} {
		if open := a.documents[f.key]; point.Line == 0 && !found.Whole && open != nil && open.hasBOM() {
			point.Column++
		}
	}
	return protocol.Location{URI: f.uri, Range: rangeOf(found.Start, found.End)}
}

// analysisOf returns the analysis to use for a document: that of an open file which includes it, or else
// its own.
func (s *server) analysisOf(d *document) *analysis {
	best := d.own
	for _, name := range slices.Sorted(maps.Keys(s.documents)) {
		if other := s.documents[name].own; other.documents[d.key] == d && other.read[best.main] && !best.read[other.main] {
			best = other
		}
	}
	return best
}
