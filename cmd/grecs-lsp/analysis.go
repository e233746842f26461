package main

import (
	"context"
	"errors"
	"maps"
	"os"
	"path/filepath"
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
// It identifies files by their keys; see keyOf.
type analysis struct {
	readers.File
	*engine.Result

	documents map[string]*document // the documents that were open for the check, by key
	main      string               // the key of the main file
	read      map[string]bool      // the keys of the files that the check read
	watches   map[watch]bool       // the places on disk where a change may alter the result

	// related holds the keys of further files on which the result depends: the
	// files of otherIncluders, and of a main file that fails to include the document.
	related map[string]bool

	// If several main files include the document, this is the analysis of the
	// first. otherIncluders has an analysis for each of the rest.
	otherIncluders []*analysis

	finder region.Finder   // turns spans into lines and columns
	files  map[string]file // the results of fileOf, by the name that the load has for each file
}

// A file holds the server's key and the editor's URI for one file of a load.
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
		if ctx.Err() != nil { // the analysis may be incomplete
			return false
		}
		d.own = a
	}
	return true
}

// analyze checks d through the main files that its settings give it, or else by itself.
func (s *server) analyze(ctx context.Context, d *document) *analysis {
	limits := grecs.Limits{Bytes: maxText, Nodes: maxNodes, Inclusions: maxInclusions, PreprocessorTime: m4Timeout}
	options := readers.Options{
		Flags:      grecs.Loader{Limits: limits},
		M4Memory:   m4Memory,
		NoSettings: !d.isFile,
		InOwnDir:   d.isFile,
		Watch:      s.editor.watchers && d.isFile,
	}

	// If the settings are broken, check the document without them. The schema
	// is still watched, since the mistake may be there.
	f, settingsErr := readers.Resolve(options, d.name)
	schemaFile := f.SchemaFile
	if settingsErr != nil {
		options.NoSettings = true
		f, _ = readers.Resolve(options, d.name) // only the settings can fail
	}

	includers, includerErr := f.Includers()
	a := s.check(ctx, f, d)

	// If the main file does not reach the document after all, check the document
	// alone, and keep what the check of the main file found.
	if unreached := readers.CheckFragments(a.Result, a.File); unreached != nil {
		settingsErr = unreached
		ofMain := a
		f, _ = f.WithoutMain() // if it is outside the root directory, the check says that it cannot be read
		a = s.check(ctx, f, d)
		a.related = ofMain.read
		a.Diagnostics = append(a.Diagnostics, ofMain.Diagnostics...)
		a.Visited = append(a.Visited, ofMain.Visited...)
	}

	for _, includer := range includers[1:] {
		a.addIncluder(s.check(ctx, includer, d))
	}
	if options.Watch {
		a.addWatches(d.name, schemaFile)
	}

	// The user may not have the settings open, so show their problems on the
	// checked file, with the real position in the message.
	for _, problem := range diag.From(errors.Join(settingsErr, includerErr)) {
		problem.Message = problem.Error()
		problem.Span = diag.Span(source.Whole(f.Input.Name))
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

// check loads and checks the main file f on behalf of d, using the texts of all open documents.
func (s *server) check(ctx context.Context, f readers.File, d *document) *analysis {
	a := &analysis{File: f, documents: map[string]*document{}, files: map[string]file{}}
	for _, open := range s.sortedDocuments() {
		a.documents[open.key] = open
	}
	a.documents[d.key] = d // through a link, one file can be open twice with two texts
	a.main = a.fileOf(f.Input.Name).key

	f.Input.RegularOnly = true // a pipe must not make the server wait
	f.Input.Overlay, f.Input.Unsaved = a.overlay()
	if open := a.documents[a.main]; open != nil {
		f.Input.Text = open.text
		f.Input.InMemory = true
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

// overlay returns the text of each open document by the identity of its file,
// and the names of the documents that do not exist on disk yet.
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
	if f, known := a.files[name]; known {
		return f
	}

	f := file{key: keyOf(a.Path(name))}
	path, _ := filepath.Abs(a.Path(name)) // without a working directory, the key serves
	open := a.documents[f.key]
	switch {
	case open != nil:
		f.uri = open.uri
	case keyOf(path) == f.key || !filepath.IsAbs(f.key):
		f.uri = uri.File(path)
	default:
		// Abs has shortened a path such as "link/../x" to the name of another file.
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

	// The load drops a byte-order mark, but the editor counts it as a column.
	if open := a.documents[f.key]; open != nil && open.hasBOM() && !found.Whole {
		if found.Start.Line == 0 {
			found.Start.Column++
		}
		if found.End.Line == 0 {
			found.End.Column++
		}
	}
	return protocol.Location{URI: f.uri, Range: rangeOf(found.Start, found.End)}
}

// analysisOf returns the analysis to use for d. If another open file includes d,
// its analysis sees d in context, and is preferred to d's own.
func (s *server) analysisOf(d *document) *analysis {
	best := d.own
	for _, open := range s.sortedDocuments() {
		other := open.own
		usesSameText := other.documents[d.key] == d
		enclosesBest := other.read[best.main] && !best.read[other.main]
		if usesSameText && enclosesBest {
			best = other
		}
	}
	return best
}
