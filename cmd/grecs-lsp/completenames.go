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

// role tells whether the value at the cursor defines a name or refers to one.
// The role's Kind is nil if the value does neither.
func (c *completion) role() daemon.NameRole {
	isValue := c.keyword != "" && (c.word.Kind == engine.Word || c.word.Kind == engine.Quoted)
	if !isValue || !c.knowsNames() {
		return daemon.NameRole{}
	}
	return c.Names(append(c.blocks, c.keyword), c.values)
}

// offerNames offers the names that fit role: the names that the files define, and the daemon's own.
func (c *completion) offerNames(role daemon.NameRole) {
	spell := lexical.Style{Brackets: c.BracketQuotes}.Spell

	// Within a string such as "dictorg database=wn", the name runs from the opening quote
	// to the first blank or the closing quote. The added blank ends a string that has neither.
	if c.word.Kind == engine.Quoted {
		start := c.word.Start + 1
		end := start + strings.IndexAny(c.text[start:c.word.End]+" ", " \t\"")
		if c.off > end { // only the first word is a name
			return
		}
		c.replaced = c.rangeOf(start, end)
		spell = lexical.Escaped // the quotes are there already
	}

	// A reference may be to any name that is defined or built in. A definition makes up a new
	// name, so it is offered nothing, unless it can only configure a built-in name.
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
	place := c.locate(diag.Span(block.Span()))
	if place.URI != c.document.uri {
		return true
	}

	isAbove := precedes(place.Range.End, c.replaced.Start)
	isBelow := precedes(c.replaced.Start, place.Range.Start)
	return isAbove || (isBelow && !definition.Kind.DefinedFirst)
}

// offerParameters offers a module's parameters if the cursor is after the first
// word of a quoted command, and reports whether it is there:
//
//	command "dictorg dbd
//
// It goes by the line, since a string that is not yet closed is not one token.
func (c *completion) offerParameters() bool {
	line := c.text[source.LineStart(c.text, c.off):c.off]
	knowsParameters := c.Daemon != nil && c.Parameters != nil && c.Parsed != nil
	inString := !c.word.IsComment() && strings.Count(line, `"`)%2 == 1
	if !knowsParameters || !inString {
		return false
	}
	typed := line[strings.LastIndexByte(line, '"')+1:]
	words := strings.Fields(typed)
	lastBlank := strings.LastIndexAny(typed, " \t")
	if len(words) == 0 || lastBlank < 0 {
		return false
	}

	// Replace the parameter's name and its "=", but keep its value.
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
