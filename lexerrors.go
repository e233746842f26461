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

// This file has the lexer's messages. Where a token is broken, the lexer also guesses how far its author
// meant it to reach, and makes all of that one invalid token. So one mistake draws one message.

// lookahead is the number of bytes that are searched for the likely end of a broken construct.
const lookahead = 4096

// invalid makes the text from start to end a token that no rule of the grammar accepts.
func (p *parser) invalid(start, end int) { p.setToken(tInvalid, start, end) }

// followsKeyword reports whether the previous token is the keyword of the statement.
func (p *parser) followsKeyword() bool { return p.prev.kind == tKeyword && p.prev.cell == p.keyword }

// stray handles the character at the offset at, with which no token starts.
func (p *parser) stray(at int) {
	r, size := utf8.DecodeRuneInString(p.data[at:])
	char := ast.Bare(at, at+size)

	// Find the whole value that was meant. In "http://h/?q=1", it starts with the word before the '?'.
	start, end := at, p.intendedEnd(at+size)
	touchesPrev := p.prev.kind != tInvalid && int(p.prev.cell.End) == at
	if touchesPrev && lexical.ClassOf(p.data[max(at-1, 0)])&lexical.Word != 0 {
		start = int(p.prev.cell.Start)
	}

	p.invalid(at, end)
	if p.skipping {
		return
	}
	if p.isInMacroCall() {
		p.stopAtMacroCall()
		return
	}
	p.explainStray(r, char, start, end)
}

// explainStray reports the invalid character r, which is at char. The value that it is part of runs from start to end.
func (p *parser) explainStray(r rune, char ast.Cell, start, end int) {
	at := int(char.Start)
	size := int(char.End - char.Start)
	startsValue := start == at
	isInKeyword := endsStatement(p.prev.kind) || (p.followsKeyword() && !startsValue)

	switch {
	case r == '=' && p.followsKeyword(): // port = 80;
		p.fail(char, code.EqualsSign, equalsHint(p.source(p.keyword)), "'=' does not belong between a keyword and its value")
		p.fixEquals(char, at)

	case p.job.Variables == nil && strings.HasPrefix(p.data[at:], "$$") && endsStatement(p.prev.kind): // $$ifset A
		p.invalid(at, source.LineEnd(p.data, at))
		p.fail(p.token.cell, code.Variable, envHint, "this line is a directive only if environment variables are expanded")

	case r == '`' && !p.job.Filtered():
		p.fail(char, code.StrayCharacter,
			"if this file is written for m4, read it with --m4; otherwise put the value in quotes",
			"'`' is not allowed outside quotes")

	case r == '\'' && startsValue: // title 'a b';
		p.fail(char, code.StrayCharacter, `use double quotes: "..."`, "single quotes do not make a string")
		p.quietUntil = source.LineEnd(p.data, at)

	case lexical.IsTypographicQuote(r): // title “a b”;
		p.fail(char, code.TypographicQuote, `use plain double quotes: "..."`,
			"typographic quote %c (%U) does not make a string", r, r)
		if startsValue {
			p.fixQuotes(char)
		}
		p.quietUntil = source.LineEnd(p.data, at)

	case r == utf8.RuneError && size == 1:
		p.fail(char, code.Encoding, "save the file as UTF-8, or put the value in quotes",
			"the byte 0x%02X is not UTF-8", p.data[at])

	case r == '\r':
		p.fail(char, code.StrayCharacter, "save the file with one kind of line end", "stray carriage return")

	case !unicode.IsPrint(r): // such as a no-break space
		p.fail(char, code.StrayCharacter, "remove it, or type a plain space in its place",
			"invisible character %U outside quotes", r)

	case r == '\\' && strings.HasPrefix(p.data[at+1:], "\n"):
		p.fail(char, code.StrayCharacter, "remove it: a statement may span lines as it is",
			"a backslash continues a line only inside a string")

	case isInKeyword: // max+clients 5;
		p.fail(char, code.StrayCharacter, keywordHint(p.data[start:end]), "%s is not allowed in a keyword", p.quote(char))

	default: // url http://h/?q=1;
		p.adviseQuotes(char, start, end)
	}
}

// adviseQuotes reports the stray character char, and suggests quotes around the value from start to end.
func (p *parser) adviseQuotes(char ast.Cell, start, end int) {
	value := p.data[start:end]
	hint := report.QuotesHint
	if report.Truncate(value) == value { // it is short enough to show whole
		hint += ": " + lexical.Quote(value)
	}
	hint += p.optionHint(value)

	p.fail(char, code.StrayCharacter, hint, "%s is not allowed in an unquoted value", p.quote(char))
	p.job.Log.MarkAdvisesQuotes(p.span(char))
	p.attachFix(char, start, end, lexical.Quote(p.written(start, end)), uncertainFix)
}

// envHint is the advice for a '$' in a load that expands no variables.
const envHint = "if this file refers to environment variables, read it with --env"

// equalsHint returns the advice for an '=' after the given keyword.
func equalsHint(keyword string) string {
	return "write " + report.Truncate(keyword) + " VALUE; with no '='"
}

// optionHint returns advice that names the options under which value would
// be valid, or "". The advice starts with "; ", since it follows another hint.
func (p *parser) optionHint(value string) string {
	if !p.flavor.Is(lexical.Grecs) {
		return ""
	}

	var advice string
	_, afterDollar, hasDollar := strings.Cut(value, "$")
	hasReference := hasDollar && (strings.HasPrefix(afterDollar, "{") || lexical.NameEnd(afterDollar, 0) > 0)
	if hasReference && p.job.Variables == nil {
		advice = "; " + envHint
	}
	if lexical.Grecs2024.WordEnd(value, 0) == len(value) {
		advice += "; Dico 2.12 and Direvent 5.5 allow it, with --syntax=grecs-2024"
	}
	return advice
}

// checkWord2024 reports the current word if it is valid in the 2024 syntax, but probably a mistake.
func (p *parser) checkWord2024() {
	word := p.token.cell
	start, end := int(word.Start), int(word.End)
	first, _ := utf8.DecodeRuneInString(p.source(word))
	log := &p.job.Log

	switch {
	case p.job.Exact2024() && strings.HasPrefix(p.data[end-1:], "://"): // url http://host;
		// Take the whole URL for the word, so that the rest of the line is still read.
		p.off = p.intendedEnd(end)
		p.token.cell = ast.Bare(start, p.off)
		url := p.span(p.token.cell)
		log.Errorf(url, code.SuspectComment, "put it in quotes", "this URL needs quotes, since '//' starts a comment")
		log.AttachFix(url, url, `"`+url.Written()+`"`, uncertainFix)

	case lexical.StartsSlashComment(p.data[end:]): // path /src/*.c;
		opener := p.text.Span(end, end+2)
		log.Warnf(opener, code.SuspectComment,
			"if it is part of the value, put the value in quotes", "a comment starts here, in the middle of a word")
		whole := p.text.Span(start, lexical.Grecs.WordEnd(p.data, end))
		log.AttachFix(opener, whole, `"`+whole.Written()+`"`, uncertainFix)

	case p.source(word) == "=" && p.followsKeyword(): // port = 80;
		complain := log.Warnf
		if p.job.AsDaemon { // no daemon that we know has a use for it
			complain = log.Errorf
		}
		complain(p.span(word), code.EqualsSign, equalsHint(p.source(p.keyword)), "'=' is read as the first value")
		p.fixEquals(word, start)

	case lexical.IsTypographicQuote(first): // title “a b”;
		log.Warnf(p.span(word), code.TypographicQuote, `use plain double quotes: "..."`,
			"typographic quote %c (%U) does not make a string", first, first)
		p.fixQuotes(word)
	}
}

// intendedEnd returns where the unquoted value at off would end if it could contain any character.
// Brackets that pair up, as in "${HOME}" or "f(a,b)", are part of it.
func (p *parser) intendedEnd(off int) int {
	depth := 0
	for ; off < len(p.data); off++ {
		c := p.data[off]
		switch {
		case c == ';' || c == '"' || lexical.ClassOf(c)&lexical.Space != 0:
			return off
		case c == '(' || c == '{':
			if strings.HasPrefix(p.data[off+1:], "\n") || strings.HasPrefix(p.data[off+1:], " ") {
				return off // it opens a list or a block
			}
			depth++
		case c == ')' || c == '}':
			if depth == 0 {
				return off // it closes the list or the block around the value
			}
			depth--
		case c == ',' && depth == 0 && len(p.lists) > 0:
			return off
		}
	}
	return off
}

// isStarWord reports whether what looks like a comment at start is a word to the job's parser.
// The parser of Mailutils takes "/*note*/" for a word, and only "/* note */" for a comment.
func (p *parser) isStarWord(start int) bool {
	if !p.job.ExactMailutils() || !strings.HasPrefix(p.data[start:], "/*") {
		return false
	}
	afterStar := start + len("/*")
	return p.flavor.WordEnd(p.data, afterStar) > afterStar
}

// refuseStarWord reports the comment at start, which Mailutils would take for a word.
func (p *parser) refuseStarWord(start int) {
	at := p.text.Span(start, start+len("/*"))
	p.job.Log.Errorf(at, code.SuspectComment, "put a blank after /*",
		"Mailutils reads this as a word, and not as a comment")
	p.job.Log.AttachFix(at, at, "/* ", uncertainFix)
}

// requireHeredocSemicolon reports that the last here-document has no ';' after it, which Mailutils requires.
func (p *parser) requireHeredocSemicolon() {
	closingLine := ast.Bare(source.LineStart(p.data, p.closingEnd), p.closingEnd)
	p.fail(closingLine, code.MissingSemicolon, "put ';' after the closing word", "missing ';' after this here-document")
	p.attachFix(closingLine, p.closingEnd, p.closingEnd, ";", certainFix)
}

// checkMailutilsHeredoc reports the opening of doc, at start, if grecs accepts it and Mailutils does not.
func (p *parser) checkMailutilsHeredoc(start int, doc lexical.Heredoc) {
	if doc.Raw || !mailutilsHeredocWord().MatchString(doc.Word) || doc.End != source.LineEnd(p.data, start) {
		p.job.Log.Errorf(p.text.Span(start, doc.End), code.Syntax, "write <<EOT, with nothing after it on its line",
			"in Mailutils, a here-document opens with a plain word of two letters or more, which ends the line")
	}
}

// mailutilsHeredocWord matches the words that Mailutils allows after "<<".
var mailutilsHeredocWord = lexical.Regexp(`^[A-Za-z_][\w-]+$`)

// unclosedComment handles a "/*" at start that has no "*/". It takes all the rest of the text.
func (p *parser) unclosedComment(start int) {
	afterStar := start + len("/*")
	hint := "end it with */"
	if afterStar < len(p.data) && lexical.ClassOf(p.data[afterStar])&lexical.Space == 0 { // as in /*.conf
		hint += "; a value that starts with /* needs quotes"
	}
	p.job.Log.Errorf(p.text.Span(start, afterStar), code.Unclosed, hint, "this comment is not closed")

	p.invalid(start, len(p.data))
	p.truncated = true
}

// unclosedString handles a string that opens at start and is still open at lineEnd.
func (p *parser) unclosedString(start, lineEnd int) {
	at := ast.Bare(start, lineEnd)
	if end, ok := p.laterClosingQuote(start, lineEnd); ok {
		p.fail(at, code.Unclosed, `to continue on the next line, end this one with \ or use a here-document`,
			"this string is not closed on its line")
		p.invalid(start, end)
		return
	}

	text := p.source(at)
	hasEscapedQuote := strings.Contains(text, `\"`)
	hint := `end it with "`
	if hasEscapedQuote { // as in "C:\"
		hint += `; \" does not end a string, so write \\" after a final backslash`
	}
	p.fail(at, code.Unclosed, hint, "this string is not closed")
	p.fixClosingQuote(at)

	// The rest of the line is read again, quietly, for the braces and semicolons
	// in it. But nothing in it may open another string, or a comment.
	p.invalid(start, start+1)
	p.quietUntil = lineEnd + 1
	if hasEscapedQuote || strings.Contains(text, "/*") {
		p.off = start + max(1, strings.LastIndexAny(text, `"*`)+1)
	}
}

// laterClosingQuote returns the end of the string at start, if that seems to be meant to go on past lineEnd:
//
//	title "two
//	lines";
func (p *parser) laterClosingQuote(start, lineEnd int) (end int, ok bool) {
	if strings.Contains(p.data[start:lineEnd], ";") {
		return 0, false // the statement was meant to end on its own line
	}

	ahead := p.data[lineEnd:min(lineEnd+lookahead, len(p.data))]
	quote := strings.IndexByte(ahead, '"')
	if quote < 0 {
		return 0, false
	}
	if strings.Contains(ahead[quote+1:source.LineEnd(ahead, quote)], `"`) {
		return 0, false // that quote opens a string of its own
	}
	return lineEnd + quote + 1, true
}

// malformedHeredoc handles a '<' at start that is not the valid opening of a here-document.
func (p *parser) malformedHeredoc(start int) {
	if !strings.HasPrefix(p.data[start:], "<<") && !p.hasSingleAngle(start) {
		p.stray(start)
		return
	}

	end := source.LineEnd(p.data, start)
	p.fail(ast.Bare(start, end), code.Syntax,
		`write <<WORD, <<-WORD, <<- WORD, <<\WORD or <<"WORD", and start the text on the next line`,
		"malformed start of a here-document")

	// If the word can be guessed, as in "<< EOT" or "<<'EOT'", skip the body too, which is no configuration.
	word := strings.Trim(p.data[start:end], "<-\\'\"; \t")
	if lexical.IsKeyword(word) {
		doc := lexical.Heredoc{Word: word, Body: min(end+1, len(p.data))}
		if closing, ok := p.likelyClosing(doc, min(doc.Body+lookahead, len(p.data))); ok {
			end = closing + len(word)
		}
	}
	p.invalid(start, end)
}

// hasSingleAngle reports whether the '<' at start and a word end the line, as in "<EOT" for "<<EOT".
func (p *parser) hasSingleAngle(start int) bool {
	rest := strings.TrimLeft(p.data[start+1:], "-\\ ")
	end := lexical.Skip(rest, 0, lexical.KeywordPart)
	return lexical.IsKeyword(rest[:end]) && strings.HasPrefix(rest[end:], "\n")
}

// unclosedHeredoc handles doc, which opens at start and which no line closes.
func (p *parser) unclosedHeredoc(start int, doc lexical.Heredoc) {
	hint := "end it with a line that holds only " + report.Truncate(doc.Word) + ";"
	end := len(p.data)
	if closing, ok := p.likelyClosing(doc, len(p.data)); ok {
		hint = p.closingHint(doc, closing)
		end = closing + len(doc.Word)
	} else {
		p.truncated = true
	}

	p.job.Log.Errorf(p.text.Span(start, doc.End), code.Unclosed, hint,
		"the here-document %s is not closed", report.Quote(doc.Word))
	p.invalid(start, end)
}

// closingHint says why the word at the offset closing does not close doc.
func (p *parser) closingHint(doc lexical.Heredoc, closing int) string {
	line := p.text.MarkAt(closing).Line
	if doc.Ends(p.data[closing:source.LineEnd(p.data, closing)]) {
		return fmt.Sprintf("line %d would end it, but is indented: remove the indentation, or write <<- %s",
			line, report.Truncate(doc.Word))
	}
	return fmt.Sprintf("line %d would end it, but nothing other than ';' may follow the word", line)
}

// likelyClosing finds the first line of doc's body, before the offset limit,
// whose first word is doc's closing word. It returns the offset of that word.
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
