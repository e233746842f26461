// Package dhcpd reads dhcpd.conf, the configuration of the ISC DHCP server.
//
// It checks the shape only. Values with commas between them are one list, an expression
// is one string of source text, and the branches of a conditional are sibling blocks.
package dhcpd

import (
	"slices"
	"strings"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/dialect"
	"github.com/grecs-go/grecs/internal/source"
)

// Syntax makes a Loader read dhcpd's files. For a struct or a schema, the case of
// keywords is ignored, and one that stands alone, as "authoritative;" does, is true.
func Syntax() grecs.Syntax {
	return dialect.Language{
		Name: "dhcpd", Read: read, FoldCase: true, BareTrue: true,
		True: []string{"true", "on"}, False: []string{"false", "off"},
	}.Syntax()
}

type reader struct {
	*dialect.Reader
	text      string
	tok, prev token
	head      []token // the values of the statement being read
	broken    bool    // it has had its one message
	cut       bool    // a string has run to the end, so open braces say nothing
	longText  token   // the first string that holds a line end
}

func read(file *dialect.Reader) {
	r := reader{Reader: file, text: file.Text()}
	r.next()
	for r.statements(); r.tok.kind != end; r.statements() {
		r.broken = false
		r.fail(r.tok, "remove it, or look for a missing '{' above", "this '}' closes no block")
		r.next()
		r.skip(';')
	}
}

func (r *reader) next() {
	r.prev, r.tok = r.tok, scan(r.text, r.tok.end)
	if r.tok.kind == quoted && r.longText.kind != quoted && strings.Contains(r.source(r.tok), "\n") {
		r.longText = r.tok
	}
	if r.tok.kind == openString {
		start := r.tok.start
		if r.longText.kind == quoted { // the quotes have been paired wrongly since there
			start = r.longText.start
		}
		r.broken = false
		r.fail(token{start: start, end: source.LineEnd(r.text, start)}, `end it with "`, "this string is not closed")
	}
	if r.tok.kind == openString || r.Stopped() {
		r.tok, r.cut = token{end, len(r.text), len(r.text)}, true
	}
}

func (r *reader) skip(kind kind) bool {
	if r.tok.kind != kind {
		return false
	}
	r.next()
	return true
}

func (r *reader) fail(at token, hint, format string, args ...any) {
	if !r.cut && !r.broken {
		r.Errorf(at.start, at.end, hint, format, args...)
	}
	r.broken = true
}

func (r *reader) source(tok token) string { return r.text[tok.start:tok.end] }

func (r *reader) is(tok token, name string) bool {
	return tok.end-tok.start == len(name) && strings.EqualFold(r.source(tok), name)
}

func (r *reader) word(tok token) dialect.Word {
	if tok.kind != quoted {
		return dialect.Word{Text: r.source(tok), Start: tok.start, End: tok.end}
	}
	return dialect.Word{Text: unescape(r.text[tok.start+1 : tok.end-1]), Start: tok.start, End: tok.end, Quoted: true}
}

// statements reads up to a '}' or the end.
func (r *reader) statements() {
	for afterIf := false; r.tok.kind != end && r.tok.kind != '}'; {
		r.broken = false
		afterIf = r.statement(afterIf)
	}
}

// statement reports whether what it read may be followed by elsif or else.
func (r *reader) statement(afterIf bool) (isIf bool) {
	keyword := r.tok
	if keyword.kind != word {
		r.misplaced()
		return false
	}
	if keyword.end-keyword.start > len("default") && strings.EqualFold(r.text[keyword.start:][:len("default:")], "default:") {
		r.tok.end = keyword.start + len("default")
		keyword = r.tok
	}
	r.next()
	switch {
	case r.is(keyword, "if"), r.is(keyword, "elsif"), r.is(keyword, "else"), r.is(keyword, "switch"):
		return r.branch(keyword, afterIf)
	case r.is(keyword, "case"), r.is(keyword, "default") && strings.HasPrefix(r.text[r.tok.start:], ":"):
		r.label(keyword)
	case r.is(keyword, "include") && r.tok.isText() && scan(r.text, r.tok.end).kind == ';':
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

func (r *reader) misplaced() {
	tok := r.tok
	r.Statement(r.word(tok))
	if tok.kind == ';' {
		r.fail(tok, "remove it; a comment starts with #", "this ';' ends no statement")
	} else {
		r.fail(tok, "", "a statement must start with a keyword, not '%s'", r.source(tok))
	}
	r.finish(tok)
}

// branch reads if, elsif, else or switch.
func (r *reader) branch(keyword token, afterIf bool) (isIf bool) {
	name := strings.ToLower(r.source(keyword))
	if name == "else" && r.is(r.tok, "if") {
		name, keyword.end = "elsif", r.tok.end
		r.next()
	}
	r.Statement(dialect.Word{Text: name, Start: keyword.start, End: keyword.end})
	if strings.HasPrefix(name, "els") && !afterIf {
		r.fail(keyword, "", "this '%s' does not directly follow an 'if' or 'elsif' block", name)
	}
	if name != "else" {
		r.expression("{")
	}
	if r.tok.kind != '{' {
		r.fail(r.prev, "", "a block in braces must follow '%s'", name)
	}
	r.finish(keyword)
	return (name == "if" || name == "elsif") && r.prev.kind != ';'
}

// label reads "case EXPRESSION:" or "default:".
func (r *reader) label(keyword token) {
	name := strings.ToLower(r.source(keyword))
	r.Statement(dialect.Word{Text: name, Start: keyword.start, End: keyword.end})
	if name == "case" {
		r.expression(":")
	} else {
		r.tok.kind, r.tok.end = ':', r.tok.start+1
	}
	if !r.skip(':') {
		r.fail(r.prev, "", "':' must end this case")
		r.finish(keyword)
	}
}

// values reads what lies between a keyword and the ';' or '{'.
func (r *reader) values(keyword token) {
	first, isSecret := r.tok, r.is(keyword, "secret")
	if r.is(keyword, "match") && r.is(first, "if") {
		r.Value(dialect.Word{Text: "if", Start: first.start, End: first.end})
		r.next()
		r.expression(";")
		return
	}
	for r.head = r.head[:0]; r.tok.isText() || r.tok.kind == ',' || (isSecret && r.tok.kind == '='); r.next() {
		for isSecret && r.tok.kind != quoted && r.tok.end < len(r.text) && (r.text[r.tok.end] == '=' || !endsWord[r.text[r.tok.end]]) {
			r.tok.end++
		}
		r.head = append(r.head, r.tok)
	}
	if r.tok.kind == '(' {
		r.tok, r.prev = first, keyword
		r.expression(";{")
		return
	}
	r.addHead()
	if r.tok.kind == '=' {
		if len(r.head) > 0 {
			r.Value(r.word(r.tok))
		}
		r.next()
		r.expression(";")
	}
}

// addHead adds the values that have been read. A comma binds its two neighbours into a list.
func (r *reader) addHead() {
	inList := false
	for i, tok := range r.head {
		if tok.kind == ',' {
			if !inList || i+1 == len(r.head) || r.head[i+1].kind == ',' {
				r.fail(tok, "", "a value must stand on each side of ','")
			}
			continue
		}
		goesOn := i+1 < len(r.head) && r.head[i+1].kind == ','
		if goesOn && !inList {
			r.OpenList(tok.start)
		}
		r.Value(r.word(tok))
		if i > 0 && !inList && tok.kind == word {
			r.checkNotKeyword(tok)
		}
		if inList && !goesOn {
			r.CloseList(tok.end)
		}
		inList = goesOn
	}
	if inList {
		r.CloseList(r.prev.end)
	}
}

// commonKeywords start statements, and never continue one on a later line.
var commonKeywords = []string{
	"option", "range", "hardware", "fixed-address", "default-lease-time", "max-lease-time", "filename", "next-server",
	"subnet", "host", "group", "pool", "shared-network", "authoritative", "ddns-update-style", "log-facility", "include",
}

func (r *reader) checkNotKeyword(value token) {
	if _, first := source.Indent(r.text, value.start); first && slices.Contains(commonKeywords, r.source(value)) {
		r.Warnf(value.start, value.end, "", "'%s' is read as a value; is a semicolon missing before it?", r.source(value))
	}
}

// finish reads the ';' or the block that ends a statement.
func (r *reader) finish(keyword token) {
	if kind := r.tok.kind; kind == '}' || kind == end {
		r.fail(r.prev, "end each statement with a semicolon", "missing ';' at the end of the '%s' statement", r.source(keyword))
	}
	for r.tok.kind != ';' && r.tok.kind != '{' && r.tok.kind != '}' && r.tok.kind != end {
		r.fail(r.tok, "if it is part of a value, put the value in quotes", "'%s' is not allowed here", r.source(r.tok))
		r.next()
	}
	if brace := r.tok; r.skip('{') {
		r.OpenBlock()
		r.statements()
		r.CloseBlock(r.tok.end)
		if !r.skip('}') {
			r.broken = false
			r.fail(brace, "end it with '}'", "the '%s' block is not closed", r.source(keyword))
		}
	}
	r.skip(';')
}
