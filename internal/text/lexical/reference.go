package lexical

import (
	"errors"
	"strings"
)

// A Reference is a use of a variable: $NAME, ${NAME}, or a form with an operator, such as ${NAME:-text}
// or ${NAME:|a|b}. Its offsets are into the string that it was parsed from.
type Reference struct {
	Name     string
	Colon    bool // a colon precedes the operator, so an empty variable counts as unset
	Operator byte // one of - = + ? |, or 0
	Word     int  // the offset of the text after the operator
	Bar      int  // for the operator '|', the offset of the '|' between its two texts
	End      int  // the offset after the reference
}

// NameEnd returns the end of the variable's name that starts at off, or off if no name does. A name is
// like a keyword, but has no '-'.
func NameEnd(s string, off int) int {
	if off == len(s) || classes[s[off]]&KeywordStart == 0 {
		return off
	}
	for off < len(s) && classes[s[off]]&KeywordPart != 0 && s[off] != '-' {
		off++
	}
	return off
}

// ParseReference reads the reference that the '$' at off starts, which must end on the same line. If
// neither a name nor a brace follows the '$', there is no error, and the result has no Name.
func ParseReference(s string, off int) (Reference, error) {
	var ref Reference
	if strings.HasPrefix(s[off:], "$(") {
		return ref, ErrCommand
	}
	if !strings.HasPrefix(s[off:], "${") { // $NAME
		ref.End = NameEnd(s, off+1)
		ref.Name = s[off+1 : ref.End]
		return ref, nil
	}

	nameStart := off + len("${")
	at := NameEnd(s, nameStart)
	if at == nameStart {
		return ref, errors.New("a variable's name must follow '${'")
	}
	ref.Name = s[nameStart:at]
	if strings.HasPrefix(s[at:], "}") { // ${NAME}
		ref.End = at + 1
		return ref, nil
	}

	// ${NAME:-text}, or ${NAME-text}
	ref.Colon = strings.HasPrefix(s[at:], ":")
	if ref.Colon {
		at++
	}
	if at == len(s) || strings.IndexByte("-=+?|", s[at]) < 0 {
		return ref, errors.New("'}', or one of :- := :+ :? :| must follow the variable's name")
	}
	ref.Operator = s[at]
	ref.Word = at + 1

	err := ref.findEnd(s)
	return ref, err
}

// ErrCommand is the error of ParseReference for "$(".
var ErrCommand = errors.New("$(...) would run a command, which --env never does")

// findEnd scans the text after the operator, and sets ref.End and ref.Bar. A '}' or a '|' does not count
// if it is escaped, quoted or within inner braces, as in ${A:-${B}}.
func (ref *Reference) findEnd(s string) error {
	depth := 0 // of the inner braces
	quoted := false
	for at := ref.Word; at < len(s) && s[at] != '\n'; at++ {
		c := s[at]
		if c == '\\' {
			at++
			continue
		}
		if c == '"' {
			quoted = !quoted
		}
		if quoted {
			continue
		}

		switch {
		case c == '{':
			depth++
		case c == '|' && depth == 0 && ref.Bar == 0:
			ref.Bar = at
		case c == '}' && depth > 0:
			depth--
		case c == '}':
			if ref.Operator == '|' && ref.Bar == 0 {
				return errors.New("${NAME:|a|b} needs a second '|'")
			}
			ref.End = at + 1
			return nil
		}
	}
	return errors.New("this reference is not closed on its line")
}

// Condition reports whether line starts with "$$", blanks aside, and returns the text after that. For
// "$$ifset NAME", the text is "ifset NAME".
func Condition(line string) (text string, ok bool) {
	text, ok = strings.CutPrefix(line[SkipBlanks(line, 0):], "$$")
	if !ok {
		return "", false
	}
	return strings.Trim(text, " \t\n"), true
}
