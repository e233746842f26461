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

// A cursor is the syntactic context of a position. It is computed from tokens, since half-typed text has
// no tree.
type cursor struct {
	text  string
	lines *region.Lines
	off   int

	blocks  []string     // the keywords of those that are open
	tag     string       // the first value of the outermost of those
	keyword string       // of the statement so far, without the word at the position
	start   int          // the offset of that
	values  []string     // what it has so far, with "" for a list
	lists   int          // how many are open
	word    engine.Token // at the position: a word, a string, a comment or a here-document; it may be empty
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
	around, _ := a.blocksAround(a.Parsed, d.key)
	c.blocks = append(around, c.blocks...)
	return c
}

// keywordsAt returns the keywords of the cursor's block, or nil if those are not known or it is not on a word.
func (a *analysis) keywordsAt(c *cursor) *schema.Record {
	if c == nil || c.word.Kind != engine.Word {
		return nil
	}
	request := a.Request()
	table := request.Offered()
	if a.Daemon != nil && (a.IsSharedFile() || slices.Contains(c.blocks, request.Language.ProgramKeyword)) {
		table = request.AllKeywords
	}
	if a.Daemon != nil && slices.Index(c.blocks, request.Language.ProgramKeyword) == 0 {
		for _, program := range (daemon.Release{Daemon: cmp.Or(a.Site, a.Daemon), Version: a.Version}).Programs() {
			if program.Name == c.tag && slices.Contains(daemon.All(), program.Daemon) {
				table = program.Loader().Request().Offered()
			}
		}
	}
	if table == nil {
		return nil
	}
	record := table.Top().Record
	for _, keyword := range c.blocks {
		if record != nil && keyword != request.Language.ProgramKeyword {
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

func (c *cursor) take(t engine.Token, spelling string) {
	switch {
	case t.Kind == engine.Word && t.Start <= c.off && c.off <= t.End:
		c.word = t
	case t.Start >= c.off:
	case t.End > c.off, t.End == c.off && (t.Kind == engine.LineComment || isOpenString(t, spelling)):
		c.word = t
	case t.IsComment():
	case t.Kind == '{':
		if len(c.blocks) == 0 && len(c.values) > 0 {
			c.tag = c.values[0]
		}
		c.blocks, c.keyword, c.lists = append(c.blocks, c.keyword), "", 0
	case t.Kind == '}':
		c.blocks, c.keyword, c.lists = c.blocks[:max(0, len(c.blocks)-1)], "", 0
	case t.Kind == ';':
		c.keyword, c.lists = "", 0
	case t.Kind == '(':
		c.lists++
	case t.Kind == ')':
		c.lists = max(0, c.lists-1)
		if c.lists == 0 {
			c.values = append(c.values, "")
		}
	case c.lists == 0:
		c.endUnfinished(t.Start)
		if c.keyword == "" {
			c.keyword, c.start, c.values = spelling, t.Start, nil
		} else {
			c.values = append(c.values, strings.Trim(spelling, `"`))
		}
	}
}

// endUnfinished starts a new statement at a word that begins a line and is indented no deeper than the
// current one.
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

// blocksAround returns the keywords of the blocks that a fragment is included in.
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

func isOpenString(t engine.Token, spelling string) bool {
	return t.Kind == engine.Quoted && (len(spelling) == 1 || spelling[len(spelling)-1] != spelling[0])
}

func (c *cursor) rangeOf(start, end int) protocol.Range {
	return rangeOf(c.lines.Point(start), c.lines.Point(end))
}
