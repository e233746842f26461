package pipeline

import (
	"io/fs"

	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/ast"
	"github.com/grecs-go/grecs/internal/code"
	"github.com/grecs-go/grecs/internal/engine"
	"github.com/grecs-go/grecs/internal/report"
	"github.com/grecs-go/grecs/internal/source"
)

// parseLayers returns the tree of the job's layers, or nil if there is none.
func parseLayers(job *engine.Job) *ast.Node {
	if roots := each(job, parse); roots != nil {
		return ast.Layer(roots, job)
	}
	return nil
}

// outputLayers returns the texts of the job's layers one after another, or nil if there is none.
func outputLayers(job *engine.Job) *source.Text {
	texts := each(job, output)
	if texts == nil {
		return nil
	}
	var all source.Splicer
	for _, text := range texts {
		all.Copy(text, 0, len(text.String()), source.Shift{})
	}
	return all.Text(texts[0])
}

// each returns what read makes of each layer. It skips those that do not exist.
func each[T any](job *engine.Job, read func(job *engine.Job, name string) *T) (results []*T) {
	found := false
	for _, path := range job.Layers {
		if _, err := job.Files.Identify(path); err != nil && !job.Files.Present(path) {
			continue
		}
		found = true
		if result := read(job, path); result != nil {
			results = append(results, result)
		}
	}
	if found { // a link that leads nowhere must not pass for an absent configuration
		job.Log.Rewrite(func(d *diag.Diagnostic, _ report.Wording) { d.Cause = report.HideNotExist(d.Cause) })
	} else {
		job.Log.Errorf(source.Whole(job.Layers[0]), code.Unreadable, "",
			"cannot read %s: %w", report.JoinOr(job.Layers), fs.ErrNotExist)
	}
	return results
}
