package grecs

import (
	"strings"

	"github.com/grecs-go/grecs/internal/ast"
	"github.com/grecs-go/grecs/internal/engine"
	"github.com/grecs-go/grecs/internal/lexical"
	"github.com/grecs-go/grecs/internal/source"
)

// Lex hands the grammar its next token.
func (p *parser) Lex(value *yySymType) int {
	if p.replay {
		p.replay = false
	} else {
		p.next()
	}
	value.cell = p.token.cell
	return p.token.kind
}

// Error is goyacc's report, in token names. resume words a better one.
func (*parser) Error(string) {}

func (p *parser) next() {
	p.prev = p.token
	start := p.skipSpace(p.off)
	if p.prev.cell.End == p.heredocEnd && p.prev.kind == tString && p.endsAfterHeredoc(start) {
		p.token, p.off = token{';', ast.Bare(start, start)}, start
		return
	}
	if start == len(p.data) || p.job.Log.Stopped() {
		p.token, p.off = token{0, ast.Bare(start, start)}, start
		return
	}
	c := p.data[start]
	if class := lexical.ClassOf(c); class&lexical.Word != 0 {
		p.word(start, class)
		return
	}
	switch c {
	case ';', ',':
		p.punctuation(start)
	case '{', '}', '(', ')':
		p.punctuation(start)
		p.nest()
	case '"':
		p.quoted(start)
	case '<':
		p.heredoc(start)
	default:
		if lexical.LetterLen(p.data[start:]) > 0 {
			p.word(start, 0)
		} else {
			p.stray(start)
		}
	}
}

func (p *parser) word(start int, first lexical.Class) {
	kind, end := tString, start
	if first&lexical.KeywordStart != 0 {
		kind, end = tKeyword, lexical.Skip(p.data, start+1, lexical.KeywordPart)
	}
	if end < len(p.data) && p.data[end] != ' ' && p.data[end] != ';' {
		if longer := lexical.WordEnd(p.data, end); longer > end {
			kind, end = tString, longer
		}
	}
	if kind == tString && p.data[start] == '/' && strings.HasPrefix(p.data[start:], "/*") {
		p.unclosedComment(start) // skipSpace leaves no other
		return
	}
	p.token, p.off = token{kind, ast.Bare(start, end)}, end
	p.emit(engine.Word, start, end)
}

func (p *parser) punctuation(at int) {
	p.token, p.off = token{int(p.data[at]), ast.Bare(at, at+1)}, at+1
	p.emit(engine.TokenKind(p.data[at]), at, at+1)
}

// nest keeps track of brackets, which outlives the grammar's own record of them
// when there is a mistake.
func (p *parser) nest() {
	switch p.token.kind {
	case '{':
		p.blocks = append(p.blocks, opening{p.keyword, p.token.cell})
	case '(':
		p.lists = append(p.lists, p.token.cell)
	case '}':
		if p.unmatched = len(p.blocks) == 0; !p.unmatched {
			p.blocks = p.blocks[:len(p.blocks)-1]
		}
		return
	case ')':
		if p.unmatched = len(p.lists) == 0; !p.unmatched {
			p.lists = p.lists[:len(p.lists)-1]
		}
		return
	}
	if depth := len(p.blocks) + len(p.lists); depth > p.job.Limits.Nesting {
		p.job.TooDeep(depth, p.span(p.token.cell))
	}
}

func (p *parser) emit(kind engine.TokenKind, start, end int) {
	if p.observe != nil {
		p.observe(p.text, engine.Token{Kind: kind, Start: start, End: end})
	}
}

// skipSpace returns the offset of the next token. It stops at a comment that
// never ends.
func (p *parser) skipSpace(off int) int {
	for {
		off = lexical.Skip(p.data, off, lexical.Space)
		if off == len(p.data) {
			return off
		}
		if c := p.data[off]; c != '#' && c != '/' {
			return off
		}
		end := p.comment(off)
		if end == off {
			return off
		}
		off = end
	}
}

// comment returns the end of the comment at start, or start if there is none.
func (p *parser) comment(start int) int {
	switch rest := p.data[start:]; {
	case rest[0] == '#', strings.HasPrefix(rest, "//"):
		end := source.LineEnd(p.data, start)
		p.checkComment(start, end)
		p.emit(engine.LineComment, start, end)
		return end
	case strings.HasPrefix(rest, "/*"):
		if length := strings.Index(rest[2:], "*/"); length >= 0 {
			p.emit(engine.BlockComment, start, start+length+4)
			return start + length + 4
		}
	}
	return start
}

// checkComment warns of a comment that seems to have swallowed configuration.
func (p *parser) checkComment(start, end int) {
	text := p.data[start:end]
	if at := strings.IndexByte(text, '\r'); at >= 0 {
		p.job.Log.Warnf(p.text.Span(start+at, start+at+1), "save the file with one kind of line end",
			"a carriage return does not end a comment, so the text after it is ignored")
	}
	if text[len(text)-1] != ';' || endsStatement(p.token.kind) || len(p.lists) > 0 || p.skipping {
		return
	}
	if _, first := source.Indent(p.data, start); !first && !strings.ContainsAny(text, " \t") {
		p.job.Log.Warnf(p.text.Span(start, end), "if it is part of a value, put the value in quotes",
			"this is a comment, so its ';' does not end the statement")
	}
}

func endsStatement(kind int) bool { return kind == 0 || kind == ';' || kind == '{' || kind == '}' }
