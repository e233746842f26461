// Package schema is the model of a keyword table. Package keywords fills it from
// struct tags, code or help text, and puts it to use.
package schema

import (
	"reflect"
	"slices"
	"strings"

	"github.com/grecs-go/grecs/internal/ast"
	"github.com/grecs-go/grecs/internal/pathexpr"
	"github.com/grecs-go/grecs/internal/source"
)

// Table is a keyword table as package keywords hands it out.
type Table struct{ top *Shape }

// New returns the table whose top level has the given shape.
func New(top *Shape) *Table { return &Table{top} }

// Top returns the shape of the top level: a Struct, or a Hook.
func (t *Table) Top() *Shape {
	if t.top == nil {
		return &Shape{Form: Struct, Record: &Record{IsBlock: true}}
	}
	return t.top
}

// A Record is the values and the keywords of one kind of statement or block.
type Record struct {
	Entries []*Entry
	Args    []Arg
	Keyword []int // the field that is told the keyword, or nil

	IsBlock    bool
	Open       bool    // it may hold anything
	Validators [][]int // the embedded structs that check themselves; nil among them is the struct itself

	byName map[string]int
}

// Up to this many entries, a search is faster than making and using a map.
const fewEntries = 12

// Add appends an entry. If one of its names is taken, it returns the entry that
// has it instead.
func (r *Record) Add(entry *Entry) *Entry {
	for _, name := range entry.Names {
		if other := r.Find(name); other != nil {
			return other
		}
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
		r.byName[name] = i
	}
}

// Index returns the place of a keyword in Entries.
func (r *Record) Index(keyword string) (int, bool) {
	if r.byName != nil {
		i, ok := r.byName[keyword]
		return i, ok
	}
	for i, entry := range r.Entries {
		if slices.Contains(entry.Names, keyword) {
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

// BlockOf returns the record of the block that has a keyword, or nil.
func (r *Record) BlockOf(keyword string) *Record {
	if entry := r.Find(keyword); entry != nil {
		return entry.Shape.Block()
	}
	return nil
}

// Clone returns a copy to which entries can be added.
func (r *Record) Clone() *Record {
	clone := *r
	clone.Entries, clone.byName = nil, nil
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
	Names []string
	Doc   string
	Usage string // the values as help shows them, if not worked out from Shape
	Shape *Shape

	Required, Hidden, Accumulate, Deprecated bool
	Advice                                   string // what to use instead, if deprecated
	Default                                  *ast.Node

	Field  []int         // the struct field that it fills,
	Into   reflect.Value // or the variable
	Origin string        // either of them, for messages to the programmer
}

// Form is how statements fill a Go value.
type Form uint8

// The forms.
const (
	Simple    Form = iota // one value, as Arg says
	Struct                // values and keywords, as Record says
	Hook                  // the type reads its own node
	Optional              // a pointer to Elem
	Repeated              // a slice with one Elem for each statement
	Keyed                 // a map from the first value, as Arg says, to Elem
	Described             // no Go value: Record is a loose description from help text
)

// A Shape is a Form with its details.
type Shape struct {
	Form   Form
	Go     reflect.Type // nil if there is no Go value
	Elem   *Shape
	Arg    Arg
	Record *Record

	Validates bool // Go is no struct of keywords, and checks itself
}

// Keys counts the leading values of a statement that are the keys of maps.
func (s *Shape) Keys() (count int) {
	for ; s != nil; s = s.Elem {
		if s.Form == Keyed {
			count++
		}
	}
	return count
}

// Spreads reports whether a node, of which values are left, is as "module (a, b);"
// and so stands for one empty block for each name.
func (s *Shape) Spreads(n *ast.Node, values ast.Values) bool {
	if n.IsBlock() || values.Empty() || !values.First().IsList() || !values.Rest().Empty() {
		return false
	}
	for s.Form == Optional {
		s = s.Elem
	}
	if block := s.Block(); block == nil || block.Open || s.Elem == nil {
		return false
	}
	args := s.Args()
	return len(args) > 0 && args[0].Type.Base().Kind != List
}

// Block returns the record of the block that the shape stands for, or nil if it
// is a simple statement.
func (s *Shape) Block() *Record {
	for s.Elem != nil {
		s = s.Elem
	}
	if s.Record != nil && s.Record.IsBlock {
		return s.Record
	}
	return nil
}

// Args returns the values that a statement or a tag of this shape takes.
func (s *Shape) Args() []Arg {
	switch {
	case s.Form == Simple:
		return []Arg{s.Arg}
	case s.Form == Keyed && !s.Elem.TakesKey():
		return append([]Arg{s.Arg}, s.Elem.Args()...)
	case s.Elem != nil:
		return s.Elem.Args()
	}
	return s.Record.Args
}

// TakesKey reports whether, as the element of a map, the shape is also given the key.
func (s *Shape) TakesKey() bool {
	if s.Form == Optional {
		return s.Elem.TakesKey()
	}
	return s.Form == Struct && len(s.Record.Args) > 0 && s.Record.Args[0].IsTag
}

// An Arg is one of the values of a statement.
type Arg struct {
	Label                     string
	Type                      *Type
	Optional, Variadic, IsTag bool
	Field                     []int
	Default                   *ast.Node
}

// Kind is the sort of a value.
type Kind uint8

// The kinds.
const (
	String Kind = iota
	Bytes
	Bool
	Int
	Uint
	Float
	Duration
	Addr
	Prefix
	SockAddr
	HardwareAddr
	Mask
	Mode
	Text    // an encoding.TextUnmarshaler
	Pointer // to Elem
	List    // of Elem
	Any     // a string or a list: nothing is known
)

// A Type is the sort of a value, with its details.
type Type struct {
	Kind Kind
	Go   reflect.Type
	Elem *Type
	Enum []string // if set, the words allowed

	Validates bool
}

// Base returns the type without its pointers.
func (t *Type) Base() *Type {
	for t.Kind == Pointer {
		t = t.Elem
	}
	return t
}

// ReadValues reads a default or an override, from off to the end of text, as the
// values that args describe. Where one string is expected, the text is that
// string exactly as it is.
func ReadValues(args []Arg, text string, off int) ([]pathexpr.Value, *pathexpr.Error) {
	if len(args) == 1 && !args[0].Variadic && (args[0].Type.Base().Kind != List || !strings.HasPrefix(text[off:], "(")) {
		return []pathexpr.Value{{Text: text[off:], Start: off, End: len(text)}}, nil
	}
	s := pathexpr.Scanner{Text: text, Off: off}
	values := s.Values("")
	return values, s.Err
}

// Statement returns a statement that stands in no file, with values read by ReadValues.
func Statement(keyword string, args []Arg, text string) (*ast.Node, error) {
	values, err := ReadValues(args, text, 0)
	if err != nil {
		return nil, err
	}
	b := ast.NewBuilder(source.Literal("default of "+keyword, text), ast.Grecs, nil)
	b.Begin(b.Store(keyword, 0, 0, false))
	pathexpr.Build(b, values, 0)
	return b.Last(), nil
}
