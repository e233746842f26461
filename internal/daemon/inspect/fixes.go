package inspect

import (
	"strings"

	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/internal/text/lexical"
	"github.com/grecs-go/grecs/internal/text/source"
)

// These functions make the fixes that a daemon's checks offer. Each is a guess at what the author
// meant, so an editor offers it and --fix never applies it. A function returns nil where it
// has no fix, as on text that a macro or a variable has produced.

// Rewrite returns the fix that replaces some text with what change makes of it.
func Rewrite(at diag.Span, change func(written string) string) *diag.Fix {
	written := source.Span(at).Written()
	if text, start, end := source.Span(at).Bounds(); written == "" || written != text.String()[start:end] {
		return nil
	}
	if changed := change(written); changed != written {
		return &diag.Fix{Span: at, Text: changed}
	}
	return nil
}

// Replace returns the fix that replaces a value with another.
func Replace(at diag.Span, value string) *diag.Fix {
	if value == "" || strings.ContainsAny(value, "[]`$") { // m4 or --env might change it
		return nil
	}
	return Rewrite(at, func(string) string { return lexical.Spell(value) })
}

// Nearest returns the fix that replaces a mistyped word, which a value starts with, by the nearest of some choices.
func Nearest(at diag.Span, word string, choices []string) *diag.Fix {
	best := report.Nearest(word, choices)
	return Rewrite(at, func(written string) string {
		if !lexical.IsKeyword("_"+strings.ReplaceAll(best, ".", "")) || best == "" { // it might need quotes
			return written
		}
		return strings.Replace(written, word, best, 1)
	})
}

// Through returns the position from the start of one value to the end of a later one in the same statement.
func Through(first, last diag.Span) diag.Span {
	text, start, _ := source.Span(first).Bounds()
	other, _, end := source.Span(last).Bounds()
	if text == nil || other != text || end < start {
		return diag.Span{}
	}
	return diag.Span(text.Span(start, end))
}

// StatementAfter returns the fix that adds a statement after another, on a line of its own if that one has its own.
func StatementAfter(previous diag.Span, statement string) *diag.Fix {
	if source.Span(previous).Written() == "" {
		return nil
	}
	text, start, end := source.Span(previous).Bounds()
	data := text.String()
	end = lexical.SkipBlanks(data, end)
	if !strings.HasPrefix(data[end:], ";") {
		return nil
	}
	end++
	gap, lineEnd := " ", source.LineEnd(data, end)
	if indent, first := source.Indent(data, start); first &&
		lexical.OnlyComments(data[end:lineEnd]) && !strings.Contains(data[end:lineEnd], "/*") {
		gap, end = "\n"+indent, lineEnd
	}
	return &diag.Fix{Span: diag.Span(text.Span(end, end)), Text: gap + statement}
}
