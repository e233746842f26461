package main

import (
	"bytes"
	"strings"

	"go.lsp.dev/protocol"

	"github.com/grecs-go/grecs/cmd/internal/region"
	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/fileedit"
	"github.com/grecs-go/grecs/internal/text/lcs"
)

// maxIndent bounds the width of an indentation that the editor may ask for.
const maxIndent = 32

// format returns the edits that format d. They replace only the lines that
// differ, which keeps the editor's marks in place.
func (s *server) format(d *document, p *protocol.DocumentFormattingParams) []protocol.TextEdit {
	edits := []protocol.TextEdit{}
	formatter := fileedit.Changer{Tabs: !p.Options.InsertSpaces, IndentWidth: int(min(p.Options.TabSize, maxIndent))}
	request := s.analysisOf(d).Request()
	request.Name = d.name
	formatted, err := formatter.FormatText(request, []byte(d.text))
	if err != nil {
		s.showMessage(protocol.MessageTypeWarning, "not formatted: "+diag.From(err)[0].Error())
		return edits
	}

	// Neovim would show a new final newline as an empty line, and write one more after it.
	wantsNewline := !s.editor.isNeovim && (p.Options.InsertFinalNewline == nil || *p.Options.InsertFinalNewline)
	if !wantsNewline && strings.TrimRight(d.text, "\r\n") == d.text {
		formatted = bytes.TrimRight(formatted, "\r\n")
	}

	lines := region.Index(d.text)
	for _, e := range lcs.LineEdits(d.text, string(formatted)) {
		edits = append(edits, protocol.TextEdit{Range: rangeOf(lines.Point(e.Start), lines.Point(e.End)), NewText: e.Text})
	}
	return edits
}
