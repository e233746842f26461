package grecs

import (
	"context"
	"errors"
	"io"

	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/ast"
	"github.com/grecs-go/grecs/internal/engine"
	"github.com/grecs-go/grecs/internal/lint"
	"github.com/grecs-go/grecs/internal/override"
	"github.com/grecs-go/grecs/internal/secret"
	"github.com/grecs-go/grecs/internal/source"
	"github.com/grecs-go/grecs/keywords"
	"github.com/grecs-go/grecs/preproc"
	"github.com/grecs-go/grecs/tree"
)

// Every language goes through the same stages, and each logs what it finds wrong:
//
//	read ─▶ select ─▶ preprocess ─▶ parse ─▶ override ─▶ fit ─▶ check or decode

// input is a main file.
type input struct {
	name, text string
	inMemory   bool
	sealed     bool // it may not include files
}

func (l *Loader) load(ctx context.Context, in input, v any) error {
	return l.decode(ctx, in, v, func(job *engine.Job) *ast.Node { return treeOf(job, in) })
}

func (l *Loader) decode(ctx context.Context, in input, v any, parse func(*engine.Job) *ast.Node) error {
	table, err := l.tableFor(v)
	if err != nil {
		return err
	}
	return l.run(ctx, in, table, func(job *engine.Job) error {
		_, err := l.useTable(job, parse(job), func(fitted *tree.Node, opts keywords.Options) error { return table.Decode(fitted, v, opts) })
		return err
	})
}

func (l *Loader) parse(ctx context.Context, in input) (*tree.Node, error) {
	var root *ast.Node
	err := l.run(ctx, in, l.Keywords, func(job *engine.Job) (err error) {
		root = treeOf(job, in)
		parsed := root
		if l.Keywords != nil {
			root, err = l.useTable(job, root, l.Keywords.Check)
		} else {
			l.override(job, root) // which reports that it needs a table
		}
		if l.Warn != nil || job.Log.Failed() {
			lint.Semicolons(job, parsed)
		}
		if job.Language.Present != nil && !job.Log.Failed() {
			root = job.Language.Present(job, root)
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	return (*tree.Node)(root), nil
}

func (l *Loader) preprocess(ctx context.Context, w io.Writer, in input) error {
	return l.run(ctx, in, l.Keywords, func(job *engine.Job) error {
		text := through(job, textOf(job, in), job.Language.Expand)
		if job.Log.Failed() {
			return nil
		}
		obeysMarkers := job.Language.Expand != nil
		return preproc.Write(w, text, obeysMarkers && !l.NoLineMarkers)
	})
}

// textOf returns the text to parse, or nil if there is none.
func textOf(job *engine.Job, in input) *source.Text {
	text := read(job, in)
	text = through(job, text, job.Language.Select)
	if !job.Verbatim {
		text = through(job, text, job.Language.Preprocess)
	}
	if text != nil && job.OnText != nil {
		job.OnText("", text.String())
	}
	return text
}

func read(job *engine.Job, in input) *source.Text {
	switch {
	case job.Ctx.Err() != nil && job.Cancelled(source.Whole(in.name)):
		return nil
	case in.inMemory:
		return job.Decode(&source.File{Name: in.name, Raw: in.text})
	}
	return job.Open(in.name)
}

func through(job *engine.Job, text *source.Text, stage engine.Stage) *source.Text {
	if text == nil || stage == nil {
		return text
	}
	return stage(job, text)
}

// treeOf returns the tree of a main file, or nil if there is none.
func treeOf(job *engine.Job, in input) *ast.Node {
	text := textOf(job, in)
	if text == nil {
		return nil
	}
	root := job.Language.Parse(job, text)
	if job.OnTree != nil && root != nil {
		job.OnTree(root)
	}
	return root
}

func (l *Loader) override(job *engine.Job, root *ast.Node) *ast.Node {
	for _, setting := range l.Overrides {
		if !job.Log.Stopped() && root != nil {
			root = override.Apply(job, root, setting)
		}
	}
	return root
}

// useTable overrides a tree, returns the result, and checks or decodes that. It logs the
// mistakes of the configuration, and returns those of the program. Of a tree that has
// mistakes already, the sound statements are checked and nothing is decoded.
func (l *Loader) useTable(job *engine.Job, parsed *ast.Node, apply func(*tree.Node, keywords.Options) error) (*ast.Node, error) {
	root := l.override(job, parsed)
	defer secret.Hide(job.Log, job.Schema.Top().Record, parsed, root)
	if root == nil || job.Log.Stopped() || (job.Log.Failed() && !job.Language.Recovers) {
		return root, nil
	}
	fitted, before := root, job.Log.Errors()
	if before > 0 {
		fitted, apply = ast.Salvage(root), (*keywords.Table)(job.Schema).Check
	}
	if job.Language.Fit != nil {
		fitted = job.Language.Fit(job, fitted)
	}
	if job.Log.Errors() > before {
		return root, nil
	}
	err := apply((*tree.Node)(fitted), keywords.Options{
		MaxDiagnostics: job.Limits.Diagnostics,
		Warn:           func(d diag.Diagnostic) { job.Log.Add(root.Span(), d) },
	})
	if err == nil || !errors.As(err, new(diag.List)) {
		return root, err
	}
	job.Log.Add(root.Span(), err)
	return root, nil
}
