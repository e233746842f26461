// Package check gives the verdict on a configuration that grecs-lint, grecs-conf and
// grecs-lsp share: that of a loader, of a daemon, and of the waivers in its comments.
package check

import (
	"context"
	"math"
	"slices"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/ast"
	"github.com/grecs-go/grecs/internal/engine"
	"github.com/grecs-go/grecs/internal/report"
	"github.com/grecs-go/grecs/internal/source"
	"github.com/grecs-go/grecs/keywords"
	"github.com/grecs-go/grecs/tree"
)

// A Checker says how files are read, and what they are held against.
type Checker struct {
	Loader grecs.Loader // as the options give it, whatever the daemon
	Daemon *Daemon      // or nil

	MayGuess     bool // nothing has been said that speaks against a daemon
	Partial      bool // the file is a fragment, so only its syntax is checked
	Host         bool // check the daemon's users and groups too
	AllowMissing bool // a missing include is a warning
}

// A Load is one call of a loader on the main file.
type Load func(context.Context, *grecs.Loader) (*tree.Node, error)

// Reader returns the loader and the context that read a file as its daemon does, and check nothing more.
func (c Checker) Reader(ctx context.Context) (context.Context, *grecs.Loader) {
	loader := c.Loader
	loader.Keywords, loader.Portable = nil, false
	if d := c.Daemon; d != nil {
		loader.Syntax, loader.NoConcat, loader.StandardDirs = d.syntax, loader.NoConcat || d.noConcat, d.dirs
		loader.LibgrecsValues, loader.BracketQuotes = true, d.runsM4
	}
	loader.AllowMissingIncludes, loader.Waivers = c.AllowMissing, true
	return ctx, &loader
}

// Portable reports whether the files must suit the C libgrecs.
func (c Checker) Portable() bool { return c.Loader.Portable || c.Daemon != nil }

// Table returns the keywords that files are checked against, or nil.
func (c Checker) Table() *keywords.Table {
	if c.Partial {
		return nil
	}
	if c.Daemon != nil {
		return c.Daemon.table()
	}
	return c.Loader.Keywords
}

// Check returns every diagnostic, and the tree if none is an error.
func (c Checker) Check(ctx context.Context, load Load) (*tree.Node, diag.List) {
	return c.check(ctx, load, c.Table())
}

func (c Checker) check(ctx context.Context, load Load, table *keywords.Table) (*tree.Node, diag.List) {
	var found diag.List
	ctx, loader := c.Reader(ctx)
	loader.Keywords, loader.Portable = table, c.Portable()
	loader.Warn = func(d diag.Diagnostic) { found = append(found, d) }

	var parsed *ast.Node
	options := engine.OptionsOf(ctx)
	also := options.OnTree
	options.OnTree = func(root *ast.Node) {
		if parsed = root; also != nil {
			also(root)
		}
	}
	root, err := load(engine.WithOptions(ctx, options), loader)
	found = append(found, diag.From(err)...)
	if c.Daemon == nil || parsed == nil {
		return root, found
	}
	more := c.Daemon.checkTree(parsed, loader.RunsFilter())
	if c.Host && !c.Partial && root != nil {
		more = append(more, diag.From(c.Daemon.checkHost(root))...)
	}
	if len(more) == 0 {
		return root, found
	}
	log := report.Log{Max: math.MaxInt32}
	log.Add(source.Span{}, slices.Concat(found, more))
	return nil, diag.From(log.Finish(nil))
}

// Failed reports whether a list holds an error.
func Failed(list diag.List) bool { return len(report.Errors(list)) > 0 }
