package fileedit

import (
	"cmp"
	"context"
	"strings"

	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/include"
	"github.com/grecs-go/grecs/internal/load/engine"
	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/internal/model/listing"
	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/internal/text/lexical"
	"github.com/grecs-go/grecs/internal/text/source"
)

// FormatText formats a text that has the name of the request's main file, as edit.Format says.
func (e *Changer) FormatText(request engine.Request, src []byte) ([]byte, error) {
	if err := checkEditable(request); err != nil {
		return nil, err
	}
	formatted, warnings, err := e.format(request, src)
	return formatted, cmp.Or(err, report.Deliver(warnings, e.Warn))
}

func (e *Changer) format(request engine.Request, src []byte) (formatted []byte, warnings diag.List, err error) {
	whole := diag.Span(source.Whole(request.Name))
	before, err := readVerbatim(request, src)
	if err != nil {
		refusal := diag.Errorf(whole,
			"left alone: only a file that parses by itself can be formatted; "+
				"fix its errors, unless they come from macros or an include")
		found := diag.From(err)
		for i := range found {
			if strings.Contains(found[i].Hint, "--m4") { // formatting never expands macros
				found[i].Hint = "a file that needs its macros expanded has to be formatted by hand"
			}
		}
		return nil, nil, append(found, refusal)
	}
	starts := map[int]bool{}
	for n := range before.root.Walk {
		_, start, _ := n.Span().Bounds()
		starts[start] = true
	}
	if err := before.checkSelfContained(starts); err != nil {
		return nil, nil, maskSecrets(request, err)
	}
	stored, encoding, _ := source.Decode(string(src)) // it was decoded once already
	store := func(text string) []byte {
		return encoding.Encode(strings.ReplaceAll(text, "\n", source.Newline(stored)))
	}
	unit := listing.Indent
	if e.Tabs {
		unit = "\t"
	} else if e.IndentWidth > 0 {
		unit = strings.Repeat(" ", e.IndentWidth)
	}
	formatted = store(layOut(before, starts, unit))
	after, err := readVerbatim(request, formatted)
	if err == nil && e.Align {
		formatted = store(after.aligned())
		after, _ = readVerbatim(request, formatted) // the check sees any error
	}
	if len(Verify(before.reading, after.reading, Intent{Tree: before.root, LayoutOnly: true})) > 0 {
		return nil, nil, diag.Errorf(whole,
			"left alone: formatting would change its meaning or its warnings, "+
				"for example by turning a comment into a directive; format it by hand")
	}
	for _, d := range before.reading.Diagnostics {
		if d.Code == string(code.MissingSemicolon) && (!request.Waivers || !before.waivers.Cover(d)) {
			warnings = append(warnings, d)
		}
	}
	return formatted, warnings, nil
}

// Format formats a file as FormatText does. The result is empty if the
// file is already formatted.
func (e *Changer) Format(ctx context.Context, request engine.Request) ([]Change, error) {
	file := request.Name
	return e.attempt(ctx, []engine.Request{request}, func(*engine.Snapshot) (outcome, error) {
		path, err := realPath(request, file)
		if err != nil {
			return outcome{}, err
		}
		raw, _, err := new(include.Files).Read(path, request.Limits.WithDefaults().Bytes)
		if err != nil {
			return outcome{}, report.FileErrorf(file, "cannot read the file: %w", err)
		}
		change := Change{Name: file, Before: []byte(raw), path: path}
		var warnings diag.List
		change.After, warnings, err = e.format(request, change.Before)
		return outcome{changes: []Change{change}, warnings: warnings}, err
	})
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
	next := -1 // the first token from here on that is not a comment
	for i, t := range d.tokens {
		if next < i {
			next = d.nextCode(i - 1)
		}
		at := diag.Span(d.text.Span(t.Start, t.End))
		switch kind := t.Directive(d.style.Flavor, d.text); {
		case t.Kind == engine.Word && d.isMacroCall(t, defined):
			return diag.Errorf(at, "left alone: the file's structure depends on m4 macros; format it by hand")
		case kind != lexical.Include && kind != lexical.IncludeOnce, next == len(d.tokens):
		case d.tokens[next].Kind != '}' && !starts[d.tokens[next].Start]:
			return diag.Errorf(at,
				"left alone: a statement's structure depends on this include; include only whole statements, or format it by hand")
		}
	}
	return nil
}

var macroDefinition = lexical.Regexp("m4_define\\([`[]?(\\w+)")

// isMacroCall guesses, since a macro may be defined anywhere.
func (d *document) isMacroCall(t engine.Token, defined map[string]bool) bool {
	word := d.source(t)
	if strings.HasPrefix(word, "m4_") || defined[word] {
		return true
	}
	return strings.HasPrefix(d.text.String()[t.End:], "(") && lexical.IsKeyword(word) && word == strings.ToUpper(word)
}
