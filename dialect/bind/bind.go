// Package bind reads named.conf, the configuration of the BIND name server.
//
// It checks the shape only. A statement's first item is its keyword, its first group in
// braces is its body, and its other items are its values or its tag. So an address list
// is a block whose keywords are the addresses.
package bind

import (
	"slices"
	"strings"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/dialect"
	"github.com/grecs-go/grecs/internal/source"
)

// Syntax makes a Loader read BIND's files. For a struct or a schema, the case of
// keywords is ignored, and a block such as allow-query can fill a slice.
func Syntax() grecs.Syntax {
	return dialect.Language{
		Name: "bind", Read: read, FoldCase: true,
		True: []string{"yes", "true", "1"}, False: []string{"no", "false", "0"},
	}.Syntax()
}

type reader struct {
	*dialect.Reader
	text      string
	tok, prev token
	depth     int
	cut       bool         // a string or a comment has run to the end, so open braces say nothing
	longText  token        // the first string that holds a line end and a ';'
	lone      map[int]bool // the groups, within the value being read, that are whole statements
}

func read(file *dialect.Reader) {
	r := reader{Reader: file, text: file.Text()}
	r.next()
	for r.statements(r.statement); r.tok.kind != end; r.statements(r.statement) {
		r.fail(r.tok, "remove it, or look for a missing '{' above", "this '}' closes no block")
		r.next()
		if r.tok.kind == ';' {
			r.next()
		}
	}
}

func (r *reader) next() {
	r.prev, r.tok = r.tok, scan(r.text, r.tok.end)
	switch tok := r.tok; {
	case r.Stopped():
	case tok.kind == openComment:
		r.fail(token{start: tok.start, end: tok.start + 2}, "end it with */", "this comment is not closed")
	case tok.kind == openString:
		if r.longText.kind == quoted { // the quotes have been paired wrongly since there
			tok = r.longText
		}
		r.fail(token{start: tok.start, end: source.LineEnd(r.text, tok.start)}, `end it with "`, "this string is not closed")
	default:
		return
	}
	r.tok, r.cut = token{end, len(r.text), len(r.text)}, true
}

func (r *reader) fail(at token, hint, message string) {
	if !r.cut {
		r.Errorf(at.start, at.end, hint, "%s", message)
	}
}

func (r *reader) word(tok token) dialect.Word {
	if tok.kind != quoted {
		return dialect.Word{Text: r.text[tok.start:tok.end], Start: tok.start, End: tok.end}
	}
	text := r.text[tok.start+1 : tok.end-1]
	if r.longText.kind != quoted && strings.Contains(text, "\n") && strings.Contains(text, ";") {
		r.longText = tok
	}
	return dialect.Word{Text: unescape(text), Start: tok.start, End: tok.end, Quoted: true}
}

// statements calls read at the start of each statement, up to a '}' or the end.
func (r *reader) statements(read func()) {
	for r.tok.kind != end && r.tok.kind != '}' {
		if r.tok.kind == ';' {
			r.fail(r.tok, "remove it; a comment starts with # or //", "this ';' ends no statement")
			r.next()
			continue
		}
		read()
		if r.tok.kind == ';' {
			r.next()
		} else if r.prev.kind != ';' {
			r.fail(r.prev, "end each statement with a semicolon, before and after '}' too", "missing ';' at the end of this statement")
		}
	}
}

// group reads from a '{' to its '}', and returns the offset after that.
func (r *reader) group(read func()) (after int) {
	brace := r.tok
	r.next()
	r.depth++
	r.statements(read)
	r.depth--
	if r.tok.kind == end {
		r.fail(brace, "end it with '};'", "this '{' is not closed")
		r.cut = true
		return len(r.text)
	}
	r.next()
	return r.prev.end
}

func (r *reader) statement() {
	first, second := r.tok, r.tok
	keyword := r.word(first)
	is := func(name string) bool { return len(keyword.Text) == len(name) && strings.EqualFold(keyword.Text, name) }
	if is("include") || is("controls") {
		second = scan(r.text, first.end)
	}
	switch {
	case first.kind == '{':
		keyword.Text = "{}"
	case is("include") && second.isText() && scan(r.text, second.end).kind == ';':
		r.IncludeGlob(r.word(second))
		r.next()
		r.next()
		return
	case is("controls") && second.kind == '{':
		r.controls(keyword)
		return
	case first.kind == ',':
		r.stray()
	default:
		r.next()
	}
	r.Statement(keyword)
	if is("include") && r.depth == 0 {
		r.fail(first, `write include "FILE"; with its semicolon`, "'include' takes one file name")
	}
	r.items(r.depth < 2 && (is("plugin") || is("dyndb")))
}

// items reads the rest of a statement. If its body may be free text, that is allowed.
func (r *reader) items(freeText bool) {
	for hasBody := false; ; {
		switch kind := r.tok.kind; {
		case kind == ';' || kind == '}' || kind == end:
			return
		case r.tok.isText() && hasBody && r.startsNextStatement():
			return
		case r.tok.isText():
			r.Value(r.word(r.tok))
			r.next()
		case kind != '{':
			r.stray()
		case hasBody:
			r.survey()
			r.list()
		case freeText && !r.survey():
			r.freeText()
		default:
			r.OpenBlock()
			r.CloseBlock(r.group(r.statement))
			hasBody = true
		}
	}
}

// startsNextStatement reports whether the word after a '}' can only start another statement.
func (r *reader) startsNextStatement() bool {
	starters := []string{"acl", "controls", "include", "key", "logging", "masters", "options", "primaries", "server", "view", "zone", "channel", "category"}
	return r.prev.kind == '}' && r.tok.kind == word && slices.Contains(starters, r.text[r.tok.start:r.tok.end])
}

func (r *reader) stray() {
	if r.tok.kind == ',' {
		r.fail(r.tok, "separate the items of a list with ';'", "',' is not allowed outside quotes")
	} else {
		r.fail(r.tok, "is a ';' missing before it?", "'!' can only start a statement")
	}
	r.next()
}

func (r *reader) freeText() {
	closing := freeTextEnd(r.text, r.tok.start)
	if closing < 0 {
		r.fail(r.tok, "end it with '};'", "this '{' is not closed")
		r.tok, r.cut = token{end, len(r.text), len(r.text)}, true
		return
	}
	r.Value(dialect.Word{Text: r.text[r.tok.end:closing], Start: r.tok.start, End: closing + 1, Quoted: true})
	r.tok = token{'}', closing, closing + 1}
	r.next()
}
