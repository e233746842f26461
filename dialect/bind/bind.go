// Package bind reads named.conf, the configuration of the BIND name server:
//
//	zone "example.org" {
//	    type primary;
//	    allow-query { 10.0.0.0/8; !10.0.0.1; };
//	};
//
// It checks only the syntax, not which keywords exist. A statement is a series of items, each of
// which is a word, a string, or a group of statements in braces. The first item is the keyword,
// the first group is the body, and the other items are the values or the tag. So an address list
// is a block whose keywords are the addresses.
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
		Name:     "bind",
		Read:     read,
		FoldCase: true,
		True:     []string{"yes", "true", "1"},
		False:    []string{"no", "false", "0"},
	}.Syntax()
}

// A parser reads one file by recursive descent.
type parser struct {
	*dialect.Reader
	text      string
	tok, prev isc.Token // the current token, and the token before it
	depth     int       // the number of open groups

	// cutOff is set once something unclosed has run to the end of the text. Any further error
	// would only be a consequence, and is not reported.
	cutOff bool

	// suspectString is the first string that holds both a line end and a ';'. If a later string
	// is not closed, the quote is probably missing from this string.
	suspectString isc.Token

	// standalone holds the offsets of the groups that are whole statements, within the group
	// that scanGroup last looked through.
	standalone map[int]bool
}

// read parses one file.
func read(file *dialect.Reader) {
	p := parser{Reader: file, text: file.Text()}
	p.next()
	for {
		p.statements(p.statement)
		if p.tok.Kind == isc.EOF {
			return
		}

		p.fail(p.tok, "remove it, or look for a missing '{' above", "this '}' closes no block")
		p.next()
		if p.tok.Kind == ';' {
			p.next()
		}
	}
}

// next moves to the next token. An unclosed comment or string is reported, and ends the text.
func (p *parser) next() {
	p.prev = p.tok
	p.tok = rules.Scan(p.text, p.tok.End)
	if p.Stopped() {
		p.skipToEnd()
		return
	}

	start := p.tok.Start
	if p.tok.Kind == isc.OpenComment {
		p.fail(isc.Token{Start: start, End: start + 2}, "end it with */", "this comment is not closed")
		p.skipToEnd()
		return
	}
	if p.tok.Kind == isc.OpenString {
		if p.suspectString.Kind == isc.Quoted { // The quotes have been paired wrongly since there.
			start = p.suspectString.Start
		}
		p.fail(isc.Token{Start: start, End: source.LineEnd(p.text, start)}, `end it with "`, "this string is not closed")
		p.skipToEnd()
	}
}

// skipToEnd gives up on the rest of the text.
func (p *parser) skipToEnd() {
	p.tok = isc.Token{Kind: isc.EOF, Start: len(p.text), End: len(p.text)}
	p.cutOff = true
}

// atStatementEnd reports whether the current token is a ';', a '}' or the end of the text.
func (p *parser) atStatementEnd() bool {
	return p.tok.Kind == ';' || p.tok.Kind == '}' || p.tok.Kind == isc.EOF
}

// fail reports a syntax error at a token, unless the text has been cut off.
func (p *parser) fail(at isc.Token, hint, message string) {
	if !p.cutOff {
		p.Errorf(at.Start, at.End, hint, "%s", message)
	}
}

// word returns the decoded text of tok. It also warns of commas between addresses, and notes
// the first suspect string.
func (p *parser) word(tok isc.Token) dialect.Word {
	if tok.Kind != isc.Quoted {
		p.checkComma(tok)
		return dialect.Word{Text: p.text[tok.Start:tok.End], Start: tok.Start, End: tok.End}
	}
	text := p.text[tok.Start+1 : tok.End-1]
	if p.suspectString.Kind != isc.Quoted && strings.Contains(text, "\n") && strings.Contains(text, ";") {
		p.suspectString = tok
	}
	return dialect.Word{Text: unescape(text), Start: tok.Start, End: tok.End, Quoted: true}
}

// statements calls read at the start of each statement, up to a '}' or the end.
func (p *parser) statements(read func()) {
	for p.tok.Kind != isc.EOF && p.tok.Kind != '}' {
		if p.tok.Kind == ';' {
			p.fail(p.tok, "remove it; a comment starts with # or //", "this ';' ends no statement")
			p.next()
			continue
		}
		read()
		if p.tok.Kind == ';' {
			p.next()
		} else if p.prev.Kind != ';' {
			p.fail(p.prev, "end each statement with a semicolon, before and after '}' too",
				"missing ';' at the end of this statement")
		}
	}
}

// group reads from a '{' to its '}', calling read for each statement. It returns the offset after the '}'.
func (p *parser) group(read func()) (after int) {
	brace := p.tok
	p.next()
	p.depth++
	p.statements(read)
	p.depth--
	if p.tok.Kind == isc.EOF {
		p.fail(brace, "end it with '};'", "this '{' is not closed")
		p.cutOff = true
		return len(p.text)
	}
	p.next()
	return p.prev.End
}

// statement reads one statement, up to its ';'.
func (p *parser) statement() {
	first := p.tok
	keyword := p.word(first)

	// include "FILE";
	isInclude := isKeyword(keyword, "include")
	if isInclude {
		name := rules.Scan(p.text, first.End)
		if name.IsText() && rules.Scan(p.text, name.End).Kind == ';' {
			p.IncludeGlob(p.word(name))
			p.next()
			p.next()
			return
		}
	}
	if isKeyword(keyword, "controls") && rules.Scan(p.text, first.End).Kind == '{' {
		p.controls(keyword)
		return
	}

	switch first.Kind {
	case '{':
		// A nested address list has no keyword, so it is given one. The brace starts its body.
		keyword.Text = "{}"
	case ',':
		p.stray()
	default:
		p.next()
	}
	p.Statement(keyword)

	// In "!!a", the first '!' is the keyword and the second is a value.
	for first.Kind == '!' && p.tok.Kind == '!' {
		p.Value(p.word(p.tok))
		p.next()
	}
	if isInclude && p.depth == 0 {
		p.fail(first, `write include "FILE"; with its semicolon`, "'include' takes one file name")
	}

	// A module has its own syntax for the text in its braces.
	allowFreeText := p.depth < 2 && (isKeyword(keyword, "plugin") || isKeyword(keyword, "dyndb"))
	p.items(first, allowFreeText)
}

// isKeyword reports whether word is name, ignoring the case of ASCII letters.
func isKeyword(word dialect.Word, name string) bool {
	return len(word.Text) == len(name) && strings.EqualFold(word.Text, name)
}

// items reads the items that follow keyword. If allowFreeText is set, a body that is not made of
// well-formed statements becomes one string.
func (p *parser) items(keyword isc.Token, allowFreeText bool) {
	hasBody := false
	for !p.atStatementEnd() {
		switch {
		case p.tok.IsText():
			if hasBody && p.startsNextStatement() {
				return // The caller reports the missing ';'.
			}
			p.Value(p.word(p.tok))
			p.checkSemicolon(keyword)
			p.next()
		case p.tok.Kind != '{':
			p.stray()
		case hasBody:
			// A block has only one body, so a further group is a value.
			p.scanGroup()
			p.list()
		default:
			if allowFreeText {
				if wellFormed := p.scanGroup(); !wellFormed {
					p.freeText()
					continue
				}
			}
			p.OpenBlock()
			end := p.group(p.statement)
			p.CloseBlock(end)
			hasBody = true
		}
	}
}

// startsNextStatement reports whether the word after a '}' can only start another statement.
func (p *parser) startsNextStatement() bool {
	starters := []string{
		"acl", "controls", "include", "key", "logging", "masters",
		"options", "primaries", "server", "view", "zone", "channel", "category",
	}
	return p.prev.Kind == '}' && p.tok.Kind == isc.Word && slices.Contains(starters, p.text[p.tok.Start:p.tok.End])
}

// stray reports and skips the current token, which is a misplaced ',' or '!'.
func (p *parser) stray() {
	if p.tok.Kind == ',' {
		p.fail(p.tok, "separate the items of a list with ';'", "',' is not allowed outside quotes")
	} else {
		p.fail(p.tok, "is a ';' missing before it?", "'!' can only start a statement")
	}
	p.next()
}

// freeText adds all the text between the current '{' and its '}' as one string.
func (p *parser) freeText() {
	closing := freeTextEnd(p.text, p.tok.Start)
	if closing < 0 {
		p.fail(p.tok, "end it with '};'", "this '{' is not closed")
		p.skipToEnd()
		return
	}

	p.Value(dialect.Word{Text: p.text[p.tok.End:closing], Start: p.tok.Start, End: closing + 1, Quoted: true})
	p.tok = isc.Token{Kind: '}', Start: closing, End: closing + 1}
	p.next()
}

// rules describe BIND's tokens.
var rules = isc.Rules{
	Punctuation: [256]bool{'{': true, '}': true, ';': true, '!': true, ',': true},
	CComments:   true,
	InnerCommas: true,
}

// unescape decodes \" alone. Any other backslash stays, with the character after it.
func unescape(text string) string {
	if !strings.Contains(text, `\"`) {
		return text
	}
	return strings.NewReplacer(`\\`, `\\`, `\"`, `"`).Replace(text)
}

// freeTextEnd returns the offset of the '}' that closes the '{' at open, or -1. The text between
// them need not be statements. A brace in a string or after a backslash does not count.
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
