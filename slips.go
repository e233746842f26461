package grecs

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/grecs-go/grecs/internal/ast"
	"github.com/grecs-go/grecs/internal/lexical"
	"github.com/grecs-go/grecs/internal/report"
	"github.com/grecs-go/grecs/internal/source"
)

// This file words the mistakes that the lexer finds, and picks where to go on.

const lookahead = 4096 // bytes searched for the likely end of a broken construct

// invalid makes the text from start up to end a token that the grammar refuses.
func (p *parser) invalid(start, end int) {
	p.token, p.off = token{tInvalid, ast.Bare(start, end)}, end
}

func (p *parser) stray(at int) {
	r, size := utf8.DecodeRuneInString(p.data[at:])
	char := ast.Bare(at, at+size)
	start, end := at, p.intendedEnd(at+size)
	if p.prev.kind != tInvalid && int(p.prev.cell.End) == at && lexical.ClassOf(p.data[max(at-1, 0)])&lexical.Word != 0 {
		start = int(p.prev.cell.Start)
	}
	p.invalid(at, end)
	if p.skipping || p.macroUnexpanded() {
		return
	}
	switch afterKeyword := p.prev.kind == tKeyword && p.prev.cell == p.keyword; {
	case r == '=' && afterKeyword:
		p.fail(char, "write "+report.Clip(p.source(p.keyword))+" VALUE; with no '='", "'=' does not belong between a keyword and its value")
	case r == '`' && !p.job.External():
		p.fail(char, "if this file is written for m4, read it with --m4; otherwise put the value in quotes", "'`' is not allowed outside quotes")
	case r == '\'' && start == at:
		p.fail(char, `use double quotes: "..."`, "single quotes do not make a string")
		p.quietUntil = source.LineEnd(p.data, at)
	case unicode.In(r, unicode.Pi, unicode.Pf) || r == '„':
		p.fail(char, `use plain double quotes: "..."`, "typographic quote %c (%U) does not make a string", r, r)
		p.quietUntil = source.LineEnd(p.data, at)
	case r == utf8.RuneError && size == 1:
		p.fail(char, "save the file as UTF-8, or put the value in quotes", "the byte 0x%02X is not UTF-8", p.data[at])
	case r == '\r':
		p.fail(char, "save the file with one kind of line end", "stray carriage return")
	case !unicode.IsPrint(r):
		p.fail(char, "remove it, or type a plain space in its place", "invisible character %U outside quotes", r)
	case r == '\\' && strings.HasPrefix(p.data[at+1:], "\n"):
		p.fail(char, "remove it: a statement may span lines as it is", "a backslash continues a line only inside a string")
	case endsStatement(p.prev.kind) || (afterKeyword && start < at):
		p.fail(char, keywordHint(p.data[start:end]), "%s is not allowed in a keyword", p.quote(char))
	default:
		hint := "put the value in quotes"
		if value := p.data[start:end]; report.Clip(value) == value {
			hint += ": " + lexical.Quote(value)
		}
		p.fail(char, hint, "%s is not allowed in an unquoted value", p.quote(char))
	}
}

// intendedEnd returns the end of the unquoted value that goes on at off, had it
// been allowed to hold any character.
func (p *parser) intendedEnd(off int) int {
	depth := 0
	for ; off < len(p.data); off++ {
		switch c := p.data[off]; {
		case c == ';' || c == '"' || lexical.ClassOf(c)&lexical.Space != 0:
			return off
		case c == '(' || c == '{':
			if strings.HasPrefix(p.data[off+1:], "\n") || strings.HasPrefix(p.data[off+1:], " ") {
				return off
			}
			depth++
		case c == ')' || c == '}':
			if depth--; depth < 0 {
				return off
			}
		case c == ',' && depth == 0 && len(p.lists) > 0:
			return off
		}
	}
	return off
}

func (p *parser) unclosedComment(start int) {
	hint := "end it with */"
	if start+2 < len(p.data) && lexical.ClassOf(p.data[start+2])&lexical.Space == 0 {
		hint += "; a value that starts with /* needs quotes"
	}
	p.job.Log.Errorf(p.text.Span(start, start+2), hint, "this comment is not closed")
	p.invalid(start, len(p.data))
	p.cutShort = true
}

// unclosedString deals with a string that opens at start and meets a line end at cut.
func (p *parser) unclosedString(start, cut int) {
	at := ast.Bare(start, cut)
	ahead := p.data[cut:min(cut+lookahead, len(p.data))]
	if quote := strings.IndexByte(ahead, '"'); quote >= 0 && !strings.Contains(p.data[start:cut], ";") {
		rest := ahead[quote+1 : source.LineEnd(ahead, quote)]
		if !strings.Contains(rest, `"`) {
			p.fail(at, `to go on to the next line, end this one with \ or use a here-document`, "this string is not closed on its line")
			p.invalid(start, cut+quote+1)
			return
		}
	}
	hint := `end it with "`
	if strings.Contains(p.data[start:cut], `\"`) {
		hint += `; \" does not end a string, so write \\" after a final backslash`
	}
	p.fail(at, hint, "this string is not closed")
	// The rest of the line is read again, for the braces and semicolons in it.
	p.invalid(start, start+1)
	p.quietUntil = cut + 1
	if strings.Contains(p.data[start:cut], `\"`) || strings.Contains(p.data[start:cut], "/*") {
		p.off = start + max(1, strings.LastIndexAny(p.data[start:cut], `"*`)+1)
	}
}

func (p *parser) malformedHeredoc(start int) {
	if !strings.HasPrefix(p.data[start:], "<<") && !p.lacksOneAngle(start) {
		p.stray(start)
		return
	}
	end := source.LineEnd(p.data, start)
	p.fail(ast.Bare(start, end), `write <<WORD, <<-WORD, <<- WORD, <<\WORD or <<"WORD", and start the text on the next line`,
		"malformed start of a here-document")
	doc := lexical.Heredoc{Word: strings.Trim(p.data[start:end], "<-\\'\"; \t"), Body: end}
	if lexical.IsKeyword(doc.Word) {
		doc.Body = min(end+1, len(p.data))
		if word, ok := p.likelyClosing(doc, min(doc.Body+lookahead, len(p.data))); ok {
			end = word + len(doc.Word)
		}
	}
	p.invalid(start, end)
}

// lacksOneAngle reports whether "<WORD" ends a line, as "<<WORD" would.
func (p *parser) lacksOneAngle(start int) bool {
	rest := strings.TrimLeft(p.data[start+1:], "-\\ ")
	end := lexical.Skip(rest, 0, lexical.KeywordPart)
	return lexical.IsKeyword(rest[:end]) && strings.HasPrefix(rest[end:], "\n")
}

func (p *parser) unclosedHeredoc(start int, doc lexical.Heredoc) {
	hint, end := "end it with a line that holds only "+report.Clip(doc.Word)+";", len(p.data)
	if word, ok := p.likelyClosing(doc, len(p.data)); ok {
		end = word + len(doc.Word)
		line := p.text.MarkAt(word).Line
		hint = fmt.Sprintf("line %d would end it, but nothing other than ';' may follow the word", line)
		if doc.Ends(p.data[word:source.LineEnd(p.data, word)]) {
			hint = fmt.Sprintf("line %d would end it, but is indented: remove the indentation, or write <<- %s", line, report.Clip(doc.Word))
		}
	} else {
		p.cutShort = true
	}
	p.job.Log.Errorf(p.text.Span(start, doc.End), hint, "the here-document %s is not closed", report.Quote(doc.Word))
	p.invalid(start, end)
}

// likelyClosing returns the offset of the closing word on the first line, before
// limit, that starts with it.
func (p *parser) likelyClosing(doc lexical.Heredoc, limit int) (int, bool) {
	for off := doc.Body; off < limit; off = source.NextLine(p.data, off) {
		word := lexical.SkipBlanks(p.data, off)
		end := word + len(doc.Word)
		if strings.HasPrefix(p.data[word:], doc.Word) && lexical.Skip(p.data, end, lexical.KeywordPart) == end {
			return word, true
		}
	}
	return 0, false
}
