package diag

import (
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

// Print writes each diagnostic in err in its long form: the message,
// the source line with the place underlined, the chain of includes and the hint.
func Print(w io.Writer, err error) error { return Printer{}.Print(w, err) }

// A Printer prints diagnostics as [Print] does, with options.
type Printer struct {
	Color bool // use ANSI colors
	Codes bool // end each message with its code, in brackets
}

// Print writes each diagnostic that err holds.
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
		if d.Hint != "" {
			fmt.Fprintf(&out, "  %shint:%s %s\n", colors.hint, colors.reset, visible(d.Hint))
		}
	}
	_, err = io.WriteString(w, out.String())
	return err
}

type palette struct{ locus, severity, hint, reset string }

func (p Printer) palette(severity Severity) palette {
	if !p.Color {
		return palette{}
	}
	colors := palette{locus: "\x1b[1m", severity: "\x1b[1;31m", hint: "\x1b[36m", reset: "\x1b[0m"}
	if severity == Warning {
		colors.severity = "\x1b[1;35m"
	}
	return colors
}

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

func writeExcerpt(out *strings.Builder, span source.Span, colors palette) {
	if !span.HasLine() || span.LineIsHidden() {
		return
	}
	text, start, end := span.AsWritten().Bounds()
	data, mark := text.String(), text.MarkAt(start)
	from, to := int(mark.At), source.LineEnd(data, start)
	var lead, trail string
	if to-from > excerptWidth && start-from > excerptBefore {
		from, lead = min(start, runeStart(data, start-excerptBefore)), "..."
	}
	if to-from > excerptWidth {
		to, trail = runeStart(data, from+excerptWidth), "..."
	}
	end = max(start, min(end, to))
	before, place := lead+visibleLine(data[from:start]), visibleLine(data[start:end])
	if mark.Expanded {
		trail += "    (after macro expansion)"
	}
	number := fmt.Sprintf("%5d", mark.Line)
	fmt.Fprintf(out, "%s | %s%s%s%s\n", number, before, place, visibleLine(data[end:to]), trail)
	fmt.Fprintf(out, "%*s | %*s%s^%s%s\n", len(number), "", width(before), "",
		colors.severity, strings.Repeat("~", max(0, width(place)-1)), colors.reset)
}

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

// runeStart moves off forward past the rest of a character.
func runeStart(s string, off int) int {
	for n := 1; n < utf8.UTFMax && off < len(s) && !utf8.RuneStart(s[off]); n++ {
		off++
	}
	return off
}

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
		case unicode.In(r, unicode.Han, unicode.Hiragana, unicode.Katakana, unicode.Hangul):
			cells += 2
		default:
			cells++
		}
	}
	return cells
}
