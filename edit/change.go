package edit

import (
	"github.com/aymanbagabas/go-udiff"

	"github.com/grecs-go/grecs/internal/fileedit"
	"github.com/grecs-go/grecs/internal/text/lcs"
	"github.com/grecs-go/grecs/internal/text/source"
)

// A Change is the old and the new contents of one file.
type Change struct {
	Name          string
	Before, After []byte

	_ struct{} // so that fields can be added
}

func changesOf(made []fileedit.Change, err error) (changes []Change, _ error) {
	for _, c := range made {
		changes = append(changes, Change{Name: c.Name, Before: c.Before, After: c.After})
	}
	return changes, err
}

// Diff returns the change as a unified diff. The diff of a UTF-16 file is in UTF-8.
func (c Change) Diff() string {
	before := readable(c.Before)
	var edits []udiff.Edit
	for _, e := range lcs.LineEdits(before, readable(c.After)) {
		edits = append(edits, udiff.Edit{Start: e.Start, End: e.End, New: e.Text})
	}
	// It fails only on edits that overlap.
	diff, _ := udiff.ToUnified(c.Name, c.Name, before, edits, udiff.DefaultContextLines)
	return diff
}

func readable(raw []byte) string {
	if text, encoding, err := source.Decode(string(raw)); err == nil && encoding != source.UTF8BOM {
		return text
	}
	return string(raw)
}
