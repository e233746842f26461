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

	// replaced is the text that each item replaces. Left to itself, an editor may end a word at a dash.
	replaced protocol.Range
	items    []protocol.CompletionItem
	offered  map[string]bool // the labels of items
}

// complete returns what can be typed at a position of d.
func (s *server) complete(d *document, p *protocol.CompletionParams) []protocol.CompletionItem {
	a := s.analysisOf(d)
	c := completion{
		analysis: a,
		cursor:   a.cursorAt(d, p.Position),
		editor:   s.editor,
		document: d,
		items:    []protocol.CompletionItem{},
		offered:  map[string]bool{},
	}
	if c.cursor == nil {
		return c.items
	}

	// The characters that trigger a completion, such as "/", are for paths alone.
	inInclude := c.offerPaths()
	if inInclude || p.Context.TriggerCharacter != nil {
		return c.items
	}

	c.replaced = c.rangeOf(c.word.Start, c.word.End)
	if inCommand := c.offerParameters(); inCommand {
		return c.items
	}
	if role := c.role(); role.Kind != nil {
		c.offerNames(role)
		return c.items
	}

	record := a.keywordsAt(c.cursor)
	if record == nil {
		return c.items
	}
	if c.keyword == "" {
		c.offerKeywords(record)
	} else {
		c.offerChoices(record)
	}
	return c.items
}

// offer adds an item that inserts text, unless it is a duplicate or JSON cannot hold it.
func (c *completion) offer(item protocol.CompletionItem, text string) {
	if c.offered[item.Label] || !utf8.ValidString(item.Label+text) {
		return
	}
	item.TextEdit = &protocol.TextEdit{Range: c.replaced, NewText: text}
	c.items = append(c.items, item)
	c.offered[item.Label] = true
}

// offerKeywords offers the keywords of record, which describes the cursor's block.
func (c *completion) offerKeywords(record *schema.Record) {
	// If more follows on the line, the word is the keyword of a statement that
	// is there already, and a snippet would give it a second body.
	rest := strings.TrimSpace(c.text[c.word.End:source.LineEnd(c.text, c.word.End)])
	isAlone := rest == "" || rest[0] == '}'

	for _, entry := range record.Entries {
		if entry.Hidden || entry.Deprecated {
			continue
		}
		for _, name := range entry.Names {
			item := protocol.CompletionItem{
				Label:         name,
				Kind:          protocol.CompletionItemKindKeyword,
				Detail:        protocol.NewOptional(synopsis(name, entry)),
				Documentation: protocol.String(validUTF8(entry.Doc)),
			}
			text := name
			if c.editor.snippets && isAlone && entry.Shape.Block() != nil {
				item.InsertTextFormat = protocol.InsertTextFormatSnippet
				text = snippet(name, entry)
			}
			c.offer(item, text)
		}
	}
}

// offerChoices offers the fixed words that the cursor's statement accepts next, according to record.
func (c *completion) offerChoices(record *schema.Record) {
	for _, entry := range record.Entries {
		if slices.Contains(entry.Names, c.keyword) {
			for _, choice := range choices(entry.Shape, len(c.values), c.lists > 0) {
				c.offer(protocol.CompletionItem{Label: choice, Kind: protocol.CompletionItemKindValue}, choice)
			}
		}
	}
}

// labelledChoices matches the alternatives in an argument's label, such as "[on|off]".
var labelledChoices = lexical.Regexp(`\[([\w-]+(?:\|[\w-]+)+)\]`)

// choices returns the words that may come next in a statement of the given shape
// that has valueCount values so far. inList says that the cursor is within "( )".
func choices(shape *schema.Shape, valueCount int, inList bool) []string {
	args := shape.Args()
	isVariadic := len(args) > 0 && args[len(args)-1].Variadic
	if valueCount < len(args) || isVariadic {
		return choicesOfArg(shape, min(valueCount, len(args)-1))
	}

	// After the arguments, only the words of clauses can follow.
	if inList {
		return nil
	}
	var words []string
	for _, clause := range shape.Clauses() {
		words = append(words, clause.Words...)
	}
	return words
}

// choicesOfArg returns the fixed words that an argument of shape accepts, alone or as the items of a list.
func choicesOfArg(shape *schema.Shape, index int) []string {
	arg := shape.Args()[index]
	if match := labelledChoices().FindStringSubmatch(arg.Label); match != nil {
		return strings.Split(match[1], "|")
	}

	itemType := arg.Type
	for itemType.Elem != nil {
		itemType = itemType.Elem
	}
	switch {
	case itemType.Kind == schema.Bool:
		return []string{"yes", "no"}
	case itemType.Go == reflect.TypeFor[keywords.Facility]():
		return scalar.DaemonFacilities()
	}
	return append(settings.Choices(itemType.Go), itemType.Enum...)
}

// synopsis returns one line that shows how to write entry under the keyword name.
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

// A snippetWriter builds a snippet, in which "${1:name}" and "$2" are tab stops:
// places that the user visits in order, to fill them in.
type snippetWriter struct {
	strings.Builder
	stops int // the number of tab stops so far
}

// escapeSnippet escapes the characters that have a meaning in a snippet.
var escapeSnippet = strings.NewReplacer(`\`, `\\`, "$", `\$`, "}", `\}`).Replace

// write adds the statement or block that entry describes, indented by depth levels.
func (s *snippetWriter) write(keyword string, entry *schema.Entry, depth int) {
	indent := strings.Repeat("\t", depth) // the editor turns tabs into its own indentation
	s.WriteString(indent + escapeSnippet(keyword))
	for _, arg := range entry.Shape.Args() {
		if arg.Optional || entry.Flag {
			continue
		}
		// The label "<name: string>" gives the placeholder "name".
		label, _, _ := strings.Cut(strings.TrimLeft(arg.Label, "<["), ":")
		if label == "arg" { // it has no label of its own
			label = keyword
		}
		s.stops++
		fmt.Fprintf(&s.Builder, " ${%d:%s}", s.stops, escapeSnippet(strings.TrimRight(label, ">]")))
	}

	block := entry.Shape.Block()
	if block == nil {
		s.WriteString(";")
		return
	}

	// The body holds the required keywords, or else a line with a tab stop.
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
