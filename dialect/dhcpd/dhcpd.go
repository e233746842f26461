// Package dhcpd reads dhcpd.conf, the configuration of the ISC DHCP server:
//
//	subnet 10.0.0.0 netmask 255.255.255.0 {
//	    option routers 10.0.0.1, 10.0.0.2;
//	    if exists user-class { filename "a"; } else { filename "b"; }
//	}
//
// It checks only the syntax, not which keywords exist. Values with commas between them are one
// list. An expression, such as "exists user-class", is one string of source text. The branches of
// a conditional are sibling blocks.
package dhcpd

import (
	"slices"
	"strconv"
	"strings"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/dialect"
	"github.com/grecs-go/grecs/dialect/internal/isc"
	"github.com/grecs-go/grecs/internal/text/source"
)

// Syntax makes a Loader read dhcpd's files. For a struct or a schema, the case of
// keywords is ignored, and a keyword with no value, such as "authoritative;", is true.
func Syntax() grecs.Syntax {
	return dialect.Language{
		Name:     "dhcpd",
		Read:     read,
		FoldCase: true,
		BareTrue: true,
		True:     []string{"true", "on"},
		False:    []string{"false", "off"},
	}.Syntax()
}

// A parser reads one file by recursive descent.
type parser struct {
	*dialect.Reader
	text      string
	rules     *isc.Rules  // the rules for the next token
	tok, prev isc.Token   // the current token, and the token before it
	pending   []isc.Token // the current statement's values and commas, not yet added to the tree
	broken    bool        // whether the current statement has had its one error

	// cutOff is set once an unclosed string has run to the end of the text. Any further error
	// would only be a consequence, and is not reported.
	cutOff bool

	// suspectString is the first string that holds a line end. If a later string is not closed,
	// the quote is probably missing from this string.
	suspectString isc.Token
}

// read parses one file.
func read(file *dialect.Reader) {
	p := parser{Reader: file, text: file.Text(), rules: &rules}
	p.next()
	for {
		p.statements()
		if p.tok.Kind == isc.EOF {
			return
		}

		p.broken = false
		p.fail(p.tok, "remove it, or look for a missing '{' above", "this '}' closes no block")
		p.next()
		p.skip(';')
	}
}

// next moves to the next token. An unclosed string is reported, and ends the text.
func (p *parser) next() {
	p.prev = p.tok
	p.tok = p.rules.Scan(p.text, p.tok.End)

	hasSuspect := p.suspectString.Kind == isc.Quoted
	if p.tok.Kind == isc.Quoted && !hasSuspect && strings.Contains(p.source(p.tok), "\n") {
		p.suspectString = p.tok
	}

	if p.tok.Kind == isc.OpenString {
		start := p.tok.Start
		if hasSuspect { // The quotes have been paired wrongly since there.
			start = p.suspectString.Start
		}
		p.broken = false // Report this even if the statement already has an error.
		p.fail(isc.Token{Start: start, End: source.LineEnd(p.text, start)}, `end it with "`, "this string is not closed")
	}

	if p.tok.Kind == isc.OpenString || p.Stopped() {
		p.tok = isc.Token{Kind: isc.EOF, Start: len(p.text), End: len(p.text)}
		p.cutOff = true
	}
}

// skip consumes the current token if it has the given kind, and reports whether it did.
func (p *parser) skip(kind isc.Kind) bool {
	if p.tok.Kind != kind {
		return false
	}
	p.next()
	return true
}

// fail reports a syntax error at a token, unless the statement already has an error or the text
// has been cut off.
func (p *parser) fail(at isc.Token, hint, format string, args ...any) {
	if !p.cutOff && !p.broken {
		p.Errorf(at.Start, at.End, hint, format, args...)
	}
	p.broken = true
}

// source returns tok as it is written.
func (p *parser) source(tok isc.Token) string { return p.text[tok.Start:tok.End] }

// is reports whether tok is the unquoted word name, in any case.
func (p *parser) is(tok isc.Token, name string) bool {
	return tok.End-tok.Start == len(name) && strings.EqualFold(p.source(tok), name)
}

// word returns the decoded text of tok.
func (p *parser) word(tok isc.Token) dialect.Word {
	if tok.Kind != isc.Quoted {
		return dialect.Word{Text: p.source(tok), Start: tok.Start, End: tok.End}
	}
	return dialect.Word{Text: unescape(p.text[tok.Start+1 : tok.End-1]), Start: tok.Start, End: tok.End, Quoted: true}
}

// statements reads statements up to a '}' or the end of the text.
func (p *parser) statements() {
	afterIf := false
	for p.tok.Kind != isc.EOF && p.tok.Kind != '}' {
		p.broken = false
		afterIf = p.statement(afterIf)
	}
}

// statement reads one statement or block, and reports whether elsif or else may follow it.
// afterIf is that result for the previous statement.
func (p *parser) statement(afterIf bool) (isIf bool) {
	if p.tok.Kind != isc.Word {
		p.misplaced()
		return false
	}

	// A colon does not end a word, so "default:break" has to be split here.
	const defaultLabel = "default:"
	word := p.source(p.tok)
	if len(word) >= len(defaultLabel) && strings.EqualFold(word[:len(defaultLabel)], defaultLabel) {
		p.tok.End = p.tok.Start + len("default")
	}

	// The rules must change before the first value is scanned. values changes them back.
	keyword := p.tok
	if p.is(keyword, "secret") {
		p.rules = &secretRules
	}
	p.next()

	switch {
	case p.is(keyword, "if"), p.is(keyword, "elsif"), p.is(keyword, "else"), p.is(keyword, "switch"):
		return p.branch(keyword, afterIf)
	case p.is(keyword, "case"), p.is(keyword, "default") && strings.HasPrefix(p.text[p.tok.Start:], ":"):
		p.label(keyword)
	case p.is(keyword, "include") && p.tok.IsText() && rules.Scan(p.text, p.tok.End).Kind == ';':
		p.Include(p.word(p.tok))
		p.next() // the file name
		p.next() // the ';'
	default:
		p.Statement(p.word(keyword))
		p.values(keyword)
		p.finish(keyword)
	}
	return false
}

// misplaced reports and skips a statement that does not start with a word.
func (p *parser) misplaced() {
	tok := p.tok
	p.Statement(p.word(tok))
	if tok.Kind == ';' {
		p.fail(tok, "remove it; a comment starts with #", "this ';' ends no statement")
	} else {
		p.fail(tok, "", "a statement must start with a keyword, not '%s'", p.source(tok))
	}
	p.finish(tok)
}

// branch reads the rest of an if, elsif, else or switch block. afterIf and the result are as for statement.
func (p *parser) branch(keyword isc.Token, afterIf bool) (isIf bool) {
	name := strings.ToLower(p.source(keyword))
	if name == "else" && p.is(p.tok, "if") {
		name = "elsif"
		keyword.End = p.tok.End
		p.next()
	}
	p.Statement(dialect.Word{Text: name, Start: keyword.Start, End: keyword.End})

	if (name == "elsif" || name == "else") && !afterIf {
		p.fail(keyword, "", "this '%s' does not directly follow an 'if' or 'elsif' block", name)
	}
	if name != "else" {
		p.expression("{")
	}
	if p.tok.Kind != '{' {
		p.fail(p.prev, "", "a block in braces must follow '%s'", name)
	}
	p.finish(keyword)

	// A ';' after the block ends the conditional.
	return (name == "if" || name == "elsif") && p.prev.Kind != ';'
}

// label reads the rest of "case EXPRESSION:" or "default:".
func (p *parser) label(keyword isc.Token) {
	name := strings.ToLower(p.source(keyword))
	p.Statement(dialect.Word{Text: name, Start: keyword.Start, End: keyword.End})

	if name == "case" {
		p.expression(":")
	} else {
		p.splitColon()
	}
	if !p.skip(':') {
		p.fail(p.prev, "", "':' must end this case")
		p.finish(keyword)
	}
}

// splitColon makes a token of the colon that starts the current word.
func (p *parser) splitColon() {
	p.tok.Kind = ':'
	p.tok.End = p.tok.Start + 1
}

// values reads what lies between keyword and the ';' or '{'.
func (p *parser) values(keyword isc.Token) {
	first := p.tok

	// match if EXPRESSION;
	if p.is(keyword, "match") && p.is(first, "if") {
		p.Value(dialect.Word{Text: "if", Start: first.Start, End: first.End})
		p.next()
		p.expression(";")
		return
	}

	// Hold the values back, since they may turn out to start an expression.
	p.pending = p.pending[:0]
	for p.tok.IsText() || p.tok.Kind == ',' {
		p.pending = append(p.pending, p.tok)
		p.next()
	}
	p.rules = &rules

	// log (info, x); Go back, and read everything after the keyword as an expression.
	if p.tok.Kind == '(' {
		p.tok = first
		p.prev = keyword
		p.expression(";{")
		return
	}
	p.addValues()

	// option x = EXPRESSION; The '=' is kept as a value, unless it directly follows the keyword.
	if p.tok.Kind == '=' {
		if len(p.pending) > 0 {
			p.Value(p.word(p.tok))
		}
		p.next()
		p.expression(";")
	}
}

// addValues adds the pending values to the statement. A comma joins the values on either side into
// a list, so "a b, c d" gives a, (b, c) and d.
func (p *parser) addValues() {
	inList := false
	for i, tok := range p.pending {
		isLast := i+1 == len(p.pending)
		commaFollows := !isLast && p.pending[i+1].Kind == ','
		if tok.Kind == ',' {
			if !inList || isLast || commaFollows {
				p.fail(tok, "", "',' needs a value on each side")
			}
			continue
		}

		if commaFollows && !inList {
			p.OpenList(tok.Start)
		}
		p.Value(p.word(tok))
		if i > 0 && !inList && tok.Kind == isc.Word {
			p.checkNotKeyword(tok)
		}
		if inList && !commaFollows {
			p.CloseList(tok.End)
		}
		inList = commaFollows
	}

	// A trailing comma leaves the list open.
	if inList {
		p.CloseList(p.prev.End)
	}
}

// commonKeywords start statements, and never continue one on a later line.
var commonKeywords = []string{
	"option", "range", "hardware", "fixed-address", "default-lease-time", "max-lease-time", "filename", "next-server",
	"subnet", "host", "group", "pool", "shared-network", "authoritative", "ddns-update-style", "log-facility", "include",
}

// checkNotKeyword warns if value is a common keyword at the start of a line, which suggests that
// the line before lacks its ';'.
func (p *parser) checkNotKeyword(value isc.Token) {
	word := p.source(value)
	_, startsLine := source.Indent(p.text, value.Start)
	if startsLine && slices.Contains(commonKeywords, word) {
		p.Warnf(value.Start, value.End, "", "'%s' is read as a value; is a semicolon missing before it?", word)
	}
}

// finish reads the ';' or the block that ends the statement which keyword starts.
func (p *parser) finish(keyword isc.Token) {
	if p.tok.Kind == '}' || p.tok.Kind == isc.EOF {
		p.fail(p.prev, "end each statement with a semicolon",
			"missing ';' at the end of the '%s' statement", p.source(keyword))
	}
	for p.tok.Kind != ';' && p.tok.Kind != '{' && p.tok.Kind != '}' && p.tok.Kind != isc.EOF {
		p.fail(p.tok, "if it is part of a value, put the value in quotes", "'%s' is not allowed here", p.source(p.tok))
		p.next()
	}

	if p.tok.Kind == '{' {
		p.block(keyword)
	}
	p.skip(';')
}

// block reads the body of keyword's block, from its '{' to its '}'.
func (p *parser) block(keyword isc.Token) {
	brace := p.tok
	p.next()
	p.OpenBlock()
	p.statements()
	p.CloseBlock(p.tok.End)

	if !p.skip('}') {
		p.broken = false // An error in the block's last statement must not hide this error.
		p.fail(brace, "end it with '}'", "the '%s' block is not closed", p.source(keyword))
	}
}

// rules describe dhcpd's tokens.
var rules = isc.Rules{
	Punctuation: [256]bool{'{': true, '}': true, ';': true, ',': true, '=': true, '(': true, ')': true},
}

// secretRules are for the value of a secret statement. It is base64, so '=' and "//" are part of it.
var secretRules = isc.Rules{
	Punctuation: [256]bool{'{': true, '}': true, ';': true, ',': true, '(': true, ')': true},
	Base64:      true,
}

// unescape decodes the text between the quotes of a string. The scanner has made sure that a
// character follows each backslash.
func unescape(text string) string {
	if !strings.Contains(text, `\`) {
		return text
	}
	var out strings.Builder
	for {
		before, after, found := strings.Cut(text, `\`)
		out.WriteString(before)
		if !found {
			return out.String()
		}
		c, length := escape(after)
		out.WriteByte(c)
		text = after[length:]
	}
}

// escape decodes the escape at the start of text, which follows a backslash. It returns the byte
// that the escape stands for, and the number of bytes of text that it takes.
func escape(text string) (c byte, length int) {
	if i := strings.IndexByte("trnb", text[0]); i >= 0 {
		return "\t\r\n\b"[i], 1
	}

	// \x41 has exactly two digits.
	if text[0] == 'x' && len(text) >= 3 {
		if number, err := strconv.ParseUint(text[1:3], 16, 8); err == nil {
			return byte(number), 3
		}
	}

	// \0 to \377 take as many octal digits as there are, up to three.
	if text[0] <= '3' {
		for digits := min(3, len(text)); digits > 0; digits-- {
			if number, err := strconv.ParseUint(text[:digits], 8, 8); err == nil {
				return byte(number), digits
			}
		}
	}

	// Any other character stands for itself.
	return text[0], 1
}
