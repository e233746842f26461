package engine

import (
	"context"

	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/include"
	"github.com/grecs-go/grecs/internal/ast"
	"github.com/grecs-go/grecs/internal/source"
)

// Options are what our own packages and commands may ask of a job, beyond the fields
// of a Loader. They travel in the context, which keeps them out of the public API.
type Options struct {
	// Verbatim skips the preprocessor, so that directives are comments.
	Verbatim bool

	// Observe is told each token and comment that the grecs lexer reads.
	Observe func(*source.Text, Token)

	// Overlay holds bytes to read in place of those that files have.
	Overlay map[include.ID]string

	// OnUnportable turns the checks of portability on, and is told what they find.
	// Only Job.Portable makes that fail the load.
	OnUnportable func(diag.Diagnostic)

	// OnText is told the text of each file, and then the text that is parsed.
	OnText func(name, text string)

	// OnTree is told the tree as it is parsed, whatever mistakes it has.
	OnTree func(*ast.Node)

	// OnGlob is told each pattern of an include, with the files that it matched.
	OnGlob func(pattern string, names []string)

	// OnInclude is told each file that a directive is about to read.
	OnInclude func(at source.Span, name string)

	// Waives reports whether a warning is to be left out.
	Waives func(diag.Diagnostic) bool

	// Vet returns the mistakes of the files as a context's options show them. An edit
	// may not add to its errors.
	Vet func(context.Context) diag.List

	// AllowMissing makes a warning of an included file that does not exist.
	AllowMissing bool

	// CValues reads booleans and numbers exactly as libgrecs does.
	CValues bool

	// BracketQuotes makes [ and ] the quotes of our own m4 setup, as dicod's are.
	BracketQuotes bool

	// Dir, if set, is the folder that relative names start from.
	Dir string

	// Rereading refuses a main file that can be read only once, such as a pipe.
	Rereading bool
}

type optionsKey struct{}

// WithOptions returns a context whose loads have these options.
func WithOptions(ctx context.Context, options Options) context.Context {
	return context.WithValue(ctx, optionsKey{}, options)
}

// OptionsOf returns the options that a context carries.
func OptionsOf(ctx context.Context) Options {
	options, _ := ctx.Value(optionsKey{}).(Options)
	return options
}
