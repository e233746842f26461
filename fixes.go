package grecs

import (
	"strings"
	"unicode/utf8"

	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/internal/text/lexical"
	"github.com/grecs-go/grecs/internal/text/source"
)

// This file suggests fixes for syntax errors. A fix is certain only if it cannot turn the error into a
// file that loads with another meaning than its author had in mind. Most of the code here decides that.

// These name the argument that says whether a fix is certain.
const (
	certainFix   = true
	uncertainFix = false
)

// attachFix suggests text in place of the range from start to end. The fix goes
// with the last diagnostic, provided that this is about the position at.
func (p *parser) attachFix(at ast.Cell, start, end int, text string, certain bool) {
	p.job.Log.AttachFix(p.span(at), p.text.Span(start, end), text, certain)
}

// restOfLine returns the text from off to the end of its line, but at most lookahead bytes.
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
	p.attachFix(p.prev.cell, end, end, ";", p.lacksOnlySemicolon(end))
}

// lacksOnlySemicolon reports whether a ';' at the offset end is certainly all that the last statement lacks.
func (p *parser) lacksOnlySemicolon(end int) bool {
	// The statement must be the last in its block, or in the file.
	endsBlock := p.token.kind == '}' && !p.unmatched
	endsFile := p.token.kind == endOfText && len(p.blocks) == 0
	if !endsBlock && !endsFile {
		return false
	}

	// A value that starts a line may be another statement, and a bare '=' is from an assignment.
	statement := p.tree.Last()
	for v := range statement.Values().All {
		if statement.StartsLine(v) || (!v.IsQuoted() && v.Text() == "=") {
			return false
		}
	}

	// In "port 80:", the fix would keep the mistyped semicolon as part of the value.
	last, _ := utf8.DecodeLastRuneInString(p.source(p.prev.cell))
	if strings.ContainsRune(semicolonTypos, last) {
		return false
	}

	gapEnd := min(source.LineEnd(p.data, end), int(p.token.cell.Start))
	return isPlainComment(p.data[end:gapEnd])
}

// semicolonTypos are the colon, the fullwidth semicolon and the Greek question mark.
const semicolonTypos = ":\uff1b\u037e"

// isPlainComment reports whether gap, the blanks and comments after a value, cannot have been meant as
// more of the statement. It may have been in "abc#123", "color #fff" and "path //host/share".
func isPlainComment(gap string) bool {
	words := strings.Fields(gap)
	if len(words) == 0 {
		return true
	}
	startsWithBlank := lexical.SkipBlanks(gap, 0) > 0
	openerStandsAlone := strings.Trim(words[0], "#/*") == ""
	return startsWithBlank && openerStandsAlone && !strings.Contains(gap, ";")
}

// assignmentKeyword returns the length of the keyword in a word such as port=80, or 0 if word has another form.
func assignmentKeyword(word string) int {
	if keyword, _, found := strings.Cut(word, "="); found && lexical.IsKeyword(keyword) {
		return len(keyword)
	}
	return 0
}

// fixEquals suggests removing the '=' at the offset sign, and the blanks after it. The diagnostic is about at.
func (p *parser) fixEquals(at ast.Cell, sign int) {
	end := lexical.SkipBlanks(p.data, sign+1)
	if p.written(sign, end) != p.data[sign:end] { // m4's quotes would go too
		return
	}

	// In "port=80", a blank has to take the place of the sign.
	replacement := ""
	if lexical.ClassOf(p.data[sign-1])&lexical.Space == 0 {
		replacement = " "
	}

	// If the recovery has only guessed that a statement starts here, this may be the rest of a broken one.
	startIsGuessed := p.resumedAt > 0 && (p.resumedAt == int(p.keyword.Start) || p.resumedAt == int(at.Start))
	certain := !startIsGuessed && p.holdsPlainValues(end)
	p.attachFix(at, sign, end, replacement, certain)
}

// holdsPlainValues reports whether the line from off on is what grecs has after a keyword: values that
// end there. The values of other languages, such as JSON's lists, would load with another meaning.
func (p *parser) holdsPlainValues(off int) bool {
	// The '=' may have no value, or be part of "==", "=>" or "=~". A '[' may start
	// a list, even if m4 has taken it for a quote and removed it.
	rest := p.restOfLine(off)
	if rest == "" || strings.ContainsAny(rest[:1], "=>~;[") || strings.HasPrefix(p.written(off, off+1), "[") {
		return false
	}
	if rest[0] == '{' { // a block, if nothing else is on its first line
		return isPlainComment(rest[1:])
	}

	line := newScanner(p.flavor, source.Literal("", rest))
	for count := 0; ; count++ {
		gapStart := line.off
		line.next()
		start := int(line.token.cell.Start)

		switch {
		case !isPlainComment(rest[gapStart:start]):
			return false
		case line.token.kind == endOfText:
			// With no ';' here, the next line would become more values. That is fine in a list, or if there is none.
			return len(line.lists) > 0 || strings.TrimSpace(p.data[off+len(rest):]) == ""
		case endsStatement(line.token.kind), strings.HasPrefix(rest[start:], "<<"):
			return true
		case count > 0 && rest[start] != '"' && strings.Contains(rest[start:line.off], "="):
			return false // another assignment, as in "a=1 b=2;"
		}
	}
}

// These are the two families of quotes. A quote is closed by any member of its own family.
const (
	doubleQuotes = `“”„‟«»"`
	singleQuotes = "‘’‚‛‹›'"
)

// fixQuotes suggests plain quotes in place of a pair of typographic ones, as in “a b”.
// The cell at starts with the opening quote.
func (p *parser) fixQuotes(at ast.Cell) {
	start := int(at.Start)
	opener, openerSize := utf8.DecodeRuneInString(p.source(at))
	family := doubleQuotes
	if strings.ContainsRune(singleQuotes, opener) {
		family = singleQuotes
	}

	// Find the closing quote on the same line.
	rest := p.restOfLine(start + openerSize)
	length := strings.IndexAny(rest, family)
	if length < 0 {
		return
	}
	_, closerSize := utf8.DecodeRuneInString(rest[length:])
	closer := rest[length : length+closerSize]
	after := rest[length+closerSize:]
	end := start + openerSize + length + closerSize

	// The quotes must be in the file itself, and not come from a macro.
	inside, opens := strings.CutPrefix(p.written(start, end), string(opener))
	inside, closes := strings.CutSuffix(inside, closer)
	if !opens || !closes {
		return
	}

	// What we took for the closing quote may be an apostrophe, as in ‘it’s’.
	isRealCloser := endsValue(after) && countQuotes(after, family)%2 == 0
	fitsInQuotes := !strings.Contains(inside, `"`) && !strings.HasSuffix(inside, `\`)
	p.attachFix(at, start, end, `"`+inside+`"`, isRealCloser && fitsInQuotes)
}

// countQuotes returns the number of characters in text that are in family.
func countQuotes(text, family string) int {
	count := 0
	for _, r := range text {
		if strings.ContainsRune(family, r) {
			count++
		}
	}
	return count
}

// endsValue reports whether after, the rest of a line, starts with something that can follow a value.
func endsValue(after string) bool {
	return after == "" || strings.ContainsAny(after[:1], " \t;,){}")
}

// fixClosingQuote suggests a plain quote where a typographic one leaves a string unclosed, as in "a b”.
// The cell at runs from the opening quote to the end of the line.
func (p *parser) fixClosingQuote(at ast.Cell) {
	const closer = "”"
	before, after, found := strings.Cut(p.source(at), closer)
	if !found {
		return
	}
	start := int(at.Start) + len(before)
	end := start + len(closer)

	// The ” may also end a quotation within the string, or be escaped.
	inside := before[1:]
	onlyPunctuationFollows := strings.Trim(after, " \t;,){}") == ""
	certain := onlyPunctuationFollows && !strings.ContainsAny(inside, doubleQuotes) && !strings.HasSuffix(inside, `\`)
	p.attachFix(at, start, end, strings.Replace(p.written(start, end), closer, `"`, 1), certain)
}
