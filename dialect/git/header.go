package git

import (
	"strings"

	"github.com/grecs-go/grecs/dialect"
)

const headerHint = `write [section] or [section "subsection"]; a section's name holds letters, digits, '-' and '.'`

func (r *parser) header() {
	for ; r.open > 0; r.open-- {
		r.CloseBlock(0)
	}
	bracket := r.off
	name, sub, ok := r.names()
	if !ok { // its keys still need a block, of which nothing more is said
		r.Statement(r.Word(bracket, bracket+1))
		if r.text[r.off-1] == '\n' {
			r.Errorf(r.off, r.off, headerHint, "the header on the line before this lacks its ']'")
		} else {
			r.fail(headerHint, "%s is not allowed here in a section's header")
		}
		r.OpenBlock()
		r.open++
		return
	}
	section := strings.ToLower(name.Text)
	r.enter(section, name)
	if sub.End != 0 {
		r.enter(r.identity(section, name, sub), sub)
	}
}

// names reads a header, where sub is the zero Word if there is none. If that fails, it stops at the character at fault.
func (r *parser) names() (name, sub dialect.Word, ok bool) {
	r.off++
	start := r.off
	for isNamePart(r.peek()) || r.peek() == '.' {
		r.off++
	}
	name = r.Word(start, r.off)
	if dot := strings.IndexByte(name.Text, '.'); dot >= 0 {
		name, sub = r.Word(start, start+dot), r.Word(start+dot+1, r.off)
		sub.Text, sub.Quoted = strings.ToLower(sub.Text), true // git folds it once, and then compares it exactly
	}
	if isBlank(r.peek()) {
		quoted, ok := r.subsection()
		if !ok {
			return name, sub, false
		}
		if sub.End != 0 {
			quoted.Text, quoted.Start = sub.Text+"."+quoted.Text, sub.Start
		}
		sub = quoted
		if r.peek() == '\n' && r.off < len(r.text) {
			r.off++ // git looks for the bracket there, and names that line
			return name, sub, false
		}
	}
	if r.peek() != ']' || r.off == start {
		return name, sub, false
	}
	r.off++
	return name, sub, true
}

func (r *parser) subsection() (word dialect.Word, ok bool) {
	for isBlank(r.peek()) {
		r.off++
	}
	if r.peek() != '"' {
		return word, false
	}
	start := r.off
	r.off = plainEnd(r.text, start+1)
	r.buffer = append(r.buffer[:0], r.text[start+1:r.off]...)
	for ; r.peek() != '"'; r.off++ {
		if r.peek() == '\\' {
			r.off++
		}
		if r.peek() == '\n' {
			return word, false
		}
		r.buffer = append(r.buffer, r.peek())
	}
	r.off++
	return dialect.Word{Text: r.buffered(start+1, r.off-1), Start: start, End: r.off, Quoted: true}, true
}

// identity returns the header of a subsection as it is usually spelled.
func (r *parser) identity(section string, name, sub dialect.Word) string {
	r.buffer = append(append(append(r.buffer[:0], section...), ` "`...), sub.Text...)
	return r.buffered(name.Start, sub.End-1)
}

// enter opens a block, making it if it is new.
func (r *parser) enter(identity string, name dialect.Word) {
	if block, seen := r.blocks[identity]; seen {
		r.Reopen(block)
	} else {
		r.Statement(name)
		r.blocks[identity] = r.OpenBlock()
	}
	r.open++
}
