package main

import (
	"io"
	"path/filepath"
	"testing"
	"unicode/utf8"

	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"github.com/grecs-go/grecs/cmd/internal/region"
	"github.com/grecs-go/grecs/internal/testing/testenv"
)

// At any position of any text, no request panics, and each range keeps the protocol's rules.
func FuzzCursor(f *testing.F) {
	for _, seed := range []string{
		filesWithNames["dicod.conf"],
		"\uFEFFacl é😀 {\r\n allow acl \"a\\",
		"#include <a/\nhelp-text <<E\n(\nE;\r/* }",
		"database {\n handler \" 'a",
	} {
		for position := range uint8(12) {
			f.Add(seed, position%4, position*3)
		}
	}
	dir := f.TempDir()
	testenv.Write(f, testenv.Files{dir + "/.grecs.conf": "files * { daemon dicod; root .; restricted-m4 no; }"})

	f.Fuzz(func(t *testing.T, text string, line, column uint8) {
		if !utf8.ValidString(text) {
			return // JSON cannot carry it
		}
		name := filepath.Join(dir, "t")
		d := &document{uri: uri.File(name), name: name, key: keyOf(name), isFile: true, text: text}
		s := &server{
			out:       io.Discard,
			documents: map[uri.URI]*document{d.uri: d},
			editor:    abilities{snippets: true, nestedSymbols: true},
		}
		s.analyzeAll(t.Context())

		// Going through an offset moves the fuzzer's line and column to a position that the text has.
		lines := region.Index(text)
		offset := lines.Offset(region.Point{Line: int(line), Column: int(column)})
		cursor := positionOf(lines.Point(offset))
		at := protocol.TextDocumentPositionParams{Position: cursor}

		for _, item := range s.complete(d, &protocol.CompletionParams{TextDocumentPositionParams: at}) {
			r := item.TextEdit.(*protocol.TextEdit).Range
			if r.Start.Line != r.End.Line || precedes(cursor, r.Start) || precedes(r.End, cursor) {
				t.Fatalf("the completion %s replaces %s, which is not one line around the cursor", item.Label, brief(r))
			}
		}
		for _, symbol := range s.outline(d, nil).(protocol.DocumentSymbolSlice) {
			whole, selected := symbol.Range, symbol.SelectionRange
			sticksOut := precedes(selected.Start, whole.Start) || precedes(whole.End, selected.End)
			if symbol.Name == "" || sticksOut {
				t.Fatalf("the symbol %q at %s is selected at %s", symbol.Name, brief(whole), brief(selected))
			}
		}

		// The other requests only have to return. A rename may be refused.
		s.hover(d, &protocol.HoverParams{TextDocumentPositionParams: at})
		s.folds(d, nil)
		s.references(d, &protocol.ReferenceParams{TextDocumentPositionParams: at})
		_, _ = s.rename(t.Context(), d, &protocol.RenameParams{TextDocumentPositionParams: at, NewName: "n"})
	})
}
