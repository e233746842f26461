package fileedit

import (
	"context"
	"errors"
	"sort"
	"strings"

	"github.com/grecs-go/grecs/internal/load/engine"
	"github.com/grecs-go/grecs/internal/load/lint"
	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/internal/text/lexical"
	"github.com/grecs-go/grecs/internal/text/source"
)

// A document is a tree together with the tokens and comments that it was parsed from.
type document struct {
	request engine.Request // for the main file, with the loader's checks
	reading Reading
	root    *ast.Node
	style   lexical.Style // how new values must be quoted
	waivers *lint.Waivers

	// A language may parse each file apart, so a reading can have several texts.
	// These fields hold the text that is in view, and its tokens; see view.
	text   *source.Text
	tokens []engine.Token
}

// newDocument returns the document for a reading of request. No text is in view yet.
func newDocument(request engine.Request, reading Reading) *document {
	return &document{
		request: request,
		reading: reading,
		root:    reading.Tree,
		style: lexical.Style{
			Flavor:    request.Language.Flavor | request.QuoteFor,
			Variables: request.Env != nil,
			Brackets:  reading.BracketQuotes,
		},
		waivers: lint.NewWaivers(&request),
	}
}

// view makes text and its tokens the current ones.
func (d *document) view(text *source.Text) {
	d.text = text
	d.tokens = d.reading.Tokens[text]
}

// checkEditable refuses a request whose files cannot be changed.
func checkEditable(request engine.Request) error {
	switch {
	case !request.Language.Editable():
		return errors.New("edit: only " + lexical.FlavorNames + " files can be changed or formatted")
	case request.FS != nil || len(request.Overrides) > 0:
		return errors.New("edit: the Loader must read files from the operating system, with no overrides")
	}
	return nil
}

// readVerbatim parses one file's bytes, taking directives for comments and references for words.
func readVerbatim(request engine.Request, src []byte) (*document, error) {
	plain := engine.Request{
		Input:         engine.Input{Name: request.Name, Text: string(src), InMemory: true, NoFiles: true},
		Language:      request.Language,
		Limits:        request.Limits,
		Preprocessing: engine.Preprocessing{Verbatim: true},
		Parsing:       engine.Parsing{NoConcat: request.NoConcat},
		Reporting:     engine.Reporting{Secrets: request.Secrets, Unenforced: request.Schema},
	}

	stored, _, err := source.Decode(plain.Text)
	written := source.UnixLines(stored, false)
	if request.Env != nil && err == nil {
		plain.Text = maskVariables(written)
	}
	result := Load(context.Background(), plain)

	// Masking keeps every offset, so the tokens also fit the text as it is written.
	d := newDocument(request, result)
	for _, tokens := range result.Tokens { // there is only one text
		d.text = source.Literal(request.Name, written)
		d.tokens = tokens
	}
	return d, result.Err(nil)
}

// source returns the spelling of t, which is a token of the text in view.
func (d *document) source(t engine.Token) string { return d.text.String()[t.Start:t.End] }

// tokenAt returns the index of the token that holds an offset.
func (d *document) tokenAt(off int) int {
	return sort.Search(len(d.tokens), func(i int) bool { return d.tokens[i].End > off })
}

// An extent holds the indexes of the tokens that bound a statement or block.
type extent struct {
	keyword int
	last    int // the last value, the closing brace, or the keyword itself
	end     int // the semicolon, or last if there is none
}

// extentOf returns the extent of n, whose text must be in view.
func (d *document) extentOf(n *ast.Node) extent {
	_, start, end := n.Span().Bounds()
	e := extent{keyword: d.tokenAt(start), last: d.tokenAt(end - 1)}
	e.end = d.nextCode(e.last)
	if e.end == len(d.tokens) || d.tokens[e.end].Kind != ';' {
		e.end = e.last
	}
	return e
}

// nextCode returns the index of the first token after i that is not a comment.
func (d *document) nextCode(i int) int {
	next := i + 1
	for next < len(d.tokens) && d.tokens[next].IsComment() {
		next++
	}
	return next
}

// maskVariables returns text of the same length in which each reference is a plain word
// and each $$ line a comment, so that it parses whatever the environment is.
// For example, "user ${NAME};" becomes "user 0xxxxxx;".
func maskVariables(text string) string {
	masked := []byte(text)
	for start := 0; start < len(text); start = source.NextLine(text, start) {
		end := source.LineEnd(text, start)
		line := text[start:end]
		if _, isCondition := lexical.Condition(line); isCondition {
			copy(masked[start+strings.Index(line, "$$"):], "##")
		} else {
			maskReferences(masked, text[:end], start)
		}
	}
	return string(masked)
}

// maskReferences overwrites in masked each reference and each `\$` that text has from the offset start on.
func maskReferences(masked []byte, text string, start int) {
	mask := func(from, to int) { copy(masked[from:], "0"+strings.Repeat("x", to-from-1)) }

	for at := start; at < len(text); {
		switch {
		case strings.HasPrefix(text[at:], `\$`):
			mask(at, at+2)
			at += 2
		case text[at] == '\\':
			at += 2
		case text[at] == '$':
			ref, err := lexical.ParseReference(text, at)
			if err != nil {
				return
			}
			mask(at, ref.End)
			at = ref.End
		default:
			at++
		}
	}
}
