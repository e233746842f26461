// Package git reads git's configuration files, as "git config -f" does:
//
//	[core]
//	    bare
//	[remote "origin"]
//	    url = https://example.org/r.git
//
// A section is a block, and a subsection such as "origin" is a block within it. A key is a
// statement with one string, or with no value if it has no '='. A header that repeats an earlier
// header, by git's rules, adds to the earlier block. Includes are ordinary sections, and are not
// followed.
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
		Name:            "git",
		Read:            read,
		FoldCase:        true,
		BareTrue:        true,
		IntegerBooleans: true,
		True:            []string{"true", "yes", "on", "1"},
		False:           []string{"false", "no", "off", "0", ""},
	}.Syntax()
}

// A parser reads one file, byte by byte.
type parser struct {
	*dialect.Reader
	text       string
	off        int // the offset of the next byte
	openBlocks int // 1 within a section, and 2 within a subsection

	// blocks holds the block of each header so far. The key is the section's name in lower case,
	// or for a subsection the result of identity.
	blocks map[string]*dialect.Block

	buffer []byte          // the string that is being decoded
	arena  strings.Builder // storage that lets decoded strings share a few large allocations
}

// read parses one file.
func read(file *dialect.Reader) {
	p := parser{Reader: file, text: file.Text()}
	expectedHeaders := min(strings.Count(p.text, "\n["), len(p.text)/64)
	p.blocks = make(map[string]*dialect.Block, expectedHeaders)

	for p.off < len(p.text) && !p.Stopped() {
		c := p.text[p.off]
		switch {
		case isBlank(c) || c == '\n':
			p.off++
		case c == '#' || c == ';':
			p.off = p.lineEnd()
		case c == '[':
			p.header()
		case isLetter(c):
			p.key()
		default:
			p.fail("a key starts with a letter, a section with '[', and a comment with '#'", "%s cannot start a line")
		}
	}
}

// isBlank reports whether c is white space within a line.
func isBlank(c byte) bool { return c == ' ' || c == '\t' || c == '\r' }

// isLetter reports whether c is an ASCII letter.
func isLetter(c byte) bool {
	lower := c | 0x20 // The two cases differ only in this bit.
	return lower >= 'a' && lower <= 'z'
}

// isNamePart reports whether c may be part of a key or of a section's name.
func isNamePart(c byte) bool { return isLetter(c) || c == '-' || (c >= '0' && c <= '9') }

// nameEnd returns the offset after the name that starts at off.
func nameEnd(text string, off int) int {
	for off < len(text) && isNamePart(text[off]) {
		off++
	}
	return off
}

// peek returns the next byte without consuming it. At the end of the text, it returns '\n'.
func (p *parser) peek() byte {
	if p.off == len(p.text) {
		return '\n'
	}
	return p.text[p.off]
}

// lineEnd returns the offset at which the current line ends.
func (p *parser) lineEnd() int {
	if length := strings.IndexByte(p.text[p.off:], '\n'); length >= 0 {
		return p.off + length
	}
	return len(p.text)
}

// fail reports the next character as an error, and skips the rest of its line. format has one %s,
// for a description of the character.
func (p *parser) fail(hint, format string) {
	found := "the end of the line"
	end := p.off
	if p.peek() != '\n' {
		_, size := utf8.DecodeRuneInString(p.text[p.off:])
		end += size
		found = "'" + p.text[p.off:end] + "'"
	}

	p.Errorf(p.off, end, hint, format, found)
	p.off = p.lineEnd()
}

// key reads "KEY = VALUE", or a key that stands alone.
func (p *parser) key() {
	start := p.off
	p.off = nameEnd(p.text, start)
	p.Statement(p.Word(start, p.off))

	for p.peek() == ' ' || p.peek() == '\t' {
		p.off++
	}
	switch p.peek() {
	case '\n':
		// The key has no value.
	case '=':
		p.off++
		p.value()
	case '#', ';':
		p.fail("move the comment to a line of its own, or write KEY = true",
			"%s starts a comment, which cannot follow a key with no value")
	default:
		p.fail("write KEY = VALUE; a key holds letters, digits and '-'", "expected '=' after the key, but found %s")
	}
}
