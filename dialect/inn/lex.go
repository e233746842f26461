package inn

import (
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/internal/text/lexical"
	"github.com/grecs-go/grecs/internal/text/source"
)

// kind is the character itself for punctuation and for a newline.
type kind byte

const (
	endOfFile kind = iota
	word
	quoted
	parameter // a name and its colon
	invalid   // already reported
)

type token struct {
	kind kind
	cell ast.Cell
}

func (p *parser) next() {
	start := lexical.SkipBlanks(p.data, p.off)
	if start < len(p.data) && p.data[start] == '#' && (p.off == 0 || p.data[p.off-1] == '\n') {
		start = source.LineEnd(p.data, start)
	}
	if start == len(p.data) || p.job.Log.Stopped() {
		p.tok = token{endOfFile, ast.Bare(start, start)}
		return
	}
	switch c := p.data[start]; c {
	case '\n', ';', '{', '}', '[', ']', '<', '>':
		p.tok, p.off = token{kind(c), ast.Bare(start, start+1)}, start+1
	case '"':
		p.quoted(start)
	default:
		p.word(start)
	}
}

func endsWord(c byte) bool {
	return c == ' ' || c == '\t' || c == '\n' || c == ';' || c == '}' || c == ']' || c == '>'
}

func isSpecial(c byte) bool {
	return c == ':' || c == '\\' || c == '"' || c == '{' || c == '[' || c == '<'
}

func (p *parser) word(start int) {
	end := start
	for end < len(p.data) && !endsWord(p.data[end]) && !isSpecial(p.data[end]) {
		end++
	}
	p.tok, p.off = token{word, ast.Bare(start, end)}, end
	if end == len(p.data) || endsWord(p.data[end]) {
		return
	}
	c := p.data[end]
	if c == ':' && end > start && (end+1 == len(p.data) || strings.IndexByte(" \t\n", p.data[end+1]) >= 0) {
		p.tok.kind, p.off = parameter, end+1
		return
	}
	hint := "put the string in double quotes"
	switch c {
	case '{', '<':
		hint = "put a space before it, or " + hint
	case ':':
		hint = "put a space after a parameter's colon, or " + hint
	}
	p.fail(ast.Bare(end, end+1), hint, "'%c' is not allowed in an unquoted string", c)
	for p.tok.kind = invalid; p.off < len(p.data) && !endsWord(p.data[p.off]) && p.data[p.off] != '{'; {
		p.off++
	}
}

func (p *parser) quoted(start int) {
	p.buffer = p.buffer[:0]
	plain, off := true, start+1
	for off < len(p.data) && p.data[off] != '"' && p.data[off] != '\n' {
		if p.data[off] == '\\' && off+1 < len(p.data) {
			plain, off = false, p.escape(off)
			continue
		}
		p.buffer = append(p.buffer, p.data[off])
		off++
	}
	p.off = off + 1
	switch {
	case off == len(p.data) || p.data[off] == '\n':
		p.tok, p.off = token{invalid, ast.Bare(start, off)}, off
		p.fail(p.tok.cell, `end it with ", or end the line with \ to continue it`, "this string is not closed")
		if strings.HasSuffix(strings.TrimRight(p.data[start:off], " \t"), "}") {
			p.off = strings.LastIndexByte(p.data[:off], '}')
		}
	case plain:
		p.tok = token{quoted, ast.Quoted(start, p.off)}
	default:
		p.tok = token{quoted, p.tree.StoreBytes(p.buffer, start, p.off)}
	}
}

// escape decodes the C escape at start, and returns the offset after it.
func (p *parser) escape(start int) int {
	const octal, hex = "01234567", "0123456789abcdefABCDEF"
	c, end := p.data[start+1], start+2
	switch decoded, simple := lexical.Unescape(c); {
	case c == '\n':
	case simple || c == '\'' || c == '?':
		p.buffer = append(p.buffer, decoded)
	case strings.IndexByte(octal, c) >= 0:
		end = p.digits(start+1, octal, 3)
		p.code(start, end, p.data[start+1:end], 8, 0)
	case c == 'x':
		end = p.digits(end, hex, len(p.data))
		p.code(start, end, p.data[start+2:end], 16, 0)
	case c == 'u' || c == 'U':
		width := map[byte]int{'u': 4, 'U': 8}[c]
		end = p.digits(end, hex, width)
		p.code(start, end, p.data[start+2:end], 16, width)
	default:
		_, size := utf8.DecodeRuneInString(p.data[start+1:])
		end = start + 1 + size
		p.fail(ast.Bare(start, end), `write \\ for a backslash`, "unknown escape %s", report.Quote(p.data[start:end]))
	}
	return end
}

func (p *parser) digits(off int, set string, most int) int {
	for ; most > 0 && off < len(p.data) && strings.IndexByte(set, p.data[off]) >= 0; most-- {
		off++
	}
	return off
}

// code appends a byte, or a character if its number of digits is given as width.
func (p *parser) code(start, end int, digits string, base, width int) {
	n, err := strconv.ParseUint(digits, base, 31)
	problem := ""
	switch {
	case digits == "" || len(digits) < width:
		problem = "has too few digits"
	case err != nil, width == 0 && n > 0xff, width > 0 && !utf8.ValidRune(rune(n)):
		problem = "is out of range"
	case n == 0:
		problem = "is a NUL, which a string cannot hold"
	case width == 0:
		p.buffer = append(p.buffer, byte(n))
	default:
		p.buffer = utf8.AppendRune(p.buffer, rune(n))
	}
	if problem != "" {
		p.fail(ast.Bare(start, end), "", "the escape %s %s", report.Quote(p.data[start:end]), problem)
	}
}
