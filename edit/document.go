package edit

import (
	"context"
	"errors"
	"sort"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/ast"
	"github.com/grecs-go/grecs/internal/engine"
	"github.com/grecs-go/grecs/internal/source"
)

// document is a tree together with the tokens and comments that it was parsed from.
type document struct {
	loader grecs.Loader
	file   string
	root   *ast.Node
	text   *source.Text // nil if there are no tokens
	tokens []engine.Token

	unportable diag.List // what libgrecs would refuse already
}

func (d *document) observe(text *source.Text, token engine.Token) {
	d.text, d.tokens = text, append(d.tokens, token)
}

func checkLoader(loader *grecs.Loader) error {
	if loader.FS != nil || len(loader.Overrides) > 0 || engine.Syntax(loader.Syntax).Language().Name != "" {
		return errors.New("edit: the Loader must read grecs files from the operating system, with no overrides")
	}
	return nil
}

// read parses a file with its includes. The loader's table and portability check
// are for the result, which may be the mend for what they refuse now.
func read(ctx context.Context, loader grecs.Loader, file string) (*document, error) {
	d := &document{loader: loader, file: file}
	loader.Keywords, loader.Portable = nil, false
	options := engine.OptionsOf(ctx)
	options.Observe = d.observe
	options.OnUnportable = func(found diag.Diagnostic) { d.unportable = append(d.unportable, found) }
	root, err := loader.ParseFile(engine.WithOptions(ctx, options), file)
	d.root = (*ast.Node)(root)
	return d, err
}

// readVerbatim parses one file's bytes, taking directives for comments.
func readVerbatim(ctx context.Context, name string, src []byte) (*document, error) {
	d := &document{file: name}
	root, err := d.loader.Parse(engine.WithOptions(ctx, engine.Options{Verbatim: true, Observe: d.observe}), name, src)
	d.root = (*ast.Node)(root)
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
