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

// Limits bound what a session may do. A field that is zero or negative has its default.
type Limits struct {
	// Steps is the number of words, literals and calls that one Run may execute. The default is 10 million.
	Steps int

	// Stack is the number of values that the stack may hold. The default is 10,000.
	Stack int

	// Calls is how deeply calls of closures may nest. The default is 1,000, and the maximum is 100,000.
	Calls int

	// Memory is the number of bytes for all the strings and statements that the session makes.
	// The default is 64 MiB.
	Memory int

	// Time is how long one Run may take. The default is 5 seconds.
	Time time.Duration
}

// withDefaults returns l with the default in each field that is not positive.
func (l Limits) withDefaults() Limits {
	return Limits{
		Steps:  cmp.Or(max(l.Steps, 0), 10_000_000),
		Stack:  cmp.Or(max(l.Stack, 0), 10_000),
		Calls:  min(cmp.Or(max(l.Calls, 0), 1000), 100_000),
		Memory: cmp.Or(max(l.Memory, 0), 64<<20),
		Time:   cmp.Or(max(l.Time, 0), 5*time.Second),
	}
}

// A Session is a stack and a set of variables, which last from one Run to the next.
// Sessions share nothing. A session is not safe for concurrent use.
type Session struct {
	limits    Limits
	functions Vocabulary
	shadowed  Vocabulary // functions whose names a later vocabulary took
	variables map[string]slot
	stack     []slot
	floor     int       // the index below which the stack is out of reach, while a list is gathered
	memory    int       // the bytes charged so far, which are never given back
	built     *building // the tree that the words of Keywords build, or nil

	// These fields describe the current Run.
	ctx       context.Context // nil between runs
	word      source.Span     // the word being executed
	deferring bool            // whether the word has been handed on to the function that it shadows
	steps     int             // the steps taken so far
	calls     int             // the depth of nested calls
}

// A slot is a value on the stack or in a variable, with its origin for messages.
type slot struct {
	value   Value
	from    source.Span // the literal or the word that pushed the value
	written string      // a literal as the script has it; "" for a function's result
}

// NewSession returns a session in which scripts can call the given functions and no
// others. If two vocabularies define a name, the later definition wins.
func NewSession(limits Limits, vocabularies ...Vocabulary) *Session {
	s := &Session{
		limits:    limits.withDefaults(),
		functions: Vocabulary{},
		shadowed:  Vocabulary{},
		variables: map[string]slot{},
	}
	for _, vocabulary := range vocabularies {
		s.learn(vocabulary)
	}
	return s
}

// learn adds the functions of vocabulary, and remembers the functions that they replace.
func (s *Session) learn(vocabulary Vocabulary) {
	for name, function := range vocabulary {
		s.shadowed[name] = s.functions[name]
		s.functions[name] = function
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

// run checks script and then executes it under the time limit. Errors go to log.
func (s *Session) run(ctx context.Context, script *Script, log *report.Log) {
	s.checkWords(script, log)
	if log.Failed() {
		return
	}

	ctx, cancel := context.WithTimeoutCause(ctx, s.limits.Time,
		fmt.Errorf("the script ran beyond the time limit of %v", s.limits.Time))
	defer cancel()

	s.ctx = ctx
	s.steps = 0
	defer func() {
		s.ctx = nil
		s.word = source.Span{}
	}()

	err := s.execute(script.code)
	log.AddAs(code.Script, script.code.text.Whole(), err)
}

// inOrderOfUse returns the names in uses, sorted by their positions in the script.
func inOrderOfUse(uses map[string]span) []string {
	return slices.SortedFunc(maps.Keys(uses), func(a, b string) int {
		return cmp.Compare(uses[a].start, uses[b].start)
	})
}

// checkWords reports each store into a function's name, and each word that means nothing.
func (s *Session) checkWords(script *Script, log *report.Log) {
	for _, name := range inOrderOfUse(script.stores) {
		if s.functions[name] != nil {
			log.Errorf(script.code.span(script.stores[name]), code.Script, "",
				"%s is a function, so it cannot be a variable", report.Quote(name))
		}
	}

	for _, word := range inOrderOfUse(script.words) {
		_, storedByScript := script.stores[word]
		_, storedEarlier := s.variables[word]
		known := storedByScript || storedEarlier || s.functions[word] != nil
		if !known && !log.Stopped() {
			log.Errorf(script.code.span(script.words[word]), code.Script,
				"text is written in braces: {text}", "unknown word %s%s",
				report.Quote(word), report.Suggest(word, slices.Sorted(maps.Keys(s.functions))))
		}
	}
}

// execute runs the ops of c up to the first error, which it returns with a position.
func (s *Session) execute(c *program) error {
	for _, o := range c.ops {
		at := c.span(o.span)
		word := c.source(o.span)
		err := s.step()
		if err == nil {
			err = s.perform(o, word, at)
		}
		if err == nil {
			continue
		}

		// An error from within a closure already has a position, which is more exact.
		if errors.As(err, new(diag.Diagnostic)) {
			return err
		}
		return report.Errorf(at, "%s: %w", report.Truncate(word), err)
	}
	return nil
}

// step counts one step. It fails at the limits on steps and time, and if the run is canceled.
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

// perform executes o, whose text is word and whose position is at.
func (s *Session) perform(o op, word string, at source.Span) error {
	if o.value != nil {
		return s.push(slot{value: o.value, from: at, written: word})
	}

	if word[0] == '#' {
		top, err := s.pop()
		if err != nil {
			return err
		}
		s.variables[word[1:]] = top
		return nil
	}

	if function := s.functions[word]; function != nil {
		// This may be within a closure, whose caller needs its own word back afterwards.
		outer := s.word
		s.word = at
		s.deferring = false
		err := function(s)
		s.word = outer
		return err
	}

	if variable, ok := s.variables[word]; ok {
		return s.push(slot{value: variable.value, from: at, written: variable.written})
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
	if s.ctx == nil {
		return errors.New("stack: a closure can be called only while a script runs")
	}
	if s.calls == s.limits.Calls {
		return fmt.Errorf("calls are nested beyond the limit of %d", s.limits.Calls)
	}

	// The call is itself a step, so that a loop with an empty body reaches the limit too.
	if err := s.step(); err != nil {
		return err
	}

	s.calls++
	defer func() { s.calls-- }()
	return body()
}

// Context returns the context of the current Run, which ends at the time limit. A
// [Func] that may take long must stop when the context is done.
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

// push puts slots on the stack, within the limit on its size. It charges no memory.
func (s *Session) push(slots ...slot) error {
	if len(s.stack)+len(slots) > s.limits.Stack {
		return fmt.Errorf("the stack holds more values than the limit of %d", s.limits.Stack)
	}
	s.stack = append(s.stack, slots...)
	return nil
}

// errEmptyStack means that a word needs more values than it can pop.
var errEmptyStack = errors.New("too few values on the stack")

// pop takes the top slot off the stack.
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

// typeName returns the name of T for a message. It never calls TypeName on a nil pointer or interface.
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

// wrongType returns the error for the value got, where a value of the type named wanted was needed.
func wrongType(wanted string, got Value) error {
	return fmt.Errorf("expected a %s, but found a %s", wanted, got.TypeName())
}
