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

// parseLayers returns one tree that has the statements of all the job's layers, not yet merged.
// It returns nil if an error leaves no layer to use.
func parseLayers(job *engine.Job) *ast.Node {
	hasOwnSyntax := func(layer engine.Layer) bool { return !layer.Syntax.IsZero() }

	var roots []*ast.Node
	if slices.ContainsFunc(job.Layers, hasOwnSyntax) {
		// No one language can reshape the whole tree. So each layer is reshaped
		// by its own language now, and the later stages get a language that does nothing.
		roots = readLayers(job, parseAndReshape)
		job.FileLanguage = engine.Language{}
	} else {
		roots = readLayers(job, parse)
	}

	if roots != nil {
		return ast.Layer(roots, job)
	}
	if job.Log.Failed() {
		return nil
	}
	// There are no files, but the defaults and the overrides still need a tree.
	return ast.NewBuilder(source.Literal("defaults", ""), ast.Grecs, nil).Root()
}

// parseAndReshape returns the tree of the named layer, reshaped for the job's schema unless there is an error.
func parseAndReshape(job *engine.Job, name string) *ast.Node {
	root := parse(job, name)
	if job.FileLanguage.ReshapeForSchema == nil || job.Schema == nil || job.Log.Failed() {
		return root
	}
	return job.FileLanguage.ReshapeForSchema(job, root)
}

// outputLayers returns the preprocessed texts of the job's layers, one after another.
func outputLayers(job *engine.Job) *source.Text {
	texts := readLayers(job, output)
	if texts == nil {
		return source.Literal("", "")
	}

	var all source.Splicer
	for _, text := range texts {
		all.Copy(text, 0, len(text.String()), source.Shift{})
	}
	return all.Text(texts[0])
}

// readLayers calls read for each layer that exists, with the job set to that layer's language, and
// returns the results that are not nil. If a required layer is missing, it logs that and returns nil.
func readLayers[T any](job *engine.Job, read func(job *engine.Job, name string) *T) []*T {
	var results []*T
	var absent []string  // the layers that do not exist
	var missing []string // the absent layers that are not optional
	for _, layer := range job.Layers {
		if isAbsent(job, layer.Name) {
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

	// Only the errors below may match fs.ErrNotExist. A link that leads
	// nowhere must not pass for an absent configuration.
	job.Log.Rewrite(func(d *diag.Diagnostic, _ report.Wording) { d.Cause = report.HideNotExist(d.Cause) })

	if missing != nil {
		for _, name := range missing {
			job.Log.Errorf(job.Whole(name), code.Unreadable, "", "cannot read the file: %w", fs.ErrNotExist)
		}
		return nil
	}
	if job.NeedsLayer && len(absent) == len(job.Layers) {
		job.Log.Errorf(job.Whole(absent[0]), code.Unreadable, "", "cannot read %s: %w", report.JoinOr(absent), fs.ErrNotExist)
	}
	return results
}

// isAbsent reports whether nothing has the given name, not even a link that leads nowhere.
func isAbsent(job *engine.Job, name string) bool {
	_, err := job.Files.Identify(name)
	return err != nil && !job.Files.Present(name)
}
