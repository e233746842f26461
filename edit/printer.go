package edit

import (
	"strings"

	"github.com/grecs-go/grecs/internal/engine"
	"github.com/grecs-go/grecs/internal/listing"
)

// printer writes a document's tokens again, with new white space between them.
type printer struct {
	*document
	starts map[int]bool // the offsets at which statements start
	out    strings.Builder

	blocks, lists int
	written       engine.TokenKind // the latest token that was written
	code          engine.TokenKind // the latest that is not a comment
	lineFull      bool             // this line already has a statement or a brace
	inStatement   bool
}

func layOut(d *document, starts map[int]bool) string {
	p := printer{document: d, starts: starts}
	end := 0
	for i, t := range d.tokens {
		breaks := strings.Count(d.text.String()[end:t.Start], "\n")
		if end = t.End; t.Kind != ';' || p.code != '}' {
			p.token(i, breaks)
		}
	}
	if p.out.Len() > 0 {
		p.out.WriteByte('\n')
	}
	return p.out.String()
}

// token writes a token that the source has after some line breaks.
func (p *printer) token(i, breaks int) {
	t := p.tokens[i]
	switch t.Kind {
	case '}':
		p.blocks--
	case ')':
		p.lists--
	}
	switch breaks = p.breaksBefore(t, breaks); {
	case p.out.Len() == 0:
	case breaks > 0:
		p.out.WriteString(strings.Repeat("\n", breaks) + strings.Repeat(listing.Indent, p.level(t)))
		p.lineFull = false
	case p.spaceBefore(t):
		p.out.WriteByte(' ')
	}
	p.out.WriteString(p.source(t))
	switch p.written = t.Kind; t.Kind {
	case '{':
		p.blocks++
	case '(':
		p.lists++
	}
	if !t.IsComment() {
		p.code, p.lineFull = t.Kind, true
		p.inStatement = t.Kind != ';' && t.Kind != '{' && t.Kind != '}' && (t.Kind != engine.Heredoc || !p.endsAt(i))
	}
}

// endsAt reports whether a statement ends with token i, although no semicolon follows.
func (p *printer) endsAt(i int) bool {
	next := p.nextCode(i)
	return next == len(p.tokens) || p.tokens[next].Kind == '}' || p.starts[p.tokens[next].Start]
}

func (p *printer) breaksBefore(t engine.Token, breaks int) int {
	breaks = min(breaks, 2)
	switch {
	case p.written == engine.LineComment:
		return max(breaks, 1)
	case p.written == engine.Heredoc:
		return breaks // only a semicolon can share the closing word's line
	case t.Kind == ';', t.Kind == '{', t.Kind == ',':
		return 0
	case t.Kind == '}' && p.written != '{', p.starts[t.Start] && p.lineFull:
		return max(breaks, 1)
	}
	return breaks
}

func (p *printer) level(t engine.Token) int {
	switch {
	case !p.inStatement, t.Kind == '{', t.Kind == ';':
		return p.blocks
	case t.Kind == ')':
		return p.blocks + p.lists
	}
	return p.blocks + max(1, p.lists)
}

func (p *printer) spaceBefore(t engine.Token) bool {
	switch t.Kind {
	case ';', ',', ')', '}':
		return false
	}
	return p.written != '(' || t.IsComment()
}
