package git

import (
	"strings"

	"github.com/grecs-go/grecs/dialect"
)

// headerHint is the hint for any mistake in a header.
const headerHint = `write [section] or [section "subsection"]; a section's name holds letters, digits, '-' and '.'`

// header reads a section's header. It closes the blocks of the previous header, and opens the
// blocks of this header.
func (p *parser) header() {
	for p.openBlocks > 0 {
		p.CloseBlock(0)
		p.openBlocks--
	}

	bracket := p.off
	name, sub, ok := p.headerNames()
	if !ok {
		p.brokenHeader(bracket)
		return
	}

	section := strings.ToLower(name.Text)
	p.enter(section, name)
	if sub.End != 0 {
		p.enter(p.identity(section, name, sub), sub)
	}
}

// brokenHeader reports the mistake in the header whose '[' is at the offset bracket. The keys that
// follow still need a block, so it opens a block that will not be checked further.
func (p *parser) brokenHeader(bracket int) {
	p.Statement(p.Word(bracket, bracket+1))
	if p.text[p.off-1] == '\n' {
		p.Errorf(p.off, p.off, headerHint, "the header on the line before this lacks its ']'")
	} else {
		p.fail(headerHint, "%s is not allowed here in a section's header")
	}

	p.OpenBlock()
	p.openBlocks++
}

// headerNames reads a header, and returns the names of its section and subsection. sub is the zero
// Word if there is no subsection. If the header is malformed, it stops at the character at fault.
func (p *parser) headerNames() (name, sub dialect.Word, ok bool) {
	p.off++ // the '['
	start := p.off
	for isNamePart(p.peek()) || p.peek() == '.' {
		p.off++
	}
	name = p.Word(start, p.off)

	// [section.Sub] is the same as [section "sub"]. git folds the subsection once, and
	// then compares it exactly.
	if dot := strings.IndexByte(name.Text, '.'); dot >= 0 {
		name = p.Word(start, start+dot)
		sub = p.Word(start+dot+1, p.off)
		sub.Text = strings.ToLower(sub.Text)
		sub.Quoted = true
	}

	// [section "sub"]
	if isBlank(p.peek()) {
		quoted, ok := p.subsection()
		if !ok {
			return name, sub, false
		}
		if sub.End != 0 { // [a.b "c"] has the subsection "b.c".
			quoted.Text = sub.Text + "." + quoted.Text
			quoted.Start = sub.Start
		}
		sub = quoted

		// If the line ends here, git names the next line in its message.
		if p.peek() == '\n' && p.off < len(p.text) {
			p.off++
			return name, sub, false
		}
	}

	if p.peek() != ']' || p.off == start {
		return name, sub, false
	}
	p.off++
	return name, sub, true
}

// subsection reads blanks and the quoted name of a subsection, and reports whether it is well formed.
func (p *parser) subsection() (dialect.Word, bool) {
	for isBlank(p.peek()) {
		p.off++
	}
	if p.peek() != '"' {
		return dialect.Word{}, false
	}

	// Copy the plain start of the name in one step. It is usually the whole name.
	start := p.off
	p.off = plainEnd(p.text, start+1)
	p.buffer = append(p.buffer[:0], p.text[start+1:p.off]...)

	for p.peek() != '"' {
		if p.peek() == '\\' { // The character after a backslash stands for itself.
			p.off++
		}
		if p.peek() == '\n' {
			return dialect.Word{}, false
		}
		p.buffer = append(p.buffer, p.peek())
		p.off++
	}
	p.off++
	return dialect.Word{Text: p.buffered(start+1, p.off-1), Start: start, End: p.off, Quoted: true}, true
}

// identity returns a subsection's key in p.blocks, such as `remote "origin`. Most headers contain
// exactly that text, so the key rarely needs to be allocated.
func (p *parser) identity(section string, name, sub dialect.Word) string {
	p.buffer = append(p.buffer[:0], section...)
	p.buffer = append(p.buffer, ` "`...)
	p.buffer = append(p.buffer, sub.Text...)
	return p.buffered(name.Start, sub.End-1)
}

// enter opens the block whose key in p.blocks is identity. If the block is new, name is its keyword.
func (p *parser) enter(identity string, name dialect.Word) {
	if block, seen := p.blocks[identity]; seen {
		p.Reopen(block)
	} else {
		p.Statement(name)
		p.blocks[identity] = p.OpenBlock()
	}
	p.openBlocks++
}
