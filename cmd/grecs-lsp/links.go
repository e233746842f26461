package main

import (
	"os"

	"go.lsp.dev/protocol"

	"github.com/grecs-go/grecs/diag"
)

// links returns a link from each include in d to each file that it names, if the file exists or is open.
func (s *server) links(d *document, _ *protocol.DocumentLinkParams) []protocol.DocumentLink {
	a := s.analysisOf(d)
	links := []protocol.DocumentLink{}
	for _, included := range a.Includes {
		at := a.locate(diag.Span(included.At))
		if at.URI != d.uri {
			continue
		}
		linked := a.fileOf(included.Name)
		if _, err := os.Stat(linked.key); err == nil || a.documents[linked.key] != nil {
			links = append(links, protocol.DocumentLink{Range: at.Range, Target: &linked.uri})
		}
	}
	return links
}
