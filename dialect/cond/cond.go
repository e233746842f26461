// Package cond reads conditional configuration files, the syntax of CondConfigParser:
//
//	{ big = size == "xl" }
//	--always
//	[ big and not debug ]
//	--workers=16
//
// A file may start with assignments in braces. The rest is sections of raw lines, which this
// package does not interpret. The default section comes first, and always applies. Each later
// section starts with a predicate in brackets, and applies if the predicate is true. A variable
// that is used before it is assigned, such as size or debug, is external: the caller gives its value.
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
	sections    []section       // the default section, and then the sections that have predicates
	externals   map[string]span // the first use of each variable that is not assigned before it
}

// Parse parses src. name is the file name for messages.
func Parse(name string, src []byte) (*Config, error) {
	return pipeline.Read(engine.Input{Name: name, Text: string(src), InMemory: true}, parse)
}

// ParseFile parses the file at path.
func ParseFile(path string) (*Config, error) {
	return pipeline.Read(engine.Input{Name: path}, parse)
}

// Externals returns the names of the variables that Eval must be given, sorted.
func (c *Config) Externals() []string { return slices.Sorted(maps.Keys(c.externals)) }

// A Result is what a Config means for one set of external variables.
type Result struct {
	// Variables holds the external variables and the final value of each assigned variable.
	Variables Variables

	// Sections holds the default section and then each section whose predicate is true.
	Sections []Section
}

// A Section holds the lines of one section that applies.
type Section struct {
	Predicate diag.Span // the predicate's position; not valid for the default section
	Lines     []Line    // the section's lines, other than blank lines and comments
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
		result.Sections = append(result.Sections, c.export(s))
	}
	return result, nil
}

// export returns the public form of s.
func (c *Config) export(s section) Section {
	exported := Section{Lines: make([]Line, len(s.lines))}
	if s.predicate != nil {
		exported.Predicate = diag.Span(c.span(s.predicate.span))
	}
	for i, line := range s.lines {
		exported.Lines[i] = Line{Text: c.source(line), Span: diag.Span(c.span(line))}
	}
	return exported
}

// span returns the position of s, for a message.
func (c *Config) span(s span) source.Span { return c.text.Span(int(s.start), int(s.end)) }

// source returns the text that s covers.
func (c *Config) source(s span) string { return c.text.String()[s.start:s.end] }

// name returns the name that is written at s, which may be continued over several lines.
func (c *Config) name(s span) string { return joined(c.source(s)) }
