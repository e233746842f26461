package diag

import (
	"cmp"
	"fmt"
	"io"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/grecs-go/grecs/internal/text/source"
)

const (
	excerptBefore = 60  // bytes of a long line shown before the place
	excerptWidth  = 160 // bytes of a long line shown in all
	maxChain      = 10  // includes shown before the middle ones are omitted
)

// Print writes each diagnostic in err to w in its long form: the message, the source line with the
// place underlined, the chain of includes and the hint. err may be any error, or nil; see [From].
// Print returns an error only if writing fails.
func Print(w io.Writer, err error) error { return Printer{}.Print(w, err) }

// A Printer prints diagnostics as [Print] does, with options.
type Printer struct {
	Color bool // use ANSI colors
	Codes bool // end each message with its code, in brackets
}

// Print writes each diagnostic that err holds to w.
func (p Printer) Print(w io.Writer, err error) error {
	var out strings.Builder
	for _, d := range From(err) {
		colors := p.palette(d.Severity)
		out.WriteString(d.heading(colors))
		if p.Codes && d.Code != "" {
			out.WriteString(" [" + visible(d.Code) + "]")
		}
		out.WriteString("\n")

		writeExcerpt(&out, source.Span(d.Span), colors)
		writeChain(&out, d.Span)
		if macro, ok := source.Span(d.Span).Macro(); ok {
			definition := placeOf(Span(macro.At))
			fmt.Fprintf(&out, "  in the macro %s, defined at %s:%d\n",
				macro.Name, visible(cmp.Or(definition.Path, definition.File)), definition.Line)
		}
		if d.Hint != "" {
			fmt.Fprintf(&out, "  %shint:%s %s\n", colors.hint, colors.reset, visible(d.Hint))
		}
	}

	_, err = io.WriteString(w, out.String())
	return err
}

// A palette holds the escape sequences that color the parts of a diagnostic. The zero palette has no colors.
type palette struct{ locus, severity, hint, reset string }

// palette returns the colors for a diagnostic of the given severity.
func (p Printer) palette(severity Severity) palette {
	const (
		bold        = "\x1b[1m"
		boldRed     = "\x1b[1;31m"
		boldMagenta = "\x1b[1;35m"
		cyan        = "\x1b[36m"
		reset       = "\x1b[0m"
	)
	if !p.Color {
		return palette{}
	}

	colors := palette{locus: bold, severity: boldRed, hint: cyan, reset: reset}
	if severity == Warning {
		colors.severity = boldMagenta
	}
	return colors
}

// heading returns the first line of a diagnostic, which has its position and its message.
func (d Diagnostic) heading(colors palette) string {
	text := visible(d.Message)
	if d.Severity == Warning {
		text = "warning: " + text
	}
	text = colors.severity + text + colors.reset
	if d.Span.IsValid() {
		text = colors.locus + visible(d.Span.String()) + ":" + colors.reset + " " + text
	}
	return text
}

// writeExcerpt writes the line on which span starts, with the span underlined:
//
//	3 | port eighty;
//	  |      ^~~~~~
func writeExcerpt(out *strings.Builder, span source.Span, colors palette) {
	if !span.HasLine() || span.LineIsHidden() {
		return
	}
	text, start, end := span.AsWritten().Bounds()
	data := text.String()
	mark := text.MarkAt(start)

	// The excerpt is data[from:to]. Of a long line, it is only the part around the start of the span.
	from, to := int(mark.At), source.LineEnd(data, start)
	var lead, trail string
	if to-from > excerptWidth && start-from > excerptBefore {
		from = min(start, runeStart(data, start-excerptBefore))
		lead = "..."
	}
	if to-from > excerptWidth {
		to = runeStart(data, from+excerptWidth)
		trail = "..."
	}
	if mark.Expanded {
		trail += "    (after macro expansion)"
	}
	end = max(start, min(end, to))

	number := fmt.Sprintf("%5d", mark.Line)
	before := lead + visibleLine(data[from:start])
	place := visibleLine(data[start:end])
	after := visibleLine(data[end:to]) + trail
	fmt.Fprintf(out, "%s | %s%s%s\n", number, before, place, after)

	margin := strings.Repeat(" ", len(number))
	indent := strings.Repeat(" ", width(before))
	underline := "^" + strings.Repeat("~", max(0, width(place)-1))
	fmt.Fprintf(out, "%s | %s%s%s%s\n", margin, indent, colors.severity, underline, colors.reset)
}

// writeChain writes the includes that led to span, innermost first. Of a long chain, it writes the
// first few and the last.
func writeChain(out *strings.Builder, span Span) {
	var chain []source.Point
	for from := span.IncludedFrom(); from.IsValid(); from = from.IncludedFrom() {
		chain = append(chain, source.Span(from).Start())
	}

	for i, at := range chain {
		switch {
		case i < maxChain-1 || i == len(chain)-1:
			fmt.Fprintf(out, "  included from %s:%d\n", visible(at.Path()), at.Line)
		case i == maxChain-1:
			fmt.Fprintf(out, "  ... through %d more\n", len(chain)-maxChain)
		}
	}
}

// runeStart returns the first offset in s, from off on, that is not in the middle of a character.
func runeStart(s string, off int) int {
	for n := 1; n < utf8.UTFMax && off < len(s) && !utf8.RuneStart(s[off]); n++ {
		off++
	}
	return off
}

// visibleLine is like visible, but shows a tab as spaces, so that the underline can be aligned with it.
func visibleLine(s string) string { return visible(strings.ReplaceAll(s, "\t", "    ")) }

// visible escapes whatever a terminal would hide or act on.
func visible(s string) string {
	var out strings.Builder
	for len(s) > 0 {
		r, size := utf8.DecodeRuneInString(s)
		if (r == utf8.RuneError && size == 1) || !unicode.IsPrint(r) {
			quoted := strconv.Quote(s[:size])
			out.WriteString(quoted[1 : len(quoted)-1])
		} else {
			out.WriteString(s[:size])
		}
		s = s[size:]
	}
	return out.String()
}

// width estimates how many terminal cells s fills.
func width(s string) int {
	cells := 0
	for _, r := range s {
		switch {
		case unicode.Is(unicode.Mn, r):
			// A combining mark shares the cell of the character before it.
		case unicode.In(r, unicode.Han, unicode.Hiragana, unicode.Katakana, unicode.Hangul):
			cells += 2
		default:
			cells++
		}
	}
	return cells
}
