package dhcpd

import (
	"strings"

	"github.com/grecs-go/grecs/dialect"
	"github.com/grecs-go/grecs/dialect/internal/isc"
)

// expression adds the source text from the current token up to one of the closing
// characters, as one value. That character, or whatever cut it short, is then current.
func (r *parser) expression(closers string) {
	first, last := r.tok, r.prev
	var text strings.Builder
	var open []isc.Token
	for ; !r.closes(closers, len(open)); r.next() {
		if r.tok.Start != first.Start {
			text.WriteString(between(r.text[last.End:r.tok.Start]))
		}
		text.WriteString(r.source(r.tok))
		last = r.tok
		switch r.tok.Kind {
		case '(', '{':
			open = append(open, r.tok)
		case ')', '}':
			if len(open) == 0 || (open[len(open)-1].Kind == '(') != (r.tok.Kind == ')') {
				r.fail(r.tok, "", "this '%s' closes nothing in the expression", r.source(r.tok))
			}
			open = open[:max(0, len(open)-1)]
		}
	}
	switch {
	case len(open) > 0:
		r.fail(open[len(open)-1], "", "this '%s' is not closed", r.source(open[len(open)-1]))
	case text.Len() == 0:
		r.fail(r.prev, "", "an expression must follow '%s'", r.source(r.prev))
	default:
		r.Value(dialect.Word{Text: text.String(), Start: first.Start, End: last.End, Quoted: true})
	}
}

// closes reports whether the current token ends an expression. A word that holds the
// colon of a case is first cut short, so that the colon is a token of its own.
func (r *parser) closes(closers string, depth int) bool {
	if closers == ":" && depth == 0 && r.tok.Kind == isc.Word {
		if at := caseColon(r.text[r.tok.Start:], r.tok.End-r.tok.Start); at == 0 {
			r.tok.Kind, r.tok.End = ':', r.tok.Start+1
		} else if at > 0 {
			r.tok.End = r.tok.Start + at
		}
	}
	switch kind := r.tok.Kind; {
	case kind == isc.EOF || kind == ';': // no bracket can hold a semicolon, so this one ends a broken expression too
		return true
	case depth > 0:
		return false
	default:
		return kind == '}' || (kind > isc.OpenString && strings.IndexByte(closers, byte(kind)) >= 0)
	}
}

// caseColon returns the position of the first colon in a word that is not within a
// hexadecimal string such as 1:0:1a, or -1. rest starts with the word.
func caseColon(rest string, length int) int {
	for at := range length {
		if rest[at] != ':' {
			continue
		}
		after := rest[at+1:]
		digits := len(after) - len(strings.TrimLeft(after, "0123456789abcdefABCDEF"))
		if at == 0 || digits == 0 || digits > 2 || !strings.HasPrefix(strings.TrimLeft(after[digits:], " \t"), ":") {
			return at
		}
	}
	return -1
}

// between returns what the space between two tokens becomes: the blanks before a comment
// or a line end stay, and all from there on is one space.
func between(space string) string {
	if at := strings.IndexAny(space, "\n#/"); at >= 0 {
		return space[:at] + " "
	}
	return space
}
