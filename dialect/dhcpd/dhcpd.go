// Package dhcpd reads dhcpd.conf, the configuration of the ISC DHCP server.
//
// It checks only the syntax, not which keywords exist. Values with commas between them are one
// list, an expression is one string of source text, and the branches of a conditional are sibling
// blocks.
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
		Name: "dhcpd", Read: read, FoldCase: true, BareTrue: true,
		True: []string{"true", "on"}, False: []string{"false", "off"},
	}.Syntax()
}

type parser struct {
	*dialect.Reader
	text      string
	rules     *isc.Rules
	tok, prev isc.Token
	head      []isc.Token // the values of the statement being read
	broken    bool        // it has had its one message
	cut       bool        // a string has run to the end, so open braces say nothing
	longText  isc.Token   // the first string that holds a line end
}

func read(file *dialect.Reader) {
	r := parser{Reader: file, text: file.Text(), rules: &rules}
	r.next()
	for r.statements(); r.tok.Kind != isc.EOF; r.statements() {
		r.broken = false
		r.fail(r.tok, "remove it, or look for a missing '{' above", "this '}' closes no block")
		r.next()
		r.skip(';')
	}
}

func (r *parser) next() {
	r.prev, r.tok = r.tok, r.rules.Scan(r.text, r.tok.End)
	if r.tok.Kind == isc.Quoted && r.longText.Kind != isc.Quoted && strings.Contains(r.source(r.tok), "\n") {
		r.longText = r.tok
	}
	if r.tok.Kind == isc.OpenString {
		start := r.tok.Start
		if r.longText.Kind == isc.Quoted { // the quotes have been paired wrongly since there
			start = r.longText.Start
		}
		r.broken = false
		r.fail(isc.Token{Start: start, End: source.LineEnd(r.text, start)}, `end it with "`, "this string is not closed")
	}
	if r.tok.Kind == isc.OpenString || r.Stopped() {
		r.tok, r.cut = isc.Token{Start: len(r.text), End: len(r.text)}, true
	}
}

func (r *parser) skip(kind isc.Kind) bool {
	if r.tok.Kind != kind {
		return false
	}
	r.next()
	return true
}

func (r *parser) fail(at isc.Token, hint, format string, args ...any) {
	if !r.cut && !r.broken {
		r.Errorf(at.Start, at.End, hint, format, args...)
	}
	r.broken = true
}

func (r *parser) source(tok isc.Token) string { return r.text[tok.Start:tok.End] }

func (r *parser) is(tok isc.Token, name string) bool {
	return tok.End-tok.Start == len(name) && strings.EqualFold(r.source(tok), name)
}

func (r *parser) word(tok isc.Token) dialect.Word {
	if tok.Kind != isc.Quoted {
		return dialect.Word{Text: r.source(tok), Start: tok.Start, End: tok.End}
	}
	return dialect.Word{Text: unescape(r.text[tok.Start+1 : tok.End-1]), Start: tok.Start, End: tok.End, Quoted: true}
}

// statements reads up to a '}' or the end.
func (r *parser) statements() {
	for afterIf := false; r.tok.Kind != isc.EOF && r.tok.Kind != '}'; {
		r.broken = false
		afterIf = r.statement(afterIf)
	}
}

// statement reports whether what it read may be followed by elsif or else.
func (r *parser) statement(afterIf bool) (isIf bool) {
	keyword := r.tok
	if keyword.Kind != isc.Word {
		r.misplaced()
		return false
	}
	if keyword.End-keyword.Start > len("default") &&
		strings.EqualFold(r.text[keyword.Start:][:len("default:")], "default:") {
		r.tok.End = keyword.Start + len("default")
		keyword = r.tok
	}
	if r.is(keyword, "secret") {
		r.rules = &secretRules
	}
	r.next()
	switch {
	case r.is(keyword, "if"), r.is(keyword, "elsif"), r.is(keyword, "else"), r.is(keyword, "switch"):
		return r.branch(keyword, afterIf)
	case r.is(keyword, "case"), r.is(keyword, "default") && strings.HasPrefix(r.text[r.tok.Start:], ":"):
		r.label(keyword)
	case r.is(keyword, "include") && r.tok.IsText() && rules.Scan(r.text, r.tok.End).Kind == ';':
		r.Include(r.word(r.tok))
		r.next()
		r.next()
	default:
		r.Statement(r.word(keyword))
		r.values(keyword)
		r.finish(keyword)
	}
	return false
}

func (r *parser) misplaced() {
	tok := r.tok
	r.Statement(r.word(tok))
	if tok.Kind == ';' {
		r.fail(tok, "remove it; a comment starts with #", "this ';' ends no statement")
	} else {
		r.fail(tok, "", "a statement must start with a keyword, not '%s'", r.source(tok))
	}
	r.finish(tok)
}

// branch reads if, elsif, else or switch.
func (r *parser) branch(keyword isc.Token, afterIf bool) (isIf bool) {
	name := strings.ToLower(r.source(keyword))
	if name == "else" && r.is(r.tok, "if") {
		name, keyword.End = "elsif", r.tok.End
		r.next()
	}
	r.Statement(dialect.Word{Text: name, Start: keyword.Start, End: keyword.End})
	if strings.HasPrefix(name, "els") && !afterIf {
		r.fail(keyword, "", "this '%s' does not directly follow an 'if' or 'elsif' block", name)
	}
	if name != "else" {
		r.expression("{")
	}
	if r.tok.Kind != '{' {
		r.fail(r.prev, "", "a block in braces must follow '%s'", name)
	}
	r.finish(keyword)
	return (name == "if" || name == "elsif") && r.prev.Kind != ';'
}

// label reads "case EXPRESSION:" or "default:".
func (r *parser) label(keyword isc.Token) {
	name := strings.ToLower(r.source(keyword))
	r.Statement(dialect.Word{Text: name, Start: keyword.Start, End: keyword.End})
	if name == "case" {
		r.expression(":")
	} else {
		r.tok.Kind, r.tok.End = ':', r.tok.Start+1
	}
	if !r.skip(':') {
		r.fail(r.prev, "", "':' must end this case")
		r.finish(keyword)
	}
}

// values reads what lies between a keyword and the ';' or '{'.
func (r *parser) values(keyword isc.Token) {
	first := r.tok
	if r.is(keyword, "match") && r.is(first, "if") {
		r.Value(dialect.Word{Text: "if", Start: first.Start, End: first.End})
		r.next()
		r.expression(";")
		return
	}
	for r.head = r.head[:0]; r.tok.IsText() || r.tok.Kind == ','; r.next() {
		r.head = append(r.head, r.tok)
	}
	r.rules = &rules
	if r.tok.Kind == '(' {
		r.tok, r.prev = first, keyword
		r.expression(";{")
		return
	}
	r.addHead()
	if r.tok.Kind == '=' {
		if len(r.head) > 0 {
			r.Value(r.word(r.tok))
		}
		r.next()
		r.expression(";")
	}
}

// addHead adds the values that have been read. A comma joins the values on either side into a list.
func (r *parser) addHead() {
	inList := false
	for i, tok := range r.head {
		if tok.Kind == ',' {
			if !inList || i+1 == len(r.head) || r.head[i+1].Kind == ',' {
				r.fail(tok, "", "',' needs a value on each side")
			}
			continue
		}
		goesOn := i+1 < len(r.head) && r.head[i+1].Kind == ','
		if goesOn && !inList {
			r.OpenList(tok.Start)
		}
		r.Value(r.word(tok))
		if i > 0 && !inList && tok.Kind == isc.Word {
			r.checkNotKeyword(tok)
		}
		if inList && !goesOn {
			r.CloseList(tok.End)
		}
		inList = goesOn
	}
	if inList {
		r.CloseList(r.prev.End)
	}
}

// commonKeywords start statements, and never continue one on a later line.
var commonKeywords = []string{
	"option", "range", "hardware", "fixed-address", "default-lease-time", "max-lease-time", "filename", "next-server",
	"subnet", "host", "group", "pool", "shared-network", "authoritative", "ddns-update-style", "log-facility", "include",
}

func (r *parser) checkNotKeyword(value isc.Token) {
	if _, first := source.Indent(r.text, value.Start); first && slices.Contains(commonKeywords, r.source(value)) {
		r.Warnf(value.Start, value.End, "", "'%s' is read as a value; is a semicolon missing before it?", r.source(value))
	}
}

// finish reads the ';' or the block that ends a statement.
func (r *parser) finish(keyword isc.Token) {
	if kind := r.tok.Kind; kind == '}' || kind == isc.EOF {
		r.fail(r.prev, "end each statement with a semicolon",
			"missing ';' at the end of the '%s' statement", r.source(keyword))
	}
	for r.tok.Kind != ';' && r.tok.Kind != '{' && r.tok.Kind != '}' && r.tok.Kind != isc.EOF {
		r.fail(r.tok, "if it is part of a value, put the value in quotes", "'%s' is not allowed here", r.source(r.tok))
		r.next()
	}
	if brace := r.tok; r.skip('{') {
		r.OpenBlock()
		r.statements()
		r.CloseBlock(r.tok.End)
		if !r.skip('}') {
			r.broken = false
			r.fail(brace, "end it with '}'", "the '%s' block is not closed", r.source(keyword))
		}
	}
	r.skip(';')
}

var rules = isc.Rules{
	Punctuation: [256]bool{'{': true, '}': true, ';': true, ',': true, '=': true, '(': true, ')': true},
}

// secretRules are for the value of a secret statement, which is base64.
var secretRules = isc.Rules{
	Punctuation: [256]bool{'{': true, '}': true, ';': true, ',': true, '(': true, ')': true}, Base64: true,
}

// unescape decodes the text of a string, which does not end in half an escape.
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

// escape returns the byte that the text after a backslash stands for, and how much it takes.
func escape(text string) (c byte, length int) {
	if i := strings.IndexByte("trnb", text[0]); i >= 0 {
		return "\t\r\n\b"[i], 1
	}
	if number, err := strconv.ParseUint(text[1:min(3, len(text))], 16, 8); err == nil && text[0] == 'x' && len(text) >= 3 {
		return byte(number), 3
	}
	for length = min(3, len(text)); length > 0 && text[0] <= '3'; length-- {
		if number, err := strconv.ParseUint(text[:length], 8, 8); err == nil {
			return byte(number), length
		}
	}
	return text[0], 1
}
