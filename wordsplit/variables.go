package wordsplit

import (
	"cmp"
	"strings"
)

const (
	maxDepth = 100      // references within each other
	maxAdded = 64 << 20 // bytes that variables may add
)

// variables finds and looks up the references of one text.
type variables struct {
	Options
	text     string
	assigned map[string]string
	added    int
}

// A reference is $NAME or ${NAME...}.
type reference struct {
	name      string
	operator  byte // one of - = + ?, or 0
	colon     bool
	word, end int // where the text after the operator starts, and where the whole ends
}

func nameEnd(text string, off int) int {
	for start := off; off < len(text); off++ {
		if c := text[off]; c != '_' && (c|0x20 < 'a' || c|0x20 > 'z') && (off == start || c < '0' || c > '9') {
			break
		}
	}
	return off
}

// parse reads what the '$' at off starts. If that is only text, the result has no name.
func (v *variables) parse(off, end, depth int) (ref reference, err error) {
	text := v.text[:end]
	if !strings.HasPrefix(text[off:], "${") {
		ref.end = nameEnd(text, off+1)
		ref.name = text[off+1 : ref.end]
		return ref, nil
	}
	at := nameEnd(text, off+2)
	name := text[off+2 : at]
	ref.colon = strings.HasPrefix(text[at:], ":")
	if ref.colon {
		at++
	}
	switch {
	case name == "":
		return reference{}, nil
	case at == end:
		return ref, &Error{off, "this '${' is not closed"}
	case text[at] == '}' && !ref.colon:
		return reference{name: name, end: at + 1}, nil
	case strings.IndexByte("-=+?", text[at]) < 0:
		return reference{}, nil
	case depth > maxDepth:
		return ref, &Error{off, "references are nested too deeply"}
	}
	ref.name, ref.operator, ref.word = name, text[at], at+1
	ref.end, err = v.closingBrace(off, ref.word, end, depth+1)
	return ref, err
}

// closingBrace returns the offset after the brace that closes the reference at open.
func (v *variables) closingBrace(open, off, end, depth int) (_ int, err error) {
	for braces := 0; off < end && err == nil; off++ {
		switch c := v.text[off]; {
		case c == '\\':
			off++
		case c == '"' || c == '\'':
			off, err = v.closingQuote(off, end, depth)
		case c == '$':
			off, err = v.lastOf(off, end, depth)
		case c == '{':
			braces++
		case c == '}' && braces == 0:
			return off + 1, nil
		case c == '}':
			braces--
		}
	}
	return end, cmp.Or[error](err, &Error{open, "this '${' is not closed"})
}

// closingQuote returns the offset of the quote that closes the one at open.
func (v *variables) closingQuote(open, end, depth int) (off int, err error) {
	quote := v.text[open]
	for off = open + 1; off < end && err == nil; off++ {
		switch c := v.text[off]; {
		case c == quote:
			return off, nil
		case quote == '\'':
		case c == '\\':
			off++
		case c == '$' && v.Lookup != nil:
			off, err = v.lastOf(off, end, depth)
		}
	}
	return end, cmp.Or[error](err, &Error{open, "this quote is not closed"})
}

// lastOf returns the last offset of what the '$' at off starts.
func (v *variables) lastOf(off, end, depth int) (int, error) {
	ref, err := v.parse(off, end, depth)
	return max(off, ref.end-1), err
}

// An outcome is what a reference expands to.
type outcome uint8

const (
	itsValue outcome = iota
	itsWord          // the text after the operator
	asWritten
)

// resolve decides the reference at off.
func (v *variables) resolve(ref reference, off int) (result outcome, value string, err error) {
	value, set := v.assigned[ref.name]
	if !set {
		value, set = v.Lookup(ref.name)
	}
	present := set && (value != "" || !ref.colon)
	switch op := ref.operator; {
	case op == '+' && present, op == '-' && !present:
		return itsWord, "", nil
	case op == '=' && !present:
		value, err = v.plain(ref)
		v.assign(ref.name, value)
	case op == '?' && !present:
		message, err := v.plain(ref)
		if err != nil {
			return itsValue, "", err
		}
		if v.Warn != nil {
			v.Warn(ref.name + ": " + cmp.Or(message, "the variable is not set, or is empty"))
		}
		fallthrough
	case !present:
		if !set && v.KeepUndefined {
			return asWritten, "", nil
		}
	}
	v.added += len(value)
	if v.added > maxAdded {
		return itsValue, "", &Error{off, "the variables add too much text"}
	}
	return itsValue, value, err
}

func (v *variables) assign(name, value string) {
	if v.assigned == nil {
		v.assigned = map[string]string{}
	}
	v.assigned[name] = value
	if v.Assign != nil {
		v.Assign(name, value)
	}
}

// plain returns the text after a reference's operator as one string.
func (v *variables) plain(ref reference) (string, error) {
	s := splitter{variables: *v}
	err := s.read(ref.word, ref.end-1, quotedDefault)
	*v = s.variables
	return string(s.word), err
}

// reference handles what the '$' at off starts, and returns the offset after that.
func (s *splitter) reference(off, end int, in context) (int, error) {
	ref, err := s.parse(off, end, 0)
	if err != nil || ref.name == "" {
		s.add("$")
		return off + 1, err
	}
	result, value, err := s.resolve(ref, off)
	switch {
	case err != nil:
	case result == asWritten:
		s.add(s.text[off:ref.end])
	case result == itsWord && in == unquoted:
		err = s.read(ref.word, ref.end-1, unquoted)
	case result == itsWord:
		err = s.read(ref.word, ref.end-1, quotedDefault)
	case in == unquoted:
		s.addSplit(value)
	default:
		s.add(value)
	}
	return ref.end, err
}
