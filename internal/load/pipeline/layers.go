package pipeline

import (
	"io/fs"
	"slices"

	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/load/engine"
	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/internal/text/source"
)

// parseLayers returns the tree of the job's layers, or nil if one cannot be read.
func parseLayers(job *engine.Job) *ast.Node {
	mixed := slices.ContainsFunc(job.Layers, func(l engine.Layer) bool { return !l.Syntax.IsZero() })
	roots := each(job, func(job *engine.Job, name string) *ast.Node {
		root := parse(job, name)
		if reshape := job.FileLanguage.ReshapeForSchema; mixed && reshape != nil && job.Schema != nil && !job.Log.Failed() {
			return reshape(job, root)
		}
		return root
	})
	if mixed { // each has been reshaped by its own language, unless there is an error
		job.FileLanguage = engine.Language{}
	}
	switch {
	case roots != nil:
		return ast.Layer(roots, job)
	case job.Log.Failed():
		return nil
	}
	return ast.NewBuilder(source.Literal("defaults", ""), ast.Grecs, nil).Root()
}

// outputLayers returns the texts of the job's layers one after another, or nil if there is none.
func outputLayers(job *engine.Job) *source.Text {
	texts := each(job, output)
	if texts == nil {
		return source.Literal("", "")
	}
	var all source.Splicer
	for _, text := range texts {
		all.Copy(text, 0, len(text.String()), source.Shift{})
	}
	return all.Text(texts[0])
}

// each returns what read makes of each layer. It skips the optional ones that do not exist.
func each[T any](job *engine.Job, read func(job *engine.Job, name string) *T) (results []*T) {
	var absent, missing []string
	for _, layer := range job.Layers {
		if _, err := job.Files.Identify(layer.Name); err != nil && !job.Files.Present(layer.Name) {
			absent = append(absent, layer.Name)
			if !layer.Optional {
				missing = append(missing, layer.Name)
			}
			continue
		}
		job.FileLanguage = job.Language
		if !layer.Syntax.IsZero() {
			job.FileLanguage = layer.Syntax.Language(job.Grecs())
		}
		if result := read(job, layer.Name); result != nil {
			results = append(results, result)
		}
	}
	// A link that leads nowhere must not pass for an absent configuration.
	job.Log.Rewrite(func(d *diag.Diagnostic, _ report.Wording) { d.Cause = report.HideNotExist(d.Cause) })
	for _, name := range missing {
		job.Log.Errorf(job.Whole(name), code.Unreadable, "", "cannot read the file: %w", fs.ErrNotExist)
	}
	if job.NeedsLayer && len(absent) == len(job.Layers) && missing == nil {
		job.Log.Errorf(job.Whole(absent[0]), code.Unreadable, "", "cannot read %s: %w", report.JoinOr(absent), fs.ErrNotExist)
	}
	if missing != nil {
		return nil
	}
	return results
}
