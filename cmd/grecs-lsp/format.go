package main

import (
	"context"
	"slices"
	"strings"

	"go.lsp.dev/protocol"

	"github.com/grecs-go/grecs/cmd/internal/region"
	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/edit"
	"github.com/grecs-go/grecs/internal/lcs"
)

// format replaces only the lines that differ, which keeps the editor's marks in place.
func (s *server) format(d *document, p *protocol.DocumentFormattingParams) []protocol.TextEdit {
	edits := []protocol.TextEdit{}
	_, loader := s.analysisOf(d).Reader(context.Background())
	formatted, err := (&edit.Editor{Loader: loader, Tabs: !p.Options.InsertSpaces}).FormatText(d.name, []byte(d.text))
	if err != nil {
		s.tell(protocol.MessageTypeWarning, "not formatted: "+diag.From(err)[0].Error())
		return edits
	}
	old, fresh := slices.Collect(strings.Lines(d.text)), slices.Collect(strings.Lines(string(formatted)))
	starts, lines := make([]int, len(old)+1), region.Index(d.text)
	for i, line := range old {
		starts[i+1] = starts[i] + len(line)
	}
	for _, gap := range lcs.Gaps(old, fresh) {
		at := rangeOf(lines.Point(starts[gap.A]), lines.Point(starts[gap.AEnd]))
		edits = append(edits, protocol.TextEdit{Range: at, NewText: strings.Join(fresh[gap.B:gap.BEnd], "")})
	}
	return edits
}
