package main

import (
	"slices"

	"go.lsp.dev/protocol"

	"github.com/grecs-go/grecs/cmd/internal/region"
	"github.com/grecs-go/grecs/internal/ast"
	"github.com/grecs-go/grecs/internal/engine"
	"github.com/grecs-go/grecs/internal/schema"
	"github.com/grecs-go/grecs/internal/source"
)

// A cursor is the syntactic context of a position. It is computed from tokens, since half-typed text has
// no tree.
type cursor struct {
	text string
	off  int

	blocks  []string     // the keywords of those that are open
	keyword string       // of the statement so far, without the word at the position
	indent  int          // of its line
	values  int          // how many it has so far
	lists   int          // how many are open
	word    engine.Token // at the position; it may be empty
	inText  bool         // the position is in a comment, a string or a here-document
}

// cursorAt returns the cursor and the keywords of its block, or nil if those are not known.
func (s *server) cursorAt(d *document, at protocol.Position) (*cursor, *schema.Record) {
	a := s.analysisOf(d)
	language := a.Request().Language
	if !language.Editable() || a.Loader.Keywords == nil {
		return nil, nil
	}
	c := &cursor{text: d.scannable()}
	c.off = region.Index(c.text).Offset(pointOf(at))
	c.word = engine.Token{Start: c.off, End: c.off}
	for _, t := range language.Scan(language.Flavor, source.Literal("", c.text)) {
		c.take(t, c.text[t.Start:t.End])
	}
	c.endUnfinished(c.word.Start)
	record := (*schema.Table)(a.Loader.Keywords).Top().Record
	around, _ := a.blocksAround(a.Parsed, d.key)
	for _, keyword := range append(around, c.blocks...) {
		if record != nil {
			record = record.BlockOf(keyword)
		}
	}
	if c.inText {
		return nil, nil
	}
	return c, record
}

// scannable returns the text as the lexer needs it, with the editor's lines and columns.
func (d *document) scannable() string {
	text := source.UnixLines(d.text, false)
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
	case t.End > c.off || (t.End == c.off && t.Kind == engine.LineComment):
		c.inText = true
	case t.IsComment():
	case t.Kind == '{':
		c.blocks, c.keyword, c.lists = append(c.blocks, c.keyword), "", 0
	case t.Kind == '}':
		c.blocks, c.keyword, c.lists = c.blocks[:max(0, len(c.blocks)-1)], "", 0
	case t.Kind == ';':
		c.keyword, c.lists = "", 0
	case t.Kind == '(':
		c.lists++
	case t.Kind == ')':
		c.lists, c.values = max(0, c.lists-1), c.values+1
	case c.lists == 0:
		if c.endUnfinished(t.Start); c.keyword == "" {
			c.keyword, c.values, c.indent = spelling, -1, source.Width(source.LineIndent(c.text, t.Start))
		}
		c.values++
	}
}

// endUnfinished starts a new statement at a word that begins a line and is indented no deeper than the
// current one.
func (c *cursor) endUnfinished(start int) {
	if blanks, first := source.Indent(c.text, start); first && c.lists == 0 && source.Width(blanks) <= c.indent {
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

func (c *cursor) wordRange() protocol.Range {
	lines := region.Index(c.text)
	return rangeOf(lines.Point(c.word.Start), lines.Point(c.word.End))
}
