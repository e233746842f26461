package main

import (
	"path/filepath"

	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"github.com/grecs-go/grecs/cmd/internal/region"
)

// A document is a file as the editor has it.
type document struct {
	uri      uri.URI
	name     string // the system's, or the URI if it is no file
	key      string // name, with links followed
	text     string
	version  int32
	changed  bool // since its diagnostics were published
	unsynced bool // a message that may have changed it was lost

	own *analysis // of the main file that the settings give it; nil if out of date
}

func keyOf(name string) string {
	if target, err := filepath.EvalSymlinks(name); err == nil {
		return target
	}
	if dir, err := filepath.EvalSymlinks(filepath.Dir(name)); err == nil && filepath.IsAbs(name) { // it is not saved yet
		return filepath.Join(dir, filepath.Base(name))
	}
	return name
}

func (s *server) open(p *protocol.DidOpenTextDocumentParams) {
	item := p.TextDocument
	d := &document{uri: item.URI, name: string(item.URI), text: item.Text, version: item.Version, changed: true}
	if item.URI.IsFile() {
		d.name = item.URI.FsPath()
	}
	d.key = keyOf(d.name)
	s.documents[d.uri] = d
	s.invalidate(nil) // if it is new, any glob may match it
}

func (s *server) change(p *protocol.DidChangeTextDocumentParams) {
	d := s.documents[p.TextDocument.URI]
	if d == nil {
		return
	}
	for _, change := range p.ContentChanges {
		switch c := change.(type) {
		case *protocol.TextDocumentContentChangeWholeDocument:
			d.text, d.unsynced = c.Text, false
		case *protocol.TextDocumentContentChangePartial:
			lines := region.Index(d.text)
			start := lines.Offset(pointOf(c.Range.Start))
			d.text = d.text[:start] + c.Text + d.text[max(start, lines.Offset(pointOf(c.Range.End))):]
		}
	}
	d.version, d.changed = p.TextDocument.Version, true
	s.invalidate(d)
}

func (s *server) close(p *protocol.DidCloseTextDocumentParams) {
	if d := s.documents[p.TextDocument.URI]; d != nil {
		delete(s.documents, d.uri)
		s.invalidate(d)
	}
}

// invalidate drops the analyses that have read a document, or with nil all of them.
func (s *server) invalidate(changed *document) {
	s.pending = true
	for _, d := range s.documents {
		if changed == nil || d == changed || (d.own != nil && (d.own.read[changed.key] || d.own.related[changed.key])) {
			d.own = nil
		}
	}
}

// markUnsynced makes requests fail until the editor next sends each text, since a change may have been
// lost.
func (s *server) markUnsynced() {
	for _, d := range s.documents {
		d.unsynced = true
	}
}

// uriOf returns the URI of a file, as the editor spells it if it has the file open.
func (s *server) uriOf(name string) uri.URI {
	if d := s.documentOf(name); d != nil {
		return d.uri
	}
	return uri.File(name)
}

func (s *server) documentOf(name string) *document {
	key := keyOf(name)
	for _, d := range s.documents {
		if d.key == key {
			return d
		}
	}
	return nil
}

func pointOf(p protocol.Position) region.Point {
	return region.Point{Line: int(p.Line), Column: int(p.Character)}
}

func positionOf(p region.Point) protocol.Position {
	return protocol.Position{Line: uint32(p.Line), Character: uint32(p.Column)}
}

func rangeOf(start, end region.Point) protocol.Range {
	return protocol.Range{Start: positionOf(start), End: positionOf(end)}
}
