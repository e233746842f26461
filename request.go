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

// load fills v from input. It is behind each method that decodes.
func (l *Loader) load(ctx context.Context, input engine.Input, v any) error {
	request := l.Request()
	request.Input = input
	request.Goal = engine.Decode
	request.Into = v
	return pipeline.Decode(ctx, request, l.Warn)
}

// parse returns the tree of input. It is behind each method that returns a tree.
func (l *Loader) parse(ctx context.Context, input engine.Input) (*tree.Node, error) {
	request := l.Request()
	request.Input = input
	request.SkipLint = l.Warn == nil

	result := pipeline.Run(ctx, request)
	return (*tree.Node)(result.Tree), result.Err(l.Warn)
}

// preprocess writes the preprocessed text of input to w. It is behind each method that writes such text.
func (l *Loader) preprocess(ctx context.Context, w io.Writer, input engine.Input) error {
	request := l.Request()
	request.Input = input
	request.Goal = engine.Preprocess

	result := pipeline.Run(ctx, request)
	if err := result.Err(l.Warn); err != nil {
		return err
	}

	// Only the languages that have grecs's preprocessor can read #line, and only they have ExpandOutput.
	lineMarkers := request.Language.ExpandOutput != nil && !l.NoLineMarkers
	return preproc.Write(w, result.Output, lineMarkers)
}

// inputOf returns the input that reads layers. Its Layers is not nil even if
// there are none, since nil would mean a single main file.
func inputOf(layers []Layer) engine.Input {
	input := engine.Input{Layers: make([]engine.Layer, len(layers))}
	for i, layer := range layers {
		input.Layers[i] = engineLayer(layer)
	}
	return input
}

// engineLayer returns layer in the engine's form.
func engineLayer(layer Layer) engine.Layer {
	return engine.Layer{Name: layer.Path, Optional: layer.Optional, Syntax: engine.Syntax(layer.Syntax)}
}

// ReadFileFrom returns the contents of the named file, such as a file of passwords. It is for a hook, which
// is a method such as UnmarshalGrecs that a load calls, and n must be a node that the hook was given.
//
// The file is read through the running load. That load's Root, FS, Dir, limits and context apply, and
// package reload watches the file. If the file does not exist, the error matches fs.ErrNotExist. The error
// of the whole load does not, since that would mean that the configuration itself is missing.
func ReadFileFrom(n *tree.Node, name string) ([]byte, error) {
	node := (*ast.Node)(n)
	load := node.Load()
	if load == nil {
		return nil, engine.ErrNoLoad
	}
	raw, err := load.ReadFile(name, node.Span())
	return []byte(raw), err
}

// LoadFrom is like [ReadFileFrom], but loads file, a second configuration, into v. The file's warnings
// go to the load that gave the hook n, so the error is nil unless the file has a mistake.
func LoadFrom(n *tree.Node, v any, file Layer) error {
	node := (*ast.Node)(n)
	job := engine.JobOf(node)
	if job == nil {
		// This fails. But if n belongs to an engine.FileProbe, that has to see the attempt.
		_, err := ReadFileFrom(n, file.Path)
		return err
	}
	return pipeline.RunWithin(job, node.Span(), engineLayer(file), v)
}
