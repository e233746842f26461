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
//
//	user    nobody; # not root
//	timeout 5;      # seconds
func (d *document) aligned() string {
	pads := d.pads(d.root, nil)
	slices.SortFunc(pads, func(a, b source.Edit) int { return cmp.Compare(a.Start, b.Start) })
	return d.text.Edited(pads).String()
}

// pads appends to list the insertions of spaces that align the statements within block.
func (d *document) pads(block *ast.Node, list []source.Edit) []source.Edit {
	var run []extent
	for n := block.Child(); n != nil; n = n.Next() {
		e := d.extentOf(n)
		followsBlankLine := run != nil && d.hasBlankLine(run[len(run)-1].end, e.keyword)
		if n.IsBlock() || followsBlankLine {
			list = d.padRun(run, list)
			run = nil
		}

		if n.IsBlock() {
			list = d.pads(n, list)
		} else {
			run = append(run, e)
		}
	}
	return d.padRun(run, list)
}

// gap returns the white space after token i.
func (d *document) gap(i int) string {
	if i+1 == len(d.tokens) {
		return ""
	}
	return d.text.String()[d.tokens[i].End:d.tokens[i+1].Start]
}

// hasBlankLine reports whether there is a blank line between the tokens from and to.
func (d *document) hasBlankLine(from, to int) bool {
	for ; from < to; from++ {
		if strings.Count(d.gap(from), "\n") > 1 {
			return true
		}
	}
	return false
}

// padRun appends to pads the insertions that align one run of statements.
func (d *document) padRun(run []extent, pads []source.Edit) []source.Edit {
	added := make([]int, len(run)) // the spaces that each statement has gained so far

	// alignAfter lines up what follows one token of each statement. tokenOf
	// returns that token, or false if the statement takes no part.
	alignAfter := func(tokenOf func(extent) (int, bool)) {
		widths := map[int]int{} // from the keyword to the end of the token, by index in run
		widest := 0
		for i, e := range run {
			token, ok := tokenOf(e)
			if !ok || d.gap(token) != " " {
				continue // nothing follows on the same line
			}
			text := d.text.String()[d.tokens[e.keyword].Start:d.tokens[token].End]
			if !strings.Contains(text, "\n") {
				widths[i] = added[i] + utf8.RuneCountInString(text)
				widest = max(widest, widths[i])
			}
		}

		for i, width := range widths {
			token, _ := tokenOf(run[i])
			added[i] = widest - width
			pads = append(pads, insertion(d.tokens[token].End, strings.Repeat(" ", added[i])))
		}
	}

	alignAfter(func(e extent) (int, bool) { return e.keyword, e.last > e.keyword }) // the values
	alignAfter(func(e extent) (int, bool) { return e.end, true })                   // the comments
	return pads
}
