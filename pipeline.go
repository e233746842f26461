package grecs

import (
	"context"
	_ "embed"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/include"
	"github.com/grecs-go/grecs/internal/ast"
	"github.com/grecs-go/grecs/internal/engine"
	"github.com/grecs-go/grecs/internal/report"
	"github.com/grecs-go/grecs/internal/schema"
	"github.com/grecs-go/grecs/internal/source"
	"github.com/grecs-go/grecs/keywords"
	"github.com/grecs-go/grecs/preproc"
	"github.com/grecs-go/grecs/tree"
)

//go:embed pp-setup.m4
var m4Setup string

// input is a main file.
type input struct {
	name, text string
	inMemory   bool
	sealed     bool // it may not include files
}

func (l *Loader) decode(ctx context.Context, in input, v any) (err error) {
	table := l.Keywords
	if table == nil {
		if table, err = keywords.For(v); err != nil {
			return err
		}
	}
	return l.run(ctx, in, table, func(job *engine.Job, text *source.Text) error {
		root := l.buildTree(job, text)
		return useTable(job, root, func(fitted *tree.Node, opts keywords.Options) error { return table.Decode(fitted, v, opts) })
	})
}

func (l *Loader) parse(ctx context.Context, in input) (*tree.Node, error) {
	var root *ast.Node
	err := l.run(ctx, in, l.Keywords, func(job *engine.Job, text *source.Text) (err error) {
		if root = l.buildTree(job, text); l.Keywords != nil {
			err = useTable(job, root, l.Keywords.Check)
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
	return l.run(ctx, in, l.Keywords, func(job *engine.Job, text *source.Text) error {
		language := job.Language
		if language.Expand != nil {
			text = language.Expand(job, text)
		}
		if job.Log.Failed() {
			return nil
		}
		return preproc.Write(w, text, !l.NoLineMarkers && (language.Parse == nil || language.Expand != nil))
	})
}

// run reads and preprocesses the input, and hands the text to use. What use
// returns is an error of the program's own; those of the configuration are logged.
func (l *Loader) run(ctx context.Context, in input, table *keywords.Table, use func(*engine.Job, *source.Text) error) error {
	limits := engine.Limits(l.Limits).WithDefaults()
	job := &engine.Job{
		Options: engine.OptionsOf(ctx), Ctx: ctx, Log: &report.Log{Max: limits.Diagnostics}, Limits: limits,
		Language: engine.Syntax(l.Syntax).Language(), Schema: (*schema.Table)(table),
		M4: l.M4, Command: l.Preprocessor, Defines: l.Defines, NoConcat: l.NoConcat, Portable: l.Portable,
	}
	if err := l.checkOptions(job); err != nil {
		return err
	}
	if !in.sealed {
		job.Files = &include.Files{Dirs: slices.Concat(l.IncludeDirs, l.StandardDirs), FS: l.FS, Dir: job.Dir, Visit: l.Visit}
	}
	if !in.sealed && l.Root != "" {
		root, err := os.OpenRoot(l.Root)
		if err != nil {
			return diag.List{diag.Errorf(diag.Span(source.Whole(l.Root)), "cannot use it as the root folder: %w", errors.Unwrap(err))}
		}
		defer root.Close()
		job.Files.Root = root
	}
	if text := prepare(job, in); text != nil {
		if job.OnText != nil {
			job.OnText("", text.String())
		}
		if err := use(job, text); err != nil {
			return err
		}
	}
	return job.Log.Finish(l.Warn)
}

func (l *Loader) checkOptions(job *engine.Job) error {
	switch {
	case l.Root != "" && l.FS != nil:
		return errors.New("grecs: a Loader cannot have both Root and FS")
	case job.Language.Parse != nil && job.External():
		return fmt.Errorf("grecs: the %s syntax takes no external preprocessor or defines", job.Language.Name)
	case job.Language.Name != "" && l.Portable:
		return fmt.Errorf("grecs: Portable applies to the grecs syntax, not to %s", job.Language.Name)
	}
	return nil
}

// prepare returns the text to parse, or nil after logging why there is none.
func prepare(job *engine.Job, in input) (text *source.Text) {
	switch {
	case job.Cancelled(source.Whole(in.name)):
		return nil
	case in.inMemory:
		text = job.Decode(&source.File{Name: in.name, Raw: in.text})
	default:
		text = job.Open(in.name)
	}
	if text != nil && job.Language.Select != nil {
		text = job.Language.Select(job, text)
	}
	if text == nil || job.Language.Parse != nil || job.Verbatim {
		return text
	}
	return preproc.Run(job, text, m4Setup)
}

func (l *Loader) buildTree(job *engine.Job, text *source.Text) (root *ast.Node) {
	if job.Language.Parse != nil {
		root = job.Language.Parse(job, text)
	} else {
		root = parse(job, text)
	}
	for _, override := range l.Overrides {
		if !job.Log.Stopped() && root != nil {
			root = applyOverride(job, root, override)
		}
	}
	return root
}

// useTable checks or decodes a tree that has parsed, and logs what is found.
func useTable(job *engine.Job, root *ast.Node, apply func(*tree.Node, keywords.Options) error) error {
	if !job.Log.Failed() && job.Language.Fit != nil {
		root = job.Language.Fit(job, root)
	}
	if job.Log.Failed() {
		return nil
	}
	err := apply((*tree.Node)(root), keywords.Options{
		MaxDiagnostics: job.Limits.Diagnostics,
		Warn:           func(d diag.Diagnostic) { job.Log.Add(root.Span(), d) },
	})
	if !errors.As(err, new(diag.List)) {
		return err
	}
	job.Log.Add(root.Span(), err)
	return nil
}
