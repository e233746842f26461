package lexical

import (
	"cmp"
	"slices"
	"strings"

	"github.com/grecs-go/grecs/internal/text/m4"
)

// escapeLetters holds each byte that may follow a backslash. escapeBytes holds, at the same index, the byte
// that the escape stands for.
const (
	escapeLetters = `abfnrtv\"`
	escapeBytes   = "\a\b\f\n\r\t\v\\\""
)

// Unescape returns the byte that a backslash and c stand for, and true. If they are no
// escape, it returns c itself and false.
func Unescape(c byte) (byte, bool) {
	if i := strings.IndexByte(escapeLetters, c); i >= 0 {
		return escapeBytes[i], true
	}
	return c, false
}

// Escape returns the letter that stands for c after a backslash, and whether there is such a letter.
func Escape(c byte) (byte, bool) {
	if c >= ' ' && c != '"' && c != '\\' { // most bytes need no search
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

// isBare reports whether text needs no quotes in the flavor of s.
func (s Style) isBare(text string) bool { return cmp.Or(s.Flavor, Grecs).IsBare(text) }

// protect returns spelled, which is ready for the lexer, in a form that reaches the lexer unchanged
// through the preprocessor.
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

// A Run spells the values of one statement so that each stays one value. Two quoted strings in a row
// would be joined, so the second is written as a here-document. The values "a b" and "c d" become:
//
//	"a b" <<EOT
//	c d\
//	EOT
type Run struct {
	Style Style

	out          strings.Builder
	afterQuoted  bool // the last value is a quoted string
	afterHeredoc bool // the last value is a here-document
}

// String appends the value s, bare if that is safe.
func (r *Run) String(s string) {
	// After a here-document, a word that could be a keyword would start a new statement.
	if r.Style.isBare(s) && !r.afterHeredoc {
		r.Spelled(r.Style.protect(s))
		return
	}
	r.addDelimited(s)
}

// Quoted appends the value s, in quotes unless that would join it to the value before.
func (r *Run) Quoted(s string) {
	if r.afterQuoted {
		r.String(s)
		return
	}
	r.addDelimited(s)
}

// addDelimited appends s as a quoted string, or as a here-document if it follows a quoted string.
func (r *Run) addDelimited(s string) {
	if r.afterQuoted {
		r.Spelled(r.Style.protect(ContinuedHeredoc(s)))
		r.afterHeredoc = true
		return
	}
	r.Spelled(r.Style.Quote(s))
	r.afterQuoted = true
}

// Lines appends the value s as a here-document with the same lines. If a line could be mistaken for a
// directive, s is appended as String does it instead.
func (r *Run) Lines(s string) {
	var body strings.Builder
	for line := range strings.Lines(s) {
		text, hasNewline := strings.CutSuffix(line, "\n")
		if mayBeDirective(text) {
			r.String(s)
			return
		}

		// In a here-document, quotes and tabs can stand for themselves.
		for i := range len(text) {
			if letter, ok := Escape(text[i]); ok && letter != '"' && letter != 't' {
				body.Write([]byte{'\\', letter})
			} else {
				body.WriteByte(text[i])
			}
		}
		if !hasNewline {
			body.WriteByte('\\') // keeps the newline before the closing word out of the value
		}
		body.WriteByte('\n')
	}

	word := closingWord(s)
	r.Spelled(r.Style.protect("<<" + word + "\n" + body.String() + word))
	r.afterHeredoc = true
}

// mayBeDirective reports whether line could be taken for a directive, here or by any libgrecs.
func mayBeDirective(line string) bool {
	afterHash, startsWithHash := strings.CutPrefix(strings.TrimLeft(line, CSpace), "#")
	if !startsWithHash {
		return false
	}

	text := strings.TrimLeft(afterHash, CSpace)
	return slices.ContainsFunc([]string{"include", "line", "error", "warning", "abend"}, func(name string) bool {
		return strings.HasPrefix(text, name)
	})
}

// Spelled appends text that is already spelled, such as a list, after a separator.
func (r *Run) Spelled(text string) {
	if r.afterHeredoc {
		r.out.WriteByte('\n') // a closing word must end its line
	} else {
		r.out.WriteByte(' ')
	}
	r.out.WriteString(text)
	r.afterQuoted = false
	r.afterHeredoc = false
}

// Text returns the values, each after a space or a newline.
func (r *Run) Text() string { return r.out.String() }

// EndsInHeredoc reports whether the last value is a here-document, so that only a semicolon may follow
// on the last line.
func (r *Run) EndsInHeredoc() bool { return r.afterHeredoc }

// Before returns the values followed by end, which is the ";" or the "{" that ends them.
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

// closingWord returns a word that can close a here-document, since it does not occur in text.
func closingWord(text string) string {
	word := "EOT"
	for strings.Contains(text, word) {
		word += "_"
	}
	return word
}

// continued spells s on lines that end in a backslash, which cannot be mistaken for a closing word. A
// line is broken after a leading '#' so that it cannot be mistaken for a directive either.
func continued(s string) string {
	var out strings.Builder
	rest := Escaped(s)
	for rest != "" {
		end := len(rest)
		if first := SkipBlanks(rest, 0); first < end && rest[first] == '#' {
			end = first + 1
		}
		out.WriteString(rest[:end] + "\\\n")
		rest = rest[end:]
	}
	return out.String()
}

// Escape spells s so that it can be inserted anywhere within the here-document.
func (h *Heredoc) Escape(s string) string {
	// With the text around it, s could make a line into a directive or into the closing word.
	mayStartDirective := strings.Contains(s, "#")
	mayFormClosingWord := s != "" && strings.Contains(h.Word, strings.Trim(s, " ;"))
	if mayStartDirective || mayFormClosingWord {
		return continued(s)
	}
	return Escaped(s)
}
