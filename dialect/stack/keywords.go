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
	endWord = "END"
	// What a statement or a value of the tree is taken to cost, beyond its text.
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
	top.Visit(func(record *schema.Record, _ []string) {
		words[record] = map[string]keyword{}
		for _, entry := range record.Entries {
			for _, name := range entry.Names {
				word := strings.ToUpper(name)
				words[record][word] = keyword{name, entry.Shape.Args(), entry.Shape.Block()}
				vocabulary[word] = func(s *Session) error { return s.keyword(word, top, words) }
			}
		}
	})
	vocabulary[endWord] = func(s *Session) error { return s.keyword(endWord, top, words) }
	return vocabulary
}

type keyword struct {
	name  string
	args  []schema.Arg
	block *schema.Record // nil for a statement
}

// building is the tree that the keyword words have built so far.
type building struct {
	job       *engine.Job
	text      *source.Text
	tree      *ast.Builder
	open      []openBlock
	gathering int // closures that are being read as lists
}

type openBlock struct {
	record *schema.Record
	word   source.Span
	name   string
}

func newBuilding(job *engine.Job, text *source.Text) *building {
	return &building{job: job, text: text, tree: ast.NewBuilder(text, ast.Grecs, job)}
}

// Tree returns what the words of [Keywords] have built, for the table to decode. It
// is an error if a block is still open or a value is left on the stack.
func (s *Session) Tree() (*tree.Node, error) {
	var log report.Log
	s.checkFinished(&log)
	switch err := log.Finish(nil); {
	case err != nil:
		return nil, err
	case s.built == nil:
		return tree.Join(), nil
	}
	return tree.Join((*tree.Node)(s.built.tree.Root())), nil
}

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

func (s *Session) keyword(word string, top *schema.Record, words map[*schema.Record]map[string]keyword) error {
	text, _, _ := s.word.Bounds()
	if s.built == nil {
		s.built = newBuilding(engine.NewJob(context.Background(), engine.Request{}), text)
	}
	b, record, place := s.built, top, "at the top level"
	if len(b.open) > 0 {
		inner := b.open[len(b.open)-1]
		record, place = inner.record, "in the "+inner.name+" block"
	}
	k, known := words[record][word]
	switch closes := word == endWord && len(b.open) > 0; {
	case (!known || b.gathering > 0) && !closes && s.shadowed[word] != nil && !s.deferring:
		s.deferring = true
		return s.shadowed[word](s)
	case b.gathering > 0:
		return errors.New("a list can hold only values")
	case closes:
		b.open = b.open[:len(b.open)-1]
		b.tree.Close()
		return nil
	case known:
		return s.statement(word, k)
	case word == endWord:
		return errors.New("no block is open")
	}
	return fmt.Errorf("this word cannot be used %s", place)
}

func (s *Session) statement(word string, k keyword) error {
	if s.Len() < len(k.args) {
		return fmt.Errorf("it takes %s, but the stack has %d", report.Count(len(k.args), "value"), s.Len())
	}
	given := slices.Clone(s.stack[len(s.stack)-len(k.args):])
	s.stack = s.stack[:len(s.stack)-len(k.args)]
	var values []pathexpr.Value
	for i, arg := range k.args {
		value, err := s.convert(given[i], arg.Type)
		if err != nil {
			return err
		}
		if value.List && (arg.Variadic || (arg.Optional && arg.Type.Base().Kind != schema.List)) {
			values = append(values, value.Items...)
		} else {
			values = append(values, value)
		}
	}
	b := s.built
	text, start, end := s.word.Bounds()
	add := func() {
		b.tree.Begin(b.tree.Store(k.name, start, end, false))
		pathexpr.Build(b.tree, values, 0)
	}
	if text == b.text {
		add()
	} else {
		b.tree.Within(text, add)
	}
	if k.block != nil {
		b.tree.Open()
		b.open = append(b.open, openBlock{k.block, s.word, word})
		b.job.TooDeep(len(b.open), s.word)
	}
	if b.job.Log.Stopped() {
		return b.job.Log.Finish(nil)
	}
	return s.Charge(nodeBytes)
}

// convert turns a value into text, or a closure into a list, checking its type
// where the table is sure of one.
func (s *Session) convert(given slot, want *schema.Type) (pathexpr.Value, error) {
	var v pathexpr.Value
	here, start, end := s.word.Bounds()
	v.Start, v.End = start, end
	if given.from.Valid() {
		if text, start, end := given.from.Bounds(); text == here {
			v.Start, v.End = start, end
		}
	}
	want = want.Base()
	if want.Kind == schema.List {
		want = want.Elem.Base()
	}
	numeric := want.Enum == nil && (want.Kind == schema.Int || want.Kind == schema.Uint || want.Kind == schema.Float)
	switch value := given.value.(type) {
	case Closure:
		v.List = true
		err := s.nested(func() (err error) {
			v.Items, err = s.gather(value, want)
			return err
		})
		return v, err
	case Number:
		v.Text, numeric = strconv.FormatFloat(float64(value), 'f', -1, 64), false
		if err := checkSpelling(given.written, v.Text, want); err != nil {
			return v, err
		}
	case String:
		v.Text, v.Quoted = string(value), true
	case Bool:
		v.Text = map[Bool]string{true: "yes", false: "no"}[value]
	default:
		return v, wrongType("number, a string or a closure", value)
	}
	if numeric {
		return v, wrongType("number", given.value)
	}
	return v, s.Charge(nodeBytes + len(v.Text))
}

// checkSpelling refuses a literal that has become other text as a number, where that matters.
func checkSpelling(written, text string, want *schema.Type) error {
	switch kind := want.Kind; {
	case written == "" || written == text:
	case kind == schema.String, kind == schema.Bytes, kind == schema.Text, kind == schema.Mask:
		return fmt.Errorf("the number %s would be read as %s; to keep it as it is, write {%[1]s}",
			report.Truncate(written), report.Truncate(text))
	case (kind == schema.Int || kind == schema.Uint) && !strings.ContainsAny(written, ".eE") &&
		strings.TrimLeft(written, "+-0") != strings.TrimLeft(text, "-0"):
		return fmt.Errorf("the number %s has too many digits, and would be read as %s",
			report.Truncate(written), report.Truncate(text))
	}
	return nil
}

// gather runs a closure on an empty stack, and converts what it pushes.
func (s *Session) gather(closure Closure, want *schema.Type) ([]pathexpr.Value, error) {
	floor := s.floor
	s.floor = len(s.stack)
	s.built.gathering++
	err := s.Call(closure)
	s.built.gathering--
	pushed := slices.Clone(s.stack[s.floor:])
	s.stack, s.floor = s.stack[:s.floor], floor
	if err == nil {
		err = s.Charge(nodeBytes * (1 + len(pushed)))
	}
	items := make([]pathexpr.Value, len(pushed))
	for i := 0; i < len(pushed) && err == nil; i++ {
		items[i], err = s.convert(pushed[i], want)
	}
	return items, err
}
