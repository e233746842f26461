package editor

import (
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
	var files []*source.File // one reading of the file of each change
	paths, byPath := map[*source.File]string{}, map[string][]source.Edit{}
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
			name := source.Path(s.file.Root, s.file.Name)
			changes = append(changes, Change{Name: name, Before: []byte(s.file.Raw), path: path})
			files = append(files, s.file)
		}
		byPath[path] = append(byPath[path], source.Edit{Start: s.start, End: s.end, Text: s.text})
	}
	for i, change := range changes {
		changes[i].After = files[i].Rewrite(byPath[change.path])
	}
	return changes, nil
}
