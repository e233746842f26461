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

// The lexer turns text into the tokens of grammar.y:
//
//	server web { listen (:80, "a b"); }
//
// is tKeyword tKeyword '{' tKeyword '(' tString ',' tString ')' ';' '}'. A word is a tKeyword if it has
// the shape of one, wherever it stands. The preprocessor has already run, so any '#' starts a comment.
//
// Each function that reads a token leaves it in p.token, and leaves p.off after it.

// Lex moves to the next token, and returns its kind. The grammar calls it.
//
// Keywords and semicolons are most of any file, so they are read here without a further
// call, although tokenAt can read them too.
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

	var kind int
	var emitted engine.TokenKind
	end := start + 1
	c := data[start]
	switch {
	case c == ';':
		kind = ';'
		emitted = ';'
	case lexical.ClassOf(c)&lexical.KeywordStart != 0:
		end = lexical.Skip(data, end, lexical.KeywordPart)
		if end == len(data) || (data[end] != ' ' && data[end] != ';') {
			return p.word(start, end) // the word may go on, as "example.org" does
		}
		kind = tKeyword
		emitted = engine.Word
	case c == '#' || c == '/':
		return p.nextAfterComments(start)
	default:
		return p.tokenAt(start)
	}

	p.setToken(kind, start, end)
	p.emit(emitted, start, end)
	return kind
}

// Error ignores goyacc's message, which has only token names. resume reports a better one.
func (*parser) Error(string) {}

// next moves to the next token, for callers other than the grammar.
func (p *parser) next() { p.Lex(nil) }

// setToken makes the text from start to end the current token, and moves past it.
func (p *parser) setToken(kind, start, end int) {
	p.token = token{kind: kind, cell: ast.Bare(start, end)}
	p.off = end
}

// nextAfterComments is the slow path of Lex. It handles comments, the end of the text, and the semicolon
// that a here-document implies. Once the load has stopped, it acts as if the text had ended.
func (p *parser) nextAfterComments(off int) int {
	start := p.skipSpace(off)

	followsHeredoc := p.prev.cell.End == p.heredocEnd && p.prev.kind == tString
	if followsHeredoc && p.endsAfterHeredoc(start) {
		if p.flavor.Is(lexical.Mailutils) {
			p.requireHeredocSemicolon()
		}
		p.setToken(';', start, start)
		return ';'
	}

	if start == len(p.data) || p.job.Log.Stopped() {
		p.setToken(endOfText, start, start)
		return endOfText
	}
	return p.tokenAt(start)
}

// tokenAt reads the token at start, where there is no blank and no complete comment. It returns the token's kind.
func (p *parser) tokenAt(start int) int {
	c := p.data[start]
	switch {
	case lexical.ClassOf(c)&lexical.KeywordStart != 0:
		return p.word(start, lexical.Skip(p.data, start+1, lexical.KeywordPart))
	case c == '/' && strings.HasPrefix(p.data[start:], "/*") && !p.isStarWord(start):
		p.unclosedComment(start) // skipSpace would have skipped a comment that ends
	case c == '<' && (!p.flavor.Is(lexical.Grecs2024) || strings.HasPrefix(p.data[start:], "<<")):
		p.heredoc(start) // in the 2024 syntax, a single '<' starts a word
	case lexical.ClassOf(c)&lexical.Class(p.flavor) != 0: // a flavor is also the class of the bytes in its words
		return p.word(start, start)
	case c == '"':
		p.quoted(start)
	case c == ';', c == ',', c == '{', c == '}', c == '(', c == ')':
		p.setToken(int(c), start, start+1)
		p.emit(engine.TokenKind(c), start, start+1)
		p.trackBracket()
	case p.flavor.WordEnd(p.data, start) > start: // one byte was not enough to tell, as for 'é'
		return p.word(start, start)
	default:
		p.stray(start)
	}
	return p.token.kind
}

// word reads the unquoted string at start, and returns its kind. The part up to
// keywordEnd has the shape of a keyword, and the word is a tKeyword if it ends there.
func (p *parser) word(start, keywordEnd int) int {
	end := p.flavor.WordEnd(p.data, keywordEnd)
	kind := tString
	if end == keywordEnd {
		kind = tKeyword
	}

	p.setToken(kind, start, end)
	p.emit(engine.Word, start, end)
	if p.flavor.Is(lexical.Grecs2024) && !p.skipping {
		p.checkWord2024()
	}
	return kind
}

// trackBracket updates the open blocks and lists, if the current token is a bracket.
// The lexer keeps track of them since the grammar's own stack is lost after a syntax error.
func (p *parser) trackBracket() {
	switch p.token.kind {
	case '{':
		p.blocks = append(p.blocks, openBlock{keyword: p.keyword, brace: p.token.cell})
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

	// A bracket has opened. TooDeep would test the depth too, but this spares most brackets the call.
	if depth := len(p.blocks) + len(p.lists); depth > p.job.Limits.Nesting {
		p.job.TooDeep(depth, p.span(p.token.cell))
	}
}

// emit passes a token or a comment on to whoever wants it, apart from the grammar.
// Most loads have no such listener, so the work is in deliver, and emit stays small enough to be inlined.
func (p *parser) emit(kind engine.TokenKind, start, end int) {
	if p.emitsTokens {
		p.deliver(engine.Token{Kind: kind, Start: start, End: end})
	}
}

// deliver keeps token for the job, and has it checked for portability, as far as each is wanted.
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

// skipSpace returns the offset of the first token at or after off, past blanks
// and comments. It stops at the start of a comment that never ends.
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

// comment reads the comment at start, and returns its end. It returns start if there is no complete comment.
func (p *parser) comment(start int) int {
	rest := p.data[start:]
	if rest[0] == '#' || strings.HasPrefix(rest, "//") {
		end := source.LineEnd(p.data, start)
		p.checkComment(start, end)
		p.emit(engine.LineComment, start, end)
		return end
	}
	if !strings.HasPrefix(rest, "/*") {
		return start
	}

	// Mailutils reads "/*x" as a word. Within a statement, that is a value. Between
	// statements, it was meant as a comment, so we report it and then skip it as one.
	isWord := p.isStarWord(start)
	if isWord && !endsStatement(p.token.kind) {
		return start
	}
	length := strings.Index(rest[len("/*"):], "*/")
	if length < 0 {
		return start
	}
	if isWord {
		p.refuseStarWord(start)
	}

	end := start + len("/*") + length + len("*/")
	p.emit(engine.BlockComment, start, end)
	return end
}

// checkComment warns if the line comment from start to end seems to have swallowed configuration.
func (p *parser) checkComment(start, end int) {
	text := p.data[start:end]
	if at := strings.IndexByte(text, '\r'); at >= 0 {
		p.job.Log.Warnf(p.text.Span(start+at, start+at+1), code.SuspectComment, "save the file with one kind of line end",
			"a carriage return does not end a comment, so the text after it is ignored")
	}

	// A comment that is one word and ends in ';' was probably meant as the last value:
	//
	//	color #fff;
	awaitsSemicolon := !endsStatement(p.token.kind) && len(p.lists) == 0
	if text[len(text)-1] != ';' || !awaitsSemicolon || p.skipping {
		return
	}
	if _, startsLine := source.Indent(p.data, start); !startsLine && !strings.ContainsAny(text, " \t") {
		p.job.Log.Warnf(p.text.Span(start, end), code.SuspectComment, "if it is part of a value, put the value in quotes",
			"this is a comment, so its ';' does not end the statement")
	}
}

// endsStatement reports whether a token of this kind leaves the parser between
// statements. That holds before the first token too, since the zero kind is endOfText.
func endsStatement(kind int) bool {
	return kind == endOfText || kind == ';' || kind == '{' || kind == '}'
}
