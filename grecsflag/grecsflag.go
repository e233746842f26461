// Package grecsflag gives a daemon the command-line options that GNU programs built on grecs have.
//
// Most of the options change how the configuration is read:
//
//	-I, --include-directory=DIR   add DIR to the include path
//	-D, --define=NAME[=VALUE]     define a macro, and run m4
//	-U, --undefine=NAME           cancel an earlier -D (only with RegisterWith)
//	--preprocessor=COMMAND        run COMMAND in place of m4
//	--no-preprocessor             run no external preprocessor
//	--set=PATH=VALUE              override a statement, as in --set .server=web.port=8080
//
// Three more are actions, after which the program exits:
//
//	-E, --preprocess              print the preprocessed configuration
//	--lint                        check the configuration
//	--config-help                 describe the keywords
//
// A program calls [Register] with its flag set and its base loader, which holds its own settings. It
// then parses the command line, and calls [Flags.Handle] to carry out any action. If there was none, it
// loads its configuration with [Flags.Loader].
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

// Flags holds the values of the standard options. Apart from [Flags.Parse], its methods are for use once
// the flag set is parsed.
type Flags struct {
	base    grecs.Loader
	set     *pflag.FlagSet
	program string // the name of the flag set, for the title of --config-help

	// These options change how the files are read.
	includeDirs  []string // -I
	macros       []macro  // -D and -U, in order
	preprocessor string   // --preprocessor
	noFilter     bool     // --no-preprocessor
	env          bool     // --env
	overrides    []string // --set

	// These options are actions.
	preprocess bool // -E
	lint       bool // --lint
	configHelp bool // --config-help
}

// Loader returns a copy of the base loader with the options applied. Directories given with -I are
// searched before the base loader's own.
func (f *Flags) Loader() *grecs.Loader {
	loader := f.base
	loader.IncludeDirs = slices.Concat(f.includeDirs, loader.IncludeDirs)
	loader.Overrides = slices.Concat(loader.Overrides, f.overrides)
	if f.env {
		loader.Env = os.LookupEnv
	}

	loader.Preprocessor = cmp.Or(f.preprocessor, loader.Preprocessor)
	f.applyMacros(&loader)
	if f.noFilter { // it wins over every setting that would run a filter
		loader.M4 = false
		loader.RestrictedM4 = false
		loader.DetectM4 = false
		loader.Preprocessor = ""
		loader.Defines = nil
	}
	return &loader
}

// Handle carries out -E, --lint or --config-help for the file at path, and writes any output to w. If done
// is true, one of these options was given and the program should exit, with a failure status if err is
// not nil.
//
// v points to the configuration struct, which --config-help describes and --lint fills. If the base
// loader has no Warn, --lint writes its warnings to w.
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
		if !layer.Optional && !f.configHelp && f.isMissing(layer) {
			// Trying to read the file gives the loader's usual error for it.
			return true, f.Loader().PreprocessAll(ctx, io.Discard, layer)
		}
	}

	return f.handle(w, v,
		func(l *grecs.Loader) error { return l.PreprocessLayers(ctx, w, paths...) },
		func(l *grecs.Loader) error { return l.LoadLayers(ctx, v, paths...) })
}

// isMissing reports whether the base loader would find no file for layer.
func (f *Flags) isMissing(layer grecs.Layer) bool {
	files := include.Files{FS: f.base.FS, Dir: f.base.Dir}
	if root, err := os.OpenRoot(f.base.Root); err == nil { // it fails if there is no Root
		defer root.Close()
		files.Root = root
	}
	return !files.Present(layer.Path)
}

// HandleAll is like [Flags.Handle], but for a program that reads its files with [grecs.Loader.LoadAll].
func (f *Flags) HandleAll(ctx context.Context, w io.Writer, v any, layers ...grecs.Layer) (done bool, err error) {
	return f.handle(w, v,
		func(l *grecs.Loader) error { return l.PreprocessAll(ctx, w, layers...) },
		func(l *grecs.Loader) error { return l.LoadAll(ctx, v, layers...) })
}

// Layers returns a layer for each of paths. A layer is optional, unless the command line names its path, as
// an argument or as the value of an option.
//
// Deprecated: That is only a guess. Set Optional yourself, as from the flag set's Changed method.
func (f *Flags) Layers(paths ...string) []grecs.Layer {
	named := slices.Clone(f.set.Args())
	f.set.Visit(func(flag *pflag.Flag) {
		named = append(named, flag.Value.String())
		if several, ok := flag.Value.(pflag.SliceValue); ok {
			named = append(named, several.GetSlice()...)
		}
	})

	var layers []grecs.Layer
	for _, path := range paths {
		layers = append(layers, grecs.Layer{Path: path, Optional: !slices.Contains(named, path)})
	}
	return layers
}

// handle carries out the action that the command line asks for, if any. The functions preprocess and load
// read the program's files, for -E and for --lint.
func (f *Flags) handle(w io.Writer, v any, preprocess, load func(*grecs.Loader) error) (done bool, err error) {
	switch {
	case f.configHelp:
		return true, f.writeHelp(w, v)
	case f.preprocess:
		return true, preprocess(f.Loader())
	case f.lint:
		loader := f.Loader()
		if loader.Warn == nil {
			loader.Warn = func(d diag.Diagnostic) { _ = diag.Print(w, d) } // a warning must not fail the check
		}
		return true, load(loader)
	default:
		return false, nil
	}
}

// writeHelp carries out --config-help. It describes the base loader's table, or else the struct that v
// points to.
func (f *Flags) writeHelp(w io.Writer, v any) error {
	table := f.base.Keywords
	if table == nil {
		var err error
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

	// The syntax may stand for one release of a daemon, which lacks some keywords of the table.
	loader := grecs.Loader{Syntax: f.base.Syntax, Keywords: table}
	offered := (*keywords.Table)(loader.Request().Offered())
	return offered.WriteHelp(w)
}
