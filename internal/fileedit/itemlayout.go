package fileedit

import (
	"slices"
	"strings"

	"github.com/grecs-go/grecs/internal/load/engine"
	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/internal/model/pathexpr"
	"github.com/grecs-go/grecs/internal/text/lexical"
	"github.com/grecs-go/grecs/internal/text/source"
)

func (p *plan) itemSplices(n *ast.Node) (splices []Splice, err error) {
	e, change := p.extentOf(n), p.lists[n]
	whole, err := p.locatePlain(n, e)
	if err != nil {
		return nil, err
	}
	var edits []source.Edit
	switch first, last := p.tokensOf(change.list); {
	case change.list.IsList() && change.added == nil:
		edits = p.removals(change)
	case change.list.IsList():
		edits = p.additions(change, last)
	case change.added == nil:
		edits = []source.Edit{{Start: p.tokens[first].Start, End: p.tokens[last].End, Text: "()"}}
	default:
		edits = []source.Edit{
			insertion(p.tokens[first].Start, "("), insertion(p.tokens[last].End, ", "+p.spellItems(change.added, ", ")+")"),
		}
	}
	for _, edit := range edits {
		splices = append(splices, Splice{whole.file, p.fileOffset(edit.Start), p.fileOffset(edit.End), edit.Text})
	}
	return splices, nil
}

func insertion(at int, text string) source.Edit { return source.Edit{Start: at, End: at, Text: text} }

func (p *plan) tokensOf(v ast.Value) (first, last int) {
	_, start, end := v.Span().Bounds()
	return p.tokenAt(start), p.tokenAt(end - 1)
}

func (p *plan) spellItems(items []pathexpr.Value, separator string) string {
	texts := make([]string, len(items))
	for i := range items {
		list := p.spell(statement("", []pathexpr.Value{{List: true, Items: items[i : i+1]}}).Values()).Text()
		texts[i] = list[len(" (") : len(list)-len(")")]
	}
	return strings.Join(texts, separator)
}

// additions puts new items after the last and its comment, on lines of their own if that has one.
func (p *plan) additions(change listChange, closing int) (edits []source.Edit) {
	items := slices.Collect(change.list.Items().All)
	if len(items) == 0 {
		return []source.Edit{insertion(p.tokens[closing].Start, p.spellItems(change.added, ", "))}
	}
	text := p.text.String()
	first, last := p.tokensOf(items[len(items)-1])
	after, trailing := last, ""
	if comma := p.nextCode(last); comma != closing {
		after, trailing = comma, ","
	} else {
		edits = append(edits, insertion(p.tokens[last].End, ","))
	}
	for after+1 < closing && !strings.Contains(text[p.tokens[after].End:p.tokens[after+1].Start], "\n") {
		after++
	}
	gap, start := " ", p.tokens[first].Start
	if indent, starts := source.Indent(text, start); starts {
		gap = "\n" + indent
	} else if p.tokens[after].Kind == engine.LineComment {
		indent = source.LineIndent(text, start)
		gap = "\n" + indent + strings.Repeat(" ", len([]rune(text[source.LineStart(text, start)+len(indent):start])))
	}
	return append(edits, insertion(p.tokens[after].End, gap+p.spellItems(change.added, ","+gap)+trailing))
}

// removals takes out items with their commas, and the lines that this leaves empty.
func (p *plan) removals(change listChange) []source.Edit {
	var cuts []source.Edit
	keptComma := -1 // after the last item that stays
	for item := range change.list.Items().All {
		first, last := p.tokensOf(item)
		next := p.nextCode(last)
		switch hasComma := p.tokens[next].Kind == ','; {
		case !change.drops(item):
			keptComma = next
			continue
		case hasComma:
			cuts = append(cuts, source.Edit{Start: p.tokens[next].Start, End: p.tokens[next].End})
		case keptComma >= 0:
			cuts = append(cuts, source.Edit{Start: p.tokens[keptComma].Start, End: p.tokens[keptComma].End})
		}
		for _, t := range p.tokens[first : last+1] {
			if !t.IsComment() {
				cuts = append(cuts, source.Edit{Start: t.Start, End: t.End})
			}
		}
	}
	slices.SortFunc(cuts, func(a, b source.Edit) int { return a.Start - b.Start })
	return widen(p.text.String(), cuts)
}

// widen merges deletions that only white space separates, and extends each over the white space that it
// makes redundant.
func widen(text string, cuts []source.Edit) (wide []source.Edit) {
	for _, cut := range cuts {
		if last := len(wide) - 1; last >= 0 && strings.TrimSpace(text[wide[last].End:cut.Start]) == "" {
			wide[last].End = cut.End
		} else {
			wide = append(wide, cut)
		}
	}
	for i := range wide {
		cut := &wide[i]
		indent, first := source.Indent(text, cut.Start)
		switch after := lexical.SkipBlanks(text, cut.End); {
		case first && text[after] == '\n':
			cut.Start, cut.End = cut.Start-len(indent), after+1
		case text[cut.Start] == ',' && text[after] != '\n' && text[after] != ')':
			if after == cut.End {
				cut.Text = " " // or a comment would become part of a word
			}
		case !first && (text[after] == '\n' || text[after] == ')'):
			cut.Start, cut.End = cut.Start-len(indent), after
		default:
			cut.End = after
		}
	}
	return wide
}
