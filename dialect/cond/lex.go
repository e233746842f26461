package cond

import (
	"strings"
	"unicode/utf8"

	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/internal/text/lexical"
	"github.com/grecs-go/grecs/internal/text/source"
)

// kind is the character itself for one-character punctuation and for a newline.
type kind byte

const (
	endOfFile kind = iota
	variable
	literal
	opOr
	opAnd
	opNot
	opIn
	opEqual
	opUnequal
	stray kind = 0xff
)

type span struct{ start, end int32 }

type token struct {
	span
	kind  kind
	value Value // of a literal
}

// next reads a token of an assignment or a predicate. Within brackets, a newline
// is white space.
func (p *parser) next() {
	start := p.skipSpace()
	tok, end := token{kind: stray}, start+1
	switch rest := p.data[start:]; {
	case rest == "" || p.job.Log.Stopped():
		tok.kind, end = endOfFile, start
	case strings.HasPrefix(rest, "=="):
		tok.kind, end = opEqual, start+2
	case strings.HasPrefix(rest, "!="):
		tok.kind, end = opUnequal, start+2
	case strings.IndexByte("\n{}[](),=", rest[0]) >= 0:
		tok.kind = kind(rest[0])
	case rest[0] == '"':
		tok.kind = literal
		tok.value, end = p.string(start)
	case isNamePart(rest[0]):
		for end < len(p.data) && isNamePart(p.data[end]) {
			end++
		}
		tok.kind, tok.value = classify(p.data[start:end])
	default:
		_, size := utf8.DecodeRuneInString(rest)
		end = start + size
	}
	tok.span = span{int32(start), int32(end)}
	p.prev, p.tok, p.off = p.tok.span, tok, end
}

func (p *parser) skipSpace() int {
	for off := p.off; ; {
		off = lexical.SkipBlanks(p.data, off)
		switch rest := p.data[off:]; {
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

func isNamePart(c byte) bool { return c != '-' && lexical.ClassOf(c)&lexical.KeywordPart != 0 }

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

func (p *parser) string(start int) (text String, end int) {
	var out strings.Builder
	for end = start + 1; end < len(p.data) && p.data[end] != '\n'; end++ {
		c := p.data[end]
		switch {
		case c == '"':
			return String(out.String()), end + 1
		case c != '\\' || end+1 == len(p.data):
			out.WriteByte(c)
			continue
		}
		end++
		c = p.data[end]
		switch c {
		case '\n':
		case '\\', '"', 't', 'n':
			c, _ = lexical.Unescape(c)
			out.WriteByte(c)
		default:
			_, size := utf8.DecodeRuneInString(p.data[end:])
			p.fail(span{int32(end - 1), int32(end + size)}, `the escapes are \\, \", \t and \n`,
				"unknown escape %s", report.Quote(p.data[end-1:end+size]))
		}
	}
	p.fail(span{int32(start), int32(end)},
		`end it with ", or end the line with \ to continue it`, "this string is not closed")
	return "", end
}
