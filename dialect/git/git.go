// Package git reads git's configuration files, as "git config -f" does.
//
// A section is a block, a subsection is a block within it, and a key is a statement with one
// string, or with none if it has no value. A header that repeats an earlier one, by git's rules,
// adds to the earlier block. Includes are ordinary sections, and are not followed.
package git

import (
	"strings"
	"unicode/utf8"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/dialect"
)

// Syntax makes a Loader read git's files. Names are compared as git compares them. For a
// struct or a schema, a key alone is true, and a subsection is a map's key or a block's tag.
func Syntax() grecs.Syntax {
	return dialect.Language{
		Name: "git", Read: read, FoldCase: true, BareTrue: true, IntegerBooleans: true,
		True: []string{"true", "yes", "on", "1"}, False: []string{"false", "no", "off", "0", ""},
	}.Syntax()
}

type parser struct {
	*dialect.Reader
	text   string
	off    int
	open   int                       // blocks
	blocks map[string]*dialect.Block // by the section in lower case, and any subsection
	buffer []byte
	arena  strings.Builder // decoded strings share a few large allocations
}

func read(file *dialect.Reader) {
	r := parser{Reader: file, text: file.Text()}
	r.blocks = make(map[string]*dialect.Block, min(strings.Count(r.text, "\n["), len(r.text)/64))
	for r.off < len(r.text) && !r.Stopped() {
		switch c := r.text[r.off]; {
		case isBlank(c) || c == '\n':
			r.off++
		case c == '#' || c == ';':
			r.off = r.lineEnd()
		case c == '[':
			r.header()
		case isLetter(c):
			r.key()
		default:
			r.fail("a key starts with a letter, a section with '[', and a comment with '#'", "%s cannot start a line")
		}
	}
}

func isBlank(c byte) bool    { return c == ' ' || c == '\t' || c == '\r' }
func isLetter(c byte) bool   { return c|0x20 >= 'a' && c|0x20 <= 'z' }
func isNamePart(c byte) bool { return isLetter(c) || c == '-' || (c >= '0' && c <= '9') }

func nameEnd(text string, off int) int {
	for off < len(text) && isNamePart(text[off]) {
		off++
	}
	return off
}

// peek returns the next byte. The end of the text is the end of a line.
func (r *parser) peek() byte {
	if r.off == len(r.text) {
		return '\n'
	}
	return r.text[r.off]
}

func (r *parser) lineEnd() int {
	if length := strings.IndexByte(r.text[r.off:], '\n'); length >= 0 {
		return r.off + length
	}
	return len(r.text)
}

// fail reports the next character, which format is given, and skips the rest of its line.
func (r *parser) fail(hint, format string) {
	found, size := "the end of the line", 0
	if r.peek() != '\n' {
		_, size = utf8.DecodeRuneInString(r.text[r.off:])
		found = "'" + r.text[r.off:r.off+size] + "'"
	}
	r.Errorf(r.off, r.off+size, hint, format, found)
	r.off = r.lineEnd()
}

func (r *parser) key() {
	start := r.off
	r.off = nameEnd(r.text, start)
	r.Statement(r.Word(start, r.off))
	for r.peek() == ' ' || r.peek() == '\t' {
		r.off++
	}
	switch r.peek() {
	case '\n':
	case '=':
		r.off++
		r.value()
	case '#', ';':
		r.fail("move the comment to a line of its own, or write KEY = true",
			"%s starts a comment, which cannot follow a key with no value")
	default:
		r.fail("write KEY = VALUE; a key holds letters, digits and '-'", "expected '=' after the key, but found %s")
	}
}
