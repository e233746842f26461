// Package schema is the model of a keyword table. Package keywords fills it from
// struct tags, code or help text, and puts it to use.
package schema

import (
	"reflect"
	"slices"

	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/internal/model/listing"
)

// Table is a keyword table as package keywords hands it out.
type Table struct {
	top     *Shape
	secrets *Secrets
}

// New returns the table whose top level has the given shape.
func New(top *Shape) *Table { return &Table{top: top, secrets: secretsOf(top.Record)} }

// IsFromHelp reports whether t came from help text.
func (t *Table) IsFromHelp() bool {
	entries := t.Top().Record.Entries
	return len(entries) > 0 && entries[0].Shape.Form == FromHelp
}

// Top returns the shape of the top level: a Struct, or a Hook.
func (t *Table) Top() *Shape {
	if t.top == nil {
		return &Shape{Form: Struct, Record: &Record{IsBlock: true}}
	}
	return t.top
}

// A Record describes one kind of statement or block: its values, and the keywords within it.
type Record struct {
	Entries []*Entry
	Args    []Arg
	Clauses []Clause
	Extra   *Arg   // the values after the last clause, or nil
	Rest    *Entry // what takes the unknown statements, or nil; for a map, its Shape is that of an element
	Keyword []int  // the field that receives the keyword, or nil

	IsBlock    bool
	Open       bool    // it may hold anything,
	Dynamic    bool    // and so may any block within
	Validators [][]int // the embedded structs that check themselves; nil among them is the struct itself

	TagKey func(block *ast.Node, tag ast.Values) string // set if tags that differ as text can be equal as values

	byName map[string]int
	former map[string]int
	twins  map[int]int // from the first entry of a keyword that is a statement and a block, to the other
}

// KeyOf returns what is the same for two tags of such a block if they mean the same.
func (r *Record) KeyOf(block *ast.Node, tag ast.Values) string {
	if r.TagKey == nil || tag.Empty() {
		return listing.Key(tag)
	}
	return r.TagKey(block, tag)
}

// Up to this many entries, a search is faster than making and using a map.
const fewEntries = 12

// Add appends an entry. If one of its names is taken, it returns the entry that
// has it instead, unless one of the two is a statement and the other a block.
func (r *Record) Add(entry *Entry) *Entry {
	for _, name := range entry.Former {
		if other := r.Find(name); other != nil {
			return other
		}
	}
	for _, name := range entry.Names {
		first, taken := r.Index(name)
		if !taken {
			continue
		}
		other := r.Entries[first]
		if _, paired := r.twins[first]; paired || !other.complements(entry) {
			return other
		}
		if r.twins == nil {
			r.twins = map[int]int{}
		}
		r.twins[first] = len(r.Entries)
	}
	for _, name := range entry.Former {
		if r.former == nil {
			r.former = map[string]int{}
		}
		r.former[name] = len(r.Entries)
	}
	r.Entries = append(r.Entries, entry)
	switch {
	case r.byName != nil:
		r.mapNames(len(r.Entries) - 1)
	case len(r.Entries) > fewEntries:
		r.byName = map[string]int{}
		for i := range r.Entries {
			r.mapNames(i)
		}
	}
	return nil
}

func (r *Record) mapNames(i int) {
	for _, name := range r.Entries[i].Names {
		if _, taken := r.byName[name]; !taken {
			r.byName[name] = i
		}
	}
}

// Index returns the position of a keyword in Entries.
func (r *Record) Index(keyword string) (int, bool) {
	if i, ok := r.former[keyword]; ok {
		return i, true
	}
	if r.byName != nil {
		i, ok := r.byName[keyword]
		return i, ok
	}
	for i, entry := range r.Entries {
		if names := entry.Names; names[0] == keyword || (len(names) > 1 && slices.Contains(names[1:], keyword)) {
			return i, true
		}
	}
	return 0, false
}

// Find returns the entry of a keyword, or nil.
func (r *Record) Find(keyword string) *Entry {
	if i, ok := r.Index(keyword); ok {
		return r.Entries[i]
	}
	return nil
}

// IndexFor is Index for a node, which also distinguishes a statement from a block with the same
// keyword.
func (r *Record) IndexFor(n *ast.Node) (int, bool) {
	i, ok := r.Index(n.Keyword())
	if r.twins == nil {
		return i, ok
	}
	if twin, paired := r.twins[i]; ok && paired && (r.Entries[twin].Shape.Block() != nil) == n.IsBlock() {
		return twin, true
	}
	return i, ok
}

// EntryFor returns the entry that IndexFor finds, or nil.
func (r *Record) EntryFor(n *ast.Node) *Entry {
	if i, ok := r.IndexFor(n); ok {
		return r.Entries[i]
	}
	return nil
}

// HasTwin reports whether a keyword is both a statement and a block.
func (r *Record) HasTwin(keyword string) bool {
	i, ok := r.Index(keyword)
	_, paired := r.twins[i]
	return ok && paired
}

// BlockOf returns the record of the block that has a keyword, or nil.
func (r *Record) BlockOf(keyword string) *Record {
	i, ok := r.Index(keyword)
	switch {
	case !ok && r.Dynamic:
		return r
	case !ok:
		return nil
	case r.Entries[i].Shape.Form == Dynamic:
		return r.Entries[i].Shape.Record
	}
	if twin, paired := r.twins[i]; paired && r.Entries[i].Shape.Block() == nil {
		i = twin
	}
	return r.Entries[i].Shape.Block()
}

// Clone returns a copy to which entries can be added.
func (r *Record) Clone() *Record {
	clone := *r
	clone.Entries, clone.byName, clone.twins, clone.former = nil, nil, nil, nil
	for _, entry := range r.Entries {
		clone.Add(entry)
	}
	return &clone
}

// Visit calls visit for r and each record within it, once each and outermost
// first, with the keywords that lead there.
func (r *Record) Visit(visit func(record *Record, path []string)) {
	paths := map[*Record][]string{r: nil}
	for queue := []*Record{r}; len(queue) > 0; queue = queue[1:] {
		path := paths[queue[0]]
		visit(queue[0], path)
		for _, entry := range queue[0].Entries {
			inner := entry.Shape.Block()
			if _, seen := paths[inner]; inner != nil && !seen {
				paths[inner] = append(slices.Clip(path), entry.Names[0])
				queue = append(queue, inner)
			}
		}
	}
}

// An Entry is one keyword, or several that share a destination.
type Entry struct {
	Names  []string
	Former []string // names that still work, with a warning
	Doc    string
	Usage  string // the values as help shows them, if not worked out from Shape
	Shape  *Shape
	Extra  *Arg // the values after those that Shape takes, or nil; its Field is in the enclosing struct

	Required, Hidden, Accumulate, Deprecated bool
	Flag, Secret, BlockOnly                  bool
	Replace                                  bool   // a later block replaces an earlier one, and is not merged with it
	Advice                                   string // what to use instead, if deprecated
	Default                                  *ast.Node

	Field  []int         // the struct field that it fills,
	Into   reflect.Value // or the variable
	Origin string        // either of them, for messages to the programmer
}

func (e *Entry) complements(other *Entry) bool {
	return len(e.Names) == 1 && len(other.Names) == 1 && e.Shape.Form != FromHelp && other.Shape.Form != FromHelp &&
		(e.Shape.Block() == nil) != (other.Shape.Block() == nil)
}

// HasSecret reports whether any value of the keyword is secret.
func (e *Entry) HasSecret() bool {
	return e.Secret || slices.ContainsFunc(e.Shape.Args(), func(arg Arg) bool { return arg.Secret }) ||
		slices.ContainsFunc(e.Shape.Clauses(), func(clause Clause) bool { return clause.Secret })
}
