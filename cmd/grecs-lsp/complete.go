package main

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
	"unicode/utf8"

	"go.lsp.dev/protocol"

	"github.com/grecs-go/grecs/cmd/internal/settings"
	"github.com/grecs-go/grecs/internal/model/scalar"
	"github.com/grecs-go/grecs/internal/model/schema"
	"github.com/grecs-go/grecs/internal/text/lexical"
	"github.com/grecs-go/grecs/internal/text/source"
	"github.com/grecs-go/grecs/keywords"
)

// A completion gathers what can be typed at a cursor.
type completion struct {
	*analysis
	*cursor
	editor   abilities
	document *document

	replaced protocol.Range // by each item; left to itself, an editor may end a word at a dash
	items    []protocol.CompletionItem
	offered  map[string]bool
}

func (s *server) complete(d *document, p *protocol.CompletionParams) []protocol.CompletionItem {
	a := s.analysisOf(d)
	c := completion{
		analysis: a, cursor: a.cursorAt(d, p.Position), editor: s.editor,
		document: d, items: []protocol.CompletionItem{}, offered: map[string]bool{},
	}
	if c.cursor == nil || c.offerPaths() || p.Context.TriggerCharacter != nil { // those characters are for paths alone
		return c.items
	}
	c.replaced = c.rangeOf(c.word.Start, c.word.End)
	switch record, role := a.keywordsAt(c.cursor), c.role(); {
	case c.offerParameters():
	case role.Kind != nil:
		c.offerNames(role)
	case record == nil:
	case c.keyword == "":
		c.offerKeywords(record)
	default:
		c.offerChoices(record)
	}
	return c.items
}

func (c *completion) offer(item protocol.CompletionItem, text string) {
	if !c.offered[item.Label] && utf8.ValidString(item.Label+text) {
		item.TextEdit = &protocol.TextEdit{Range: c.replaced, NewText: text}
		c.items, c.offered[item.Label] = append(c.items, item), true
	}
}

func (c *completion) offerKeywords(record *schema.Record) {
	rest := strings.TrimSpace(c.text[c.word.End:source.LineEnd(c.text, c.word.End)])
	isAlone := rest == "" || rest[0] == '}' // otherwise the word is the keyword of a statement that is there already
	for _, entry := range record.Entries {
		for _, name := range entry.Names {
			if entry.Hidden || entry.Deprecated {
				continue
			}
			item, text := protocol.CompletionItem{
				Label: name, Kind: protocol.CompletionItemKindKeyword,
				Detail: protocol.NewOptional(synopsis(name, entry)), Documentation: protocol.String(validUTF8(entry.Doc)),
			}, name
			if c.editor.snippets && isAlone && entry.Shape.Block() != nil {
				item.InsertTextFormat, text = protocol.InsertTextFormatSnippet, snippet(name, entry)
			}
			c.offer(item, text)
		}
	}
}

func (c *completion) offerChoices(record *schema.Record) {
	for _, entry := range record.Entries {
		if slices.Contains(entry.Names, c.keyword) {
			for _, choice := range choices(entry.Shape, len(c.values), c.lists > 0) {
				c.offer(protocol.CompletionItem{Label: choice, Kind: protocol.CompletionItemKindValue}, choice)
			}
		}
	}
}

var labelledChoices = lexical.Regexp(`\[([\w-]+(?:\|[\w-]+)+)\]`)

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
		return scalar.DaemonFacilities()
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

// maxSnippetDepth ends the snippet of a block that requires itself.
const maxSnippetDepth = 4

// snippet returns a block with its tag and its required keywords, in the protocol's snippet syntax.
func snippet(keyword string, entry *schema.Entry) string {
	var s snippetWriter
	s.write(keyword, entry, 0)
	return s.String()
}

type snippetWriter struct {
	strings.Builder
	stops int
}

func (s *snippetWriter) write(keyword string, entry *schema.Entry, depth int) {
	escape := strings.NewReplacer(`\`, `\\`, "$", `\$`, "}", `\}`).Replace
	indent := strings.Repeat("\t", depth) // the editor turns tabs into its own indentation
	s.WriteString(indent + escape(keyword))
	for _, arg := range entry.Shape.Args() {
		if !arg.Optional && !entry.Flag {
			label, _, _ := strings.Cut(strings.TrimLeft(arg.Label, "<["), ":")
			if label == "arg" { // it has no label of its own
				label = keyword
			}
			s.stops++
			fmt.Fprintf(&s.Builder, " ${%d:%s}", s.stops, escape(strings.TrimRight(label, ">]")))
		}
	}
	block := entry.Shape.Block()
	if block == nil {
		s.WriteString(";")
		return
	}
	s.WriteString(" {\n")
	isEmpty := true
	for _, inner := range block.Entries {
		if inner.Required && depth < maxSnippetDepth {
			s.write(inner.Names[0], inner, depth+1)
			s.WriteString("\n")
			isEmpty = false
		}
	}
	if isEmpty {
		s.stops++
		fmt.Fprintf(&s.Builder, "%s\t$%d\n", indent, s.stops)
	}
	s.WriteString(indent + "}")
}
