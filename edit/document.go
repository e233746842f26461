package edit

import (
	"context"
	"errors"
	"sort"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/ast"
	"github.com/grecs-go/grecs/internal/engine"
	"github.com/grecs-go/grecs/internal/lexical"
	"github.com/grecs-go/grecs/internal/source"
)

// document is a tree together with the tokens and comments that it was parsed from.
type document struct {
	loader grecs.Loader
	file   string
	root   *ast.Node
	style  lexical.Style

	// Mailutils parses each file apart. The tokens in view are those of one text.
	text   *source.Text
	tokens []engine.Token
	others map[*source.Text][]engine.Token

	unportable diag.List // what libgrecs would refuse already
}

func newDocument(loader grecs.Loader, file string) *document {
	flavor, _ := engine.Syntax(loader.Syntax).Editable()
	style := lexical.Style{Flavor: flavor, Variables: loader.Env != nil}
	return &document{loader: loader, file: file, style: style, others: map[*source.Text][]engine.Token{}}
}

func (d *document) observe(text *source.Text, token engine.Token) {
	d.view(text)
	d.tokens = append(d.tokens, token)
}

// view brings the tokens of a text into view.
func (d *document) view(text *source.Text) {
	if text != d.text {
		d.others[d.text] = d.tokens
		d.text, d.tokens = text, d.others[text]
	}
}

// loader returns a copy of the editor's loader, if that can be edited with.
func (e *Editor) loader() (loader grecs.Loader, err error) {
	if e.Loader != nil {
		loader = *e.Loader
	}
	if _, ok := engine.Syntax(loader.Syntax).Editable(); !ok {
		return loader, errors.New("edit: only grecs, grecs-2024 and mailutils files can be changed or formatted")
	}
	if loader.FS != nil || len(loader.Overrides) > 0 {
		return loader, errors.New("edit: the Loader must read files from the operating system, with no overrides")
	}
	return loader, nil
}

// read parses a file with its includes. The loader's table and portability check
// are for the result, which may be the mend for what they refuse now.
func read(ctx context.Context, loader grecs.Loader, file string) (*document, error) {
	d := newDocument(loader, file)
	loader.Keywords, loader.Portable = nil, false
	options := engine.OptionsOf(ctx)
	options.Observe = d.observe
	options.OnUnportable = func(found diag.Diagnostic) { d.unportable = append(d.unportable, found) }
	root, err := loader.ParseFile(engine.WithOptions(ctx, options), file)
	d.root = (*ast.Node)(root)
	return d, err
}

// readVerbatim parses one file's bytes, taking directives for comments and references for words.
func readVerbatim(loader grecs.Loader, name string, src []byte) (*document, error) {
	d := newDocument(loader, name)
	stored, _, err := source.Decode(string(src))
	written := source.UnixLines(stored, false)
	if d.style.Variables && err == nil {
		src = []byte(maskVariables(written))
	}
	plain := grecs.Loader{Syntax: loader.Syntax, NoConcat: loader.NoConcat, Limits: loader.Limits}
	root, err := plain.Parse(engine.WithOptions(context.Background(), engine.Options{Verbatim: true, Observe: d.observe}), name, src)
	d.root, d.text = (*ast.Node)(root), source.Literal(name, written)
	return d, err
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
	if e.end = d.nextCode(e.last); e.end == len(d.tokens) || d.tokens[e.end].Kind != ';' {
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

// equalTrees reports whether two trees have the same meaning.
func equalTrees(a, b *ast.Node) bool {
	for ; a != nil && b != nil; a, b = a.Next(), b.Next() {
		if a.Keyword() != b.Keyword() || a.IsBlock() != b.IsBlock() ||
			!equalValues(a.Values(), b.Values()) || !equalTrees(a.Child(), b.Child()) {
			return false
		}
	}
	return a == b
}

func equalValues(a, b ast.Values) bool {
	for ; !a.Empty() && !b.Empty(); a, b = a.Rest(), b.Rest() {
		x, y := a.First(), b.First()
		if x.IsList() != y.IsList() || x.Text() != y.Text() || (x.IsList() && !equalValues(x.Items(), y.Items())) {
			return false
		}
	}
	return a.Empty() && b.Empty()
}
