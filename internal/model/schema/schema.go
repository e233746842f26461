// Package schema is the model of a keyword table. Package keywords fills it from
// struct tags, code or help text, and puts it to use.
//
// Take this configuration, and the Go type that it fills:
//
//	server web { port 80; }
//
//	struct{ Server []struct{ Name string `grecs:",tag"`; Port int } }
//
// A [Record] describes one kind of block, and has an [Entry] for each keyword in it. The record of the
// top level has the entry "server". The entry's [Shape] says how the keyword fills a Go value: here it
// is Repeated, and its element is a Struct with a record of its own. That record has an [Arg] for the
// tag and the entry "port", whose shape is Simple and whose [Type] is of the kind Int.
//
// The package also answers the questions about a tree that need its table: how layers are merged,
// which statements have no effect, what an override means, and which keywords are secret.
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

// Top returns the shape of the top level: a Struct, or a Hook. The zero Table has no keywords.
func (t *Table) Top() *Shape {
	if t.top == nil {
		return &Shape{Form: Struct, Record: &Record{IsBlock: true}}
	}
	return t.top
}

// A Record describes one kind of statement or block: its values, and the keywords within it.
// A field of type []int is the path to a struct field, as reflect.Value.FieldByIndex takes it.
type Record struct {
	Entries []*Entry // the keywords within the block; use Add to append to them
	Args    []Arg    // the values of the statement, or the tag of the block
	Clauses []Clause // the clauses that may follow the Args
	Extra   *Arg     // the values after the last clause, or nil
	Rest    *Entry   // what takes the unknown statements, or nil; for a map, its Shape is the shape of an element
	Keyword []int    // the field that receives the keyword, or nil

	IsBlock    bool
	Open       bool    // the block may hold any keyword
	Dynamic    bool    // the block may hold any keyword, and so may every block within it
	Validators [][]int // the embedded structs that check themselves; a nil path is the struct itself

	// TagKey is set if tags that differ as text can be equal as values. See KeyOf.
	TagKey func(block *ast.Node, tag ast.Values) string

	// These maps hold indexes into Entries.
	byName map[string]int // by current name; nil while there are only a few entries
	former map[string]int // by former name
	twins  map[int]int    // from the first entry of a keyword that is both a statement and a block to the second
}

// KeyOf returns a key for the tag of a block that r describes. Tags that mean the same have the same key.
func (r *Record) KeyOf(block *ast.Node, tag ast.Values) string {
	if r.TagKey == nil || tag.Empty() {
		return listing.Key(tag)
	}
	return r.TagKey(block, tag)
}

// fewEntries is the number of entries up to which a search is faster than making and using a map.
const fewEntries = 12

// Add appends entry and returns nil. If one of its names is taken, Add returns the entry that has the
// name instead. A statement and a block may share a name, though, and are then called twins.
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

// mapNames adds the names of entry i to r.byName. Of two twins, the first keeps the name.
func (r *Record) mapNames(i int) {
	for _, name := range r.Entries[i].Names {
		if _, taken := r.byName[name]; !taken {
			r.byName[name] = i
		}
	}
}

// Index returns the position in Entries of a keyword, by its current or former name, and whether it is there.
func (r *Record) Index(keyword string) (int, bool) {
	if i, ok := r.former[keyword]; ok {
		return i, true
	}
	if r.byName != nil {
		i, ok := r.byName[keyword]
		return i, ok
	}

	// Nearly every entry has one name, so that is compared without a call.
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

	// i is the first of two twins. Take the second if it has the form of n.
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

// BlockOf returns the record of the block that has the given keyword within r, or nil if there is none.
func (r *Record) BlockOf(keyword string) *Record {
	i, ok := r.Index(keyword)
	if !ok {
		if r.Dynamic {
			return r
		}
		return nil
	}

	shape := r.Entries[i].Shape
	if shape.Form == Dynamic {
		return shape.Record
	}
	if twin, paired := r.twins[i]; paired && shape.Block() == nil {
		shape = r.Entries[twin].Shape
	}
	return shape.Block()
}

// Clone returns a copy to which entries can be added.
func (r *Record) Clone() *Record {
	clone := *r
	clone.Entries = nil
	clone.byName = nil
	clone.twins = nil
	clone.former = nil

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
		record := queue[0]
		path := paths[record]
		visit(record, path)

		for _, entry := range record.Entries {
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
	Names  []string // never empty; the first is the main name
	Former []string // names that still work, with a warning
	Doc    string
	Usage  string // the values as help shows them, if not worked out from Shape
	Shape  *Shape
	Extra  *Arg // the values after the ones that Shape takes, or nil; its Field is in the enclosing struct

	// These fields hold the options of a struct tag, which package keywords documents.
	Required, Hidden, Accumulate, Deprecated bool
	Flag, Secret, BlockOnly                  bool
	Replace                                  bool      // a later block replaces an earlier block, with no merging
	Advice                                   string    // what to use instead, if the keyword is deprecated
	Default                                  *ast.Node // a statement that holds the default values, or nil

	// The destination is either a struct field or a variable.
	Field  []int         // the path to the struct field
	Into   reflect.Value // the variable
	Origin string        // the name of the destination, for messages to the programmer
}

// complements reports whether e and other can be twins: one is a statement and the other a block,
// each has a single name, and neither comes from help text.
func (e *Entry) complements(other *Entry) bool {
	haveOneName := len(e.Names) == 1 && len(other.Names) == 1
	fromHelp := e.Shape.Form == FromHelp || other.Shape.Form == FromHelp
	differInForm := (e.Shape.Block() == nil) != (other.Shape.Block() == nil)
	return haveOneName && !fromHelp && differInForm
}

// HasSecret reports whether any value of the keyword is secret.
func (e *Entry) HasSecret() bool {
	return e.Secret || slices.ContainsFunc(e.Shape.Args(), func(arg Arg) bool { return arg.Secret }) ||
		slices.ContainsFunc(e.Shape.Clauses(), func(clause Clause) bool { return clause.Secret })
}
