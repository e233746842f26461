package edit

import (
	"cmp"
	"slices"
	"strings"

	"github.com/grecs-go/grecs/internal/engine"
	"github.com/grecs-go/grecs/internal/source"
)

// splice replaces a range of a file's clean text.
type splice struct {
	file       *source.File
	start, end int
	text       string
}

// applySplices returns the change to each file that the splices alter.
func applySplices(request engine.Request, splices []splice) ([]Change, error) {
	var changes []Change
	paths, byPath := map[*source.File]string{}, map[string][]splice{}
	for _, s := range splices {
		if paths[s.file] == "" {
			path, err := realPath(request, s.file.Name)
			if err != nil {
				return nil, err
			}
			paths[s.file] = path
		}
		path := paths[s.file]
		if byPath[path] == nil {
			changes = append(changes, Change{Name: s.file.Name, Before: []byte(s.file.Raw), path: path})
		}
		byPath[path] = append(byPath[path], s)
	}
	for i, change := range changes {
		changes[i].After = rewrite(byPath[change.path])
	}
	return changes, nil
}

// rewrite applies splices to the stored form of their file. The bytes outside them
// stay as they are, whatever their encoding and line ends.
func rewrite(splices []splice) []byte {
	file := splices[0].file
	stored, encoding, _ := source.Decode(file.Raw) // it was decoded once already
	newline := source.Newline(stored)
	slices.SortStableFunc(splices, func(a, b splice) int { return cmp.Or(cmp.Compare(a.start, b.start), cmp.Compare(a.end, b.end)) })
	// A file that is included twice has each splice twice.
	splices = slices.CompactFunc(splices, func(a, b splice) bool { return a.start == b.start && a.end == b.end && a.text == b.text })

	var out strings.Builder
	clean, copied := 0, 0 // the same place in file.Text and in stored
	advance := func(to int) {
		for ; clean < to; clean++ {
			if file.Text[clean] == '\n' && newline != "\r" {
				copied += strings.IndexByte(stored[copied:], '\n')
			}
			copied++
		}
	}
	for _, s := range splices {
		from := copied
		advance(s.start)
		out.WriteString(stored[from:copied])
		out.WriteString(strings.ReplaceAll(s.text, "\n", newline))
		advance(s.end)
	}
	out.WriteString(stored[copied:])
	return encoding.Encode(out.String())
}
