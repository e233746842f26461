package main

import (
	"cmp"
	"slices"
	"strings"

	"go.lsp.dev/protocol"

	"github.com/grecs-go/grecs/internal/text/lexical"
)

// hover describes the keyword of the statement at the cursor.
func (s *server) hover(d *document, p *protocol.HoverParams) *protocol.Hover {
	a := s.analysisOf(d)
	c := a.cursorAt(d, p.Position)
	record := a.keywordsAt(c)
	if record == nil || c.word.Start == c.word.End {
		return nil
	}

	// If no statement has begun before the word at the cursor, that word is the keyword.
	keyword := cmp.Or(c.keyword, c.text[c.word.Start:c.word.End])

	kind := protocol.MarkupKindPlainText
	format := func(code, text string) string { return code + "\n" + text }
	if s.editor.markdownHover {
		kind = protocol.MarkupKindMarkdown
		format = markdown
	}

	// One keyword can have two entries, as a statement and as a block.
	var parts []string
	for _, entry := range record.Entries {
		if slices.Contains(entry.Names, keyword) {
			parts = append(parts, strings.TrimSpace(format(synopsis(keyword, entry), validUTF8(entry.Doc))))
		}
	}
	if parts == nil {
		return nil
	}
	return &protocol.Hover{
		Range:    new(c.rangeOf(c.word.Start, c.word.End)),
		Contents: &protocol.MarkupContent{Kind: kind, Value: strings.Join(parts, "\n\n")},
	}
}

// markup matches a character that has a meaning in Markdown.
var markup = lexical.Regexp("[][\\\\`*_<>#&!|~]")

// markdown returns one line of code and a description. A schema's text must not become links or images.
func markdown(code, text string) string {
	return "```grecs\n" + code + "\n```\n" + markup().ReplaceAllString(text, `\$0`)
}
