package fileedit

import (
	"strings"

	"github.com/grecs-go/grecs/internal/load/engine"
	"github.com/grecs-go/grecs/internal/text/lexical"
	"github.com/grecs-go/grecs/internal/text/source"
)

// A printer writes a document's tokens again, with new white space between them.
type printer struct {
	*document
	starts   map[int]bool // the offsets at which statements start
	suspects map[int]bool // the offsets at which a statement seems to start, after a missing semicolon
	unit     string       // one level of indentation
	out      strings.Builder

	blocks, lists int              // how many of each are open
	written       engine.TokenKind // the last token that was written
	code          engine.TokenKind // the last token written that is not a comment
	lineFull      bool             // this line already has a statement or a brace
	inStatement   bool             // a statement has begun and not yet ended
}

// layOut returns the text of d, formatted. starts holds the offsets at which
// statements start, and unit is one level of indentation.
func layOut(d *document, starts map[int]bool, unit string) string {
	p := printer{document: d, starts: starts, suspects: map[int]bool{}, unit: unit}
	for n := range d.root.Walk {
		for v := range n.SuspectKeywords() {
			_, start, _ := v.Span().Bounds()
			p.suspects[start] = true
		}
	}

	previousEnd := 0
	for i := 0; i < len(d.tokens); {
		t := d.tokens[i]
		isNeedless := t.Kind == ';' && p.code == '}' // as in "};"
		if !isNeedless {
			p.token(i, strings.Count(d.text.String()[previousEnd:t.Start], "\n"))
		}
		last := p.copyArguments(i)
		previousEnd = d.tokens[last].End
		i = last + 1
	}
	if p.out.Len() > 0 {
		p.out.WriteByte('\n')
	}
	return p.out.String()
}

// token writes token i and the white space before it. breaks is the number of line breaks before it in the source.
func (p *printer) token(i, breaks int) {
	t := p.tokens[i]

	// A closing bracket belongs to the outer level.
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
		isDelimiter := t.Kind == ';' || t.Kind == '{' || t.Kind == '}'
		isFinalHeredoc := t.Kind == engine.Heredoc && p.endsAt(i)
		p.inStatement = !isDelimiter && !isFinalHeredoc
		p.code = t.Kind
		p.lineFull = true
	}
}

// copyArguments writes the list that touches word i exactly as it stands, since
// "name(a,b)" may be a macro call. It returns the index of the list's closing
// parenthesis, or i if there is no such list.
func (p *printer) copyArguments(i int) int {
	word := p.tokens[i]
	if word.Kind != engine.Word || !strings.HasPrefix(p.text.String()[word.End:], "(") {
		return i
	}

	depth := 0
	for depth > 0 || p.tokens[i].Kind != ')' {
		i++
		switch p.tokens[i].Kind {
		case '(':
			depth++
		case ')':
			depth--
		}
	}

	p.out.WriteString(p.text.String()[word.End:p.tokens[i].End])
	p.written = ')'
	p.code = ')'
	return i
}

// moved returns the text of t for a line that starts with indent. The further lines of a
// block comment move with its first, unless any of them is indented less than the first.
func (p *printer) moved(t engine.Token, indent string) string {
	oldIndent, startsLine := source.Indent(p.text.String(), t.Start)
	if t.Kind != engine.BlockComment || !startsLine {
		return p.source(t)
	}

	lines := strings.Split(p.source(t), "\n")
	for i := 1; i < len(lines); i++ {
		if strings.TrimSpace(lines[i]) == "" {
			continue
		}
		rest, indented := strings.CutPrefix(lines[i], oldIndent)
		if !indented {
			return p.source(t)
		}
		lines[i] = indent + rest
	}
	return strings.Join(lines, "\n")
}

// endsAt reports whether a statement ends with token i, although no semicolon follows.
func (p *printer) endsAt(i int) bool {
	next := p.nextCode(i)
	return next == len(p.tokens) || p.tokens[next].Kind == '}' || p.starts[p.tokens[next].Start]
}

// breaksBefore returns how many line breaks to write before t, given how many the source has.
func (p *printer) breaksBefore(t engine.Token, breaks int) int {
	breaks = min(breaks, 2) // at most one blank line
	switch {
	case p.written == engine.LineComment:
		return max(breaks, 1)
	case p.written == engine.Heredoc:
		return breaks // only a semicolon can share the closing word's line
	case t.Kind == ';', t.Kind == '{', t.Kind == ',':
		return 0
	case t.Kind == '}' && p.written != '{': // only an empty block closes on the same line
		return max(breaks, 1)
	case p.starts[t.Start] && p.lineFull: // one statement to a line
		return max(breaks, 1)
	}
	return breaks
}

// level returns the levels of indentation for a line that starts with t. A line that continues
// a statement is indented further, unless that would hide a missing semicolon.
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

// spaceBefore reports whether a space separates t from the token before it on the same line.
func (p *printer) spaceBefore(t engine.Token) bool {
	switch t.Kind {
	case ';', ',', ')', '}':
		return false
	}
	return p.written != '(' || t.IsComment()
}
