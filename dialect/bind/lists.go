package bind

import (
	"strings"

	"github.com/grecs-go/grecs/dialect"
	"github.com/grecs-go/grecs/dialect/internal/isc"
)

// This file reads the groups in braces that are values, rather than the bodies of blocks. Such a
// group becomes a list, with an element for each of its statements:
//
//	key k;         one string, "key k"
//	{ a; b; };     a list, (a, b)
//	! { a; b; };   a list of the statement's items, ("!", (a, b))
//
// A statement that starts with '{' may have the second form or the third, which shows only after
// its '}'. scanGroup finds that out for all the nested groups in one pass.

// scanGroup looks ahead through the group that starts at the current token, and sets p.standalone
// to the groups within it that are whole statements. It reports whether the group is well formed.
func (p *parser) scanGroup() bool {
	const none = -1
	var (
		wellFormed = true
		open       []int     // for each open group, its offset if it starts a statement, or else none
		justClosed = none    // the element of open that the previous token closed
		prev       = isc.EOF // the kind of the previous token
	)
	p.standalone = map[int]bool{}

	for tok := p.tok; ; tok = rules.Scan(p.text, tok.End) {
		startsStatement := prev == '{' || prev == ';'
		closed := none

		switch tok.Kind {
		case isc.EOF, isc.OpenComment, isc.OpenString:
			return false
		case '{':
			group := none
			if startsStatement {
				group = tok.Start
			}
			open = append(open, group) // With a single append, a short slice stays off the heap.
		case '}':
			if !startsStatement { // The last statement has no ';'.
				wellFormed = false
			}
			if len(open) == 1 {
				return wellFormed
			}
			closed = open[len(open)-1]
			open = open[:len(open)-1]
		case ';':
			p.standalone[justClosed] = true
			if startsStatement { // The statement is empty.
				wellFormed = false
			}
		case ',':
			wellFormed = false
		case '!':
			if !startsStatement && prev != '!' {
				wellFormed = false
			}
		case isc.Word, isc.Quoted: // These may stand anywhere.
		}

		justClosed = closed
		prev = tok.Kind
	}
}

// list reads the current group as a list. scanGroup must have looked through the group.
func (p *parser) list() {
	p.OpenList(p.tok.Start)
	end := p.group(p.element)
	p.CloseList(end)
}

// element reads one statement as an element of a list.
func (p *parser) element() {
	after := p.tok
	for after.IsText() || after.Kind == '!' {
		after = rules.Scan(p.text, after.End)
	}
	switch {
	case p.standalone[p.tok.Start]:
		p.list()
	case after.Kind == '{':
		p.listOfItems()
	default:
		p.joined()
	}
}

// eachItem calls visit for each item of the current statement. visit must consume the item.
func (p *parser) eachItem(visit func()) {
	startsWithInclude := p.tok.Kind == isc.Word && strings.EqualFold(p.word(p.tok).Text, "include")
	if startsWithInclude && rules.Scan(p.text, p.tok.End).Kind == isc.Quoted {
		p.fail(p.tok, "include the whole statement", "an include is not allowed inside this list")
	}

	for first := true; !p.atStatementEnd(); first = false {
		misplacedNegation := p.tok.Kind == '!' && !first && p.prev.Kind != '!'
		if p.tok.Kind == ',' || misplacedNegation {
			p.stray()
		} else {
			visit()
		}
	}
}

// listOfItems reads one statement as a list of its items.
func (p *parser) listOfItems() {
	p.OpenList(p.tok.Start)
	p.eachItem(func() {
		if p.tok.Kind == '{' {
			p.list()
			return
		}
		p.Value(p.word(p.tok))
		p.next()
	})
	p.CloseList(p.prev.End)
}

// joined reads a statement that has no group as one string.
func (p *parser) joined() {
	start := p.tok.Start
	var texts []string
	p.eachItem(func() {
		texts = append(texts, p.word(p.tok).Text)
		p.next()
	})
	p.Value(dialect.Word{Text: strings.Join(texts, " "), Start: start, End: max(start, p.prev.End), Quoted: true})
}

// controls reads "controls { inet ...; unix ...; }". Each statement of the group becomes a controls
// statement, whose value is the list of its items.
func (p *parser) controls(keyword dialect.Word) {
	p.next()
	brace := p.tok
	p.scanGroup()

	empty := true
	end := p.group(func() {
		p.Statement(keyword)
		p.listOfItems()
		empty = false
	})

	// "controls { };" must still appear in the tree.
	if empty {
		p.Statement(keyword)
		p.OpenList(brace.Start)
		p.CloseList(end)
	}
}
