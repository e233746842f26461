package stack

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"time"

	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/internal/text/source"
)

// Limits bound what a session may do. A field that is zero has its default.
type Limits struct {
	Steps  int           // words, data and calls executed in one Run: 10 million
	Stack  int           // values on the stack: 10,000
	Calls  int           // depth of nested closure calls: 1,000, and at most 100,000
	Memory int           // bytes of all the strings and statements that the session makes: 64 MiB
	Time   time.Duration // one Run: 5 seconds
}

func (l Limits) withDefaults() Limits {
	return Limits{
		Steps:  cmp.Or(max(l.Steps, 0), 10_000_000),
		Stack:  cmp.Or(max(l.Stack, 0), 10_000),
		Calls:  min(cmp.Or(max(l.Calls, 0), 1000), 100_000),
		Memory: cmp.Or(max(l.Memory, 0), 64<<20),
		Time:   cmp.Or(max(l.Time, 0), 5*time.Second),
	}
}

// A Session is a stack and some variables, which last from one Run to the next.
// Sessions share nothing. One session is not for concurrent use.
type Session struct {
	limits    Limits
	functions Vocabulary
	shadowed  Vocabulary // functions whose names a later vocabulary took
	variables map[string]slot
	stack     []slot
	floor     int // values below this are out of reach while a list is gathered
	memory    int
	built     *building

	ctx       context.Context // nil between runs
	word      source.Span     // the word being executed
	deferring bool            // the word has already been handed on to the function that it shadows
	steps     int
	calls     int
}

// slot is a value and the place it came from.
type slot struct {
	value   Value
	from    source.Span
	written string // a literal as the script has it; "" for a result
}

// NewSession returns a session in which scripts can call the given functions and no
// others. If two vocabularies define a name, the later one wins.
func NewSession(limits Limits, vocabularies ...Vocabulary) *Session {
	s := &Session{
		limits: limits.withDefaults(), functions: Vocabulary{}, shadowed: Vocabulary{}, variables: map[string]slot{},
	}
	for _, vocabulary := range vocabularies {
		s.learn(vocabulary)
	}
	return s
}

func (s *Session) learn(vocabulary Vocabulary) {
	for name, function := range vocabulary {
		s.functions[name], s.shadowed[name] = function, s.functions[name]
	}
}

// Run runs a script. Nothing is executed if it uses a word that is neither a
// function nor a variable, or stores into a function's name. The error is a [diag.List].
func (s *Session) Run(ctx context.Context, script *Script) error {
	if s.ctx != nil {
		return errors.New("stack: Run was called while the session is running")
	}
	var log report.Log
	s.run(ctx, script, &log)
	return log.Finish(nil)
}

func (s *Session) run(ctx context.Context, script *Script, log *report.Log) {
	s.checkWords(script, log)
	if log.Failed() {
		return
	}
	ctx, cancel := context.WithTimeoutCause(ctx, s.limits.Time,
		fmt.Errorf("the script ran beyond the time limit of %v", s.limits.Time))
	defer cancel()
	s.ctx, s.steps = ctx, 0
	defer func() { s.ctx, s.word = nil, source.Span{} }()
	log.AddAs(code.Script, script.code.text.Whole(), s.execute(script.code))
}

func inOrder(uses map[string]span) []string {
	return slices.SortedFunc(maps.Keys(uses), func(a, b string) int { return cmp.Compare(uses[a].start, uses[b].start) })
}

func (s *Session) checkWords(script *Script, log *report.Log) {
	for _, name := range inOrder(script.stores) {
		if s.functions[name] != nil {
			log.Errorf(script.code.span(script.stores[name]), code.Script, "",
				"%s is a function, so it cannot be a variable", report.Quote(name))
		}
	}
	for _, word := range inOrder(script.words) {
		_, stored := script.stores[word]
		if _, set := s.variables[word]; !stored && !set && s.functions[word] == nil && !log.Stopped() {
			log.Errorf(script.code.span(script.words[word]), code.Script,
				"text is written in braces: {text}", "unknown word %s%s",
				report.Quote(word), report.Suggest(word, slices.Sorted(maps.Keys(s.functions))))
		}
	}
}

func (s *Session) execute(c *program) error {
	for _, o := range c.ops {
		at, word := c.span(o.span), c.source(o.span)
		err := s.step()
		if err == nil {
			err = s.perform(o, word, at)
		}
		switch {
		case err == nil:
			continue
		case errors.As(err, new(diag.Diagnostic)): // it comes from within a closure
			return err
		}
		return report.Errorf(at, "%s: %w", report.Truncate(word), err)
	}
	return nil
}

func (s *Session) step() error {
	s.steps++
	if s.steps > s.limits.Steps {
		return fmt.Errorf("the script ran beyond the limit of %d steps", s.limits.Steps)
	}
	if s.ctx.Err() != nil {
		return context.Cause(s.ctx)
	}
	return nil
}

func (s *Session) perform(o op, word string, at source.Span) error {
	if o.value != nil {
		return s.push(slot{o.value, at, word})
	}
	if word[0] == '#' {
		top, err := s.pop()
		if err == nil {
			s.variables[word[1:]] = top
		}
		return err
	}
	if function := s.functions[word]; function != nil {
		outer := s.word
		s.word, s.deferring = at, false
		err := function(s)
		s.word = outer
		return err
	}
	if variable, ok := s.variables[word]; ok {
		return s.push(slot{variable.value, at, variable.written})
	}
	return errors.New("nothing has been stored in this variable yet")
}

// Call runs a closure, from within a [Func].
func (s *Session) Call(closure Closure) error {
	return s.nested(func() error {
		if closure.code == nil {
			return nil
		}
		return s.execute(closure.code)
	})
}

// nested runs body one call deeper.
func (s *Session) nested(body func() error) error {
	switch {
	case s.ctx == nil:
		return errors.New("stack: a closure can be called only while a script runs")
	case s.calls == s.limits.Calls:
		return fmt.Errorf("calls are nested beyond the limit of %d", s.limits.Calls)
	}
	if err := s.step(); err != nil {
		return err
	}
	s.calls++
	defer func() { s.calls-- }()
	return body()
}

// Context returns the context of the current Run, which ends at the time limit. A
// [Func] that may take long must stop when it is done.
func (s *Session) Context() context.Context { return cmp.Or(s.ctx, context.Background()) }

// Charge counts bytes that a [Func] is about to allocate against the memory limit.
// [Session.Push] does so for strings by itself.
func (s *Session) Charge(bytes int) error {
	if bytes > s.limits.Memory-s.memory {
		return fmt.Errorf("the script needs more than the memory limit of %d bytes", s.limits.Memory)
	}
	s.memory += max(bytes, 0)
	return nil
}

// Len returns the number of values that can be popped.
func (s *Session) Len() int { return len(s.stack) - s.floor }

// Push puts a value on the stack. It fails at the limits on the stack and on memory.
func (s *Session) Push(value Value) error {
	if value == nil {
		return errors.New("nil is not a value")
	}
	if text, ok := value.(String); ok {
		if err := s.Charge(len(text)); err != nil {
			return err
		}
	}
	return s.push(slot{value: value, from: s.word})
}

func (s *Session) push(slots ...slot) error {
	if len(s.stack)+len(slots) > s.limits.Stack {
		return fmt.Errorf("the stack holds more values than the limit of %d", s.limits.Stack)
	}
	s.stack = append(s.stack, slots...)
	return nil
}

var errEmptyStack = errors.New("too few values on the stack")

func (s *Session) pop() (slot, error) {
	if s.Len() == 0 {
		return slot{}, errEmptyStack
	}
	top := s.stack[len(s.stack)-1]
	s.stack = s.stack[:len(s.stack)-1]
	return top, nil
}

// Pop takes the top value off the stack, and fails unless it is a T. Pop[Value] accepts any type.
func Pop[T Value](s *Session) (T, error) {
	var zero T
	top, err := s.pop()
	if err != nil {
		return zero, err
	}
	value, ok := top.value.(T)
	if !ok {
		return zero, wrongType(typeName[T](), top.value)
	}
	return value, nil
}

// typeName asks a T for its name without going through a nil pointer.
func typeName[T Value]() string {
	t := reflect.TypeFor[T]()
	switch t.Kind() {
	case reflect.Interface:
		return t.Name()
	case reflect.Pointer:
		return reflect.New(t.Elem()).Convert(t).Interface().(Value).TypeName()
	}
	var zero T
	return zero.TypeName()
}

func wrongType(wanted string, got Value) error {
	return fmt.Errorf("expected a %s, but found a %s", wanted, got.TypeName())
}
