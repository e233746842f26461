package grecs

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/internal/text/lexical"
	"github.com/grecs-go/grecs/internal/text/source"
)

// Lexer error messages, and recovery after an invalid token.

const lookahead = 4096 // bytes searched for the likely end of a broken construct

// invalid makes the text from start to end a token that no rule of the grammar accepts.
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
	p.explainStray(r, char, start, end)
}

// explainStray reports an invalid character. The value that it is part of runs from start to end.
func (p *parser) explainStray(r rune, char ast.Cell, start, end int) {
	at, size := int(char.Start), int(char.End-char.Start)
	switch afterKeyword := p.prev.kind == tKeyword && p.prev.cell == p.keyword; {
	case r == '=' && afterKeyword:
		p.fail(char, code.EqualsSign, "write "+report.Truncate(p.source(p.keyword))+" VALUE; with no '='",
			"'=' does not belong between a keyword and its value")
		p.fixEquals(char, at)
	case p.job.Variables == nil && strings.HasPrefix(p.data[at:], "$$") && endsStatement(p.prev.kind):
		p.invalid(at, source.LineEnd(p.data, at))
		p.fail(p.token.cell, code.Variable, envHint, "this line is a directive only if environment variables are expanded")
	case r == '`' && !p.job.Filtered():
		p.fail(char, code.StrayCharacter,
			"if this file is written for m4, read it with --m4; otherwise put the value in quotes",
			"'`' is not allowed outside quotes")
	case r == '\'' && start == at:
		p.fail(char, code.StrayCharacter, `use double quotes: "..."`, "single quotes do not make a string")
		p.quietUntil = source.LineEnd(p.data, at)
	case lexical.IsTypographicQuote(r):
		p.fail(char, code.TypographicQuote, `use plain double quotes: "..."`,
			"typographic quote %c (%U) does not make a string", r, r)
		p.fixQuotes(char, start == at)
		p.quietUntil = source.LineEnd(p.data, at)
	case r == utf8.RuneError && size == 1:
		p.fail(char, code.Encoding, "save the file as UTF-8, or put the value in quotes",
			"the byte 0x%02X is not UTF-8", p.data[at])
	case r == '\r':
		p.fail(char, code.StrayCharacter, "save the file with one kind of line end", "stray carriage return")
	case !unicode.IsPrint(r):
		p.fail(char, code.StrayCharacter, "remove it, or type a plain space in its place",
			"invisible character %U outside quotes", r)
	case r == '\\' && strings.HasPrefix(p.data[at+1:], "\n"):
		p.fail(char, code.StrayCharacter, "remove it: a statement may span lines as it is",
			"a backslash continues a line only inside a string")
	case endsStatement(p.prev.kind) || (afterKeyword && start < at):
		p.fail(char, code.StrayCharacter, keywordHint(p.data[start:end]), "%s is not allowed in a keyword", p.quote(char))
	default:
		hint := report.QuotesHint
		if value := p.data[start:end]; report.Truncate(value) == value {
			hint += ": " + lexical.Quote(value)
		}
		hint += p.optionHint(p.data[start:end])
		p.fail(char, code.StrayCharacter, hint, "%s is not allowed in an unquoted value", p.quote(char))
		p.job.Log.MarkAdvisesQuotes(p.span(char))
		whole := p.text.Span(start, end)
		p.job.Log.AttachFix(p.span(char), whole, lexical.Quote(whole.Written()), false)
	}
}

const envHint = "if this file refers to environment variables, read it with --env"

// optionHint returns advice that names an option under which the value would be valid, or "".
func (p *parser) optionHint(value string) (advice string) {
	if !p.flavor.Is(lexical.Grecs) {
		return ""
	}
	if _, name, found := strings.Cut(value, "$"); found && p.job.Variables == nil &&
		(strings.HasPrefix(name, "{") || lexical.NameEnd(name, 0) > 0) {
		advice = "; " + envHint
	}
	if lexical.Grecs2024.WordEnd(value, 0) == len(value) {
		advice += "; Dico 2.12 and Direvent 5.5 allow it, with --syntax=grecs-2024"
	}
	return advice
}

// checkWord2024 warns about a word that is valid in the 2024 syntax, but probably a mistake.
func (p *parser) checkWord2024() {
	word, log := p.token.cell, &p.job.Log
	switch first, _ := utf8.DecodeRuneInString(p.source(word)); {
	case p.job.Exact2024() && strings.HasPrefix(p.data[word.End-1:], "://"): // the rest of the line is still read
		p.off = p.intendedEnd(int(word.End))
		p.token.cell = ast.Bare(int(word.Start), p.off)
		at := p.span(p.token.cell)
		log.Errorf(at, code.SuspectComment, "put it in quotes", "this URL needs quotes, since '//' starts a comment")
		log.AttachFix(at, at, `"`+at.Written()+`"`, false)
	case lexical.StartsSlashComment(p.data[word.End:]):
		at := p.text.Span(int(word.End), int(word.End)+2)
		log.Warnf(at, code.SuspectComment,
			"if it is part of the value, put the value in quotes", "a comment starts here, in the middle of a word")
		whole := p.text.Span(int(word.Start), lexical.Grecs.WordEnd(p.data, int(word.End)))
		log.AttachFix(at, whole, `"`+whole.Written()+`"`, false)
	case p.source(word) == "=" && p.prev.kind == tKeyword && p.prev.cell == p.keyword:
		complain := log.Warnf
		if p.job.AsDaemon { // no daemon that we know has a use for it
			complain = log.Errorf
		}
		complain(p.span(word), code.EqualsSign, "write "+report.Truncate(p.source(p.keyword))+" VALUE; with no '='",
			"'=' is read as the first value")
		p.fixEquals(word, int(word.Start))
	case lexical.IsTypographicQuote(first):
		log.Warnf(p.span(word), code.TypographicQuote, `use plain double quotes: "..."`,
			"typographic quote %c (%U) does not make a string", first, first)
		p.fixQuotes(word, true)
	}
}

// intendedEnd returns where the unquoted value at off would end if it could contain any character.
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
			depth--
			if depth < 0 {
				return off
			}
		case c == ',' && depth == 0 && len(p.lists) > 0:
			return off
		}
	}
	return off
}

// isStarWord reports whether what looks like a comment at start is a word, as Mailutils has it.
func (p *parser) isStarWord(start int) bool {
	return p.job.ExactMailutils() && strings.HasPrefix(p.data[start:], "/*") && p.flavor.WordEnd(p.data, start+2) > start+2
}

func (p *parser) refuseStarWord(start int) {
	at := p.text.Span(start, start+2)
	p.job.Log.Errorf(at, code.SuspectComment, "put a blank after /*",
		"Mailutils reads this as a word, and not as a comment")
	p.job.Log.AttachFix(at, at, "/* ", false)
}

// checkMailutilsHeredoc reports an opening line that grecs takes, and Mailutils does not.
func (p *parser) checkMailutilsHeredoc(start int, doc lexical.Heredoc) {
	if doc.Raw || !mailutilsHeredocWord().MatchString(doc.Word) || doc.End != source.LineEnd(p.data, start) {
		p.job.Log.Errorf(p.text.Span(start, doc.End), code.Syntax, "write <<EOT, with nothing after it on its line",
			"in Mailutils, a here-document opens with a plain word of two letters or more, which ends the line")
	}
}

var mailutilsHeredocWord = lexical.Regexp(`^[A-Za-z_][\w-]+$`)

func (p *parser) unclosedComment(start int) {
	hint := "end it with */"
	if start+2 < len(p.data) && lexical.ClassOf(p.data[start+2])&lexical.Space == 0 {
		hint += "; a value that starts with /* needs quotes"
	}
	p.job.Log.Errorf(p.text.Span(start, start+2), code.Unclosed, hint, "this comment is not closed")
	p.invalid(start, len(p.data))
	p.truncated = true
}

// unclosedString handles a string that opens at start and meets a line end at cut.
func (p *parser) unclosedString(start, cut int) {
	at := ast.Bare(start, cut)
	ahead := p.data[cut:min(cut+lookahead, len(p.data))]
	if quote := strings.IndexByte(ahead, '"'); quote >= 0 && !strings.Contains(p.data[start:cut], ";") {
		rest := ahead[quote+1 : source.LineEnd(ahead, quote)]
		if !strings.Contains(rest, `"`) {
			p.fail(at, code.Unclosed, `to continue on the next line, end this one with \ or use a here-document`,
				"this string is not closed on its line")
			p.invalid(start, cut+quote+1)
			return
		}
	}
	hint := `end it with "`
	if strings.Contains(p.data[start:cut], `\"`) {
		hint += `; \" does not end a string, so write \\" after a final backslash`
	}
	p.fail(at, code.Unclosed, hint, "this string is not closed")
	p.fixClosingQuote(at)
	// The rest of the line is read again, for the braces and semicolons in it.
	p.invalid(start, start+1)
	p.quietUntil = cut + 1
	if strings.Contains(p.data[start:cut], `\"`) || strings.Contains(p.data[start:cut], "/*") {
		p.off = start + max(1, strings.LastIndexAny(p.data[start:cut], `"*`)+1)
	}
}

func (p *parser) malformedHeredoc(start int) {
	if !strings.HasPrefix(p.data[start:], "<<") && !p.hasSingleAngle(start) {
		p.stray(start)
		return
	}
	end := source.LineEnd(p.data, start)
	p.fail(ast.Bare(start, end), code.Syntax,
		`write <<WORD, <<-WORD, <<- WORD, <<\WORD or <<"WORD", and start the text on the next line`,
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

// hasSingleAngle reports whether "<WORD" ends a line, as "<<WORD" would.
func (p *parser) hasSingleAngle(start int) bool {
	rest := strings.TrimLeft(p.data[start+1:], "-\\ ")
	end := lexical.Skip(rest, 0, lexical.KeywordPart)
	return lexical.IsKeyword(rest[:end]) && strings.HasPrefix(rest[end:], "\n")
}

func (p *parser) unclosedHeredoc(start int, doc lexical.Heredoc) {
	hint, end := "end it with a line that holds only "+report.Truncate(doc.Word)+";", len(p.data)
	if word, ok := p.likelyClosing(doc, len(p.data)); ok {
		end = word + len(doc.Word)
		line := p.text.MarkAt(word).Line
		hint = fmt.Sprintf("line %d would end it, but nothing other than ';' may follow the word", line)
		if doc.Ends(p.data[word:source.LineEnd(p.data, word)]) {
			hint = fmt.Sprintf("line %d would end it, but is indented: remove the indentation, or write <<- %s",
				line, report.Truncate(doc.Word))
		}
	} else {
		p.truncated = true
	}
	p.job.Log.Errorf(p.text.Span(start, doc.End), code.Unclosed, hint,
		"the here-document %s is not closed", report.Quote(doc.Word))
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
