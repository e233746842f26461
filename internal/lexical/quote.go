package lexical

import (
	"strings"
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
func Quote(s string) string { return `"` + escaped(s) + `"` }

func escaped(s string) string {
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

// isBare reports whether s needs no quotes, here or in libgrecs. A "/*" anywhere
// needs them to keep m4 from seeing a comment start.
func isBare(s string) bool {
	return s != "" && Skip(s, 0, Word) == len(s) && !SplitsAtStar(s) &&
		!strings.HasPrefix(s, "//") && !strings.Contains(s, "/*")
}

// Spell returns s as one value: bare if that is safe, else quoted.
func Spell(s string) string {
	if isBare(s) {
		return s
	}
	return Quote(s)
}

// A Run spells the values of one statement so that each stays one value.
//
// Two quoted strings in a row would be joined, so the second is written as a
// here-document, which is never joined.
type Run struct {
	out          strings.Builder
	afterQuoted  bool
	afterHeredoc bool
}

// String appends a string.
func (r *Run) String(s string) {
	switch {
	case isBare(s) && !r.afterHeredoc: // a keyword there would start a statement
		r.Spelled(s)
	case r.afterQuoted:
		r.Spelled(heredoc(s))
		r.afterHeredoc = true
	default:
		r.Spelled(Quote(s))
		r.afterQuoted = true
	}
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

// heredoc spells s on continued lines, which add no newline to it and cannot be
// taken for the closing word. A line is broken after a leading '#' so that it
// cannot be taken for a directive either.
func heredoc(s string) string {
	var out strings.Builder
	out.WriteString("<<EOT\n")
	for s = escaped(s); s != ""; {
		end := len(s)
		if start := SkipBlanks(s, 0); start < end && s[start] == '#' {
			end = start + 1
		}
		out.WriteString(s[:end] + "\\\n")
		s = s[end:]
	}
	return out.String() + "EOT"
}
