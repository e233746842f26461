// Package meta1 reads meta1.conf, the configuration of the MeTA1 mail server:
//
//	smtps alt { flags = { a, "b c" }; log { level = 9 } }
//
// KEY = VALUE is a statement with one value, and KEY [NAME] { ... } is a block.
package meta1

import (
	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/dialect"
)

// Syntax makes a Loader read MeTA1's files. For a struct or a schema, the case of
// keywords is ignored.
func Syntax() grecs.Syntax {
	return dialect.Language{Name: "meta1", Read: read, FoldCase: true}.Syntax()
}

type parser struct {
	*dialect.Reader
	text   string
	off    int
	kind   byte // of the current token: the character itself for punctuation
	word   dialect.Word
	buffer []byte
	cut    bool // a comment has run to the end, so open braces say nothing
}

func read(file *dialect.Reader) {
	r := parser{Reader: file, text: file.Text()}
	r.next()
	for r.entries(); r.kind != end; r.entries() {
		r.Errorf(r.word.Start, r.word.End, "remove it, or look for a missing '{' above", "this '}' closes no block")
		r.next()
		r.skip(';')
	}
}

// skip consumes the current token if it is of that kind.
func (r *parser) skip(kind byte) bool {
	if r.kind != kind {
		return false
	}
	r.next()
	return true
}

// entries reads up to a '}' or the end.
func (r *parser) entries() {
	for r.kind != end && r.kind != '}' {
		if !r.entry() {
			r.recover()
		}
		r.skip(';')
	}
}

// entry reports whether what it read was well formed.
func (r *parser) entry() bool {
	key := r.word
	if r.kind != word {
		return r.unexpected("a keyword", "")
	}
	r.Statement(key)
	r.next()
	if r.skip('=') {
		return r.value()
	}
	if name := r.word; r.skip(word) {
		r.Value(name)
	}
	if r.kind != '{' {
		if r.kind != invalid {
			r.Errorf(key.Start, key.End, "write KEY = VALUE or KEY [NAME] { ... }; a value with spaces needs quotes",
				"'=' or a block must follow '%s'", key.Text)
		}
		return false
	}
	brace := r.word
	r.OpenBlock()
	r.next()
	r.entries()
	r.CloseBlock(r.word.End)
	if !r.skip('}') && !r.cut {
		r.Errorf(brace.Start, brace.End, "end it with '}'", "the '%s' block is not closed", key.Text)
	}
	return true
}

func (r *parser) value() bool {
	switch r.kind {
	case word, quoted:
		r.Value(r.word)
		r.next()
		return true
	case '{':
		return r.list()
	}
	return r.unexpected("a value", "")
}

func (r *parser) list() bool {
	brace, ok := r.word, true
	r.OpenList(brace.Start)
	r.next()
	for ok && r.kind != '}' && r.kind != end && r.kind != ';' {
		ok = r.value()
		if ok && !r.skip(',') && r.kind != '}' && r.kind != end && r.kind != ';' {
			ok = r.unexpected("',' or '}'", "after '=', braces hold a list; a block has no '='")
		}
	}
	for !ok && r.kind != '}' && r.kind != end {
		r.skipToken()
	}
	r.CloseList(r.word.End)
	if r.skip('}') {
		return ok
	}
	if ok && !r.cut {
		r.Errorf(brace.Start, brace.End, "end it with '}'", "this list is not closed")
	}
	return false
}

// unexpected reports that the current token is not what was wanted, and returns false.
func (r *parser) unexpected(wanted, hint string) bool {
	switch r.kind {
	case invalid:
	case end:
		r.Errorf(r.word.Start, r.word.End, hint, "expected %s, but found the end of the file", wanted)
	default:
		r.Errorf(r.word.Start, r.word.End, hint, "expected %s, but found '%s'", wanted, r.text[r.word.Start:r.word.End])
	}
	return false
}

// recover skips the rest of a broken entry, which ends with its line at the last.
func (r *parser) recover() {
	for first := true; r.kind != ';' && r.kind != '}' && r.kind != end; first = false {
		if r.kind == word && r.startsLine() && (!first || r.followsKey()) {
			return
		}
		r.skipToken()
	}
}

// skipToken skips one token, or over braces and all between them.
func (r *parser) skipToken() {
	for depth := 0; r.kind != end; {
		switch r.kind {
		case '{':
			depth++
		case '}':
			depth--
		}
		r.next()
		if depth <= 0 {
			return
		}
	}
}
