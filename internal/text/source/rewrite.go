package source

import (
	"cmp"
	"slices"
	"strings"
)

// Rewrite returns the stored form of f with edits made to its clean text. The bytes outside
// them stay as they are, whatever their encoding and line ends. It sorts edits.
func (f *File) Rewrite(edits []Edit) []byte {
	stored, encoding, _ := Decode(f.Raw) // it was decoded once already
	newline := Newline(stored)
	slices.SortStableFunc(edits, func(a, b Edit) int {
		return cmp.Or(cmp.Compare(a.Start, b.Start), cmp.Compare(a.End, b.End))
	})

	var out strings.Builder
	clean, copied := 0, 0 // the same place in f.Text and in stored
	advance := func(to int) {
		for ; clean < to; clean++ {
			if f.Text[clean] == '\n' && newline != "\r" {
				copied += strings.IndexByte(stored[copied:], '\n')
			}
			copied++
		}
	}
	for _, edit := range slices.Compact(edits) { // a file that is included twice has each edit twice
		from := copied
		advance(edit.Start)
		out.WriteString(stored[from:copied])
		out.WriteString(strings.ReplaceAll(edit.Text, "\n", newline))
		advance(edit.End)
	}
	out.WriteString(stored[copied:])
	return encoding.Encode(out.String())
}
