package pipeline

import (
	"errors"
	"reflect"

	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/load/engine"
	"github.com/grecs-go/grecs/internal/load/lint"
	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/keywords"
	"github.com/grecs-go/grecs/tree"
)

// check runs the stages that follow parsing, and returns the finished tree.
func check(job *engine.Job, parsed *ast.Node) *ast.Node {
	root, reshaped := merge(job, parsed)
	for _, setting := range job.Overrides {
		if !job.Log.Stopped() {
			root = applyOverride(job, root, setting)
		}
	}
	if !job.Log.Stopped() && (!job.Log.Failed() || job.FileLanguage.Recovers) {
		commit := stageForMachineCheck(job)
		checkKeywords(job, root, reshaped)
		if job.CheckMachine && job.MachineCheck != nil && !job.Log.Failed() {
			job.Log.Add(root.Span(), job.MachineCheck())
		}
		if !job.Log.Failed() {
			commit()
		}
	}
	if job.Goal == engine.Decode {
		return root
	}
	if !job.SkipLint || job.Log.Failed() {
		lint.Semicolons(job, parsed)
	}
	if job.FileLanguage.ReshapeResult != nil && !job.Log.Failed() {
		return job.FileLanguage.ReshapeResult(job, root)
	}
	if job.FileLanguage.ReshapeForSchema != nil && !reshaped {
		root.SetReshaper(job.Reshaper())
	}
	return root
}

// stageForMachineCheck has a job fill a copy of its target, since the checks of the machine may yet fail the load.
func stageForMachineCheck(job *engine.Job) (commit func()) {
	target := reflect.ValueOf(job.Into)
	if !job.CheckMachine || target.Kind() != reflect.Pointer || target.IsNil() {
		return func() {}
	}
	staged := reflect.New(target.Type().Elem())
	staged.Elem().Set(target.Elem())
	job.Into = staged.Interface()
	return func() { target.Elem().Set(staged.Elem()) }
}

// merge returns the layers as one tree. Where a language's paths are in the schema's terms, it
// first reshapes the tree, and says so.
func merge(job *engine.Job, root *ast.Node) (merged *ast.Node, reshaped bool) {
	if job.Schema == nil || (job.Layers == nil && len(job.Overrides) == 0) {
		return root, false
	}
	if job.FileLanguage.OverrideReshaped && !job.Log.Failed() {
		root, reshaped = job.FileLanguage.ReshapeForSchema(job, root), true
	}
	if job.Layers != nil {
		root = job.Schema.Merge(root)
	}
	return root, reshaped
}

// checkKeywords runs the program's check, and then checks a tree against the schema or decodes it.
// If there are errors
// already, only the undamaged statements are checked, and nothing is decoded.
func checkKeywords(job *engine.Job, root *ast.Node, reshaped bool) {
	if job.Schema == nil && job.Check == nil {
		return
	}
	if job.Log.Failed() {
		root = ast.DropDamaged(root)
	}
	job.Attach(root)
	defer job.Detach()
	if job.Check != nil {
		err := job.Check((*tree.Node)(root))
		if job.Log.Failed() && (job.Schema == nil || !job.Exhaustive) {
			// a warning may be about a statement that was dropped
			err = report.Errors(diag.From(err))
		}
		job.Log.Add(root.Span(), err)
	}
	if job.Schema == nil {
		return
	}
	before := job.Log.Errors()
	if job.FileLanguage.ReshapeForSchema != nil && !reshaped {
		root = job.FileLanguage.ReshapeForSchema(job, root)
		if job.Layers != nil { // only now do its statements have the schema's form
			root = job.Schema.Merge(root)
		}
		job.Attach(root)
	}
	if job.Log.Errors() == before {
		applySchema(job, root)
	}
}

func applySchema(job *engine.Job, root *ast.Node) {
	table := (*keywords.Table)(job.Schema)
	options := keywords.Options{MaxDiagnostics: job.Limits.Diagnostics, Warn: func(d diag.Diagnostic) {
		job.Log.Add(root.Span(), d)
	}}
	var err error
	if job.Goal == engine.Decode && !job.Log.Failed() {
		err = table.Decode((*tree.Node)(root), job.Into, options)
	} else {
		err = table.Check((*tree.Node)(root), options)
	}
	switch {
	case err == nil:
	case errors.As(err, new(diag.List)):
		job.Log.Add(root.Span(), job.Log.Unexplained(diag.From(err)))
	default:
		job.Result.Misuse = err
	}
}
