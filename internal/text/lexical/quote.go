package lexical

import (
	"cmp"
	"slices"
	"strings"

	"github.com/grecs-go/grecs/internal/text/m4"
)

// The escapes, and at the same index the bytes they stand for.
const (
	escapeLetters = `abfnrtv\"`
	escapeBytes   = "\a\b\f\n\r\t\v\\\""
)

// Unescape returns the byte that a backslash and c stand for. If that is no
// escape it returns c itself.
func Unescape(c byte) (byte, bool) {
	if i := strings.IndexByte(escapeLetters, c); i >= 0 {
		return escapeBytes[i], true
	}
	return c, false
}

// Escape returns the letter that stands for c after a backslash, if there is one.
func Escape(c byte) (byte, bool) {
	if c >= ' ' && c != '"' && c != '\\' {
		return 0, false
	}
	if i := strings.IndexByte(escapeBytes, c); i >= 0 {
		return escapeLetters[i], true
	}
	return 0, false
}

// Quote returns s as a quoted string.
func Quote(s string) string { return `"` + Escaped(s) + `"` }

// Escaped returns s as it stands between quotes.
func Escaped(s string) string {
	out := make([]byte, 0, len(s))
	for i := range len(s) {
		if letter, ok := Escape(s[i]); ok {
			out = append(out, '\\', letter)
		} else {
			out = append(out, s[i])
		}
	}
	return string(out)
}

// Spell returns s as the source text of one value in plain grecs.
func Spell(s string) string { return Style{}.Spell(s) }

// A Style describes the file that text is being written for. The zero Style is plain grecs.
type Style struct {
	Flavor    Flavor
	Variables bool // '$' starts a reference
	Brackets  bool // m4 reads the file first, with [ and ] as its quotes
}

func (s Style) isBare(text string) bool { return cmp.Or(s.Flavor, Grecs).IsBare(text) }

func (s Style) protect(spelled string) string {
	if s.Variables {
		spelled = strings.ReplaceAll(spelled, "$", `\$`)
	}
	if s.Brackets {
		spelled = m4.Protect(spelled)
	}
	return spelled
}

// Quote returns text as a quoted string.
func (s Style) Quote(text string) string { return s.protect(Quote(text)) }

// Spell returns text as one value: bare if that is safe, else quoted.
func (s Style) Spell(text string) string {
	if s.isBare(text) {
		return s.protect(text)
	}
	return s.Quote(text)
}

// A Run formats the values of one statement so that each stays one value. Two quoted strings in a row
// would be joined, so the second is written as a here-document.
type Run struct {
	Style Style

	out          strings.Builder
	afterQuoted  bool
	afterHeredoc bool
}

// String appends a string.
func (r *Run) String(s string) { r.add(s, r.Style.isBare(s)) }

// Quoted appends a string, in quotes unless that would join it to the one before.
func (r *Run) Quoted(s string) { r.add(s, r.afterQuoted && r.Style.isBare(s)) }

func (r *Run) add(s string, bare bool) {
	switch {
	case bare && !r.afterHeredoc: // a keyword there would start a statement
		r.Spelled(r.Style.protect(s))
	case r.afterQuoted:
		r.Spelled(r.Style.protect(ContinuedHeredoc(s)))
		r.afterHeredoc = true
	default:
		r.Spelled(r.Style.Quote(s))
		r.afterQuoted = true
	}
}

// Lines appends a text as a here-document with the same lines. It is quoted instead if a
// line could be mistaken for a directive.
func (r *Run) Lines(s string) {
	word := closingWord(s)
	var doc strings.Builder
	for line := range strings.Lines(s) {
		body, ended := strings.CutSuffix(line, "\n")
		if rest, isComment := strings.CutPrefix(strings.TrimLeft(body, CSpace), "#"); isComment && mayBeDirective(rest) {
			r.String(s)
			return
		}
		for i := range len(body) {
			if letter, ok := Escape(body[i]); ok && letter != '"' && letter != 't' {
				doc.Write([]byte{'\\', letter})
			} else {
				doc.WriteByte(body[i])
			}
		}
		if !ended {
			doc.WriteByte('\\')
		}
		doc.WriteByte('\n')
	}
	r.Spelled(r.Style.protect("<<" + word + "\n" + doc.String() + word))
	r.afterHeredoc = true
}

func mayBeDirective(afterHash string) bool {
	text := strings.TrimLeft(afterHash, CSpace)
	return slices.ContainsFunc([]string{"include", "line", "error", "warning", "abend"}, func(word string) bool {
		return strings.HasPrefix(text, word)
	})
}

// Spelled appends a list that is already spelled.
func (r *Run) Spelled(text string) {
	if r.afterHeredoc {
		r.out.WriteByte('\n')
	} else {
		r.out.WriteByte(' ')
	}
	r.out.WriteString(text)
	r.afterQuoted, r.afterHeredoc = false, false
}

// Text returns the values, each after a separator.
func (r *Run) Text() string { return r.out.String() }

// EndsInHeredoc reports whether only a semicolon may follow on the last line.
func (r *Run) EndsInHeredoc() bool { return r.afterHeredoc }

// Before returns the values followed by the ";" or the "{" that ends them.
func (r *Run) Before(end string) string {
	if end != ";" {
		r.Spelled(end)
		return r.Text()
	}
	return r.Text() + end
}

// ContinuedHeredoc spells s as a here-document that adds no newline to it.
func ContinuedHeredoc(s string) string {
	word := closingWord(s)
	return "<<" + word + "\n" + continued(s) + word
}

// closingWord returns a word for a here-document that does not occur in its text.
func closingWord(text string) string {
	word := "EOT"
	for strings.Contains(text, word) {
		word += "_"
	}
	return word
}

// continued spells s on continued lines, which cannot be mistaken for a closing word. A
// line is broken after a leading '#' so that it cannot be mistaken for a directive either.
func continued(s string) string {
	var out strings.Builder
	for s = Escaped(s); s != ""; {
		end := len(s)
		if start := SkipBlanks(s, 0); start < end && s[start] == '#' {
			end = start + 1
		}
		out.WriteString(s[:end] + "\\\n")
		s = s[end:]
	}
	return out.String()
}

// Escape spells s for any place within the here-document.
func (h *Heredoc) Escape(s string) string {
	if strings.Contains(s, "#") || (s != "" && strings.Contains(h.Word, strings.Trim(s, " ;"))) {
		return continued(s)
	}
	return Escaped(s)
}
