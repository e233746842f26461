package grecs

import (
	"context"
	"io"
	"slices"

	"github.com/grecs-go/grecs/internal/load/engine"
	"github.com/grecs-go/grecs/internal/load/pipeline"
	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/internal/model/schema"
	"github.com/grecs-go/grecs/preproc"
	"github.com/grecs-go/grecs/tree"
)

// Request returns the loader's options in the form that the other packages of this module
// need.
//
// Deprecated: The type of its result is internal, so it is of no use to other modules.
func (l *Loader) Request() engine.Request {
	return engine.Request{
		Language: engine.Syntax(l.Syntax).Language(language()),
		Grecs:    language,
		Limits:   engine.Limits(l.Limits),
		Finding: engine.Finding{
			IncludeDirs:          slices.Concat(l.IncludeDirs, l.StandardDirs),
			Root:                 l.Root,
			Dir:                  l.Dir,
			FS:                   l.FS,
			Visit:                l.Visit,
			Reloading:            l.RegularOnly,
			AllowMissingIncludes: l.AllowMissingIncludes,
		},
		Preprocessing: engine.Preprocessing{
			Filter: engine.Filter{
				M4:            l.M4,
				Restricted:    l.RestrictedM4 && !l.M4 && l.Preprocessor == "",
				Command:       l.Preprocessor,
				Defines:       l.Defines,
				BracketQuotes: l.BracketQuotes,
				Detect:        l.DetectM4,
			},
			Env: l.Env,
		},

		// The public API has one option for both LibgrecsValues and AsDaemon, and
		// one table for both Secrets and AllKeywords.
		Parsing: engine.Parsing{
			NoConcat:       l.NoConcat,
			LibgrecsValues: l.LibgrecsValues,
			AsDaemon:       l.LibgrecsValues,
			Portable:       l.Portable,
		},
		Checking: engine.Checking{
			Overrides:    l.Overrides,
			Schema:       (*schema.Table)(l.Keywords),
			AllKeywords:  (*schema.Table)(l.Secrets),
			Check:        l.Check,
			CheckMachine: l.CheckHost,
		},
		Reporting: engine.Reporting{
			Secrets: (*schema.Table)(l.Secrets),
			Waivers: l.Waivers,
		},
	}
}

func (l *Loader) load(ctx context.Context, input engine.Input, v any) error {
	request := l.Request()
	request.Input, request.Goal, request.Into = input, engine.Decode, v
	return pipeline.Decode(ctx, request, l.Warn)
}

func (l *Loader) parse(ctx context.Context, input engine.Input) (*tree.Node, error) {
	request := l.Request()
	request.Input, request.SkipLint = input, l.Warn == nil
	result := pipeline.Run(ctx, request)
	return (*tree.Node)(result.Tree), result.Err(l.Warn)
}

func (l *Loader) preprocess(ctx context.Context, w io.Writer, input engine.Input) error {
	request := l.Request()
	request.Input, request.Goal = input, engine.Preprocess
	result := pipeline.Run(ctx, request)
	if err := result.Err(l.Warn); err != nil {
		return err
	}
	return preproc.Write(w, result.Output, request.Language.ExpandOutput != nil && !l.NoLineMarkers)
}

func inputOf(layers []Layer) engine.Input {
	input := engine.Input{Layers: make([]engine.Layer, len(layers))}
	for i, layer := range layers {
		input.Layers[i] = engine.Layer{Name: layer.Path, Optional: layer.Optional, Syntax: engine.Syntax(layer.Syntax)}
	}
	return input
}

// ReadFileFrom lets a hook read a file, such as one of passwords, through the load that has passed it n.
// That load's Root, FS, Dir, limits and context apply, and package reload watches the file.
// If the file does not exist, the error matches fs.ErrNotExist, but that of the whole load does not.
func ReadFileFrom(n *tree.Node, name string) ([]byte, error) {
	load := (*ast.Node)(n).Load()
	if load == nil {
		return nil, engine.ErrNoLoad
	}
	raw, err := load.ReadFile(name, (*ast.Node)(n).Span())
	return []byte(raw), err
}

// LoadFrom is like [ReadFileFrom], but loads a second configuration into v. Its warnings go to
// the load that has passed n, so the error is nil unless the file has a mistake.
func LoadFrom(n *tree.Node, v any, file Layer) error {
	job := engine.JobOf((*ast.Node)(n))
	if job == nil {
		_, err := ReadFileFrom(n, file.Path) // it fails, and lets a probe see the attempt
		return err
	}
	return pipeline.RunWithin(job, (*ast.Node)(n).Span(), inputOf([]Layer{file}).Layers[0], v)
}
