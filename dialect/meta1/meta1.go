// Package meta1 reads meta1.conf, the configuration of the MeTA1 mail server:
//
//	smtps alt { flags = { a, "b c" }; log { level = 9 } }
//
// A file is a series of entries, each of which may end with a ';'. The entry KEY = VALUE is a
// statement with one value, which is a word, a string or a list in braces. The entry
// KEY [NAME] { ... } is a block, whose tag is NAME.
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

// A parser reads one file by recursive descent.
type parser struct {
	*dialect.Reader
	text   string
	off    int          // the offset at which scanning continues
	kind   byte         // the current token's kind; for punctuation, the character itself
	word   dialect.Word // the current token's text and position
	buffer []byte       // the string that is being decoded

	// cutOff is set once an unclosed comment has run to the end of the text. The comment may
	// hold the closing braces, so open braces are then not reported.
	cutOff bool
}

// read parses one file.
func read(file *dialect.Reader) {
	p := parser{Reader: file, text: file.Text()}
	p.next()
	for {
		p.entries()
		if p.kind == endOfFile {
			return
		}

		p.Errorf(p.word.Start, p.word.End, "remove it, or look for a missing '{' above", "this '}' closes no block")
		p.next()
		p.skip(';')
	}
}

// skip consumes the current token if it has the given kind, and reports whether it did.
func (p *parser) skip(kind byte) bool {
	if p.kind != kind {
		return false
	}
	p.next()
	return true
}

// atEntryEnd reports whether the current token is a ';', a '}' or the end of the text.
func (p *parser) atEntryEnd() bool {
	return p.kind == ';' || p.kind == '}' || p.kind == endOfFile
}

// entries reads entries up to a '}' or the end of the text.
func (p *parser) entries() {
	for p.kind != endOfFile && p.kind != '}' {
		if ok := p.entry(); !ok {
			p.skipEntry()
		}
		p.skip(';')
	}
}

// entry reads a statement or a block. It returns false if a mistake made it stop early.
func (p *parser) entry() bool {
	if p.kind != word {
		p.unexpected("a keyword", "")
		return false
	}
	key := p.word
	p.Statement(key)
	p.next()

	// KEY = VALUE
	if p.skip('=') {
		return p.value()
	}

	// KEY [NAME] { ... }
	if p.kind == word {
		name := p.word
		p.next()
		p.Value(name)
	}
	if p.kind != '{' {
		if p.kind != invalid {
			p.Errorf(key.Start, key.End, "write KEY = VALUE or KEY [NAME] { ... }; a value with spaces needs quotes",
				"'=' or a block must follow '%s'", key.Text)
		}
		return false
	}
	p.block(key)
	return true
}

// block reads the body of key's block, from its '{' to its '}'.
func (p *parser) block(key dialect.Word) {
	brace := p.word
	p.OpenBlock()
	p.next()
	p.entries()
	p.CloseBlock(p.word.End)

	closed := p.skip('}')
	if !closed && !p.cutOff {
		p.Errorf(brace.Start, brace.End, "end it with '}'", "the '%s' block is not closed", key.Text)
	}
}

// value reads a word, a string or a list, and reports whether it is well formed.
func (p *parser) value() bool {
	switch p.kind {
	case word, quoted:
		p.Value(p.word)
		p.next()
		return true
	case '{':
		return p.list()
	default:
		p.unexpected("a value", "")
		return false
	}
}

// list reads a list such as { a, b }, and reports whether it is well formed.
func (p *parser) list() bool {
	brace := p.word
	p.OpenList(brace.Start)
	p.next()

	ok := p.listItems()
	if !ok {
		for p.kind != '}' && p.kind != endOfFile {
			p.skipToken()
		}
	}
	p.CloseList(p.word.End)

	if p.skip('}') {
		return ok
	}
	if ok && !p.cutOff {
		p.Errorf(brace.Start, brace.End, "end it with '}'", "this list is not closed")
	}
	return false
}

// listItems reads values with commas between them, and perhaps after them. It returns false at the
// first mistake.
func (p *parser) listItems() bool {
	for !p.atEntryEnd() {
		if ok := p.value(); !ok {
			return false
		}

		hasComma := p.skip(',')
		if !hasComma && !p.atEntryEnd() {
			p.unexpected("',' or '}'", "after '=', braces hold a list; a block has no '='")
			return false
		}
	}
	return true
}

// unexpected reports that the current token is not what was wanted.
func (p *parser) unexpected(wanted, hint string) {
	if p.kind == invalid {
		return // The scanner has reported it.
	}
	if p.kind == endOfFile {
		p.Errorf(p.word.Start, p.word.End, hint, "expected %s, but found the end of the file", wanted)
		return
	}
	p.Errorf(p.word.Start, p.word.End, hint, "expected %s, but found '%s'", wanted, p.text[p.word.Start:p.word.End])
}

// skipEntry skips the rest of a broken entry. Semicolons are optional, so a word at the start of a
// line is taken for the next entry. The token at fault counts as such a word only if it looks like a key.
func (p *parser) skipEntry() {
	for first := true; !p.atEntryEnd(); first = false {
		if p.kind == word && p.startsLine() && (!first || p.looksLikeKey()) {
			return
		}
		p.skipToken()
	}
}

// skipToken skips one token. If that is a '{', it skips through the matching '}'.
func (p *parser) skipToken() {
	for depth := 0; p.kind != endOfFile; {
		switch p.kind {
		case '{':
			depth++
		case '}':
			depth--
		}
		p.next()
		if depth <= 0 {
			return
		}
	}
}
