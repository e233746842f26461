package grecs

import (
	"strings"

	"github.com/grecs-go/grecs/internal/load/engine"
	"github.com/grecs-go/grecs/internal/load/lint"
	"github.com/grecs-go/grecs/internal/text/lexical"
	"github.com/grecs-go/grecs/internal/text/source"
)

// heredoc reads the here-document that opens at start:
//
//	help <<EOT
//	This is the body.
//	EOT;
//
// With <<-EOT or <<- EOT, the indentation of each line is stripped. With <<\EOT or <<"EOT", the
// body is raw, and a backslash in it is only text.
func (p *parser) heredoc(start int) {
	doc, ok := lexical.ParseHeredoc(p.data, start)
	if !ok {
		p.malformedHeredoc(start)
		return
	}
	if p.job.ExactMailutils() {
		p.checkMailutilsHeredoc(start, doc)
	}

	doc.Loose = p.job.Exact2024()
	closing, ok := p.closingLine(&doc)
	if !ok {
		p.unclosedHeredoc(start, doc)
		return
	}
	lint.HeredocOverrun(&p.job.Log, p.text, start, &doc, closing)

	// The value's position ends with the last character of the body, as in libgrecs.
	end := doc.End
	if closing > doc.Body {
		end = closing - 1
		if p.data[end-1] == '\n' {
			end++ // an empty line has only its newline to point at
		}
	}

	// A body with nothing to strip or decode needs no copy.
	p.token.kind = tString
	body := p.data[doc.Body:closing]
	if doc.Strip == "" && !hasEscapes(&doc, body) {
		const isQuoted = true
		p.token.cell = p.tree.Store(body, start, end, isQuoted)
	} else {
		p.decodeBody(&doc, closing)
		p.token.cell = p.tree.StoreBytes(p.buffer, start, end)
	}

	// Go on after the closing word, which may be indented.
	closingWord := len(p.data) - len(doc.Trim(p.data[closing:]))
	p.off = closingWord + len(doc.Word)
	p.heredocEnd = int32(end)
	p.closingEnd = p.off
	p.emit(engine.Heredoc, start, p.off)
}

// hasEscapes reports whether body, which is the body of doc, has any escape to decode.
func hasEscapes(doc *lexical.Heredoc, body string) bool {
	return !doc.Raw && strings.Contains(body, `\`)
}

// closingLine returns the offset of the line that ends doc, and whether there is such a line.
// It searches for the closing word, which is faster than looking at each line.
func (p *parser) closingLine(doc *lexical.Heredoc) (int, bool) {
	off := doc.Body
	for {
		found := strings.Index(p.data[off:], doc.Word)
		if found < 0 {
			return 0, false
		}

		start, end := source.LineStart(p.data, off+found), source.LineEnd(p.data, off+found)
		if doc.Ends(doc.Trim(p.data[start:end])) {
			return start, true
		}
		off = end
	}
}

// decodeBody sets p.buffer to the value of doc, whose closing line starts at the offset closing.
func (p *parser) decodeBody(doc *lexical.Heredoc, closing int) {
	p.buffer = p.buffer[:0]
	mustUnescape := hasEscapes(doc, p.data[doc.Body:closing])
	for off := doc.Body; off < closing; {
		end := source.LineEnd(p.data, off) + 1 // the newline is part of the value
		line := doc.Trim(p.data[off:end])
		if mustUnescape {
			p.unescape(end-len(line), end)
		} else {
			p.buffer = append(p.buffer, line...)
		}
		off = end
	}
}

// endsAfterHeredoc reports whether the token at off, which follows a here-document, shows that the statement
// has ended with no semicolon. The end of the text, a '}' and a keyword do so. Anything else is a further value.
func (p *parser) endsAfterHeredoc(off int) bool {
	if len(p.lists) > 0 {
		return false
	}
	if off == len(p.data) || p.data[off] == '}' {
		return true
	}
	return lexical.IsKeyword(p.data[off:p.flavor.WordEnd(p.data, off)])
}
