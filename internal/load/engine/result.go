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
	Output *source.Text // for the goal Preprocess; nil if the load failed

	Diagnostics diag.List // errors and warnings, in reading order
	Advice      diag.List // warnings that never change a command's status
	Misuse      error     // a mistake of the calling program, not of the configuration

	BracketQuotes bool // the text was read as input for an m4 whose quotes are brackets

	// Unvalidated holds the statements and blocks that an exhaustive load has
	// kept from a validator because they have errors.
	Unvalidated []*ast.Node

	// The request says which of these to fill.
	Files      []*source.File        // each file that was read
	IDs        map[string]include.ID // of those, by their names
	Texts      []*source.Text        // each main file, preprocessed
	Includes   []Include
	Globs      map[string][]string // what each pattern of an include matched
	Tokens     map[*source.Text][]Token
	Visited    []string  // each name that was looked for or read, as include.Files.Visit has them
	Unportable diag.List // what Portable would have made errors, as warnings
}

// An Include is a file that a directive tried to read.
type Include struct {
	At   source.Span
	Name string
}

// Failed reports whether the load found an error.
func (r *Result) Failed() bool { return r.Misuse != nil || report.HasErrors(r.Diagnostics) }

// AddFiles adds the files that another load of the same main file has read or looked for.
func (r *Result) AddFiles(other *Result) {
	for _, included := range other.Includes {
		if _, known := r.IDs[included.Name]; !known {
			r.Includes = append(r.Includes, included)
		}
	}
	for _, file := range other.Files {
		if id, stored := other.IDs[file.Name]; stored && r.IDs[file.Name] != id {
			r.Files = append(r.Files, file)
			r.IDs[file.Name] = id
		}
	}
	r.Visited = append(r.Visited, other.Visited...)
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
