package grecs

import (
	"strings"

	"github.com/grecs-go/grecs/internal/load/engine"
	"github.com/grecs-go/grecs/internal/load/lint"
	"github.com/grecs-go/grecs/internal/text/lexical"
	"github.com/grecs-go/grecs/internal/text/source"
)

// heredoc reads the here-document that opens at start. Its value ends with the
// last character of the body, as in libgrecs.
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
	end := doc.End
	if closing > doc.Body {
		end = closing - 1
		if p.data[end-1] == '\n' {
			end++ // an empty line has only its newline to point at
		}
	}
	p.token.kind = tString
	if body := p.data[doc.Body:closing]; doc.Strip == "" && (doc.Raw || !strings.Contains(body, `\`)) {
		p.token.cell = p.tree.Store(body, start, end, true)
	} else {
		p.decodeBody(&doc, closing)
		p.token.cell = p.tree.StoreBytes(p.buffer, start, end)
	}
	p.heredocEnd = int32(end)
	p.off = len(p.data) - len(doc.Trim(p.data[closing:])) + len(doc.Word)
	p.closingEnd = p.off
	p.emit(engine.Heredoc, start, p.off)
}

// closingLine returns the offset of the line that ends the here-document.
func (p *parser) closingLine(doc *lexical.Heredoc) (int, bool) {
	for off := doc.Body; ; {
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

func (p *parser) decodeBody(doc *lexical.Heredoc, closing int) {
	p.buffer = p.buffer[:0]
	raw := doc.Raw || !strings.Contains(p.data[doc.Body:closing], `\`)
	for off := doc.Body; off < closing; {
		end := source.LineEnd(p.data, off) + 1
		line := doc.Trim(p.data[off:end])
		if raw {
			p.buffer = append(p.buffer, line...)
		} else {
			p.unescape(end-len(line), end)
		}
		off = end
	}
}

// endsAfterHeredoc reports whether the token at off ends a statement whose last
// value was a here-document with no semicolon.
func (p *parser) endsAfterHeredoc(off int) bool {
	if len(p.lists) > 0 {
		return false
	}
	return off == len(p.data) || p.data[off] == '}' || lexical.IsKeyword(p.data[off:p.flavor.WordEnd(p.data, off)])
}
