// Package cond reads conditional configuration files, the syntax of CondConfigParser:
//
//	{ big = size == "xl" }
//	--always
//	[ big and not debug ]
//	--workers=16
//
// A [Config] is parsed once and evaluated any number of times, against different
// external variables. [GrecsSyntax] reads the lines that apply as grecs, which
// gives one file for several environments without m4.
package cond

import (
	"context"
	"maps"
	"slices"

	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/load/engine"
	"github.com/grecs-go/grecs/internal/load/pipeline"
	"github.com/grecs-go/grecs/internal/text/source"
)

// A Config is a parsed file. It is safe for concurrent use.
type Config struct {
	text        *source.Text
	assignments []assignment
	sections    []section       // the first is the default one
	externals   map[string]span // the first use of each variable that is not assigned before it
}

// Parse parses src. name is the file name for messages.
func Parse(name string, src []byte) (*Config, error) {
	return pipeline.Read(engine.Input{Name: name, Text: string(src), InMemory: true}, parse)
}

// ParseFile parses a file.
func ParseFile(path string) (*Config, error) { return pipeline.Read(engine.Input{Name: path}, parse) }

// Externals returns the names of the variables that Eval must be given, sorted.
func (c *Config) Externals() []string { return slices.Sorted(maps.Keys(c.externals)) }

// A Result is what a Config means for one set of external variables.
type Result struct {
	// Variables holds the external variables and the final value of each assigned one.
	Variables Variables

	// Sections holds the default section and then each one whose predicate is true.
	Sections []Section
}

// A Section holds the lines of one section that applies.
type Section struct {
	Predicate diag.Span // not valid for the default section
	Lines     []Line
}

// A Line is a raw configuration line, without its indentation.
type Line struct {
	Text string
	Span diag.Span
}

// Eval evaluates the file. A variable that is neither assigned nor in external is
// an error, even in a branch that is not taken.
func (c *Config) Eval(external Variables) (*Result, error) {
	job := engine.NewJob(context.Background(), engine.Request{})
	outcome := c.evaluate(job, external)
	if err := job.Log.Finish(nil); err != nil {
		return nil, err
	}
	result := &Result{Variables: make(Variables, len(outcome.variables))}
	for name, v := range outcome.variables {
		result.Variables[name] = v.Value
	}
	for _, s := range outcome.sections {
		section := Section{Lines: make([]Line, len(s.lines))}
		if s.predicate != nil {
			section.Predicate = diag.Span(c.span(s.predicate.span))
		}
		for i, line := range s.lines {
			section.Lines[i] = Line{Text: c.source(line), Span: diag.Span(c.span(line))}
		}
		result.Sections = append(result.Sections, section)
	}
	return result, nil
}

func (c *Config) span(s span) source.Span { return c.text.Span(int(s.start), int(s.end)) }

func (c *Config) source(s span) string { return c.text.String()[s.start:s.end] }
