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
	case strings.HasPrefix(rest, "=="):
		tok.kind = opEqual
		end = start + 2
	case strings.HasPrefix(rest, "!="):
		tok.kind = opUnequal
		end = start + 2
	case strings.IndexByte("\n{}[](),=", rest[0]) >= 0:
		tok.kind = kind(rest[0])
		end = start + 1
	case rest[0] == '"':
		tok.kind = literal
		tok.value, end = p.stringLiteral(start)
	case isNamePart(rest[0]):
		end = start + 1
		for end < len(p.data) && isNamePart(p.data[end]) {
			end++
		}
		tok.kind, tok.value = classify(p.data[start:end])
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
		case strings.HasPrefix(rest, "\\\n"):
			off += 2
		case strings.HasPrefix(rest, "\n") && p.brackets > 0:
			off++
		default:
			return off
		}
	}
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
