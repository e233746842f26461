package wordsplit

import (
	"cmp"
	"strings"
)

// A reference is expanded in three steps. parse finds its parts and its end, resolve decides what it
// stands for, and expand adds that to the words. The text after an operator is read only if it is used,
// so ${A:-${B:=x}} assigns nothing while A has a value.

// These limits keep a hostile text from using up the stack or the memory.
const (
	maxDepth = 100      // references within each other
	maxAdded = 64 << 20 // bytes that variables may add
)

// variables finds and looks up the references of one text.
type variables struct {
	Options
	text     string
	assigned map[string]string // what ${NAME=text} has assigned, which comes before Lookup
	added    int               // the bytes that values have added so far
}

// A reference is $NAME, ${NAME}, or a form with an operator, such as ${NAME:-word}.
type reference struct {
	name      string
	operator  byte // one of - = + ?, or 0
	colon     bool // a ':' precedes the operator, so an empty variable counts as not set
	wordStart int  // the offset of the text after the operator
	end       int  // the offset after the whole reference
}

// nameEnd returns the offset after the name of a variable that starts at start, or start if no name is there.
func nameEnd(text string, start int) int {
	off := start
	for off < len(text) && (isLetter(text[off]) || (off > start && isDigit(text[off]))) {
		off++
	}
	return off
}

// isLetter reports whether c may start a name.
func isLetter(c byte) bool { return c == '_' || ('a' <= c && c <= 'z') || ('A' <= c && c <= 'Z') }

// isDigit reports whether c is a decimal digit.
func isDigit(c byte) bool { return '0' <= c && c <= '9' }

// parse reads the reference whose '$' is at off, and which must be over by end. depth counts the references
// around it. If the '$' is only text, as in $1 or ${A%x}, the result has no name.
func (v *variables) parse(off, end, depth int) (reference, error) {
	text := v.text[:end]
	if !strings.HasPrefix(text[off:], "${") {
		after := nameEnd(text, off+1)
		return reference{name: text[off+1 : after], end: after}, nil
	}

	at := nameEnd(text, off+2)
	name := text[off+2 : at]
	colon := strings.HasPrefix(text[at:], ":")
	if colon {
		at++
	}
	switch {
	case name == "":
		return reference{}, nil
	case at == end:
		return reference{}, &Error{Offset: off, Message: "this '${' is not closed"}
	case text[at] == '}' && !colon:
		return reference{name: name, end: at + 1}, nil
	case strings.IndexByte("-=+?", text[at]) < 0:
		return reference{}, nil
	case depth > maxDepth:
		return reference{}, &Error{Offset: off, Message: "references are nested too deeply"}
	}

	after, err := v.closingBrace(off, at+1, end, depth+1)
	return reference{name: name, operator: text[at], colon: colon, wordStart: at + 1, end: after}, err
}

// closingBrace returns the offset after the brace that closes the reference at open. It searches from
// off up to end, and passes over escapes, quotes, other references and pairs of braces.
func (v *variables) closingBrace(open, off, end, depth int) (int, error) {
	braces := 0
	for ; off < end; off++ {
		var err error
		switch v.text[off] {
		case '\\':
			off++
		case '"', '\'':
			off, err = v.closingQuote(off, end, depth)
		case '$':
			off, err = v.skipReference(off, end, depth)
		case '{':
			braces++
		case '}':
			if braces == 0 {
				return off + 1, nil
			}
			braces--
		}
		if err != nil {
			return end, err
		}
	}
	return end, &Error{Offset: open, Message: "this '${' is not closed"}
}

// closingQuote returns the offset of the quote that closes the quote at open.
func (v *variables) closingQuote(open, end, depth int) (int, error) {
	quote := v.text[open]
	for off := open + 1; off < end; off++ {
		c := v.text[off]
		if c == quote {
			return off, nil
		}
		if quote == '\'' {
			continue // nothing is special within single quotes
		}

		// The string does not end at an escaped quote, or at a quote in a reference: "${A:-"x"}".
		if c == '\\' {
			off++
		} else if c == '$' && v.Lookup != nil {
			last, err := v.skipReference(off, end, depth)
			if err != nil {
				return end, err
			}
			off = last
		}
	}
	return end, &Error{Offset: open, Message: "this quote is not closed"}
}

// skipReference returns the offset of the last byte of the reference whose '$' is at off.
// If the '$' is only text, that is off.
func (v *variables) skipReference(off, end, depth int) (int, error) {
	ref, err := v.parse(off, end, depth)
	return max(off, ref.end-1), err
}

// An outcome is what a reference expands to.
type outcome uint8

const (
	itsValue  outcome = iota // the value of the variable
	itsWord                  // the text after the operator
	asWritten                // the reference itself, for KeepUndefined
)

// resolve decides what ref expands to, and makes any assignment or warning that it asks for.
// off is the offset of its '$'. The value counts only if the outcome is itsValue.
func (v *variables) resolve(ref reference, off int) (result outcome, value string, err error) {
	value, isSet := v.assigned[ref.name]
	if !isSet {
		value, isSet = v.Lookup(ref.name)
	}
	isMissing := !isSet || (ref.colon && value == "")

	switch {
	case ref.operator == '+' && !isMissing, ref.operator == '-' && isMissing:
		return itsWord, "", nil
	case ref.operator == '=' && isMissing:
		value, err = v.expandWord(ref)
		v.assign(ref.name, value)
		isSet = true
	case ref.operator == '?' && isMissing:
		if err := v.warnOfMissing(ref); err != nil {
			return itsValue, "", err
		}
	}
	if !isSet && v.KeepUndefined {
		return asWritten, "", nil
	}

	// Each assignment can double a value, as in ${B=$A$A}${C=$B$B}, so the total has a limit.
	v.added += len(value)
	if v.added > maxAdded {
		return itsValue, "", &Error{Offset: off, Message: "the variables add too much text"}
	}
	return itsValue, value, err
}

// warnOfMissing passes the message of ${NAME?text} to Warn. It returns an error if text cannot be expanded.
func (v *variables) warnOfMissing(ref reference) error {
	message, err := v.expandWord(ref)
	if err != nil {
		return err
	}
	if v.Warn != nil {
		v.Warn(ref.name + ": " + cmp.Or(message, "the variable is not set, or is empty"))
	}
	return nil
}

// assign gives a variable a value for the rest of the text, and tells the caller's Assign.
func (v *variables) assign(name, value string) {
	if v.assigned == nil {
		v.assigned = map[string]string{}
	}
	v.assigned[name] = value
	if v.Assign != nil {
		v.Assign(name, value)
	}
}

// expandWord returns the text after the operator of ref, expanded into one string.
func (v *variables) expandWord(ref reference) (string, error) {
	s := splitter{variables: *v}
	err := s.read(ref.wordStart, ref.end-1, quotedDefault)
	*v = s.variables // keep what the text has assigned and added
	return string(s.word), err
}

// expand adds what the reference whose '$' is at off stands for, and returns the offset after the reference.
func (s *splitter) expand(off, end int, in quoting) (int, error) {
	ref, err := s.parse(off, end, 0)
	if err != nil {
		return end, err
	}
	if ref.name == "" {
		s.add("$")
		return off + 1, nil
	}

	result, value, err := s.resolve(ref, off)
	if err != nil {
		return end, err
	}
	switch {
	case result == asWritten:
		s.add(s.text[off:ref.end])
	case result == itsWord && in == unquoted:
		err = s.read(ref.wordStart, ref.end-1, unquoted)
	case result == itsWord:
		err = s.read(ref.wordStart, ref.end-1, quotedDefault)
	case in == unquoted:
		s.addSplit(value)
	default:
		s.add(value)
	}
	return ref.end, err
}
