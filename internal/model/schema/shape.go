package schema

import (
	"reflect"

	"github.com/grecs-go/grecs/internal/model/ast"
)

// Form is how statements fill a Go value.
type Form uint8

// The forms.
const (
	Simple   Form = iota // one value, as Arg says
	Struct               // values and keywords, as Record says
	Hook                 // the type reads its own node
	Optional             // a pointer to Elem
	Repeated             // a slice with one Elem for each statement
	Keyed                // a map from the first value, as Arg says, to Elem
	FromHelp             // no Go value: Record is a loose description from help text
	Located              // a keywords.At of Elem
	Dynamic              // any, []any or map[string]any
	Raw                  // the node itself
)

// A Shape describes how a keyword fills a Go value: a Form, and the fields that the form uses.
type Shape struct {
	Form   Form
	Go     reflect.Type // nil if there is no Go value
	Elem   *Shape
	Arg    Arg
	Record *Record

	Merges    bool // the Form is Repeated, and blocks that have the same tag are one element
	Validates bool // the Go type has a validator, and is not a struct of keywords
}

// Inner returns the shape within any pointers, slices and maps.
func (s *Shape) Inner() *Shape {
	for s.Elem != nil {
		s = s.Elem
	}
	return s
}

// Clauses returns the clauses that may follow the shape's Args.
func (s *Shape) Clauses() []Clause {
	if record := s.Inner().Record; record != nil {
		return record.Clauses
	}
	return nil
}

// Keys counts the leading values of a statement that are the keys of maps.
func (s *Shape) Keys() int {
	count := 0
	for ; s != nil; s = s.Elem {
		if s.Form == Keyed {
			count++
		}
	}
	return count
}

// StatementKeys is like Keys, but also counts the key of an innermost map[string]any. A simple statement
// has that key among its values, as in "env A 1;", and a block need not, as in "env { A 1; }".
func (s *Shape) StatementKeys() int {
	if inner := s.Inner(); inner.Form == Dynamic && inner.Go.Kind() == reflect.Map {
		return s.Keys() + 1
	}
	return s.Keys()
}

// IsRepeated reports whether each use is an element of a slice.
func (s *Shape) IsRepeated() bool { return s != nil && (s.Form == Repeated || s.Elem.IsRepeated()) }

// IsNameList reports whether n is like "module (a, b);", which stands for one empty block for
// each name. values are the values of n that have not been consumed yet.
func (s *Shape) IsNameList(n *ast.Node, values ast.Values) bool {
	if n.IsBlock() || values.Empty() || !values.First().IsList() || !values.Rest().Empty() {
		return false
	}

	// The shape must be a slice or a map of blocks whose keywords are known.
	for s.Form == Optional || s.Form == Located {
		s = s.Elem
	}
	if block := s.Block(); block == nil || block.Open || s.Elem == nil {
		return false
	}

	// If the tag is itself a list, the statement is one block with that tag.
	args := s.Args()
	return len(args) > 0 && args[0].Type.Base().Kind != List
}

// Block returns the record of the block that the shape stands for, or nil if it
// is a simple statement.
func (s *Shape) Block() *Record {
	if record := s.Inner().Record; record != nil && record.IsBlock {
		return record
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
	if s.Form == Optional || s.Form == Located {
		return s.Elem.TakesKey()
	}
	return s.Form == Struct && len(s.Record.Args) > 0 && s.Record.Args[0].IsTag
}

// An Arg is one of the values of a statement.
type Arg struct {
	Label    string // its name in help
	Type     *Type
	Optional bool
	Variadic bool // it takes all the remaining values
	IsTag    bool // it is the tag of a block
	Unique   bool // no two uses of the keyword in one block and layer may have the same value
	Hidden   bool // help leaves it out, if it is optional
	Secret   bool
	Field    []int     // the path to the struct field that it fills
	Default  *ast.Node // a statement that holds its default, or nil
}

// A Clause is a value that any of its Words introduces, such as "from 10.0.0.1" in "allow all from 10.0.0.1;".
type Clause struct {
	Words []string
	Arg
}

// IsWord reports whether the clause is only a word, with no value.
func (c Clause) IsWord() bool { return c.Type.Kind == Bool }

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
	URL
	At      // a keywords.At of Elem
	Value   // a tree.Value
	Text    // an encoding.TextUnmarshaler
	Pointer // to Elem
	List    // of Elem
	Any     // a string or a list: nothing is known
)

// A Type is the sort of a value, with its details.
type Type struct {
	Kind Kind
	Go   reflect.Type
	Elem *Type    // for the kinds At, Pointer and List
	Enum []string // if set, the words allowed

	Port    string // the default port, for a SockAddr that names no port
	AnyCase bool   // help text gives Enum without brackets: any letter case is accepted

	Validates bool // the Go type has a validator

	Ref *Reference // if set, the value must name something
}

// A Reference says what a value may name.
type Reference struct {
	Path  string   // the keywords that lead from the top level to the names, as in ".component"
	Words []string // further values that are allowed
}

// Base returns the type within any pointers and keywords.At wrappers.
func (t *Type) Base() *Type {
	for t.Kind == Pointer || t.Kind == At {
		t = t.Elem
	}
	return t
}

// TakesLists reports whether one value of the type may be a list.
func (t *Type) TakesLists() bool {
	kind := t.Base().Kind
	return kind == List || kind == Any || kind == Value
}
