// Package pipeline is the one way in which a configuration is read: a request goes in,
// and a result comes out. Every language passes through the same stages, and each stage
// logs what it finds wrong:
//
//	read ─▶ select ─▶ preprocess ─▶ parse ─▶ merge ─▶ override ─▶ check or decode ─▶ lint ─▶ hide secrets
//
// Where a file has several readers, each is one such load, and [Finish] makes one result of them.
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

// Run performs a load.
func Run(ctx context.Context, request engine.Request) *engine.Result {
	return finish(run(ctx, &request, nil))
}

// Decode performs a load of which only the error and the warnings are wanted.
func Decode(ctx context.Context, request engine.Request, warn func(diag.Diagnostic)) error {
	job := run(ctx, &request, nil)
	defer job.Release()
	return finish(job).Err(warn)
}

// RunWithin loads another file into a value, for a hook of a job. If that succeeds, its warnings go
// to the job.
func RunWithin(outer *engine.Job, at source.Span, layer engine.Layer, into any) error {
	if outer.AtDepthLimit() || !outer.CanInclude(at) {
		return errors.New("no other file can be read; does this one load itself?")
	}
	request := outer.Request
	request.Input = engine.Input{Layers: []engine.Layer{layer}, RegularOnly: true, Overlay: outer.Overlay}
	request.Goal, request.Into = engine.Decode, into
	request.Schema, request.Check, request.Overrides = nil, nil, nil
	result := finish(run(outer.Ctx, &request, outer))
	found := result.All()
	if !result.Failed() {
		outer.Log.Add(at, found)
		return nil
	}
	for i, d := range found {
		if d.Cause != nil {
			found[i].Cause = engine.HookFileError{Err: d.Cause}
		}
	}
	return found
}

func run(ctx context.Context, request *engine.Request, outer *engine.Job) *engine.Job {
	if err := complete(request); err != nil {
		return &engine.Job{Result: engine.Result{Misuse: err}}
	}
	job := engine.NewJob(ctx, *request)
	result := &job.Result
	if outer != nil {
		defer job.Within(outer)()
	}
	if job.Waivers {
		job.Log.Waives = lint.NewWaivers(&job.Request).Cover
	}
	if job.KeepSources {
		result.Globs = map[string][]string{}
		result.IDs = map[string]include.ID{}
	}
	if job.KeepTokens {
		result.Tokens = map[*source.Text][]engine.Token{}
	}
	runStages(job)
	hideSecrets(job)
	return job
}

// Read reads one file for a parser whose result is not a tree.
func Read[T any](input engine.Input, parse func(*engine.Job, *source.Text) *T) (parsed *T, err error) {
	language := engine.Language{Parse: func(job *engine.Job, text *source.Text) *ast.Node {
		parsed = parse(job, text)
		return nil
	}}
	if err := Run(context.Background(), engine.Request{Input: input, Language: language}).Err(nil); err != nil {
		return nil, err
	}
	return parsed, nil
}

// complete gives a request the schema of the value to fill. It refuses options that contradict each other.
func complete(r *engine.Request) (err error) {
	if r.Goal == engine.Decode && r.Schema == nil {
		table, err := keywords.For(r.Into)
		if err != nil {
			return err
		}
		r.Schema = (*schema.Table)(table)
	}
	switch language := &r.Language; {
	case r.Root != "" && r.FS != nil:
		err = errors.New("grecs: a Loader cannot have both Root and FS")
	case language.Preprocess == nil && r.Filter.Enabled():
		err = fmt.Errorf("grecs: the %s syntax takes no external preprocessor or defines", language.Name)
	case language.Preprocess == nil && r.Env != nil:
		err = fmt.Errorf("grecs: the %s syntax takes no environment variables", language.Name)
	case !language.Portable && r.Portable:
		err = fmt.Errorf("grecs: Portable applies to the grecs syntax, not to %s", language.Name)
	}
	return err
}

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

// preprocess returns the text to parse for a main file, or nil if there is none.
func preprocess(job *engine.Job, name string) (text *source.Text) {
	switch {
	case job.Ctx.Err() != nil && job.Canceled(job.Whole(name)):
	case job.InMemory:
		text = job.Decode(job.NewFile(name, job.Text))
	default:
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
