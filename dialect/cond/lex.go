package cond

import (
	"strings"
	"unicode/utf8"

	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/internal/text/lexical"
	"github.com/grecs-go/grecs/internal/text/source"
)

// A kind is the kind of a token, or the operator of an expression. For one-character punctuation and
// for a newline, it is the character itself.
type kind byte

// The kinds that are not single characters.
const (
	endOfFile kind = iota
	variable
	literal // a string, True or False
	opOr
	opAnd
	opNot
	opIn
	opEqual
	opUnequal
	stray kind = 0xff // a character that starts no token
)

// A span is a range of bytes in the file.
type span struct{ start, end int32 }

// A token is one piece of an assignment or a predicate. Raw lines are not split into tokens.
type token struct {
	span
	kind  kind
	value Value // the value of a literal
}

// next scans the next token into p.tok. Within brackets, a newline is white space.
func (p *parser) next() {
	start := p.skipSpace()
	rest := p.data[start:]

	var tok token
	var end int
	switch {
	case rest == "" || p.job.Log.Stopped():
		tok.kind = endOfFile
		end = start
	case (rest[0] == '=' || rest[0] == '!') && strings.HasPrefix(p.data[p.skipContinuations(start+1):], "="):
		tok.kind = opEqual
		if rest[0] == '!' {
			tok.kind = opUnequal
		}
		end = p.skipContinuations(start+1) + 1
	case strings.IndexByte("\n{}[](),=", rest[0]) >= 0:
		tok.kind = kind(rest[0])
		end = start + 1
	case rest[0] == '"':
		tok.kind = literal
		tok.value, end = p.stringLiteral(start)
	case isNamePart(rest[0]):
		end = p.wordEnd(start)
		tok.kind, tok.value = classify(joined(p.data[start:end]))
	default:
		_, size := utf8.DecodeRuneInString(rest)
		tok.kind = stray
		end = start + size
	}
	tok.span = span{start: int32(start), end: int32(end)}

	p.prev = p.tok.span
	p.tok = tok
	p.off = end
}

// skipSpace returns the offset of the next token, after any blanks, comments and continued lines.
func (p *parser) skipSpace() int {
	off := p.off
	for {
		off = lexical.SkipBlanks(p.data, off)
		rest := p.data[off:]
		switch {
		case strings.HasPrefix(rest, "#"):
			off = source.LineEnd(p.data, off)
		case strings.HasPrefix(rest, continuation):
			off += len(continuation)
		case strings.HasPrefix(rest, "\n") && p.brackets > 0:
			off++
		default:
			return off
		}
	}
}

// continuation is a backslash at the end of a line, which joins that line to the next.
const continuation = "\\\n"

// joined returns text without its continuations.
func joined(text string) string { return strings.ReplaceAll(text, continuation, "") }

// skipContinuations returns the offset after any continuations at off.
func (p *parser) skipContinuations(off int) int {
	for strings.HasPrefix(p.data[off:], continuation) {
		off += len(continuation)
	}
	return off
}

// wordEnd returns the offset after the name or the keyword at start.
//
// A word goes on after a continuation, so "de\", and "bug" on the next line, are the name debug. But if the
// piece on either side is an operator, as with "not\" and "debug", the pieces stay two words. CondConfigParser
// would join those too, but such a file has a meaning here, and must keep it.
func (p *parser) wordEnd(start int) int {
	end := p.pieceEnd(start)
	for {
		nextStart := p.skipContinuations(end)
		nextEnd := p.pieceEnd(nextStart)
		if nextEnd == nextStart || isOperator(p.data[start:end]) || isOperator(p.data[nextStart:nextEnd]) {
			return end
		}
		start, end = nextStart, nextEnd
	}
}

// pieceEnd returns the offset after any characters of a name at off.
func (p *parser) pieceEnd(off int) int {
	for off < len(p.data) && isNamePart(p.data[off]) {
		off++
	}
	return off
}

// isOperator reports whether word is one of or, and, not and in.
func isOperator(word string) bool {
	kind, _ := classify(word)
	return kind != variable && kind != literal
}

// isNamePart reports whether c may be part of a variable's name.
func isNamePart(c byte) bool { return c != '-' && lexical.ClassOf(c)&lexical.KeywordPart != 0 }

// classify returns the kind of token that name is, with its value if it is True or False.
func classify(name string) (kind, Value) {
	switch name {
	case "or":
		return opOr, nil
	case "and":
		return opAnd, nil
	case "not":
		return opNot, nil
	case "in":
		return opIn, nil
	case "True", "False":
		return literal, Bool(name == "True")
	}
	return variable, nil
}

// stringLiteral decodes the string whose opening quote is at start. It returns the string and the
// offset after it.
func (p *parser) stringLiteral(start int) (String, int) {
	var out strings.Builder
	off := start + 1
	for off < len(p.data) && p.data[off] != '\n' {
		c := p.data[off]
		if c == '"' {
			return String(out.String()), off + 1
		}
		if c != '\\' || off+1 == len(p.data) {
			out.WriteByte(c)
			off++
			continue
		}

		switch escaped := p.data[off+1]; escaped {
		case '\n':
			// The string continues on the next line.
		case '\\', '"', 't', 'n':
			decoded, _ := lexical.Unescape(escaped)
			out.WriteByte(decoded)
		default:
			_, size := utf8.DecodeRuneInString(p.data[off+1:])
			escape := span{start: int32(off), end: int32(off + 1 + size)}
			p.fail(escape, `the escapes are \\, \", \t and \n`, "unknown escape %s", report.Quote(p.config.source(escape)))
		}
		off += 2
	}

	p.fail(span{start: int32(start), end: int32(off)},
		`end it with ", or end the line with \ to continue it`, "this string is not closed")
	return "", off
}
