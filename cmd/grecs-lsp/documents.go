package main

import (
	"encoding/json"
	"fmt"
	"path/filepath"
	"runtime"
	"strings"

	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"github.com/grecs-go/grecs/cmd/internal/region"
	"github.com/grecs-go/grecs/include"
	"github.com/grecs-go/grecs/internal/text/source"
)

// A document is a file as the editor has it.
type document struct {
	uri      uri.URI // as the editor spells it
	name     string  // the system's, or the URI if it is no file
	key      string  // name, with links followed
	isFile   bool
	text     string
	version  int32
	changed  bool // since its diagnostics were published
	borrowed bool // it is not open, and was read for one request
	unsynced bool // a message that may have changed it was lost

	own *analysis // of the main file that the settings give it; nil if out of date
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
	d := &document{uri: uri.URI(named.TextDocument.URI), name: string(parsed)}
	switch parts := parsed.Components(); {
	case !parsed.IsFile():
	case strings.EqualFold(parts.Authority, "localhost"):
		d.name, d.isFile = uri.File(parts.Path).FsPath(), true
	case parts.Authority == "" || runtime.GOOS == "windows": // only Windows has paths for other hosts
		d.name, d.isFile = parsed.FsPath(), true
	}
	d.key = keyOf(d.name)
	return d, nil
}

// keyOf returns a name that is the same for all the symbolic links to a file.
func keyOf(name string) string {
	if target, err := filepath.EvalSymlinks(name); err == nil {
		return target
	}
	if dir, err := filepath.EvalSymlinks(filepath.Dir(name)); err == nil && filepath.IsAbs(name) { // it is not saved yet
		return filepath.Join(dir, filepath.Base(name))
	}
	return name
}

func (s *server) open(params []byte) error {
	d, err := newDocument(params)
	if err != nil {
		return err
	}
	return decodeAndCall(params, func(p *protocol.DidOpenTextDocumentParams) {
		d.text, d.version, d.changed = p.TextDocument.Text, p.TextDocument.Version, true
		s.documents[p.TextDocument.URI] = d
		s.invalidate(nil) // if it is new, any glob may match it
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
		delete(s.documents, p.TextDocument.URI)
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

// hasBOM reports whether the editor has kept the file's byte-order mark, which then fills the first column.
func (d *document) hasBOM() bool { return strings.HasPrefix(d.text, string(source.UTF8BOM)) }

func pointOf(p protocol.Position) region.Point {
	return region.Point{Line: int(p.Line), Column: int(p.Character)}
}

func positionOf(p region.Point) protocol.Position {
	return protocol.Position{Line: uint32(p.Line), Character: uint32(p.Column)}
}

func rangeOf(start, end region.Point) protocol.Range {
	return protocol.Range{Start: positionOf(start), End: positionOf(end)}
}
