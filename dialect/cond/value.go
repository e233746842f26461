package cond

import (
	"context"
	"strings"

	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/load/engine"
	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/internal/text/source"
)

// A Value is a [Bool], a [String] or a [List].
type Value interface {
	// truth reports whether the value counts as true.
	truth() bool

	// kind describes the value's type for a message, such as "a string".
	kind() string
}

// Variables maps names to values.
type Variables map[string]Value

// Bool is True or False.
type Bool bool

// String is a string. It counts as true unless it is empty.
type String string

// List is a list. It counts as true unless it is empty.
type List []Value

func (b Bool) truth() bool { return bool(b) }

func (s String) truth() bool { return s != "" }

func (l List) truth() bool { return len(l) > 0 }

func (Bool) kind() string { return "a boolean" }

func (String) kind() string { return "a string" }

func (List) kind() string { return "a list" }

// ParseValue reads the VALUE of a command line's -D NAME=VALUE. If text is True or False, or starts
// with a double quote or a bracket, it is parsed as a literal. Any other text is a [String] as it stands.
func ParseValue(text string) (Value, error) {
	isLiteral := text == "True" || text == "False" || strings.HasPrefix(text, `"`) || strings.HasPrefix(text, "[")
	if !isLiteral {
		return String(text), nil
	}

	job := engine.NewJob(context.Background(), engine.Request{})
	p := newParser(job, source.Literal("value", text))
	p.next()
	expression := p.or()
	if p.tok.kind != endOfFile {
		p.unexpected("the end of the value", "")
	}

	// Evaluate the expression as a file that assigns it to a variable with an empty name.
	var value Value
	if !job.Log.Failed() {
		p.config.assignments = []assignment{{value: expression}}
		value = p.config.evaluate(job, nil).variables[""].Value
	}

	if err := job.Log.Finish(nil); err != nil {
		return nil, diag.Errorf(diag.Span{}, "%s is not a literal: %s", report.Quote(text), diag.From(err)[0].Message)
	}
	return value, nil
}
