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
	truth() bool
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

func (b Bool) truth() bool   { return bool(b) }
func (s String) truth() bool { return s != "" }
func (l List) truth() bool   { return len(l) > 0 }

func (Bool) kind() string   { return "a boolean" }
func (String) kind() string { return "a string" }
func (List) kind() string   { return "a list" }

// ParseValue reads the VALUE of a command line's -D NAME=VALUE. It is a literal if
// it starts with a double quote or a bracket or is True or False; any other text
// is that string.
func ParseValue(text string) (Value, error) {
	if text != "True" && text != "False" && !strings.HasPrefix(text, `"`) && !strings.HasPrefix(text, "[") {
		return String(text), nil
	}
	job := engine.NewJob(context.Background(), engine.Request{})
	p := newParser(job, source.Literal("value", text))
	p.next()
	literal := p.or()
	if p.tok.kind != endOfFile {
		p.unexpected("the end of the value", "")
	}
	p.config.assignments = []assignment{{value: literal}}
	var value Value
	if !job.Log.Failed() {
		value = p.config.evaluate(job, nil).variables[""].Value
	}
	if err := job.Log.Finish(nil); err != nil {
		return nil, diag.Errorf(diag.Span{}, "%s is not a literal: %s", report.Quote(text), diag.From(err)[0].Message)
	}
	return value, nil
}
