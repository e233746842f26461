package engine

import (
	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/include"
	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/internal/text/source"
)

// A Result holds every output of one load.
type Result struct {
	Tree   *ast.Node    // the finished tree; nil if the load failed
	Parsed *ast.Node    // the tree as it was parsed, whatever mistakes it has; nil if there was no text
	Output *source.Text // the text, for the goal Preprocess; nil if the load failed

	Diagnostics diag.List // errors and warnings, in reading order
	Advice      diag.List // warnings that never change a command's status
	Misuse      error     // a mistake of the calling program, not of the configuration

	BracketQuotes bool // the text was read as input for an m4 whose quotes are brackets

	FilterCommand []string // the command line of the filter's latest run; nil if it has not run

	// Unvalidated holds the statements and blocks that an exhaustive load has
	// kept from a validator because they have errors.
	Unvalidated []*ast.Node

	// The request's Keeping says which of these to fill.
	Files      []*source.File           // each file that was read
	IDs        map[string]include.ID    // the identity of each of the Files, by its name
	Texts      []*source.Text           // each main file, preprocessed
	Includes   []Include                // each include, whether or not its file could be read
	Globs      map[string][]string      // the files that each pattern of an include matched
	Tokens     map[*source.Text][]Token // the tokens of each text that was parsed
	Visited    []string                 // each name that was looked for or read, as include.Files.Visit gets it
	Indirect   []string                 // the names given to Job.DependOn
	Unportable diag.List                // warnings about what Portable would have made errors
}

// An Include is a file that a directive tried to read.
type Include struct {
	At   source.Span // the directive
	Name string
}

// Failed reports whether the load found an error.
func (r *Result) Failed() bool { return r.Misuse != nil || report.HasErrors(r.Diagnostics) }

// AddFiles adds to r the files that other, another load of the same main file, has read or looked for.
func (r *Result) AddFiles(other *Result) {
	// The includes come first, while r.IDs still has only the files that r knew.
	for _, included := range other.Includes {
		if _, known := r.IDs[included.Name]; !known {
			r.Includes = append(r.Includes, included)
		}
	}

	for _, file := range other.Files {
		id, hasID := other.IDs[file.Name] // text that was given in memory has none
		if hasID && r.IDs[file.Name] != id {
			r.Files = append(r.Files, file)
			r.IDs[file.Name] = id
		}
	}
	r.Visited = append(r.Visited, other.Visited...)
	r.Indirect = append(r.Indirect, other.Indirect...)
}

// All returns the diagnostics, with any Misuse among them.
func (r *Result) All() diag.List { return append(diag.From(r.Misuse), r.Diagnostics...) }

// Err returns the error of a load that failed. Otherwise it passes each warning to
// warn, which may be nil.
func (r *Result) Err(warn func(diag.Diagnostic)) error {
	if r.Misuse != nil {
		return r.Misuse
	}
	return report.Deliver(r.Diagnostics, warn)
}
