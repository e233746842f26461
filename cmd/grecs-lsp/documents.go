package main

import (
	"encoding/json"
	"fmt"
	"maps"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"github.com/grecs-go/grecs/cmd/internal/region"
	"github.com/grecs-go/grecs/include"
	"github.com/grecs-go/grecs/internal/text/source"
)

// A document is a file as the editor has it.
type document struct {
	uri    uri.URI // as the editor spells it
	name   string  // the file's path, or the URI if the document is not a file
	key    string  // name, with links followed
	isFile bool    // false for a URI such as "untitled:1"

	text     string
	version  int32 // the editor's number for text
	changed  bool  // the text has changed since its diagnostics were published
	borrowed bool  // the file is not open, and was read for one request
	unsynced bool  // a message that may have changed the text was lost

	// own is the analysis of the main file that the settings give the document. It is nil if out of date.
	own *analysis
}

// sortedDocuments returns the documents in the order of their URIs, so that results do not vary from run to run.
func (s *server) sortedDocuments() []*document {
	var sorted []*document
	for _, name := range slices.Sorted(maps.Keys(s.documents)) {
		sorted = append(sorted, s.documents[name])
	}
	return sorted
}

// newDocument returns the document that the parameters of a message name.
func newDocument(params []byte) (*document, error) {
	var named struct{ TextDocument struct{ URI string } } // package protocol would change its spelling
	if err := json.Unmarshal(params, &named); err != nil {
		return nil, err
	}
	parsed, err := uri.Parse(named.TextDocument.URI)
	if err != nil {
		return nil, err
	}

	name, isFile := pathOf(parsed)
	if !isFile {
		name = string(parsed)
	}
	return &document{uri: uri.URI(named.TextDocument.URI), name: name, key: keyOf(name), isFile: isFile}, nil
}

// pathOf returns the path of the file that u names, if it names a file that this machine can open.
func pathOf(u uri.URI) (path string, isFile bool) {
	if !u.IsFile() {
		return "", false
	}
	parts := u.Components()
	switch {
	case strings.EqualFold(parts.Authority, "localhost"):
		return uri.File(parts.Path).FsPath(), true
	case parts.Authority == "" || runtime.GOOS == "windows": // only Windows has paths for other hosts
		return u.FsPath(), true
	}
	return "", false
}

// keyOf returns a name that is the same for all the symbolic links to a file.
func keyOf(name string) string {
	if target, err := filepath.EvalSymlinks(name); err == nil {
		return target
	}

	// A file that is not saved yet may still be in a linked directory.
	if dir, err := filepath.EvalSymlinks(filepath.Dir(name)); err == nil && filepath.IsAbs(name) {
		return filepath.Join(dir, filepath.Base(name))
	}
	return name
}

// open handles the notification that the editor has opened a document.
func (s *server) open(params []byte) error {
	d, err := newDocument(params)
	if err != nil {
		return err
	}
	return decodeAndCall(params, func(p *protocol.DidOpenTextDocumentParams) {
		d.text = p.TextDocument.Text
		d.version = p.TextDocument.Version
		d.changed = true
		s.documents[p.TextDocument.URI] = d
		s.invalidateAll() // if it is new, any glob may match it
	})
}

// readClosed returns the document for a request about a file that is not open.
func readClosed(params []byte) (*document, error) {
	d, err := newDocument(params)
	if err != nil {
		return nil, err
	}
	if !d.isFile {
		return nil, fmt.Errorf("%s is not open", d.uri)
	}
	d.borrowed = true
	raw, _, err := new(include.Files).Read(d.name, maxText)
	if err == nil {
		d.text, _, err = source.Decode(raw)
	}
	return d, err
}

// change applies the editor's changes to the text of a document.
func (s *server) change(p *protocol.DidChangeTextDocumentParams) {
	d := s.documents[p.TextDocument.URI]
	if d == nil {
		return
	}
	for _, change := range p.ContentChanges {
		switch c := change.(type) {
		case *protocol.TextDocumentContentChangeWholeDocument:
			d.text = c.Text
			d.unsynced = false
		case *protocol.TextDocumentContentChangePartial:
			lines := region.Index(d.text)
			start := lines.Offset(pointOf(c.Range.Start))
			end := max(start, lines.Offset(pointOf(c.Range.End)))
			d.text = d.text[:start] + c.Text + d.text[end:]
		}
	}

	d.version = p.TextDocument.Version
	d.changed = true
	s.invalidate(d)
}

// close forgets a document, so that later checks read its file from disk.
func (s *server) close(p *protocol.DidCloseTextDocumentParams) {
	if d := s.documents[p.TextDocument.URI]; d != nil {
		delete(s.documents, p.TextDocument.URI)
		s.invalidate(d)
	}
}

// invalidate drops the analyses that depend on the document changed.
func (s *server) invalidate(changed *document) {
	s.pending = true
	for _, d := range s.documents {
		dependsOnIt := d.own != nil && (d.own.read[changed.key] || d.own.related[changed.key])
		if d == changed || dependsOnIt {
			d.own = nil
		}
	}
}

// invalidateAll drops every analysis.
func (s *server) invalidateAll() {
	s.pending = true
	for _, d := range s.documents {
		d.own = nil
	}
}

// markUnsynced makes requests fail until the editor next sends each text, since a change may have been
// lost.
func (s *server) markUnsynced() {
	for _, d := range s.documents {
		d.unsynced = true
	}
}

// hasBOM reports whether the editor has kept the file's byte-order mark, which then fills the first column.
func (d *document) hasBOM() bool { return strings.HasPrefix(d.text, string(source.UTF8BOM)) }

// pointOf converts a position from the protocol's type.
func pointOf(p protocol.Position) region.Point {
	return region.Point{Line: int(p.Line), Column: int(p.Character)}
}

// positionOf converts a point to the protocol's type.
func positionOf(p region.Point) protocol.Position {
	return protocol.Position{Line: uint32(p.Line), Character: uint32(p.Column)}
}

// rangeOf returns the protocol's range between two points.
func rangeOf(start, end region.Point) protocol.Range {
	return protocol.Range{Start: positionOf(start), End: positionOf(end)}
}
