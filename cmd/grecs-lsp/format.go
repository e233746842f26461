package main

import (
	"go.lsp.dev/protocol"

	"github.com/grecs-go/grecs/cmd/internal/region"
	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/edit"
	"github.com/grecs-go/grecs/internal/lcs"
)

// format replaces only the lines that differ, which keeps the editor's marks in place.
func (s *server) format(d *document, p *protocol.DocumentFormattingParams) []protocol.TextEdit {
	edits := []protocol.TextEdit{}
	formatted, err := (&edit.Editor{Loader: s.analysisOf(d).Loader, Tabs: !p.Options.InsertSpaces}).FormatText(d.name, []byte(d.text))
	if err != nil {
		s.showMessage(protocol.MessageTypeWarning, "not formatted: "+diag.From(err)[0].Error())
		return edits
	}
	lines := region.Index(d.text)
	for _, e := range lcs.LineEdits(d.text, string(formatted)) {
		edits = append(edits, protocol.TextEdit{Range: rangeOf(lines.Point(e.Start), lines.Point(e.End)), NewText: e.Text})
	}
	return edits
}
