// Package bind reads named.conf, the configuration of the BIND name server.
//
// It checks only the syntax, not which keywords exist. A statement's first item is its keyword,
// its first group in braces is its body, and its other items are its values or its tag. So an
// address list is a block whose keywords are the addresses.
package bind

import (
	"slices"
	"strings"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/dialect"
	"github.com/grecs-go/grecs/dialect/internal/isc"
	"github.com/grecs-go/grecs/internal/text/source"
)

// Syntax makes a Loader read BIND's files. For a struct or a schema, the case of
// keywords is ignored, and a block such as allow-query can fill a slice.
func Syntax() grecs.Syntax {
	return dialect.Language{
		Name: "bind", Read: read, FoldCase: true,
		True: []string{"yes", "true", "1"}, False: []string{"no", "false", "0"},
	}.Syntax()
}

type parser struct {
	*dialect.Reader
	text       string
	tok, prev  isc.Token
	depth      int
	cut        bool         // a string or a comment has run to the end, so open braces say nothing
	longText   isc.Token    // the first string that holds a line end and a ';'
	standalone map[int]bool // the groups, within the value being read, that are whole statements
}

func read(file *dialect.Reader) {
	r := parser{Reader: file, text: file.Text()}
	r.next()
	for r.statements(r.statement); r.tok.Kind != isc.EOF; r.statements(r.statement) {
		r.fail(r.tok, "remove it, or look for a missing '{' above", "this '}' closes no block")
		r.next()
		if r.tok.Kind == ';' {
			r.next()
		}
	}
}

func (r *parser) next() {
	r.prev, r.tok = r.tok, rules.Scan(r.text, r.tok.End)
	switch tok := r.tok; {
	case r.Stopped():
	case tok.Kind == isc.OpenComment:
		r.fail(isc.Token{Start: tok.Start, End: tok.Start + 2}, "end it with */", "this comment is not closed")
	case tok.Kind == isc.OpenString:
		if r.longText.Kind == isc.Quoted { // the quotes have been paired wrongly since there
			tok = r.longText
		}
		r.fail(isc.Token{Start: tok.Start, End: source.LineEnd(r.text, tok.Start)}, `end it with "`,
			"this string is not closed")
	default:
		return
	}
	r.tok, r.cut = isc.Token{Start: len(r.text), End: len(r.text)}, true
}

func (r *parser) fail(at isc.Token, hint, message string) {
	if !r.cut {
		r.Errorf(at.Start, at.End, hint, "%s", message)
	}
}

func (r *parser) word(tok isc.Token) dialect.Word {
	if tok.Kind != isc.Quoted {
		r.checkComma(tok)
		return dialect.Word{Text: r.text[tok.Start:tok.End], Start: tok.Start, End: tok.End}
	}
	text := r.text[tok.Start+1 : tok.End-1]
	if r.longText.Kind != isc.Quoted && strings.Contains(text, "\n") && strings.Contains(text, ";") {
		r.longText = tok
	}
	return dialect.Word{Text: unescape(text), Start: tok.Start, End: tok.End, Quoted: true}
}

// statements calls read at the start of each statement, up to a '}' or the end.
func (r *parser) statements(read func()) {
	for r.tok.Kind != isc.EOF && r.tok.Kind != '}' {
		if r.tok.Kind == ';' {
			r.fail(r.tok, "remove it; a comment starts with # or //", "this ';' ends no statement")
			r.next()
			continue
		}
		read()
		if r.tok.Kind == ';' {
			r.next()
		} else if r.prev.Kind != ';' {
			r.fail(r.prev, "end each statement with a semicolon, before and after '}' too",
				"missing ';' at the end of this statement")
		}
	}
}

// group reads from a '{' to its '}', and returns the offset after that.
func (r *parser) group(read func()) (after int) {
	brace := r.tok
	r.next()
	r.depth++
	r.statements(read)
	r.depth--
	if r.tok.Kind == isc.EOF {
		r.fail(brace, "end it with '};'", "this '{' is not closed")
		r.cut = true
		return len(r.text)
	}
	r.next()
	return r.prev.End
}

func (r *parser) statement() {
	first, second := r.tok, r.tok
	keyword := r.word(first)
	is := func(name string) bool { return len(keyword.Text) == len(name) && strings.EqualFold(keyword.Text, name) }
	if is("include") || is("controls") {
		second = rules.Scan(r.text, first.End)
	}
	switch {
	case first.Kind == '{':
		keyword.Text = "{}"
	case is("include") && second.IsText() && rules.Scan(r.text, second.End).Kind == ';':
		r.IncludeGlob(r.word(second))
		r.next()
		r.next()
		return
	case is("controls") && second.Kind == '{':
		r.controls(keyword)
		return
	case first.Kind == ',':
		r.stray()
	default:
		r.next()
	}
	r.Statement(keyword)
	for ; first.Kind == '!' && r.tok.Kind == '!'; r.next() {
		r.Value(r.word(r.tok))
	}
	if is("include") && r.depth == 0 {
		r.fail(first, `write include "FILE"; with its semicolon`, "'include' takes one file name")
	}
	r.items(first, r.depth < 2 && (is("plugin") || is("dyndb")))
}

// items reads the rest of a statement. If its body may be free text, that is allowed.
func (r *parser) items(keyword isc.Token, freeText bool) {
	for hasBody := false; ; {
		switch kind := r.tok.Kind; {
		case kind == ';' || kind == '}' || kind == isc.EOF:
			return
		case r.tok.IsText() && hasBody && r.startsNextStatement():
			return
		case r.tok.IsText():
			r.Value(r.word(r.tok))
			r.checkSemicolon(keyword)
			r.next()
		case kind != '{':
			r.stray()
		case hasBody:
			r.scanGroup()
			r.list()
		case freeText && !r.scanGroup():
			r.freeText()
		default:
			r.OpenBlock()
			r.CloseBlock(r.group(r.statement))
			hasBody = true
		}
	}
}

// startsNextStatement reports whether the word after a '}' can only start another statement.
func (r *parser) startsNextStatement() bool {
	starters := []string{
		"acl", "controls", "include", "key", "logging", "masters",
		"options", "primaries", "server", "view", "zone", "channel", "category",
	}
	return r.prev.Kind == '}' && r.tok.Kind == isc.Word && slices.Contains(starters, r.text[r.tok.Start:r.tok.End])
}

func (r *parser) stray() {
	if r.tok.Kind == ',' {
		r.fail(r.tok, "separate the items of a list with ';'", "',' is not allowed outside quotes")
	} else {
		r.fail(r.tok, "is a ';' missing before it?", "'!' can only start a statement")
	}
	r.next()
}

func (r *parser) freeText() {
	closing := freeTextEnd(r.text, r.tok.Start)
	if closing < 0 {
		r.fail(r.tok, "end it with '};'", "this '{' is not closed")
		r.tok, r.cut = isc.Token{Start: len(r.text), End: len(r.text)}, true
		return
	}
	r.Value(dialect.Word{Text: r.text[r.tok.End:closing], Start: r.tok.Start, End: closing + 1, Quoted: true})
	r.tok = isc.Token{Kind: '}', Start: closing, End: closing + 1}
	r.next()
}

var rules = isc.Rules{
	Punctuation: [256]bool{'{': true, '}': true, ';': true, '!': true, ',': true}, CComments: true, InnerCommas: true,
}

// unescape decodes \" alone. Any other backslash stays, with the character after it.
func unescape(text string) string {
	if !strings.Contains(text, `\"`) {
		return text
	}
	return strings.NewReplacer(`\\`, `\\`, `\"`, `"`).Replace(text)
}

// freeTextEnd returns the offset of the brace that closes the one at open, in text that
// need not be statements, or -1.
func freeTextEnd(text string, open int) int {
	depth := 0
	for off := open; off < len(text); off++ {
		switch text[off] {
		case '\\':
			off++
		case '"':
			off = isc.ScanString(text, off).End - 1
		case '{':
			depth++
		case '}':
			depth--
			if depth == 0 {
				return off
			}
		}
	}
	return -1
}
