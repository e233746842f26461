package fileedit

import (
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/grecs-go/grecs/internal/load/engine"
	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/internal/model/pathexpr"
	"github.com/grecs-go/grecs/internal/text/lexical"
	"github.com/grecs-go/grecs/internal/text/source"
)

// itemSplices returns the splices that add items to the list of n, or remove them.
func (p *plan) itemSplices(n *ast.Node) ([]Splice, error) {
	whole, err := p.locatePlain(n, p.extentOf(n))
	if err != nil {
		return nil, err
	}

	change := p.lists[n]
	first, last := p.tokensOf(change.list)
	start, end := p.tokens[first].Start, p.tokens[last].End
	var edits []source.Edit
	switch {
	case change.list.IsList() && change.added == nil:
		edits = p.removals(change)
	case change.list.IsList():
		edits = p.additions(change, last)
	case change.added == nil:
		// Removing a from "key a;" gives "key ();".
		edits = []source.Edit{{Start: start, End: end, Text: "()"}}
	default:
		// Adding b to "key a;" gives "key (a, b);".
		edits = []source.Edit{insertion(start, "("), insertion(end, ", "+p.spellItems(change.added, ", ")+")")}
	}

	var splices []Splice
	for _, edit := range edits {
		s := Splice{file: whole.file, start: p.fileOffset(edit.Start), end: p.fileOffset(edit.End), text: edit.Text}
		splices = append(splices, s)
	}
	return splices, nil
}

// insertion returns the edit that inserts text at the offset at.
func insertion(at int, text string) source.Edit { return source.Edit{Start: at, End: at, Text: text} }

// tokensOf returns the indexes of the first and the last token of v.
func (p *plan) tokensOf(v ast.Value) (first, last int) {
	_, start, end := v.Span().Bounds()
	return p.tokenAt(start), p.tokenAt(end - 1)
}

// spellItems returns items as they must be written within a list, joined by separator.
func (p *plan) spellItems(items []pathexpr.Value, separator string) string {
	texts := make([]string, len(items))
	for i := range items {
		// Spell a list of this one item, and take off the parentheses.
		list := p.spell(statement("", []pathexpr.Value{{List: true, Items: items[i : i+1]}}).Values()).Text()
		texts[i] = list[len(" (") : len(list)-len(")")]
	}
	return strings.Join(texts, separator)
}

// additions returns the edits that put the new items after the last item and its comment.
// They get lines of their own if that item has one. closing is the index of the list's ")".
func (p *plan) additions(change listChange, closing int) []source.Edit {
	items := slices.Collect(change.list.Items().All)
	if len(items) == 0 {
		return []source.Edit{insertion(p.tokens[closing].Start, p.spellItems(change.added, ", "))}
	}
	first, last := p.tokensOf(items[len(items)-1])

	// A list that ends in a comma, as "(a, b,)" does, will again. Otherwise its last item needs one.
	var edits []source.Edit
	after := last // the token that the new items follow
	trailingComma := ""
	if next := p.nextCode(last); next != closing {
		after = next
		trailingComma = ","
	} else {
		edits = append(edits, insertion(p.tokens[last].End, ","))
	}

	// Comments on the same line stay with the last item.
	for after+1 < closing && !strings.Contains(p.gap(after), "\n") {
		after++
	}

	text := p.text.String()
	itemStart := p.tokens[first].Start
	gap := " "
	if indent, startsLine := source.Indent(text, itemStart); startsLine {
		gap = "\n" + indent
	} else if p.tokens[after].Kind == engine.LineComment {
		// Nothing can follow that comment, so start a line, in the column of the last item.
		indent = source.LineIndent(text, itemStart)
		beforeItem := text[source.LineStart(text, itemStart)+len(indent) : itemStart]
		gap = "\n" + indent + strings.Repeat(" ", utf8.RuneCountInString(beforeItem))
	}
	return append(edits, insertion(p.tokens[after].End, gap+p.spellItems(change.added, ","+gap)+trailingComma))
}

// removals returns the edits that take out items with their commas, and the lines that this leaves empty.
func (p *plan) removals(change listChange) []source.Edit {
	var cuts []source.Edit
	cut := func(t engine.Token) { cuts = append(cuts, source.Edit{Start: t.Start, End: t.End}) }

	keptComma := -1 // the comma after the latest item that stays
	for item := range change.list.Items().All {
		first, last := p.tokensOf(item)
		next := p.nextCode(last)
		if !change.drops(item) {
			keptComma = next
			continue
		}

		// An item takes the comma after it. The last item has none, and takes the comma that would be left dangling.
		if p.tokens[next].Kind == ',' {
			cut(p.tokens[next])
		} else if keptComma >= 0 {
			cut(p.tokens[keptComma])
		}
		for _, t := range p.tokens[first : last+1] {
			if !t.IsComment() {
				cut(t)
			}
		}
	}

	slices.SortFunc(cuts, func(a, b source.Edit) int { return a.Start - b.Start })
	return widen(p.text.String(), cuts)
}

// widen merges the cuts in text that only white space separates, and extends
// each over the white space that it makes redundant. The cuts must be in order.
func widen(text string, cuts []source.Edit) []source.Edit {
	var wide []source.Edit
	for _, cut := range cuts {
		if last := len(wide) - 1; last >= 0 && strings.TrimSpace(text[wide[last].End:cut.Start]) == "" {
			wide[last].End = cut.End
		} else {
			wide = append(wide, cut)
		}
	}

	for i := range wide {
		cut := &wide[i]
		blanks, startsLine := source.Indent(text, cut.Start)
		after := lexical.SkipBlanks(text, cut.End)
		endsLineOrList := text[after] == '\n' || text[after] == ')'
		switch {
		case startsLine && text[after] == '\n':
			// Nothing else is on the line, so remove it.
			cut.Start, cut.End = cut.Start-len(blanks), after+1
		case text[cut.Start] == ',' && !endsLineOrList:
			// In "a, b/* c */", the comment must not become part of the word "a".
			if after == cut.End {
				cut.Text = " "
			}
		case !startsLine && endsLineOrList:
			cut.Start, cut.End = cut.Start-len(blanks), after
		default:
			cut.End = after
		}
	}
	return wide
}
