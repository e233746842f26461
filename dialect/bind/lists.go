package bind

import (
	"strings"

	"github.com/grecs-go/grecs/dialect"
	"github.com/grecs-go/grecs/dialect/internal/isc"
)

// Groups in braces that are values, rather than the bodies of blocks.

// scanGroup looks ahead through the group that starts here, and notes the groups within
// that are whole statements. It reports whether all of it is well formed.
func (r *parser) scanGroup() (wellFormed bool) {
	r.standalone, wellFormed = map[int]bool{}, true
	var open []int // the offset of each group, or -1 if it does not start its statement
	closed, atStart, prev := -1, false, isc.EOF
	for tok := r.tok; ; tok = rules.Scan(r.text, tok.End) {
		switch tok.Kind {
		case isc.EOF, isc.OpenComment, isc.OpenString:
			return false
		case '{':
			open = append(open, tok.Start)
			if !atStart {
				open[len(open)-1] = -1
			}
		case '}':
			wellFormed = wellFormed && atStart
			if len(open) == 1 {
				return wellFormed
			}
			closed, open, atStart = open[len(open)-1], open[:len(open)-1], false
			prev = tok.Kind
			continue
		case ';':
			r.standalone[closed], wellFormed = true, wellFormed && !atStart
		case ',', '!':
			wellFormed = wellFormed && tok.Kind == '!' && (atStart || prev == '!')
		case isc.Word, isc.Quoted:
		}
		closed, atStart, prev = -1, tok.Kind == '{' || tok.Kind == ';', tok.Kind
	}
}

// list reads a surveyed group as a list, with one element for each statement.
func (r *parser) list() {
	r.OpenList(r.tok.Start)
	r.CloseList(r.group(r.element))
}

func (r *parser) element() {
	after := r.tok
	for after.IsText() || after.Kind == '!' {
		after = rules.Scan(r.text, after.End)
	}
	switch {
	case r.standalone[r.tok.Start]:
		r.list()
	case after.Kind == '{':
		r.listOfItems()
	default:
		r.joined()
	}
}

// eachItem calls visit for each item of a statement. It must consume the item.
func (r *parser) eachItem(visit func()) {
	if r.tok.Kind == isc.Word && strings.EqualFold(r.word(r.tok).Text, "include") &&
		rules.Scan(r.text, r.tok.End).Kind == isc.Quoted {
		r.fail(r.tok, "include the whole statement", "an include is not allowed inside this list")
	}
	for first := true; r.tok.Kind != ';' && r.tok.Kind != '}' && r.tok.Kind != isc.EOF; first = false {
		if r.tok.Kind == ',' || (r.tok.Kind == '!' && !first && r.prev.Kind != '!') {
			r.stray()
		} else {
			visit()
		}
	}
}

func (r *parser) listOfItems() {
	r.OpenList(r.tok.Start)
	r.eachItem(func() {
		if r.tok.Kind == '{' {
			r.list()
			return
		}
		r.Value(r.word(r.tok))
		r.next()
	})
	r.CloseList(r.prev.End)
}

// joined reads a statement that has no group as one string.
func (r *parser) joined() {
	start := r.tok.Start
	var texts []string
	r.eachItem(func() {
		texts = append(texts, r.word(r.tok).Text)
		r.next()
	})
	r.Value(dialect.Word{Text: strings.Join(texts, " "), Start: start, End: max(start, r.prev.End), Quoted: true})
}

// controls makes a statement of each one in its group, with the list of its items.
func (r *parser) controls(keyword dialect.Word) {
	r.next()
	brace, empty := r.tok, true
	r.scanGroup()
	after := r.group(func() {
		r.Statement(keyword)
		r.listOfItems()
		empty = false
	})
	if empty {
		r.Statement(keyword)
		r.OpenList(brace.Start)
		r.CloseList(after)
	}
}
