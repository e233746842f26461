package schema

import (
	"slices"
	"strings"
)

// Without returns a table that lacks the keywords at the given paths, for help and completion.
// A path has dots, as in "watcher.timeout". "NAME{}" is only the block of that name, and "NAME=WORD"
// is only one choice of value. A path that the table does not have is ignored.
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

// without returns a copy of s that lacks what path names. For a Simple shape, path is one choice of value.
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

// without returns a copy of r that lacks what path names. It shares the entries that do not change.
func (r *Record) without(path string) *Record {
	keyword, rest := path, ""
	if i := strings.IndexAny(path, ".="); i >= 0 {
		keyword, rest = path[:i], path[i+1:]
	}
	keyword, onlyBlock := strings.CutSuffix(keyword, "{}")

	kept := *r
	kept.Entries = nil
	for _, entry := range r.Entries {
		isNamed := entry.Names[0] == keyword && (!onlyBlock || entry.Shape.Block() != nil)
		switch {
		case !isNamed:
			kept.Entries = append(kept.Entries, entry)
		case rest != "": // the entry stays, and loses something within it
			changed := *entry
			changed.Shape = entry.Shape.without(rest)
			kept.Entries = append(kept.Entries, &changed)
		}
	}
	return kept.Clone() // which rebuilds the indexes
}

// without returns a copy of t in which word is not among the choices.
func (t *Type) without(word string) *Type {
	clone := *t
	if t.Elem != nil {
		clone.Elem = t.Elem.without(word)
	}
	clone.Enum = slices.DeleteFunc(slices.Clone(t.Enum), func(choice string) bool { return choice == word })
	return &clone
}
