package grecs

import (
	"strings"
	"unicode/utf8"

	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/internal/text/lexical"
	"github.com/grecs-go/grecs/internal/text/source"
)

// Suggested fixes for syntax errors. A fix is certain only if it cannot turn the error into a file that
// loads with another meaning.

func (p *parser) attachFix(at ast.Cell, start, end int, text string, certain bool) {
	p.job.Log.AttachFix(p.span(at), p.text.Span(start, end), text, certain)
}

func (p *parser) restOfLine(off int) string {
	near := p.data[:min(off+lookahead, len(p.data))]
	return near[off:source.LineEnd(near, off)]
}

// written returns a range of the text as its file has it. A fix takes its text from there, since the
// parsed text has placeholders for variables, and has lost m4's quotes.
func (p *parser) written(start, end int) string { return p.text.Span(start, end).Written() }

// fixSemicolon suggests a semicolon after the previous token.
func (p *parser) fixSemicolon() {
	end := int(p.prev.cell.End)
	if p.prev.cell.End == p.heredocEnd {
		end = p.closingEnd
	}
	certain := (p.token.kind == '}' && !p.unmatched) || (p.token.kind == 0 && len(p.blocks) == 0)
	statement := p.tree.Last()
	for v := range statement.Values().All {
		// it may be two statements, or an assignment
		certain = certain && !statement.StartsLine(v) && (v.IsQuoted() || v.Text() != "=")
	}
	last, _ := utf8.DecodeLastRuneInString(p.source(p.prev.cell))
	certain = certain && !strings.ContainsRune(semicolonTypos, last)
	certain = certain && isPlainComment(p.data[end:min(source.LineEnd(p.data, end), int(p.token.cell.Start))])
	p.attachFix(p.prev.cell, end, end, ";", certain)
}

// semicolonTypos are the colon, the fullwidth semicolon and the Greek question mark.
const semicolonTypos = ":\uff1b\u037e"

// isPlainComment reports whether the blanks and comments after a value cannot have been meant as
// more of the statement, as they are in "abc#123", "color #fff" and "path //host/share".
func isPlainComment(gap string) bool {
	words := strings.Fields(gap)
	return len(words) == 0 ||
		(lexical.SkipBlanks(gap, 0) > 0 && strings.Trim(words[0], "#/*") == "" && !strings.Contains(gap, ";"))
}

// assignmentKeyword returns the length of the keyword in a word such as port=80, or 0.
func assignmentKeyword(word string) int {
	if keyword, _, found := strings.Cut(word, "="); found && lexical.IsKeyword(keyword) {
		return len(keyword)
	}
	return 0
}

// fixEquals removes the '=' at an offset.
func (p *parser) fixEquals(at ast.Cell, sign int) {
	end, text := lexical.SkipBlanks(p.data, sign+1), ""
	if lexical.ClassOf(p.data[sign-1])&lexical.Space == 0 {
		text = " "
	}
	if p.written(sign, end) != p.data[sign:end] { // m4's quotes would go too
		return
	}
	afterBroken := p.resumedAt > 0 && (p.resumedAt == int(p.keyword.Start) || p.resumedAt == int(at.Start))
	p.attachFix(at, sign, end, text, !afterBroken && p.holdsPlainValues(end))
}

// holdsPlainValues reports whether the line from off on is what grecs has after a keyword: values that
// end there. The values of other languages, such as JSON's lists, would load with another meaning.
func (p *parser) holdsPlainValues(off int) bool {
	rest := p.restOfLine(off)
	switch {
	case rest == "" || strings.ContainsAny(rest[:1], "=>~;[") || strings.HasPrefix(p.written(off, off+1), "["):
		return false
	case rest[0] == '{':
		return isPlainComment(rest[1:])
	}
	line := newScanner(p.flavor, source.Literal("", rest))
	for count := 0; ; count++ {
		gap := line.off
		line.next()
		switch token := line.token; {
		case !isPlainComment(rest[gap:token.cell.Start]):
			return false
		case token.kind == 0:
			return len(line.lists) > 0 || strings.TrimSpace(p.data[off+len(rest):]) == ""
		case endsStatement(token.kind), strings.HasPrefix(rest[token.cell.Start:], "<<"):
			return true
		case count > 0 && rest[token.cell.Start] != '"' && strings.Contains(rest[token.cell.Start:line.off], "="):
			return false // another assignment
		}
	}
}

const (
	doubleQuotes = `“”„‟«»"`
	singleQuotes = "‘’‚‛‹›'"
)

// fixQuotes suggests plain quotes in place of a pair of typographic ones.
func (p *parser) fixQuotes(at ast.Cell, startsValue bool) {
	opener, size := utf8.DecodeRuneInString(p.source(at))
	family := doubleQuotes
	if strings.ContainsRune(singleQuotes, opener) {
		family = singleQuotes
	}
	rest := p.restOfLine(int(at.Start) + size)
	length := strings.IndexAny(rest, family)
	if !startsValue || length < 0 {
		return
	}
	_, closerSize := utf8.DecodeRuneInString(rest[length:])
	after := rest[length+closerSize:]
	others := 0
	for _, r := range after {
		if strings.ContainsRune(family, r) {
			others++
		}
	}
	start, end := int(at.Start), int(at.Start)+size+length+closerSize
	inside, opens := strings.CutPrefix(p.written(start, end), string(opener))
	inside, closes := strings.CutSuffix(inside, rest[length:length+closerSize])
	if opens && closes {
		certain := endsValue(after) && others%2 == 0 && !strings.Contains(inside, `"`) && !strings.HasSuffix(inside, `\`)
		p.attachFix(at, start, end, `"`+inside+`"`, certain)
	}
}

func endsValue(after string) bool { return after == "" || strings.ContainsAny(after[:1], " \t;,){}") }

// fixClosingQuote suggests a plain quote where a typographic one leaves a string unclosed.
func (p *parser) fixClosingQuote(at ast.Cell) {
	const closer = "”"
	line := p.source(at)
	if inside, after, found := strings.Cut(line, closer); found {
		start := int(at.Start) + len(inside)
		certain := strings.Trim(after, " \t;,){}") == "" &&
			!strings.ContainsAny(inside[1:], doubleQuotes) && !strings.HasSuffix(inside, `\`)
		p.attachFix(at, start, start+len(closer),
			strings.Replace(p.written(start, start+len(closer)), closer, `"`, 1), certain)
	}
}
