package fileedit

import (
	"cmp"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/internal/text/source"
)

// aligned returns the text of a formatted document, with the values and the comments of
// each run of statements lined up. A block or a blank line ends a run.
func (d *document) aligned() string {
	pads := d.pads(d.root, nil)
	slices.SortFunc(pads, func(a, b source.Edit) int { return cmp.Compare(a.Start, b.Start) })
	return d.text.Edited(pads).String()
}

func (d *document) pads(block *ast.Node, pads []source.Edit) []source.Edit {
	var run []extent
	for n := block.Child(); n != nil; n = n.Next() {
		e := d.extentOf(n)
		if n.IsBlock() || (run != nil && d.hasBlankLine(run[len(run)-1].end, e.keyword)) {
			pads, run = d.padRun(run, pads), nil
		}
		if n.IsBlock() {
			pads = d.pads(n, pads)
		} else {
			run = append(run, e)
		}
	}
	return d.padRun(run, pads)
}

// gap returns the white space after a token.
func (d *document) gap(i int) string {
	if i+1 == len(d.tokens) {
		return ""
	}
	return d.text.String()[d.tokens[i].End:d.tokens[i+1].Start]
}

func (d *document) hasBlankLine(from, to int) bool {
	for ; from < to; from++ {
		if strings.Count(d.gap(from), "\n") > 1 {
			return true
		}
	}
	return false
}

func (d *document) padRun(run []extent, pads []source.Edit) []source.Edit {
	added := make([]int, len(run))
	// column lines up what follows one token of each statement that has a place for it.
	column := func(tokenOf func(extent) (int, bool)) {
		widest, widths := 0, map[int]int{}
		for i, e := range run {
			if token, ok := tokenOf(e); ok && d.gap(token) == " " {
				if text := d.text.String()[d.tokens[e.keyword].Start:d.tokens[token].End]; !strings.Contains(text, "\n") {
					widths[i] = added[i] + utf8.RuneCountInString(text)
					widest = max(widest, widths[i])
				}
			}
		}
		for i, width := range widths {
			token, _ := tokenOf(run[i])
			pads, added[i] = append(pads, insertion(d.tokens[token].End, strings.Repeat(" ", widest-width))), widest-width
		}
	}
	column(func(e extent) (int, bool) { return e.keyword, e.last > e.keyword })
	column(func(e extent) (int, bool) { return e.end, true })
	return pads
}
