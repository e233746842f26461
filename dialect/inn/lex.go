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

// A kind is the kind of a token. For punctuation and for a newline, it is the character itself.
type kind byte

// The kinds of token that are not punctuation.
const (
	endOfFile kind = iota
	word
	quoted
	parameter // a name and its colon
	invalid   // already reported
)

// A token is a word, a string, a parameter's name, or punctuation.
type token struct {
	kind kind
	cell ast.Cell // the token's position and text, in the form that the tree stores
}

// next scans the next token into p.tok.
func (p *parser) next() {
	// '#' starts a comment only if it comes first on its line.
	start := lexical.SkipBlanks(p.data, p.off)
	if start < len(p.data) && p.data[start] == '#' && (p.off == 0 || p.data[p.off-1] == '\n') {
		start = source.LineEnd(p.data, start)
	}
	if start == len(p.data) || p.job.Log.Stopped() {
		p.tok = token{kind: endOfFile, cell: ast.Bare(start, start)}
		return
	}

	switch c := p.data[start]; c {
	case '\n', ';', '{', '}', '[', ']', '<', '>':
		p.tok = token{kind: kind(c), cell: ast.Bare(start, start+1)}
		p.off = start + 1
	case '"':
		p.quoted(start)
	default:
		p.word(start)
	}
}

// endsWord reports whether c may directly follow a word.
func endsWord(c byte) bool {
	return c == ' ' || c == '\t' || c == '\n' || c == ';' || c == '}' || c == ']' || c == '>'
}

// isSpecial reports whether c may neither be part of a word nor directly follow it. The colon
// of a parameter is an exception.
func isSpecial(c byte) bool {
	return c == ':' || c == '\\' || c == '"' || c == '{' || c == '[' || c == '<'
}

// word scans the unquoted string or the parameter's name at start.
func (p *parser) word(start int) {
	end := start
	for end < len(p.data) && !endsWord(p.data[end]) && !isSpecial(p.data[end]) {
		end++
	}
	p.tok = token{kind: word, cell: ast.Bare(start, end)}
	p.off = end
	if end == len(p.data) || endsWord(p.data[end]) {
		return
	}

	// "port: 433" is a parameter, but "port:433" is a mistake.
	spaceFollows := end+1 == len(p.data) || strings.IndexByte(" \t\n", p.data[end+1]) >= 0
	if p.data[end] == ':' && end > start && spaceFollows {
		p.tok.kind = parameter
		p.off = end + 1
		return
	}
	p.invalidWord()
}

// invalidWord reports the special character at p.off, and skips the rest of its word.
func (p *parser) invalidWord() {
	c := p.data[p.off]
	hint := "put the string in double quotes"
	switch c {
	case '{', '<':
		hint = "put a space before it, or " + hint
	case ':':
		hint = "put a space after a parameter's colon, or " + hint
	}
	p.fail(ast.Bare(p.off, p.off+1), hint, "'%c' is not allowed in an unquoted string", c)

	// Leave a '{' for the parser, so that the braces still match.
	p.tok.kind = invalid
	for p.off < len(p.data) && !endsWord(p.data[p.off]) && p.data[p.off] != '{' {
		p.off++
	}
}

// quoted scans the string whose opening quote is at start.
func (p *parser) quoted(start int) {
	p.buffer = p.buffer[:0]
	hasEscapes := false
	off := start + 1
	for off < len(p.data) && p.data[off] != '"' && p.data[off] != '\n' {
		if p.data[off] == '\\' && off+1 < len(p.data) {
			hasEscapes = true
			off = p.escape(off)
			continue
		}
		p.buffer = append(p.buffer, p.data[off])
		off++
	}

	if off == len(p.data) || p.data[off] == '\n' {
		p.tok = token{kind: invalid, cell: ast.Bare(start, off)}
		p.off = off
		p.fail(p.tok.cell, `end it with ", or end the line with \ to continue it`, "this string is not closed")

		// In `a { b: "c }`, give the brace back, so that the group is not reported as well.
		if strings.HasSuffix(strings.TrimRight(p.data[start:off], " \t"), "}") {
			p.off = strings.LastIndexByte(p.data[:off], '}')
		}
		return
	}

	p.off = off + 1
	if hasEscapes {
		p.tok = token{kind: quoted, cell: p.tree.StoreBytes(p.buffer, start, p.off)}
	} else {
		p.tok = token{kind: quoted, cell: ast.Quoted(start, p.off)}
	}
}

// escape decodes the C escape at start into the buffer, and returns the offset after it.
func (p *parser) escape(start int) int {
	const octal, hex = "01234567", "0123456789abcdefABCDEF"
	c := p.data[start+1]
	end := start + 2
	if c == '\n' { // The string continues on the next line.
		return end
	}

	decoded, simple := lexical.Unescape(c)
	switch {
	case simple || c == '\'' || c == '?':
		p.buffer = append(p.buffer, decoded)
	case strings.IndexByte(octal, c) >= 0: // \101
		end = p.skipDigits(start+1, octal, 3)
		p.numericEscape(start, end, p.data[start+1:end], 8, 0)
	case c == 'x': // \x41, with any number of digits
		end = p.skipDigits(end, hex, len(p.data))
		p.numericEscape(start, end, p.data[start+2:end], 16, 0)
	case c == 'u' || c == 'U': // \u00e9 or \U000000e9
		width := 4
		if c == 'U' {
			width = 8
		}
		end = p.skipDigits(end, hex, width)
		p.numericEscape(start, end, p.data[start+2:end], 16, width)
	default:
		_, size := utf8.DecodeRuneInString(p.data[start+1:])
		end = start + 1 + size
		p.fail(ast.Bare(start, end), `write \\ for a backslash`, "unknown escape %s", report.Quote(p.data[start:end]))
	}
	return end
}

// skipDigits returns the offset after the run of bytes from set that starts at off. It takes no more
// than limit bytes.
func (p *parser) skipDigits(off int, set string, limit int) int {
	end := off
	for end-off < limit && end < len(p.data) && strings.IndexByte(set, p.data[end]) >= 0 {
		end++
	}
	return end
}

// numericEscape decodes the escape from start up to end, whose digits are in the given base. If width
// is 0, the escape stands for a byte. Otherwise it stands for a character, and needs width digits.
func (p *parser) numericEscape(start, end int, digits string, base, width int) {
	n, err := strconv.ParseUint(digits, base, 31)
	isByte := width == 0
	inRange := (isByte && n <= 0xff) || (!isByte && utf8.ValidRune(rune(n)))

	problem := ""
	switch {
	case digits == "" || len(digits) < width:
		problem = "has too few digits"
	case err != nil || !inRange:
		problem = "is out of range"
	case n == 0:
		problem = "is a NUL, which a string cannot hold"
	}
	if problem != "" {
		p.fail(ast.Bare(start, end), "", "the escape %s %s", report.Quote(p.data[start:end]), problem)
		return
	}

	if isByte {
		p.buffer = append(p.buffer, byte(n))
	} else {
		p.buffer = utf8.AppendRune(p.buffer, rune(n))
	}
}
