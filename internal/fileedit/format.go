package fileedit

import (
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

// Formatting works on one file, without its includes and macros. The file is
// parsed to learn where its statements start, and the printer then writes its
// tokens with new white space. The result is parsed again, and must have the
// same tree, comments and warnings.

// FormatText formats a text that has the name of the request's main file, as edit.Format says.
func (e *Changer) FormatText(request engine.Request, src []byte) ([]byte, error) {
	if err := checkEditable(request); err != nil {
		return nil, err
	}
	formatted, warnings, err := e.format(request, src)
	if err != nil {
		return nil, err
	}
	return formatted, report.Deliver(warnings, e.Warn)
}

// format returns src formatted, and the warnings about semicolons that seem to be missing.
func (e *Changer) format(request engine.Request, src []byte) (formatted []byte, warnings diag.List, err error) {
	whole := diag.Span(source.Whole(request.Name))
	before, err := readVerbatim(request, src)
	if err != nil {
		return nil, nil, refuseUnparsed(whole, err)
	}

	starts := map[int]bool{} // the offsets at which statements start
	for n := range before.root.Walk {
		_, start, _ := n.Span().Bounds()
		starts[start] = true
	}
	if err := before.checkSelfContained(starts); err != nil {
		return nil, nil, maskSecrets(request, err)
	}

	// The result keeps the file's encoding and line ends.
	stored, encoding, _ := source.Decode(string(src)) // it was decoded once already
	encode := func(text string) []byte {
		return encoding.Encode(strings.ReplaceAll(text, "\n", source.Newline(stored)))
	}
	formatted = encode(layOut(before, starts, e.indentUnit()))
	after, err := readVerbatim(request, formatted)
	if err == nil && e.Align {
		formatted = encode(after.aligned())
		after, _ = readVerbatim(request, formatted) // Verify sees any error
	}

	if len(Verify(before.reading, after.reading, Intent{Tree: before.root, LayoutOnly: true})) > 0 {
		return nil, nil, diag.Errorf(whole,
			"left alone: formatting would change its meaning or its warnings, "+
				"for example by turning a comment into a directive; format it by hand")
	}

	for _, d := range before.reading.Diagnostics {
		if d.Code != string(code.MissingSemicolon) {
			continue
		}
		if isWaived := request.Waivers && before.waivers.Cover(d); !isWaived {
			warnings = append(warnings, d)
		}
	}
	return formatted, warnings, nil
}

// refuseUnparsed returns the error for a file that cannot be formatted because parsing it has failed with err.
func refuseUnparsed(file diag.Span, err error) error {
	found := diag.From(err)
	for i := range found {
		if strings.Contains(found[i].Hint, "--m4") { // formatting never expands macros
			found[i].Hint = "a file that needs its macros expanded has to be formatted by hand"
		}
	}
	return append(found, diag.Errorf(file,
		"left alone: only a file that parses by itself can be formatted; "+
			"fix its errors, unless they come from macros or an include"))
}

// indentUnit returns one level of indentation in a formatted file.
func (e *Changer) indentUnit() string {
	switch {
	case e.Tabs:
		return "\t"
	case e.IndentWidth > 0:
		return strings.Repeat(" ", e.IndentWidth)
	}
	return listing.Indent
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

// checkSelfContained refuses a file whose structure cannot be known from its own
// text: it calls a macro, or has an include in the middle of a statement.
// starts holds the offsets at which statements start.
func (d *document) checkSelfContained(starts map[int]bool) error {
	defined := d.macrosDefinedInComments()

	// next is the first token from i on that is not a comment. It is kept between
	// rounds, so that a long run of comments is scanned once.
	next := -1
	for i, t := range d.tokens {
		if next < i {
			next = d.nextCode(i - 1)
		}
		at := diag.Span(d.text.Span(t.Start, t.End))
		if t.Kind == engine.Word && d.isMacroCall(t, defined) {
			return diag.Errorf(at, "left alone: the file's structure depends on m4 macros; format it by hand")
		}

		kind := t.Directive(d.style.Flavor, d.text)
		if kind != lexical.Include && kind != lexical.IncludeOnce {
			continue
		}
		isBetweenStatements := next == len(d.tokens) || d.tokens[next].Kind == '}' || starts[d.tokens[next].Start]
		if !isBetweenStatements {
			return diag.Errorf(at,
				"left alone: a statement's structure depends on this include; include only whole statements, or format it by hand")
		}
	}
	return nil
}

// macrosDefinedInComments returns the names that line comments define, since m4 reads those comments too.
func (d *document) macrosDefinedInComments() map[string]bool {
	defined := map[string]bool{}
	for _, t := range d.tokens {
		if t.Kind == engine.LineComment {
			for _, match := range macroDefinition().FindAllStringSubmatch(d.source(t), -1) {
				defined[match[1]] = true
			}
		}
	}
	return defined
}

// macroDefinition matches the start of a definition, such as "m4_define([PORT", and captures the name.
var macroDefinition = lexical.Regexp("m4_define\\([`[]?(\\w+)")

// isMacroCall guesses whether the word t calls a macro, since a macro may be defined
// anywhere. It does if it starts with "m4_", is in defined, or looks like "NAME(".
func (d *document) isMacroCall(t engine.Token, defined map[string]bool) bool {
	word := d.source(t)
	if strings.HasPrefix(word, "m4_") || defined[word] {
		return true
	}
	return strings.HasPrefix(d.text.String()[t.End:], "(") && lexical.IsKeyword(word) && word == strings.ToUpper(word)
}
