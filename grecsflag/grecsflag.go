// Package grecsflag gives a daemon the command-line options that GNU programs
// built on grecs have: -I, -D, -U, -E, --preprocessor, --no-preprocessor, --lint and
// --config-help, and also --set PATH=VALUE.
package grecsflag

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"

	"github.com/spf13/pflag"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/include"
	"github.com/grecs-go/grecs/keywords"
)

// Flags holds the options. Its methods are for use once the flag set is parsed.
type Flags struct {
	base                   grecs.Loader
	set                    *pflag.FlagSet
	program                string
	dirs, overrides        []string
	macros                 []macro
	command                string
	noFilter, env          bool
	preprocess, lint, help bool
}

// Loader returns a loader with the options applied. Directories given with -I are searched before
// those of the base loader.
func (f *Flags) Loader() *grecs.Loader {
	loader := f.base
	loader.IncludeDirs = slices.Concat(f.dirs, loader.IncludeDirs)
	loader.Preprocessor = cmp.Or(f.command, loader.Preprocessor)
	f.applyMacros(&loader)
	if f.noFilter {
		loader.M4, loader.RestrictedM4, loader.DetectM4 = false, false, false
		loader.Preprocessor, loader.Defines = "", nil
	}
	if f.env {
		loader.Env = os.LookupEnv
	}
	loader.Overrides = slices.Concat(loader.Overrides, f.overrides)
	return &loader
}

// Handle carries out -E, --lint or --config-help, and writes any output to w. If done is true, one
// of them was given and the program should exit, with a failure status if err is not nil. v points
// to the configuration struct, which --lint fills. If the base loader has no Warn, --lint writes its warnings to w.
func (f *Flags) Handle(ctx context.Context, w io.Writer, path string, v any) (done bool, err error) {
	return f.handle(w, v,
		func(l *grecs.Loader) error { return l.PreprocessFile(ctx, w, path) },
		func(l *grecs.Loader) error { return l.Load(ctx, path, v) })
}

// HandleLayers is like Handle, but for a program that reads its files with LoadLayers. A file that the
// command line names, as in -c FILE, is required: if that is missing, the program should exit with the error.
//
// Deprecated: Use [Flags.HandleAll].
func (f *Flags) HandleLayers(ctx context.Context, w io.Writer, paths []string, v any) (done bool, err error) {
	for _, layer := range f.Layers(paths...) {
		if !layer.Optional && !f.help && f.isMissing(layer) {
			return true, f.Loader().PreprocessAll(ctx, io.Discard, layer)
		}
	}
	return f.handle(w, v,
		func(l *grecs.Loader) error { return l.PreprocessLayers(ctx, w, paths...) },
		func(l *grecs.Loader) error { return l.LoadLayers(ctx, v, paths...) })
}

func (f *Flags) isMissing(layer grecs.Layer) bool {
	files := include.Files{FS: f.base.FS, Dir: f.base.Dir}
	if root, err := os.OpenRoot(f.base.Root); err == nil {
		defer root.Close()
		files.Root = root
	}
	return !files.Present(layer.Path)
}

// HandleAll is like Handle, but for a program that reads its files with LoadAll.
func (f *Flags) HandleAll(ctx context.Context, w io.Writer, v any, layers ...grecs.Layer) (done bool, err error) {
	return f.handle(w, v,
		func(l *grecs.Loader) error { return l.PreprocessAll(ctx, w, layers...) },
		func(l *grecs.Loader) error { return l.LoadAll(ctx, v, layers...) })
}

// Layers returns a layer for each path. It is optional, unless the command line names it, as an argument or
// as the value of an option.
//
// Deprecated: That is only a guess. Set Optional yourself, as from the flag set's Changed method.
func (f *Flags) Layers(paths ...string) (layers []grecs.Layer) {
	named := slices.Clone(f.set.Args())
	f.set.Visit(func(flag *pflag.Flag) {
		named = append(named, flag.Value.String())
		if several, ok := flag.Value.(pflag.SliceValue); ok {
			named = append(named, several.GetSlice()...)
		}
	})
	for _, path := range paths {
		layers = append(layers, grecs.Layer{Path: path, Optional: !slices.Contains(named, path)})
	}
	return layers
}

func (f *Flags) handle(w io.Writer, v any, preprocess, load func(*grecs.Loader) error) (done bool, err error) {
	switch loader := f.Loader(); {
	case f.help:
		return true, f.writeHelp(w, v)
	case f.preprocess:
		return true, preprocess(loader)
	case f.lint:
		if loader.Warn == nil {
			loader.Warn = func(d diag.Diagnostic) { _ = diag.Print(w, d) } // a warning must not fail the check
		}
		return true, load(loader)
	}
	return false, nil
}

func (f *Flags) writeHelp(w io.Writer, v any) (err error) {
	table := f.base.Keywords
	if table == nil {
		table, err = keywords.For(v)
		if err != nil {
			return err
		}
	}
	title := "# Configuration file structure.\n\n"
	if f.program != "" {
		title = fmt.Sprintf("# Configuration file structure for %s.\n\n", filepath.Base(f.program))
	}
	if _, err := io.WriteString(w, title); err != nil {
		return err
	}
	loader := grecs.Loader{Syntax: f.base.Syntax, Keywords: table}
	return (*keywords.Table)(loader.Request().Offered()).WriteHelp(w)
}
