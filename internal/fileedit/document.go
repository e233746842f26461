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

// document is a tree together with the tokens and comments that it was parsed from.
type document struct {
	request engine.Request // for the main file, with the loader's checks
	reading Reading
	root    *ast.Node
	style   lexical.Style
	waivers *lint.Waivers

	// A language may parse each file apart. The tokens in view are those of one text.
	text   *source.Text
	tokens []engine.Token
}

func newDocument(request engine.Request, reading Reading) *document {
	style := lexical.Style{
		Flavor: request.Language.Flavor | request.QuoteFor, Variables: request.Env != nil, Brackets: reading.BracketQuotes,
	}
	return &document{
		request: request, reading: reading, root: reading.Tree, style: style, waivers: lint.NewWaivers(&request),
	}
}

// view makes a text and its tokens the current ones.
func (d *document) view(text *source.Text) { d.text, d.tokens = text, d.reading.Tokens[text] }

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
	d := newDocument(request, result)
	for _, tokens := range result.Tokens { // there is only one text
		d.text, d.tokens = source.Literal(request.Name, written), tokens
	}
	return d, result.Err(nil)
}

func (d *document) source(t engine.Token) string { return d.text.String()[t.Start:t.End] }

// tokenAt returns the index of the token that holds an offset.
func (d *document) tokenAt(off int) int {
	return sort.Search(len(d.tokens), func(i int) bool { return d.tokens[i].End > off })
}

// extent is the tokens of a statement or block, by index.
type extent struct {
	keyword int
	last    int // the last value, the closing brace, or the keyword itself
	end     int // the semicolon, or last if there is none
}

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
	for i++; i < len(d.tokens) && d.tokens[i].IsComment(); {
		i++
	}
	return i
}

// maskVariables returns text of the same length in which each reference is a plain word
// and each $$ line a comment, so that it parses whatever the environment is.
func maskVariables(text string) string {
	masked := []byte(text)
	for off := 0; off < len(text); off = source.NextLine(text, off) {
		line := text[:source.LineEnd(text, off)]
		if _, isCondition := lexical.Condition(line[off:]); isCondition {
			copy(masked[off+strings.Index(line[off:], "$$"):], "##")
			continue
		}
		for at := off; at < len(line); at++ {
			end := at + 1
			switch {
			case strings.HasPrefix(line[at:], `\$`):
				end++
			case line[at] == '\\':
				at++
				continue
			case line[at] != '$':
				continue
			default:
				ref, err := lexical.ParseReference(line, at)
				if err != nil {
					at = len(line)
					continue
				}
				end = ref.End
			}
			copy(masked[at:], "0"+strings.Repeat("x", end-at-1))
			at = end - 1
		}
	}
	return string(masked)
}
