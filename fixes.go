package grecs

import (
	"strings"
	"unicode/utf8"

	"github.com/grecs-go/grecs/internal/ast"
	"github.com/grecs-go/grecs/internal/lexical"
	"github.com/grecs-go/grecs/internal/source"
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

// fixSemicolon suggests a semicolon after the previous token.
func (p *parser) fixSemicolon() {
	end := int(p.prev.cell.End)
	if p.prev.cell.End == p.heredocEnd {
		end = p.closingEnd
	}
	certain := (p.token.kind == '}' && !p.unmatched) || (p.token.kind == 0 && len(p.blocks) == 0)
	for range p.tree.Last().SuspectKeywords() {
		certain = false
	}
	comments := p.data[end:min(source.LineEnd(p.data, end), int(p.token.cell.Start))] // may be a value, as in "color #fff;"
	p.attachFix(p.prev.cell, end, end, ";", certain && !strings.Contains(comments, ";"))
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
	rest := p.restOfLine(end)
	code, _, _ := strings.Cut(rest, " #")
	endsHere := strings.ContainsAny(code, ";{}(") || strings.HasPrefix(rest, "<<") || strings.TrimSpace(p.data[end+len(rest):]) == ""
	p.attachFix(at, sign, end, text, rest != "" && !strings.ContainsAny(rest[:1], "=>~;#") && endsHere)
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
	inside, after := rest[:length], rest[length+closerSize:]
	others := 0
	for _, r := range after {
		if strings.ContainsRune(family, r) {
			others++
		}
	}
	certain := endsValue(after) && others%2 == 0 && !strings.Contains(inside, `"`) && !strings.HasSuffix(inside, `\`)
	p.attachFix(at, int(at.Start), int(at.Start)+size+length+closerSize, `"`+inside+`"`, certain)
}

func endsValue(after string) bool { return after == "" || strings.ContainsAny(after[:1], " \t;,){}") }

// fixClosingQuote suggests a plain quote where a typographic one leaves a string unclosed.
func (p *parser) fixClosingQuote(at ast.Cell) {
	const closer = "”"
	line := p.source(at)
	if inside, after, found := strings.Cut(line, closer); found {
		start := int(at.Start) + len(inside)
		certain := strings.Trim(after, " \t;,){}") == "" && !strings.ContainsAny(inside[1:], doubleQuotes) && !strings.HasSuffix(inside, `\`)
		p.attachFix(at, start, start+len(closer), `"`, certain)
	}
}
