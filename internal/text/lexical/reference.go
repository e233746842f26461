package lexical

import (
	"errors"
	"strings"
)

// A Reference is $NAME or ${NAME...}, as offsets into its line.
type Reference struct {
	Name     string
	Colon    bool // an empty variable counts as unset
	Operator byte // one of - = + ? |, or 0
	Word     int  // where the text after the operator starts
	Bar      int  // the '|' between the two texts of that operator
	End      int
}

// NameEnd returns the end of the variable's name that starts at off, or off if none does.
func NameEnd(s string, off int) int {
	if off == len(s) || classes[s[off]]&KeywordStart == 0 {
		return off
	}
	for off < len(s) && classes[s[off]]&KeywordPart != 0 && s[off] != '-' {
		off++
	}
	return off
}

// ParseReference reads what the '$' at off starts, within one line. If that is
// nothing, the result has no Name.
func ParseReference(s string, off int) (ref Reference, err error) {
	switch {
	case strings.HasPrefix(s[off:], "$("):
		return ref, ErrCommand
	case !strings.HasPrefix(s[off:], "${"):
		ref.End = NameEnd(s, off+1)
		ref.Name = s[off+1 : ref.End]
		return ref, nil
	}
	at := NameEnd(s, off+2)
	if at == off+2 {
		return ref, errors.New("a variable's name must follow '${'")
	}
	ref.Name = s[off+2 : at]
	if strings.HasPrefix(s[at:], "}") {
		ref.End = at + 1
		return ref, nil
	}
	ref.Colon = strings.HasPrefix(s[at:], ":")
	if ref.Colon {
		at++
	}
	if at == len(s) || strings.IndexByte("-=+?|", s[at]) < 0 {
		return ref, errors.New("'}', or one of :- := :+ :? :| must follow the variable's name")
	}
	ref.Operator, ref.Word = s[at], at+1
	return ref, ref.findEnd(s)
}

// ErrCommand is the error for "$(".
var ErrCommand = errors.New("$(...) would run a command, which --env never does")

func (ref *Reference) findEnd(s string) error {
	depth, quoted := 0, false
	for at := ref.Word; at < len(s) && s[at] != '\n'; at++ {
		switch c := s[at]; {
		case c == '\\':
			at++
		case c == '"':
			quoted = !quoted
		case quoted:
		case c == '{':
			depth++
		case c == '|' && depth == 0 && ref.Bar == 0:
			ref.Bar = at
		case c == '}' && depth > 0:
			depth--
		case c == '}' && ref.Operator == '|' && ref.Bar == 0:
			return errors.New("${NAME:|a|b} needs a second '|'")
		case c == '}':
			ref.End = at + 1
			return nil
		}
	}
	return errors.New("this reference is not closed on its line")
}

// Condition returns the text after the "$$" of a line that starts with one.
func Condition(line string) (text string, ok bool) {
	text, ok = strings.CutPrefix(line[SkipBlanks(line, 0):], "$$")
	if !ok {
		return "", false
	}
	return strings.Trim(text, " \t\n"), true
}
