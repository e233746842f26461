package main

import (
	"reflect"
	"slices"
	"strings"

	"go.lsp.dev/protocol"

	"github.com/grecs-go/grecs/cmd/internal/settings"
	"github.com/grecs-go/grecs/internal/lazy"
	"github.com/grecs-go/grecs/internal/schema"
	"github.com/grecs-go/grecs/internal/syslog"
	"github.com/grecs-go/grecs/keywords"
)

func (s *server) complete(d *document, p *protocol.CompletionParams) []protocol.CompletionItem {
	items := []protocol.CompletionItem{}
	c, record := s.cursorAt(d, p.Position)
	if record == nil {
		return items
	}
	word := c.wordRange()
	offer := func(item protocol.CompletionItem) {
		if !slices.ContainsFunc(items, func(other protocol.CompletionItem) bool { return other.Label == item.Label }) {
			item.TextEdit = &protocol.TextEdit{Range: word, NewText: item.Label} // editors may end a word at a dash
			items = append(items, item)
		}
	}
	for _, entry := range record.Entries {
		for _, name := range entry.Names {
			switch {
			case c.keyword == "" && !entry.Hidden && !entry.Deprecated:
				offer(protocol.CompletionItem{
					Label: validUTF8(name), Kind: protocol.CompletionItemKindKeyword,
					Detail: protocol.NewOptional(synopsis(name, entry)), Documentation: protocol.String(validUTF8(entry.Doc)),
				})
			case c.keyword == name:
				for _, choice := range choices(entry.Shape, c.values, c.lists > 0) {
					offer(protocol.CompletionItem{Label: validUTF8(choice), Kind: protocol.CompletionItemKindEnumMember})
				}
			}
		}
	}
	return items
}

var labelledChoices = lazy.Regexp(`\[([\w-]+(?:\|[\w-]+)+)\]`)

// choices returns the words that may follow some values of a statement.
func choices(shape *schema.Shape, values int, inList bool) (words []string) {
	args := shape.Args()
	if values >= len(args) && (len(args) == 0 || !args[len(args)-1].Variadic) {
		for _, clause := range shape.Clauses() {
			if !inList {
				words = append(words, clause.Words...)
			}
		}
		return words
	}
	arg := args[min(values, len(args)-1)]
	t := arg.Type
	for t.Elem != nil {
		t = t.Elem
	}
	switch m := labelledChoices().FindStringSubmatch(arg.Label); {
	case m != nil:
		return strings.Split(m[1], "|")
	case t.Kind == schema.Bool:
		return []string{"yes", "no"}
	case t.Go == reflect.TypeFor[keywords.Facility]():
		return syslog.DaemonFacilities()
	}
	return append(settings.Choices(t.Go), t.Enum...)
}

func synopsis(name string, entry *schema.Entry) string {
	head := validUTF8(strings.TrimSpace(name + " " + entry.Synopsis()))
	if entry.Shape.Block() != nil {
		return head + " { ... }"
	}
	return head + ";"
}
