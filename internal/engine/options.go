package engine

import (
	"context"

	"github.com/grecs-go/grecs/include"
	"github.com/grecs-go/grecs/internal/ast"
	"github.com/grecs-go/grecs/internal/source"
)

// Options are the hooks that the commands still pass in the context.
type Options struct {
	OnTree    func(*ast.Node)
	OnInclude func(at source.Span, name string)
	Buffers   map[include.ID]string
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
