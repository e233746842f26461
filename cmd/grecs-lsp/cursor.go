package main

import (
	"cmp"
	"slices"
	"strings"

	"go.lsp.dev/protocol"

	"github.com/grecs-go/grecs/cmd/internal/region"
	"github.com/grecs-go/grecs/internal/daemon"
	"github.com/grecs-go/grecs/internal/load/engine"
	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/internal/model/schema"
	"github.com/grecs-go/grecs/internal/text/lexical"
	"github.com/grecs-go/grecs/internal/text/source"
)

// A cursor is the syntactic context of a position. It is computed from tokens,
// since half-typed text has no tree. With the position at the "|" in
//
//	program imap4d { logging { facility ma|
//
// blocks is [program logging], tag is "imap4d", keyword is "facility" and word is "ma".
type cursor struct {
	text  string // the document's scannable text
	lines *region.Lines
	off   int // the offset of the position in text

	blocks []string // the keywords of the open blocks, outermost first
	tag    string   // the first value of the outermost open block

	// These fields describe the current statement, up to but not including word.
	keyword string   // empty if no statement has begun
	start   int      // the offset of keyword
	values  []string // a list counts as one empty string
	lists   int      // the number of lists that are open

	// word is the token at the position: a word, a string, a comment or a here-document. It may be empty.
	word engine.Token
}

// cursorAt returns the cursor at a position, or nil if the language has no tokens to go by.
func (a *analysis) cursorAt(d *document, at protocol.Position) *cursor {
	language := a.Request().Language
	if !language.Editable() {
		return nil
	}

	c := &cursor{text: d.scannable()}
	c.lines = region.Index(c.text)
	c.off = c.lines.Offset(pointOf(at))
	c.word = engine.Token{Start: c.off, End: c.off}
	for _, t := range language.Scan(language.Flavor, source.Literal("", c.text)) {
		c.take(t, c.text[t.Start:t.End])
	}
	if c.word.Kind == engine.Word {
		c.endUnfinished(c.word.Start)
	}

	// A fragment may be included inside a block of another file.
	around, _ := a.blocksAround(a.Parsed, d.key)
	c.blocks = append(around, c.blocks...)
	return c
}

// keywordsAt returns the record of the block that c is in. It returns nil if
// the block's keywords are not known, or c is not on a word.
func (a *analysis) keywordsAt(c *cursor) *schema.Record {
	if c == nil || c.word.Kind != engine.Word {
		return nil
	}
	request := a.Request()
	programKeyword := request.Language.ProgramKeyword

	// A shared file, or a "program" block, may hold the keywords of any program.
	table := request.Offered()
	if a.Daemon != nil && (a.IsSharedFile() || slices.Contains(c.blocks, programKeyword)) {
		table = request.AllKeywords
	}

	// In "program imap4d { }", the tag narrows the keywords to one program's.
	if a.Daemon != nil && len(c.blocks) > 0 && c.blocks[0] == programKeyword {
		release := daemon.Release{Daemon: cmp.Or(a.Site, a.Daemon), Version: a.Version}
		for _, program := range release.Programs() {
			if program.Name == c.tag && slices.Contains(daemon.All(), program.Daemon) {
				table = program.Loader().Request().Offered()
			}
		}
	}
	if table == nil {
		return nil
	}

	// Descend to the innermost block. A "program" block holds top-level keywords.
	record := table.Top().Record
	for _, keyword := range c.blocks {
		if record != nil && keyword != programKeyword {
			record = record.BlockOf(keyword)
		}
	}
	return record
}

// scannable returns the text as the lexer needs it, with the editor's lines and columns.
func (d *document) scannable() string {
	text := source.UnixLines(d.text, true) // to an editor, every CR ends a line
	if d.hasBOM() {
		return " " + text[len(source.UTF8BOM):]
	}
	return text
}

// take updates the cursor for the next token of the text, which is written as spelling.
func (c *cursor) take(t engine.Token, spelling string) {
	if c.isOn(t, spelling) {
		c.word = t
		return
	}
	if t.Start >= c.off || t.IsComment() {
		return
	}

	switch t.Kind {
	case '{':
		if len(c.blocks) == 0 && len(c.values) > 0 {
			c.tag = c.values[0]
		}
		c.blocks = append(c.blocks, c.keyword)
		c.endStatement()
	case '}':
		c.blocks = c.blocks[:max(0, len(c.blocks)-1)]
		c.endStatement()
	case ';':
		c.endStatement()
	case '(':
		c.lists++
	case ')':
		c.lists = max(0, c.lists-1)
		if c.lists == 0 {
			c.values = append(c.values, "")
		}
	default:
		if c.lists == 0 {
			c.takeWord(t, spelling)
		}
	}
}

// isOn reports whether the position belongs to the token t. It does at either
// edge of a word, and at the end of another token if typing there would extend it.
func (c *cursor) isOn(t engine.Token, spelling string) bool {
	if t.Kind == engine.Word {
		return t.Start <= c.off && c.off <= t.End
	}
	isOpenEnded := t.Kind == engine.LineComment || isOpenString(t, spelling)
	return t.Start < c.off && (c.off < t.End || (c.off == t.End && isOpenEnded))
}

// takeWord records t as the keyword of a new statement, or as a value of the current one.
func (c *cursor) takeWord(t engine.Token, spelling string) {
	c.endUnfinished(t.Start)
	if c.keyword != "" {
		c.values = append(c.values, strings.Trim(spelling, `"`))
		return
	}
	c.keyword = spelling
	c.start = t.Start
	c.values = nil
}

// endStatement makes the next word a keyword.
func (c *cursor) endStatement() {
	c.keyword = ""
	c.lists = 0
}

// endUnfinished ends a statement whose semicolon has not been typed yet. It does
// so if the word at the offset start begins a line, and is indented no deeper
// than the statement. Here "group" is a keyword, and not a second value:
//
//	user nobody
//	group
func (c *cursor) endUnfinished(start int) {
	blanks, first := source.Indent(c.text, start)
	if !first || c.lists > 0 || c.keyword == "" {
		return
	}
	line := c.text[c.lines.Offset(region.Point{Line: c.lines.Line(c.start)}):]
	if source.Width(blanks) <= source.Width(line[:lexical.SkipBlanks(line, 0)]) {
		c.keyword = ""
	}
}

// blocksAround searches block for the first node from the file with the given
// key, and returns the keywords of the blocks around that node, outermost first.
func (a *analysis) blocksAround(block *ast.Node, key string) (keywords []string, found bool) {
	if block == nil || key == a.main {
		return nil, false
	}
	for n := block.Child(); n != nil; n = n.Next() {
		if a.fileOf(n.Span().File().Name).key == key {
			return nil, true
		}
		if inner, found := a.blocksAround(n, key); found {
			return slices.Insert(inner, 0, n.Keyword()), true
		}
	}
	return nil, false
}

// isOpenString reports whether t is a string that lacks its closing quote.
func isOpenString(t engine.Token, spelling string) bool {
	return t.Kind == engine.Quoted && (len(spelling) == 1 || spelling[len(spelling)-1] != spelling[0])
}

// rangeOf returns the editor's range for two offsets in the cursor's text.
func (c *cursor) rangeOf(start, end int) protocol.Range {
	return rangeOf(c.lines.Point(start), c.lines.Point(end))
}
