package fileedit

import (
	"strings"

	"github.com/grecs-go/grecs/internal/load/engine"
	"github.com/grecs-go/grecs/internal/text/lexical"
	"github.com/grecs-go/grecs/internal/text/source"
)

// printer writes a document's tokens again, with new white space between them.
type printer struct {
	*document
	starts   map[int]bool // the offsets at which statements start
	suspects map[int]bool // and those at which one seems to, after a missing semicolon
	unit     string       // one level of indentation
	out      strings.Builder

	blocks, lists int
	written       engine.TokenKind // the last token that was written
	code          engine.TokenKind // the last that is not a comment
	lineFull      bool             // this line already has a statement or a brace
	inStatement   bool
}

func layOut(d *document, starts map[int]bool, unit string) string {
	p := printer{document: d, starts: starts, suspects: map[int]bool{}, unit: unit}
	for n := range d.root.Walk {
		for v := range n.SuspectKeywords() {
			_, start, _ := v.Span().Bounds()
			p.suspects[start] = true
		}
	}
	end := 0
	for i := 0; i < len(d.tokens); i++ {
		t := d.tokens[i]
		if t.Kind != ';' || p.code != '}' {
			p.token(i, strings.Count(d.text.String()[end:t.Start], "\n"))
		}
		i = p.copyArguments(i)
		end = d.tokens[i].End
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
	breaks = p.breaksBefore(t, breaks)
	text := p.source(t)
	switch {
	case p.out.Len() == 0:
		text = p.moved(t, "")
	case breaks > 0:
		indent := strings.Repeat(p.unit, p.level(t))
		text = p.moved(t, indent)
		p.out.WriteString(strings.Repeat("\n", breaks) + indent)
		p.lineFull = false
	case p.spaceBefore(t) && !p.splitsWord(i):
		p.out.WriteByte(' ')
	}
	p.out.WriteString(text)
	p.written = t.Kind
	switch t.Kind {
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

// copyArguments writes the list that touches word i exactly as it stands, since the
// two may be a macro call. It returns the last token that is then written.
func (p *printer) copyArguments(i int) int {
	word := p.tokens[i]
	if word.Kind != engine.Word || !strings.HasPrefix(p.text.String()[word.End:], "(") {
		return i
	}
	for depth := 0; depth > 0 || p.tokens[i].Kind != ')'; {
		i++
		switch p.tokens[i].Kind {
		case '(':
			depth++
		case ')':
			depth--
		}
	}
	p.out.WriteString(p.text.String()[word.End:p.tokens[i].End])
	p.written, p.code = ')', ')'
	return i
}

// moved returns the text of a token that is to follow indent. The further lines of a
// block comment move with its first, unless one is indented less than that.
func (p *printer) moved(t engine.Token, indent string) string {
	old, first := source.Indent(p.text.String(), t.Start)
	if t.Kind != engine.BlockComment || !first {
		return p.source(t)
	}
	lines := strings.Split(p.source(t), "\n")
	for i := 1; i < len(lines); i++ {
		rest, indented := strings.CutPrefix(lines[i], old)
		switch {
		case strings.TrimSpace(lines[i]) == "":
		case !indented:
			return p.source(t)
		default:
			lines[i] = indent + rest
		}
	}
	return strings.Join(lines, "\n")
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
	case !p.inStatement, p.suspects[t.Start], t.Kind == '{', t.Kind == ';':
		return p.blocks
	case t.Kind == ')':
		return p.blocks + p.lists
	}
	return p.blocks + max(1, p.lists)
}

// splitsWord reports whether token i is a comment that starts in the middle of a word, which
// draws a warning in the 2024 syntax.
func (p *printer) splitsWord(i int) bool {
	return p.style.Flavor.Is(lexical.Grecs2024) && p.written == engine.Word &&
		p.gap(i-1) == "" && lexical.StartsSlashComment(p.source(p.tokens[i]))
}

func (p *printer) spaceBefore(t engine.Token) bool {
	switch t.Kind {
	case ';', ',', ')', '}':
		return false
	}
	return p.written != '(' || t.IsComment()
}
