package grecs

import (
	"context"
	"errors"
	"io/fs"

	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/ast"
	"github.com/grecs-go/grecs/internal/code"
	"github.com/grecs-go/grecs/internal/engine"
	"github.com/grecs-go/grecs/internal/report"
	"github.com/grecs-go/grecs/internal/source"
)

// LoadLayers is Load for several files, of which later ones override earlier ones.
//
// A statement replaces an earlier one. Blocks and maps are merged, and so are the
// elements of a slice that have one tag; other repeats add up, as they do within a file.
// Defaults, required keywords, validators and Overrides apply once, at the end.
//
// A file that does not exist is skipped. It is an error, which errors.Is finds to be
// fs.ErrNotExist, if none does.
func (l *Loader) LoadLayers(ctx context.Context, v any, paths ...string) error {
	if len(paths) == 0 {
		return errors.New("grecs: LoadLayers needs at least one file")
	}
	return l.decode(ctx, input{}, v, func(job *engine.Job) *ast.Node { return layersOf(job, paths) })
}

func layersOf(job *engine.Job, paths []string) *ast.Node {
	var roots []*ast.Node
	found := false
	for _, path := range paths {
		if _, err := job.Files.Identify(path); err != nil && !job.Files.Present(path) {
			continue
		}
		found = true
		job.NextMain()
		if root := treeOf(job, input{name: path}); root != nil {
			roots = append(roots, root)
		}
	}
	if found { // a link that leads nowhere must not pass for an absent configuration
		job.Log.Rewrite(func(d *diag.Diagnostic) { d.Cause = report.NotMain(d.Cause) })
	} else {
		job.Log.Errorf(source.Whole(paths[0]), code.Unreadable, "", "cannot read %s: %w", report.Either(paths), fs.ErrNotExist)
	}
	if roots == nil {
		return nil
	}
	return ast.Layer(roots, job.Budget())
}
