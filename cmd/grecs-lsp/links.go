package main

import (
	"os"

	"go.lsp.dev/protocol"

	"github.com/grecs-go/grecs/diag"
)

// links returns the files that a document includes.
func (s *server) links(d *document, _ *protocol.DocumentLinkParams) []protocol.DocumentLink {
	links, a := []protocol.DocumentLink{}, s.analysisOf(d)
	for _, included := range a.Includes {
		if at := a.locate(diag.Span(included.At)); at.URI == d.uri {
			linked := a.fileOf(included.Name)
			if _, err := os.Stat(linked.key); err == nil || a.documents[linked.key] != nil {
				links = append(links, protocol.DocumentLink{Range: at.Range, Target: &linked.uri})
			}
		}
	}
	return links
}
