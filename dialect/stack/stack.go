// Package stack runs configuration scripts in a small stack language:
//
//	640 #W                      ; a variable
//	SCREEN(W 480)               ; the same as: W 480 SCREEN
//	DOG AGE(4) BREED({dachsund}) END
//
// A script runs from left to right. A number, a {string} or a [ closure ] is pushed on the stack.
// #NAME pops a value into a variable. Any other word calls a function, which pops its arguments,
// or pushes the value of a variable. WORD(a b) is another way to write a b WORD.
//
// Nothing is built in. A script can call only the functions that its [Session] is
// given, within [Limits], so that an untrusted script is safe to run. [Standard] and
// [Keywords] return ready-made sets of functions. With [Syntax], a grecs.Loader fills a
// struct from a script.
package stack

import (
	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/internal/load/engine"
	"github.com/grecs-go/grecs/internal/load/pipeline"
	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/internal/text/source"
	"github.com/grecs-go/grecs/keywords"
)

// A Value is what the stack holds. Your program may add types of its own.
type Value interface {
	// TypeName returns the name of the type for messages, such as "number".
	TypeName() string
}

// Number is the type of 5, 4.6 and -94.
type Number float64

// String is the type of {text}.
type String string

// Bool is the type of a comparison's result. It has no literals.
type Bool bool

// Closure is the type of [ code ]. [Session.Call] runs it.
type Closure struct{ code *program }

// TypeName returns "number".
func (Number) TypeName() string { return "number" }

// TypeName returns "string".
func (String) TypeName() string { return "string" }

// TypeName returns "boolean".
func (Bool) TypeName() string { return "boolean" }

// TypeName returns "closure".
func (Closure) TypeName() string { return "closure" }

// A Func is a function that scripts may call. It pops its arguments, last first,
// and pushes its results. Its error is reported with the word and its position.
type Func func(*Session) error

// A Vocabulary maps the words of a script to functions.
type Vocabulary map[string]Func

// A Script is parsed text. Any number of sessions may run it at once.
type Script struct {
	code   *program
	words  map[string]span // the first use of each word
	stores map[string]span // the first #NAME for each variable's name
}

// Parse parses src. name is the file name for messages.
func Parse(name string, src []byte) (*Script, error) {
	return pipeline.Read(engine.Input{Name: name, Text: string(src), InMemory: true}, parse)
}

// ParseFile parses the file at path.
func ParseFile(path string) (*Script, error) {
	return pipeline.Read(engine.Input{Name: path}, parse)
}

// Syntax makes a Loader run a script, with the given vocabularies and the
// [Keywords] of the struct or table being loaded. The keywords' words build the tree. A
// value left on the stack is an error.
//
// A Loader with no table runs nothing. Its tree shows the script itself, in order
// of execution: number, string, word and store statements, and closure blocks.
func Syntax(limits Limits, vocabularies ...Vocabulary) grecs.Syntax {
	run := func(job *engine.Job, text *source.Text) *ast.Node {
		script := parse(job, text)
		if job.Log.Failed() {
			return nil
		}

		if job.Schema == nil {
			b := ast.NewBuilder(text, ast.Grecs, job)
			script.code.describe(b)
			return b.Root()
		}

		s := NewSession(limits, vocabularies...)
		s.learn(Keywords((*keywords.Table)(job.Schema)))
		s.built = newBuilding(job, text)
		s.run(job.Ctx, script, &job.Log)
		if !job.Log.Failed() {
			s.checkFinished(&job.Log)
		}
		return s.built.tree.Root()
	}
	return grecs.Syntax(engine.Wrap(engine.Language{Name: "stack", Parse: run}))
}
