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

// Rewrite returns the fix that replaces the text at a position with what change makes of that text.
// change returns its argument if it has no fix.
func Rewrite(at diag.Span, change func(written string) string) *diag.Fix {
	// The text that was parsed must be the text that the author wrote.
	written := source.Span(at).Written()
	text, start, end := source.Span(at).Bounds()
	if written == "" || written != text.String()[start:end] {
		return nil
	}

	changed := change(written)
	if changed == written {
		return nil
	}
	return &diag.Fix{Span: at, Text: changed}
}

// Replace returns the fix that writes value at a position, in quotes if it needs them.
func Replace(at diag.Span, value string) *diag.Fix {
	if value == "" || strings.ContainsAny(value, "[]`$") { // m4 or --env might change it
		return nil
	}
	return Rewrite(at, func(string) string { return lexical.Spell(value) })
}

// Nearest returns the fix that replaces a mistyped word by the nearest of the choices.
// The value at the position starts with that word.
func Nearest(at diag.Span, word string, choices []string) *diag.Fix {
	best := report.Nearest(word, choices)
	return Rewrite(at, func(written string) string {
		// A choice with other characters than dots and the characters of a keyword might need quotes.
		isPlain := lexical.IsKeyword("_" + strings.ReplaceAll(best, ".", ""))
		if best == "" || !isPlain {
			return written
		}
		return strings.Replace(written, word, best, 1)
	})
}

// Through returns the position from the start of the value first to the end of the value last,
// which is later in the same statement. It returns the zero Span if the two are in different texts.
func Through(first, last diag.Span) diag.Span {
	text, start, _ := source.Span(first).Bounds()
	other, _, end := source.Span(last).Bounds()
	if text == nil || other != text || end < start {
		return diag.Span{}
	}
	return diag.Span(text.Span(start, end))
}

// StatementAfter returns the fix that adds statement after the statement at previous.
// If the previous statement has a line to itself, so does the new one.
func StatementAfter(previous diag.Span, statement string) *diag.Fix {
	if source.Span(previous).Written() == "" {
		return nil
	}

	// The position of a statement does not include its semicolon.
	text, start, end := source.Span(previous).Bounds()
	data := text.String()
	end = lexical.SkipBlanks(data, end)
	if !strings.HasPrefix(data[end:], ";") {
		return nil
	}
	end++

	indent, startsLine := source.Indent(data, start)
	lineEnd := source.LineEnd(data, end)
	after := data[end:lineEnd]
	endsLine := lexical.OnlyComments(after) && !strings.Contains(after, "/*") // that comment may run past the line

	gap := " "
	if startsLine && endsLine {
		gap = "\n" + indent
		end = lineEnd
	}
	return &diag.Fix{Span: diag.Span(text.Span(end, end)), Text: gap + statement}
}
