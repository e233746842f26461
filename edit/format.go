package edit

import (
	"context"
	"slices"
	"strings"

	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/include"
	"github.com/grecs-go/grecs/internal/ast"
	"github.com/grecs-go/grecs/internal/engine"
	"github.com/grecs-go/grecs/internal/lazy"
	"github.com/grecs-go/grecs/internal/lexical"
	"github.com/grecs-go/grecs/internal/listing"
	"github.com/grecs-go/grecs/internal/source"
)

// Format lays out one file's text, which messages call name: four spaces to a
// level, one statement to a line, at most one blank line in a row, and no ';' after
// '}'. Comments, directives, quoting, here-documents, line breaks among a statement's
// values, the encoding and the line ends stay as written. Includes are not followed.
//
// It refuses text whose structure depends on macros or on an include.
func Format(name string, src []byte) ([]byte, error) { return new(Editor).FormatText(name, src) }

// FormatText is the function [Format], for the syntax of the editor's Loader. If that has
// Env, references and $$ lines stay as written.
func (e *Editor) FormatText(name string, src []byte) ([]byte, error) {
	request, err := e.request(name)
	if err != nil {
		return nil, err
	}
	before, err := readVerbatim(request, src)
	if err != nil {
		refusal := diag.Errorf(diag.Span(source.Whole(name)), "left alone: it has mistakes, or its structure depends on macros or an include")
		return nil, append(diag.From(err), refusal)
	}
	starts := map[int]bool{}
	for n := range before.root.Walk {
		_, start, _ := n.Span().Bounds()
		starts[start] = true
	}
	if err := before.checkSelfContained(starts); err != nil {
		return nil, err
	}
	stored, encoding, _ := source.Decode(string(src)) // it was decoded once already
	store := func(text string) []byte {
		return encoding.Encode(strings.ReplaceAll(text, "\n", source.Newline(stored)))
	}
	unit := listing.Indent
	if e.Tabs {
		unit = "\t"
	}
	formatted := store(layOut(before, starts, unit))
	after, err := readVerbatim(request, formatted)
	if err == nil && e.Align {
		formatted = store(after.aligned())
		after, err = readVerbatim(request, formatted)
	}
	if err != nil || !ast.Equal(before.root, after.root) || !slices.Equal(before.comments(), after.comments()) {
		return nil, diag.Errorf(diag.Span(source.Whole(name)), "left alone: formatting would change its meaning, as by turning a comment into a directive")
	}
	return formatted, nil
}

// Format formats a file as FormatText does. The result is empty if the
// file is already formatted.
func (e *Editor) Format(ctx context.Context, file string) ([]Change, error) {
	return e.attempt(ctx, file, func(request engine.Request) (outcome, error) {
		path, err := realPath(request, file)
		if err != nil {
			return outcome{}, err
		}
		raw, _, err := new(include.Files).Read(path, request.Limits.WithDefaults().Bytes)
		if err != nil {
			return outcome{}, diag.Errorf(diag.Span(source.Whole(file)), "cannot read the file: %w", err)
		}
		change := Change{Name: file, Before: []byte(raw), path: path}
		change.After, err = e.FormatText(file, change.Before)
		return outcome{changes: []Change{change}}, err
	})
}

// directive returns what the preprocessor takes a token for.
func (d *document) directive(t engine.Token) lexical.Directive {
	if _, first := source.Indent(d.text.String(), t.Start); !first || d.source(t)[0] != '#' || d.style.Flavor.Is(lexical.Mailutils) {
		return lexical.Comment
	}
	kind, _ := lexical.ParseDirective(d.source(t))
	return kind
}

type comment struct {
	text string
	kind lexical.Directive
}

func (d *document) comments() []comment {
	var comments []comment
	for _, t := range d.tokens {
		if t.IsComment() {
			comments = append(comments, comment{strings.Join(strings.Fields(d.source(t)), " "), d.directive(t)})
		}
	}
	return comments
}

func (d *document) checkSelfContained(starts map[int]bool) error {
	defined := map[string]bool{} // m4 also reads the definitions in # comments
	for _, t := range d.tokens {
		if t.Kind == engine.LineComment {
			for _, m := range macroDefinition().FindAllStringSubmatch(d.source(t), -1) {
				defined[m[1]] = true
			}
		}
	}
	code := -1 // the first token from here on that is not a comment
	for i, t := range d.tokens {
		if code < i {
			code = d.nextCode(i - 1)
		}
		at := diag.Span(d.text.Span(t.Start, t.End))
		switch kind := d.directive(t); {
		case t.Kind == engine.Word && d.isMacroCall(t, defined):
			return diag.Errorf(at, "left alone: the file's structure depends on m4 macros")
		case kind != lexical.Include && kind != lexical.IncludeOnce, code == len(d.tokens):
		case d.tokens[code].Kind != '}' && !starts[d.tokens[code].Start]:
			return diag.Errorf(at, "left alone: a statement's structure depends on this include")
		}
	}
	return nil
}

var macroDefinition = lazy.Regexp("m4_define\\([`[]?(\\w+)")

// isMacroCall guesses, since a macro may be defined anywhere.
func (d *document) isMacroCall(t engine.Token, defined map[string]bool) bool {
	word := d.source(t)
	if strings.HasPrefix(word, "m4_") || defined[word] {
		return true
	}
	return strings.HasPrefix(d.text.String()[t.End:], "(") && lexical.IsKeyword(word) && word == strings.ToUpper(word)
}
