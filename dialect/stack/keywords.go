package stack

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/grecs-go/grecs/internal/load/engine"
	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/internal/model/pathexpr"
	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/internal/model/schema"
	"github.com/grecs-go/grecs/internal/text/source"
	"github.com/grecs-go/grecs/keywords"
	"github.com/grecs-go/grecs/tree"
)

const (
	// endWord closes a block.
	endWord = "END"

	// nodeBytes is what a statement or a value of the tree is taken to cost, beyond its text.
	nodeBytes = 64
)

// Keywords returns a word for each keyword of a table: its name in upper case. The
// words build a tree, which [Session.Tree] returns.
//
// A word pops as many values as its keyword declares. A closure gives a list of
// what it pushes; where a value is optional or repeats, it gives none or several.
// The word of a block opens it, until END.
//
// Outside the block that has the keyword, a word such as DROP keeps the meaning
// that an earlier vocabulary gave it.
func Keywords(table *keywords.Table) Vocabulary {
	top := (*schema.Table)(table).Top().Record
	words := map[*schema.Record]map[string]keyword{}
	vocabulary := Vocabulary{}

	// Several blocks may have the same keyword, so a word's function
	// looks up its meaning when it runs.
	top.Visit(func(record *schema.Record, _ []string) {
		words[record] = map[string]keyword{}
		for _, entry := range record.Entries {
			for _, name := range entry.Names {
				word := strings.ToUpper(name)
				words[record][word] = keyword{name: name, args: entry.Shape.Args(), block: entry.Shape.Block()}
				vocabulary[word] = func(s *Session) error { return s.keyword(word, top, words) }
			}
		}
	})

	vocabulary[endWord] = func(s *Session) error { return s.keyword(endWord, top, words) }
	return vocabulary
}

// A keyword is what a word means within one kind of block.
type keyword struct {
	name  string // the keyword as the table spells it
	args  []schema.Arg
	block *schema.Record // nil for a statement
}

// A building is the tree that the words of Keywords have built so far.
type building struct {
	job       *engine.Job
	text      *source.Text // the script in which the tree was started
	tree      *ast.Builder
	open      []openBlock // outermost first
	gathering int         // the number of closures that are being run to make lists
}

// An openBlock is a block that awaits its END.
type openBlock struct {
	record *schema.Record
	word   source.Span // the position of the word that opened the block
	name   string      // the text of that word
}

// newBuilding starts an empty tree for the script text.
func newBuilding(job *engine.Job, text *source.Text) *building {
	return &building{job: job, text: text, tree: ast.NewBuilder(text, ast.Grecs, job)}
}

// Tree returns what the words of [Keywords] have built, for the table to decode. It
// is an error if a block is still open or a value is left on the stack.
func (s *Session) Tree() (*tree.Node, error) {
	var log report.Log
	s.checkFinished(&log)
	if err := log.Finish(nil); err != nil {
		return nil, err
	}

	if s.built == nil {
		return tree.Join(), nil
	}
	return tree.Join((*tree.Node)(s.built.tree.Root())), nil
}

// checkFinished reports each value that is left on the stack, and each block that is still open.
func (s *Session) checkFinished(log *report.Log) {
	for _, left := range s.stack {
		log.Errorf(left.from, code.Script, "a word may have been given too many values",
			"this %s is left on the stack, and no word uses it", left.value.TypeName())
	}
	if s.built != nil {
		for _, block := range s.built.open {
			log.Errorf(block.word, code.Unclosed, "", "the %s block has no %s", block.name, endWord)
		}
	}
}

// keyword executes word, which is END or the word for a keyword. top is the record of the top level,
// and words holds the meaning of each word in each record.
func (s *Session) keyword(word string, top *schema.Record, words map[*schema.Record]map[string]keyword) error {
	if s.built == nil {
		text, _, _ := s.word.Bounds()
		s.built = newBuilding(engine.NewJob(context.Background(), engine.Request{}), text)
	}
	b := s.built

	record := top
	place := "at the top level"
	if len(b.open) > 0 {
		inner := b.open[len(b.open)-1]
		record = inner.record
		place = "in the " + inner.name + " block"
	}
	k, known := words[record][word]
	inList := b.gathering > 0
	closesBlock := word == endWord && len(b.open) > 0

	// Where the word cannot be a keyword, it keeps its earlier meaning. The earlier function may
	// come from Keywords too, so deferring stops it from handing the word on to itself.
	appliesHere := closesBlock || (known && !inList)
	if !appliesHere && s.shadowed[word] != nil && !s.deferring {
		s.deferring = true
		return s.shadowed[word](s)
	}

	switch {
	case inList:
		return errors.New("a list can hold only values")
	case closesBlock:
		b.open = b.open[:len(b.open)-1]
		b.tree.Close()
		return nil
	case known:
		return s.statement(word, k)
	case word == endWord:
		return errors.New("no block is open")
	default:
		return fmt.Errorf("this word cannot be used %s", place)
	}
}

// statement pops the values of k and adds its statement to the tree, or opens its block. word is the
// keyword as the script spells it.
func (s *Session) statement(word string, k keyword) error {
	values, err := s.popArguments(k.args)
	if err != nil {
		return err
	}

	b := s.built
	text, start, end := s.word.Bounds()
	add := func() {
		const quoted = false
		b.tree.Begin(b.tree.Store(k.name, start, end, quoted))
		pathexpr.Build(b.tree, values, 0)
	}
	// A session may run several scripts, and the offsets refer to the script that holds the word.
	if text == b.text {
		add()
	} else {
		b.tree.Within(text, add)
	}

	if k.block != nil {
		b.tree.Open()
		b.open = append(b.open, openBlock{record: k.block, word: s.word, name: word})
		b.job.TooDeep(len(b.open), s.word) // logs the error, if there is one
	}
	if b.job.Log.Stopped() {
		return b.job.Log.Finish(nil)
	}
	return s.Charge(nodeBytes)
}

// popArguments pops a value for each of args, and converts them to the values of a statement.
func (s *Session) popArguments(args []schema.Arg) ([]pathexpr.Value, error) {
	if s.Len() < len(args) {
		return nil, fmt.Errorf("it takes %s, but the stack has %d", report.Count(len(args), "value"), s.Len())
	}

	// The slots are copied, since converting a closure uses the stack.
	base := len(s.stack) - len(args)
	given := slices.Clone(s.stack[base:])
	s.stack = s.stack[:base]

	var values []pathexpr.Value
	for i, arg := range args {
		value, err := s.convert(given[i], arg.Type)
		if err != nil {
			return nil, err
		}

		// For an argument that repeats or may be left out, [1 2] gives two values and [] gives none.
		spreads := value.List && (arg.Variadic || (arg.Optional && arg.Type.Base().Kind != schema.List))
		if spreads {
			values = append(values, value.Items...)
		} else {
			values = append(values, value)
		}
	}
	return values, nil
}

// convert turns the given value into text, or a closure into a list. want is the type that the table
// declares. Where that is a number, no string or boolean is accepted.
func (s *Session) convert(given slot, want *schema.Type) (pathexpr.Value, error) {
	var v pathexpr.Value
	v.Start, v.End = s.offsetsOf(given)

	want = want.Base()
	if want.Kind == schema.List {
		want = want.Elem.Base()
	}

	switch value := given.value.(type) {
	case Closure:
		v.List = true
		err := s.nested(func() error {
			var err error
			v.Items, err = s.gather(value, want)
			return err
		})
		return v, err
	case Number:
		v.Text = strconv.FormatFloat(float64(value), 'f', -1, 64)
		if err := checkSpelling(given.written, v.Text, want); err != nil {
			return v, err
		}
	case String:
		v.Text = string(value)
		v.Quoted = true
	case Bool:
		v.Text = "no"
		if value {
			v.Text = "yes"
		}
	default:
		return v, wrongType("number, a string or a closure", value)
	}

	_, isNumber := given.value.(Number)
	wantsNumber := want.Enum == nil && (want.Kind == schema.Int || want.Kind == schema.Uint || want.Kind == schema.Float)
	if wantsNumber && !isNumber {
		return v, wrongType("number", given.value)
	}
	return v, s.Charge(nodeBytes + len(v.Text))
}

// offsetsOf returns the position for the given value in the tree. That is where it was pushed, if
// that is in the script of the current word, and otherwise the word's position.
func (s *Session) offsetsOf(given slot) (start, end int) {
	script, wordStart, wordEnd := s.word.Bounds()
	if given.from.Valid() {
		if text, valueStart, valueEnd := given.from.Bounds(); text == script {
			return valueStart, valueEnd
		}
	}
	return wordStart, wordEnd
}

// checkSpelling refuses a literal whose meaning for the type want changed when it became a Number.
// written is the literal, or "" for a computed number, and text is the Number as it is printed.
func checkSpelling(written, text string, want *schema.Type) error {
	if written == "" || written == text {
		return nil
	}

	// 1.10 would become "1.1", and 0644 would become "644".
	kind := want.Kind
	if kind == schema.String || kind == schema.Bytes || kind == schema.Text || kind == schema.Mask {
		return fmt.Errorf("the number %s would be read as %s; to keep it as it is, write {%[1]s}",
			report.Truncate(written), report.Truncate(text))
	}

	// A Number is a float64, which rounds an integer such as 9007199254740993.
	isInteger := (kind == schema.Int || kind == schema.Uint) && !strings.ContainsAny(written, ".eE")
	if isInteger && strings.TrimLeft(written, "+-0") != strings.TrimLeft(text, "-0") {
		return fmt.Errorf("the number %s has too many digits, and would be read as %s",
			report.Truncate(written), report.Truncate(text))
	}
	return nil
}

// gather runs closure on what seems an empty stack, and converts the values that it pushes to the
// items of a list. want is the type of the items.
func (s *Session) gather(closure Closure, want *schema.Type) ([]pathexpr.Value, error) {
	outerFloor := s.floor
	s.floor = len(s.stack)
	s.built.gathering++
	err := s.Call(closure)
	s.built.gathering--

	// Restore the stack even after an error, since the session may be used again.
	pushed := slices.Clone(s.stack[s.floor:])
	s.stack = s.stack[:s.floor]
	s.floor = outerFloor
	if err != nil {
		return nil, err
	}

	if err := s.Charge(nodeBytes * (1 + len(pushed))); err != nil {
		return nil, err
	}
	items := make([]pathexpr.Value, len(pushed))
	for i, given := range pushed {
		items[i], err = s.convert(given, want)
		if err != nil {
			return nil, err
		}
	}
	return items, nil
}
