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

// This file has the stages that follow parsing. Most loads go through them in this order:
//
//	merge the layers ─▶ override ─▶ the program's Check ─▶ reshape ─▶ check or decode ─▶ check the machine
//
// To reshape a tree is to give it the form that the schema expects, and only some languages need that.
// In a language made with package dialect, the parsed tree may not have that form at all, and layers
// and overrides are matched up in the schema's terms. So if such a load has any, it reshapes first:
//
//	reshape ─▶ merge the layers ─▶ override ─▶ the program's Check ─▶ check or decode ─▶ check the machine
//
// check chooses the order, and each order has a function of its own.

// check runs the stages that follow parsing, and returns the finished tree.
func check(job *engine.Job, parsed *ast.Node) *ast.Node {
	if mustReshapeFirst(job) {
		return reshapeThenCombine(job, parsed)
	}
	return combineThenReshape(job, parsed)
}

// mustReshapeFirst reports whether the job has layers or overrides that apply to the reshaped tree.
// A tree that has errors is not reshaped until its damaged statements have been dropped.
func mustReshapeFirst(job *engine.Job) bool {
	hasPartsToCombine := job.Layers != nil || len(job.Overrides) > 0
	return job.FileLanguage.OverrideReshaped && job.Schema != nil && hasPartsToCombine && !job.Log.Failed()
}

// reshapeThenCombine is check for a tree that is reshaped before its layers and overrides are applied.
func reshapeThenCombine(job *engine.Job, parsed *ast.Node) *ast.Node {
	root := job.FileLanguage.ReshapeForSchema(job, parsed)
	root = combine(job, root)
	validate(job, root, applySchema)

	if job.Goal == engine.Decode {
		return root
	}
	lintSemicolons(job, parsed)
	if reshapesResult(job) {
		return job.FileLanguage.ReshapeResult(job, root)
	}
	return root
}

// combineThenReshape is check in the usual order. Only the schema sees the tree that is reshaped
// for it. The caller gets the tree as the files have it, unless it has asked for ReshapeResult.
func combineThenReshape(job *engine.Job, parsed *ast.Node) *ast.Node {
	root := combine(job, parsed)
	validate(job, root, reshapeAndApplySchema)

	if job.Goal == engine.Decode {
		return root
	}
	lintSemicolons(job, parsed)
	if reshapesResult(job) {
		return job.FileLanguage.ReshapeResult(job, root)
	}
	if job.FileLanguage.ReshapeForSchema != nil {
		root.SetReshaper(job.Reshaper()) // the caller may yet decode this tree
	}
	return root
}

// combine returns the tree of root with its layers merged and the job's overrides applied.
func combine(job *engine.Job, root *ast.Node) *ast.Node {
	if job.Schema != nil && job.Layers != nil {
		root = job.Schema.Merge(root)
	}
	for _, setting := range job.Overrides {
		if job.Log.Stopped() {
			break
		}
		root = applyOverride(job, root, setting)
	}
	return root
}

// A schemaStage checks a tree against the job's schema, or decodes it.
type schemaStage func(job *engine.Job, root *ast.Node)

// validate runs the program's Check, then useSchema, and then the checks of the machine.
func validate(job *engine.Job, root *ast.Node, useSchema schemaStage) {
	// After a syntax error, a tree is worth checking only if the parser has marked what is damaged.
	if job.Log.Stopped() || (job.Log.Failed() && !job.FileLanguage.Recovers) {
		return
	}

	commit := stageForMachineCheck(job)
	checkKeywords(job, root, useSchema)
	if job.CheckMachine && job.MachineCheck != nil && !job.Log.Failed() {
		job.Log.Add(root.Span(), job.MachineCheck())
	}
	if !job.Log.Failed() {
		commit()
	}
}

// stageForMachineCheck makes the job fill a copy of its target, if the machine is to be checked. Those checks
// come after decoding and may still fail the load, which must then leave the caller's value as it was.
// The function commit copies the result to the caller's value. A shallow copy is enough, since
// the decoder replaces a map, a slice or a pointer, and never writes through one that it finds.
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

// checkKeywords runs the program's Check and then useSchema, as far as the job has a Check and a schema.
// If there are errors already, only the undamaged statements are checked.
func checkKeywords(job *engine.Job, root *ast.Node, useSchema schemaStage) {
	if job.Schema == nil && job.Check == nil {
		return
	}
	if job.Log.Failed() {
		root = ast.DropDamaged(root)
	}

	job.Attach(root)
	defer job.Detach()
	if job.Check != nil {
		runProgramCheck(job, root)
	}
	if job.Schema != nil {
		useSchema(job, root)
	}
}

// runProgramCheck calls the request's Check, and logs what it finds.
func runProgramCheck(job *engine.Job, root *ast.Node) {
	err := job.Check((*tree.Node)(root))

	// After an error, a warning may be due only to a statement that was
	// dropped. Only an exhaustive check against a schema wants it anyway.
	wantsEveryWarning := job.Schema != nil && job.Exhaustive
	if job.Log.Failed() && !wantsEveryWarning {
		err = report.Errors(diag.From(err))
	}
	job.Log.Add(root.Span(), err)
}

// reshapeAndApplySchema is the schemaStage for a tree that has not been reshaped.
// If reshaping finds errors, the schema is not applied.
func reshapeAndApplySchema(job *engine.Job, root *ast.Node) {
	errorsBefore := job.Log.Errors()
	if job.FileLanguage.ReshapeForSchema != nil {
		root = job.FileLanguage.ReshapeForSchema(job, root)
		if job.Layers != nil { // merge again, now that the statements have the schema's form
			root = job.Schema.Merge(root)
		}
		job.Attach(root)
	}

	if job.Log.Errors() == errorsBefore {
		applySchema(job, root)
	}
}

// applySchema is the schemaStage for a tree that has the schema's form. It decodes the tree
// if that is the goal and there is no error so far, and otherwise only checks it.
func applySchema(job *engine.Job, root *ast.Node) {
	table := (*keywords.Table)(job.Schema)
	options := keywords.Options{
		MaxDiagnostics: job.Limits.Diagnostics,
		Warn:           func(d diag.Diagnostic) { job.Log.Add(root.Span(), d) },
	}

	var err error
	if job.Goal == engine.Decode && !job.Log.Failed() {
		err = table.Decode((*tree.Node)(root), job.Into, options)
	} else {
		err = table.Check((*tree.Node)(root), options)
	}
	if err == nil {
		return
	}

	// Mistakes in the configuration come as a list. Any other error is the calling program's.
	if errors.As(err, new(diag.List)) {
		job.Log.Add(root.Span(), job.Log.Unexplained(diag.From(err)))
	} else {
		job.Result.Misuse = err
	}
}

// lintSemicolons warns about missing semicolons, unless nobody will read the warnings.
func lintSemicolons(job *engine.Job, parsed *ast.Node) {
	if showsDiagnostics(job) {
		lint.Semicolons(job, parsed)
	}
}

// reshapesResult reports whether the caller is to get the tree that the language's ReshapeResult makes.
func reshapesResult(job *engine.Job) bool {
	return job.FileLanguage.ReshapeResult != nil && !job.Log.Failed()
}
