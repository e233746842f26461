// Package pipeline is the one way in which a configuration is read: a request goes in,
// and a result comes out. Every language passes through the same stages, and each stage
// logs what it finds wrong:
//
//	read ─▶ select ─▶ preprocess ─▶ parse ─▶ merge ─▶ override ─▶ check or decode ─▶ lint ─▶ hide secrets
//
// The stages up to parse run once for each main file, and the request's engine.Language supplies most of
// them. A load may have several main files, called layers, which the merge makes one tree. An override,
// such as ".server=web.port=8080", then replaces a statement of that tree.
//
// [Run] is the usual entry point. Where a file has several readers, [Start] performs
// a load for each of them, and [Finish] makes one result of those loads.
package pipeline

import (
	"context"
	"errors"
	"fmt"
	"os"

	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/include"
	"github.com/grecs-go/grecs/internal/load/engine"
	"github.com/grecs-go/grecs/internal/load/lint"
	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/internal/model/schema"
	"github.com/grecs-go/grecs/internal/text/source"
	"github.com/grecs-go/grecs/keywords"
)

// Run performs a load, and returns its result.
func Run(ctx context.Context, request engine.Request) *engine.Result {
	return finish(run(ctx, &request, nil))
}

// Decode performs a load of which only the error and the warnings are wanted. Since the result is not
// handed out, the job's memory can be used again. If the load succeeds, warn receives each warning.
func Decode(ctx context.Context, request engine.Request, warn func(diag.Diagnostic)) error {
	job := run(ctx, &request, nil)
	defer job.Release()
	return finish(job).Err(warn)
}

// RunWithin loads layer into a value, for the hook of the statement at the given place in the job outer.
// If that load succeeds, its warnings go to outer. Otherwise the error has all its diagnostics.
func RunWithin(outer *engine.Job, at source.Span, layer engine.Layer, into any) error {
	if outer.AtDepthLimit() || !outer.CanInclude(at) {
		return errors.New("no other file can be read; does this one load itself?")
	}

	// The file is read with the options of the outer load, but is checked only against the type of into.
	request := outer.Request
	request.Input = engine.Input{Layers: []engine.Layer{layer}, RegularOnly: true, Overlay: outer.Overlay}
	request.Goal = engine.Decode
	request.Into = into
	request.Schema = nil
	request.Check = nil
	request.Overrides = nil

	result := finish(run(outer.Ctx, &request, outer))
	found := result.All()
	if !result.Failed() {
		outer.Log.Add(at, found)
		return nil
	}

	// Mark the causes, so that reword can tell them from errors about the outer load's own files.
	for i, d := range found {
		if d.Cause != nil {
			found[i].Cause = engine.HookFileError{Err: d.Cause}
		}
	}
	return found
}

// run performs every stage of a load, and returns the job for finish.
// If a hook has started the load, outer is that hook's job, and otherwise it is nil.
func run(ctx context.Context, request *engine.Request, outer *engine.Job) *engine.Job {
	if err := completeRequest(request); err != nil {
		return &engine.Job{Result: engine.Result{Misuse: err}}
	}

	job := engine.NewJob(ctx, *request)
	if outer != nil {
		done := job.Within(outer)
		defer done()
	}
	if job.Waivers {
		job.Log.Waives = lint.NewWaivers(&job.Request).Cover
	}
	if job.KeepSources {
		job.Result.Globs = map[string][]string{}
		job.Result.IDs = map[string]include.ID{}
	}
	if job.KeepTokens {
		job.Result.Tokens = map[*source.Text][]engine.Token{}
	}

	runStages(job)
	reword(job)
	return job
}

// Read reads one file for a parser whose result is not a tree. The parser reports to the job's log.
func Read[T any](input engine.Input, parse func(*engine.Job, *source.Text) *T) (*T, error) {
	var parsed *T
	language := engine.Language{Parse: func(job *engine.Job, text *source.Text) *ast.Node {
		parsed = parse(job, text)
		return nil // with no tree, the later stages do not run
	}}

	result := Run(context.Background(), engine.Request{Input: input, Language: language})
	if err := result.Err(nil); err != nil {
		return nil, err
	}
	return parsed, nil
}

// completeRequest gives r the schema of the value to fill, if it needs one.
// It returns an error for options that contradict each other.
func completeRequest(r *engine.Request) error {
	if r.Goal == engine.Decode && r.Schema == nil {
		table, err := keywords.For(r.Into)
		if err != nil {
			return err
		}
		r.Schema = (*schema.Table)(table)
	}

	language := &r.Language
	switch {
	case r.Root != "" && r.FS != nil:
		return errors.New("grecs: a Loader cannot have both Root and FS")
	case language.Preprocess == nil && r.Filter.Enabled():
		return fmt.Errorf("grecs: the %s syntax takes no external preprocessor or defines", language.Name)
	case language.Preprocess == nil && r.Env != nil:
		return fmt.Errorf("grecs: the %s syntax takes no environment variables", language.Name)
	case !language.Portable && r.Portable:
		return fmt.Errorf("grecs: Portable applies to the grecs syntax, not to %s", language.Name)
	}
	return nil
}

// runStages reads the job's main files, and takes them as far as its goal.
func runStages(job *engine.Job) {
	if !job.NoFiles && job.Root != "" {
		root, err := os.OpenRoot(job.Root)
		if err != nil {
			job.Log.Errorf(source.Whole(job.Root), code.Unreadable, "",
				"cannot use it as the root directory: %w", errors.Unwrap(err))
			return
		}
		defer root.Close()
		job.Files.Root = root
	}

	switch {
	case job.Goal == engine.Preprocess && job.Layers != nil:
		job.Result.Output = outputLayers(job)
	case job.Goal == engine.Preprocess:
		job.Result.Output = output(job, job.Name)
	case job.Layers != nil:
		job.Result.Parsed = parseLayers(job)
	default:
		job.Result.Parsed = parse(job, job.Name)
	}

	if job.Result.Parsed != nil {
		job.Result.Tree = check(job, job.Result.Parsed)
	}
}

// preprocess returns the text to parse for the named main file, or nil if there is none.
func preprocess(job *engine.Job, name string) *source.Text {
	// The context is asked first, since making the file's position allocates.
	if job.Ctx.Err() != nil {
		job.Canceled(job.Whole(name)) // logs the cancellation
		return nil
	}

	var text *source.Text
	if job.InMemory {
		text = job.Decode(job.NewFile(name, job.Text))
	} else {
		text = job.Open(name)
	}

	text = runStage(job, text, job.FileLanguage.SelectLines)
	if !job.Verbatim {
		text = runStage(job, text, job.FileLanguage.Preprocess)
	}
	if text != nil && job.KeepSources {
		job.Result.Texts = append(job.Result.Texts, text)
	}
	return text
}

// output returns the text that -E prints for a main file, or nil if there is none.
func output(job *engine.Job, name string) *source.Text {
	return runStage(job, preprocess(job, name), job.FileLanguage.ExpandOutput)
}

// runStage returns what stage makes of text. It passes text on unchanged if the
// language lacks the stage, or if an earlier stage has failed and text is nil.
func runStage(job *engine.Job, text *source.Text, stage engine.Stage) *source.Text {
	if text == nil || stage == nil {
		return text
	}
	return stage(job, text)
}

// parse returns the tree of a main file, or nil if there is none.
func parse(job *engine.Job, name string) *ast.Node {
	text := preprocess(job, name)
	if text == nil {
		return nil
	}
	return job.FileLanguage.Parse(job, text)
}
