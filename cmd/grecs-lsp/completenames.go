package main

import (
	"strings"

	"go.lsp.dev/protocol"

	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/daemon"
	"github.com/grecs-go/grecs/internal/load/engine"
	"github.com/grecs-go/grecs/internal/text/lexical"
	"github.com/grecs-go/grecs/internal/text/source"
	"github.com/grecs-go/grecs/tree"
)

// role returns what the value at the cursor has to do with names.
func (c *completion) role() daemon.NameRole {
	if c.Daemon == nil || c.Names == nil || c.Parsed == nil || c.keyword == "" ||
		(c.word.Kind != engine.Word && c.word.Kind != engine.Quoted) {
		return daemon.NameRole{}
	}
	return c.Names(append(c.blocks, c.keyword), c.values)
}

func (c *completion) offerNames(role daemon.NameRole) {
	spell := lexical.Style{Brackets: c.BracketQuotes}.Spell
	if c.word.Kind == engine.Quoted {
		start := c.word.Start + 1
		end := start + strings.IndexAny(c.text[start:c.word.End]+" ", " \t\"")
		if c.off > end { // only the first word is a name
			return
		}
		c.replaced, spell = c.rangeOf(start, end), lexical.Escaped
	}
	var known []string
	for _, u := range c.uses() {
		if u.Kind == role.Kind && u.Defines && !role.Defines && c.canReferTo(u) {
			known = append(known, u.Name)
		}
	}
	if role.Kind.Builtin != nil && (!role.Defines || role.Kind.OnlyBuiltin) {
		known = append(known, role.Kind.Builtin((*tree.Node)(c.Parsed))...)
	}
	for _, name := range known {
		c.offer(protocol.CompletionItem{
			Label: name, Kind: protocol.CompletionItemKindReference, Detail: protocol.NewOptional(role.Kind.Noun),
		}, spell(name))
	}
}

// canReferTo reports whether a definition may be named at the cursor. Within one file, it may
// have to come first, and the block that holds it never names it.
func (c *completion) canReferTo(definition daemon.NameUse) bool {
	block := definition.Statement
	for !block.Parent().IsRoot() {
		block = block.Parent()
	}
	place, at := c.locate(diag.Span(block.Span())), c.replaced.Start
	return place.URI != c.document.uri || precedes(place.Range.End, at) ||
		(!definition.Kind.DefinedFirst && precedes(at, place.Range.Start))
}

// offerParameters reports whether the cursor is after the first word of a quoted command, and offers what may
// follow that. It goes by the line, since a string that is not yet closed is not one token.
func (c *completion) offerParameters() bool {
	line := c.text[source.LineStart(c.text, c.off):c.off]
	if c.Daemon == nil || c.Parameters == nil || c.Parsed == nil || c.word.IsComment() || strings.Count(line, `"`)%2 == 0 {
		return false
	}
	typed := line[strings.LastIndexByte(line, '"')+1:]
	words, lastBlank := strings.Fields(typed), strings.LastIndexAny(typed, " \t")
	if len(words) == 0 || lastBlank < 0 {
		return false
	}
	end := c.off + strings.IndexAny(c.text[c.off:]+" ", " \t\"=\n")
	if strings.HasPrefix(c.text[end:], "=") {
		end++
	}
	c.replaced = c.rangeOf(c.off-len(typed[lastBlank+1:]), end)
	for _, p := range c.Parameters((*tree.Node)(c.Parsed), c.Version, append(c.blocks, c.keyword), words[0]) {
		c.offer(protocol.CompletionItem{
			Label: p.Word, Kind: protocol.CompletionItemKindProperty, Documentation: protocol.String(p.Doc),
		}, p.Word)
	}
	return true
}
