package lexical

import "strings"

// Directive is what a line that starts with '#' asks of the preprocessor.
type Directive uint8

// The directives.
const (
	Comment     Directive = iota
	Include               // #include NAME
	IncludeOnce           // #include_once NAME
	Line                  // #line N "NAME"
	LineMarker            // # N "NAME"
	Unspaced              // #include<NAME>: a comment, but probably not meant as one
	Notice                // #warning, #error or #abend; the operand starts with that word
)

// ParseDirective classifies a line, given from its '#' up to its newline, and
// returns the text after the directive's name.
func ParseDirective(line string) (Directive, string) {
	rest := line[1:]
	if after, ok := strings.CutPrefix(rest, "include"); ok {
		kind := Include
		after, ok = strings.CutPrefix(after, "_once")
		if ok {
			kind = IncludeOnce
		}
		switch start := SkipBlanks(after, 0); {
		case start > 0 || after == "":
			return kind, after[start:]
		case after[0] == '<' || after[0] == '"':
			return Unspaced, after
		}
		return Comment, ""
	}
	text := rest[SkipBlanks(rest, 0):]
	for _, word := range [...]string{"warning", "error", "abend"} {
		if after, ok := strings.CutPrefix(text, word); ok && (after == "" || SkipBlanks(after, 0) > 0) {
			return Notice, text
		}
	}
	after, isLine := strings.CutPrefix(rest, "line")
	start := SkipBlanks(after, 0)
	switch operand := after[start:]; {
	case start == 0 || operand == "":
	case isLine:
		return Line, operand
	case IsMarkerOperand(operand):
		return LineMarker, operand
	}
	return Comment, ""
}

// IsMarkerOperand reports whether s starts with a number, blanks and a quoted name.
func IsMarkerOperand(s string) bool {
	if s == "" || s[0] < '0' || s[0] > '9' {
		return false
	}
	rest := strings.TrimLeft(s, "0123456789")
	start := SkipBlanks(rest, 0)
	return start > 0 && strings.HasPrefix(rest[start:], `"`) && strings.Contains(rest[start+1:], `"`)
}
