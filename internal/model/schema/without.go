package schema

import (
	"slices"
	"strings"
)

// Without returns a table that lacks some keywords, for help and completion. Each is a path with dots,
// as in "watcher.timeout". "NAME{}" is only the block of that name, and "NAME=WORD" only one choice of value.
// A path that the table does not have is ignored.
func (t *Table) Without(paths []string) *Table {
	if t == nil || len(paths) == 0 {
		return t
	}
	top := t.Top()
	for _, path := range paths {
		top = top.without(path)
	}
	return New(top)
}

func (s *Shape) without(path string) *Shape {
	clone := *s
	switch {
	case s.Elem != nil:
		clone.Elem = s.Elem.without(path)
	case s.Form == Simple:
		clone.Arg.Type = s.Arg.Type.without(path)
	default:
		clone.Record = s.Record.without(path)
	}
	return &clone
}

func (r *Record) without(path string) *Record {
	keyword, rest := path, ""
	if i := strings.IndexAny(path, ".="); i >= 0 {
		keyword, rest = path[:i], path[i+1:]
	}
	keyword, onlyBlock := strings.CutSuffix(keyword, "{}")
	kept := *r
	kept.Entries = nil
	for _, entry := range r.Entries {
		switch {
		case entry.Names[0] != keyword, onlyBlock && entry.Shape.Block() == nil:
			kept.Entries = append(kept.Entries, entry)
		case rest != "":
			changed := *entry
			changed.Shape = entry.Shape.without(rest)
			kept.Entries = append(kept.Entries, &changed)
		}
	}
	return kept.Clone()
}

func (t *Type) without(word string) *Type {
	clone := *t
	if t.Elem != nil {
		clone.Elem = t.Elem.without(word)
	}
	clone.Enum = slices.DeleteFunc(slices.Clone(t.Enum), func(choice string) bool { return choice == word })
	return &clone
}
