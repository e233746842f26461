package dhcpd

import (
	"strings"

	"github.com/grecs-go/grecs/dialect"
	"github.com/grecs-go/grecs/dialect/internal/isc"
)

// expression adds the source text from the current token up to a character in closers, as one
// value. It checks only that the brackets match. Afterwards, the current token is the closer, or
// whatever else ended the expression.
func (p *parser) expression(closers string) {
	first, last := p.tok, p.prev
	var text strings.Builder
	var open []isc.Token // the brackets that are not yet closed
	for {
		if closers == ":" && len(open) == 0 {
			p.splitAtCaseColon()
		}
		if p.endsExpression(closers, len(open)) {
			break
		}

		if p.tok.Start != first.Start {
			text.WriteString(joiningSpace(p.text[last.End:p.tok.Start]))
		}
		text.WriteString(p.source(p.tok))
		last = p.tok

		switch p.tok.Kind {
		case '(', '{':
			open = append(open, p.tok)
		case ')', '}':
			if len(open) == 0 || !isPair(open[len(open)-1].Kind, p.tok.Kind) {
				p.fail(p.tok, "", "this '%s' closes nothing in the expression", p.source(p.tok))
			}
			open = open[:max(0, len(open)-1)]
		}
		p.next()
	}

	switch {
	case len(open) > 0:
		bracket := open[len(open)-1]
		p.fail(bracket, "", "this '%s' is not closed", p.source(bracket))
	case text.Len() == 0:
		p.fail(p.prev, "", "an expression must follow '%s'", p.source(p.prev))
	default:
		p.Value(dialect.Word{Text: text.String(), Start: first.Start, End: last.End, Quoted: true})
	}
}

// isPair reports whether two brackets match.
func isPair(opening, closing isc.Kind) bool {
	return (opening == '(' && closing == ')') || (opening == '{' && closing == '}')
}

// splitAtCaseColon cuts the current token short if it is a word that holds the colon of a case, as
// in "case 1:break", so that the colon becomes a token of its own.
func (p *parser) splitAtCaseColon() {
	if p.tok.Kind != isc.Word {
		return
	}
	at := caseColon(p.text[p.tok.Start:], p.tok.End-p.tok.Start)
	if at == 0 {
		p.splitColon()
	} else if at > 0 {
		p.tok.End = p.tok.Start + at
	}
}

// endsExpression reports whether the current token ends an expression that has depth open brackets.
func (p *parser) endsExpression(closers string, depth int) bool {
	// No bracket can hold a semicolon, so a semicolon ends a broken expression too.
	kind := p.tok.Kind
	if kind == isc.EOF || kind == ';' {
		return true
	}
	if depth > 0 {
		return false
	}

	isPunctuation := kind > isc.OpenString
	return kind == '}' || (isPunctuation && strings.IndexByte(closers, byte(kind)) >= 0)
}

// caseColon returns the position of the first colon in a word that is not within a hexadecimal
// string such as 1:0:1a, or -1. The word is the first length bytes of rest.
func caseColon(rest string, length int) int {
	for at := range length {
		if rest[at] != ':' {
			continue
		}

		// Within a hexadecimal string, one or two digits follow, and then another colon.
		after := rest[at+1:]
		afterDigits := strings.TrimLeft(after, "0123456789abcdefABCDEF")
		digits := len(after) - len(afterDigits)
		colonFollows := strings.HasPrefix(strings.TrimLeft(afterDigits, " \t"), ":")
		inHexString := at > 0 && (digits == 1 || digits == 2) && colonFollows
		if !inHexString {
			return at
		}
	}
	return -1
}

// joiningSpace returns what the space between two tokens becomes in an expression's text. The
// blanks before a comment or a line end stay, and everything from there on is one space.
func joiningSpace(space string) string {
	if at := strings.IndexAny(space, "\n#/"); at >= 0 {
		return space[:at] + " "
	}
	return space
}
