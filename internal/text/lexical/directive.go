package lexical

import "strings"

// Directive is what a line that starts with '#' asks of the preprocessor.
type Directive uint8

// The directives.
const (
	Comment     Directive = iota // any other line
	Include                      // #include NAME
	IncludeOnce                  // #include_once NAME
	Line                         // #line N "NAME"
	LineMarker                   // # N "NAME"
	Unspaced                     // #include<NAME>: a comment, but probably not meant as one
	Notice                       // #warning, #error or #abend; the operand starts with that word
)

// ParseDirective classifies line, which is given from its '#' up to its newline. It also returns the
// operand, which is the text after the directive's name and any blanks. A Comment has no operand.
func ParseDirective(line string) (Directive, string) {
	afterHash := line[1:]
	if afterName, ok := strings.CutPrefix(afterHash, "include"); ok {
		return parseInclude(afterName)
	}

	// Unlike the other names, these may have blanks before them: # error "message"
	text := afterHash[SkipBlanks(afterHash, 0):]
	for _, name := range [...]string{"warning", "error", "abend"} {
		afterName, ok := strings.CutPrefix(text, name)
		if ok && (afterName == "" || SkipBlanks(afterName, 0) > 0) {
			return Notice, text
		}
	}

	// What is left is "#line" or a lone "#", and both need blanks and then an operand.
	afterName, isLine := strings.CutPrefix(afterHash, "line")
	blanks := SkipBlanks(afterName, 0)
	operand := afterName[blanks:]
	switch {
	case blanks == 0 || operand == "":
		return Comment, ""
	case isLine:
		return Line, operand
	case IsMarkerOperand(operand):
		return LineMarker, operand
	}
	return Comment, ""
}

// parseInclude is ParseDirective for a line that starts with "#include". rest is the text after that.
func parseInclude(rest string) (Directive, string) {
	kind := Include
	rest, isOnce := strings.CutPrefix(rest, "_once")
	if isOnce {
		kind = IncludeOnce
	}

	blanks := SkipBlanks(rest, 0)
	if blanks > 0 || rest == "" {
		return kind, rest[blanks:]
	}
	if rest[0] == '<' || rest[0] == '"' {
		return Unspaced, rest
	}
	return Comment, "" // #included
}

// IsMarkerOperand reports whether s starts with a number, blanks and a quoted name, as in `7 "file"`.
func IsMarkerOperand(s string) bool {
	if s == "" || s[0] < '0' || s[0] > '9' {
		return false
	}

	afterNumber := strings.TrimLeft(s, "0123456789")
	blanks := SkipBlanks(afterNumber, 0)
	afterQuote, isQuoted := strings.CutPrefix(afterNumber[blanks:], `"`)
	return blanks > 0 && isQuoted && strings.Contains(afterQuote, `"`)
}
