// Package layers reads several main files into one tree.
package layers

import (
	"io/fs"

	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/ast"
	"github.com/grecs-go/grecs/internal/code"
	"github.com/grecs-go/grecs/internal/engine"
	"github.com/grecs-go/grecs/internal/report"
	"github.com/grecs-go/grecs/internal/source"
)

// Parse returns the tree of the job's layers, or nil if there is none. It skips those that do not exist.
func Parse(job *engine.Job, parse func(job *engine.Job, name string) *ast.Node) *ast.Node {
	paths := job.Layers
	var roots []*ast.Node
	found := false
	for _, path := range paths {
		if _, err := job.Files.Identify(path); err != nil && !job.Files.Present(path) {
			continue
		}
		found = true
		if root := parse(job, path); root != nil {
			roots = append(roots, root)
		}
	}
	if found { // a link that leads nowhere must not pass for an absent configuration
		job.Log.Rewrite(func(d *diag.Diagnostic, _ report.Wording) { d.Cause = report.HideNotExist(d.Cause) })
	} else {
		job.Log.Errorf(source.Whole(paths[0]), code.Unreadable, "", "cannot read %s: %w", report.JoinOr(paths), fs.ErrNotExist)
	}
	if roots == nil {
		return nil
	}
	return ast.Layer(roots, job)
}
