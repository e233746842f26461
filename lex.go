package grecs

import (
	"slices"
	"strings"

	"github.com/grecs-go/grecs/internal/load/engine"
	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/internal/text/lexical"
	"github.com/grecs-go/grecs/internal/text/source"
)

// Lex moves to the next token, and returns its kind. Keywords and semicolons are
// most of any file, so they are read without a further call.
func (p *parser) Lex(*yySymType) int {
	if p.replay {
		p.replay = false
		return p.token.kind
	}
	p.prev = p.token
	data := p.data
	start := lexical.Skip(data, p.off, lexical.Space)
	if start == len(data) || p.prev.cell.End == p.heredocEnd || p.job.Log.Stopped() {
		return p.nextAfterComments(start)
	}
	kind, emitted, end := int(';'), engine.TokenKind(';'), start+1
	switch c := data[start]; {
	case c == ';':
	case lexical.ClassOf(c)&lexical.KeywordStart != 0:
		kind, emitted, end = tKeyword, engine.Word, lexical.Skip(data, end, lexical.KeywordPart)
		if end == len(data) || (data[end] != ' ' && data[end] != ';') {
			return p.word(start, end)
		}
	case c == '#' || c == '/':
		return p.nextAfterComments(start)
	default:
		return p.tokenAt(start)
	}
	p.token, p.off = token{kind, ast.Bare(start, end)}, end
	p.emit(emitted, start, end)
	return kind
}

// Error ignores goyacc's message, which has only token names. resume reports a better one.
func (*parser) Error(string) {}

func (p *parser) next() { p.Lex(nil) }

// nextAfterComments is the slow path of Lex. It handles comments, the end of the text, and the semicolon
// that a here-document implies.
func (p *parser) nextAfterComments(off int) int {
	start, kind := p.skipSpace(off), 0
	switch {
	case p.prev.cell.End == p.heredocEnd && p.prev.kind == tString && p.endsAfterHeredoc(start):
		kind = ';'
		if p.flavor.Is(lexical.Mailutils) {
			at := ast.Bare(source.LineStart(p.data, p.closingEnd), p.closingEnd)
			p.fail(at, code.MissingSemicolon, "put ';' after the closing word", "missing ';' after this here-document")
			p.attachFix(at, p.closingEnd, p.closingEnd, ";", true)
		}
	case start < len(p.data) && !p.job.Log.Stopped():
		return p.tokenAt(start)
	}
	p.token, p.off = token{kind, ast.Bare(start, start)}, start
	return kind
}

func (p *parser) tokenAt(start int) int {
	switch c := p.data[start]; {
	case lexical.ClassOf(c)&lexical.KeywordStart != 0:
		return p.word(start, lexical.Skip(p.data, start+1, lexical.KeywordPart))
	case c == '/' && strings.HasPrefix(p.data[start:], "/*") && !p.isStarWord(start):
		p.unclosedComment(start) // skipSpace leaves no other
	case c == '<' && (!p.flavor.Is(lexical.Grecs2024) || strings.HasPrefix(p.data[start:], "<<")):
		p.heredoc(start)
	case lexical.ClassOf(c)&lexical.Class(p.flavor) != 0:
		return p.word(start, start)
	case c == '"':
		p.quoted(start)
	case c == ';', c == ',', c == '{', c == '}', c == '(', c == ')':
		p.token, p.off = token{int(c), ast.Bare(start, start+1)}, start+1
		p.emit(engine.TokenKind(c), start, start+1)
		p.nest()
	case p.flavor.WordEnd(p.data, start) > start:
		return p.word(start, start)
	default:
		p.stray(start)
	}
	return p.token.kind
}

// word reads an unquoted string, of which the part up to keywordEnd could be a keyword.
func (p *parser) word(start, keywordEnd int) int {
	kind, end := tString, p.flavor.WordEnd(p.data, keywordEnd)
	if end == keywordEnd {
		kind = tKeyword
	}
	p.token, p.off = token{kind, ast.Bare(start, end)}, end
	p.emit(engine.Word, start, end)
	if p.flavor.Is(lexical.Grecs2024) && !p.skipping {
		p.checkWord2024()
	}
	return kind
}

// nest tracks the open brackets. The grammar's own stack is lost after a syntax error.
func (p *parser) nest() {
	switch p.token.kind {
	case '{':
		p.blocks = append(p.blocks, opening{p.keyword, p.token.cell})
	case '(':
		p.lists = append(p.lists, p.token.cell)
	case '}':
		p.unmatched = len(p.blocks) == 0
		if !p.unmatched {
			p.blocks = p.blocks[:len(p.blocks)-1]
		}
		return
	case ')':
		p.unmatched = len(p.lists) == 0
		if !p.unmatched {
			p.lists = p.lists[:len(p.lists)-1]
		}
		return
	default:
		return
	}
	if depth := len(p.blocks) + len(p.lists); depth > p.job.Limits.Nesting {
		p.job.TooDeep(depth, p.span(p.token.cell))
	}
}

func (p *parser) emit(kind engine.TokenKind, start, end int) {
	if p.emits {
		p.deliver(engine.Token{Kind: kind, Start: start, End: end})
	}
}

func (p *parser) deliver(token engine.Token) {
	if p.job.KeepTokens {
		if len(p.tokens) == cap(p.tokens) {
			p.tokens = slices.Grow(p.tokens, len(p.tokens)) // append alone grows a long slice by only a quarter
		}
		p.tokens = append(p.tokens, token)
	}
	if p.portable != nil {
		p.portable.Token(p.text, token)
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
	case p.isStarWord(start) && !endsStatement(p.token.kind):
	case strings.HasPrefix(rest, "/*"):
		if length := strings.Index(rest[2:], "*/"); length >= 0 {
			if p.isStarWord(start) {
				p.refuseStarWord(start)
			}
			p.emit(engine.BlockComment, start, start+length+4)
			return start + length + 4
		}
	}
	return start
}

// checkComment warns about a comment that seems to have swallowed configuration.
func (p *parser) checkComment(start, end int) {
	text := p.data[start:end]
	if at := strings.IndexByte(text, '\r'); at >= 0 {
		p.job.Log.Warnf(p.text.Span(start+at, start+at+1), code.SuspectComment, "save the file with one kind of line end",
			"a carriage return does not end a comment, so the text after it is ignored")
	}
	if text[len(text)-1] != ';' || endsStatement(p.token.kind) || len(p.lists) > 0 || p.skipping {
		return
	}
	if _, first := source.Indent(p.data, start); !first && !strings.ContainsAny(text, " \t") {
		p.job.Log.Warnf(p.text.Span(start, end), code.SuspectComment, "if it is part of a value, put the value in quotes",
			"this is a comment, so its ';' does not end the statement")
	}
}

func endsStatement(kind int) bool { return kind == 0 || kind == ';' || kind == '{' || kind == '}' }
