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

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/keywords"
)

// Flags holds the options. Its methods are for use once the flag set is parsed.
type Flags struct {
	base                   grecs.Loader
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
// to the configuration struct, which --lint fills.
func (f *Flags) Handle(ctx context.Context, w io.Writer, path string, v any) (done bool, err error) {
	switch {
	case f.help:
		return true, f.writeHelp(w, v)
	case f.preprocess:
		return true, f.Loader().PreprocessFile(ctx, w, path)
	case f.lint:
		return true, f.Loader().Load(ctx, path, v)
	}
	return false, nil
}

// HandleLayers is like Handle, but for a program that reads its files with LoadLayers.
func (f *Flags) HandleLayers(ctx context.Context, w io.Writer, paths []string, v any) (done bool, err error) {
	switch {
	case f.help:
		return true, f.writeHelp(w, v)
	case f.preprocess:
		return true, f.Loader().PreprocessLayers(ctx, w, paths...)
	case f.lint:
		return true, f.Loader().LoadLayers(ctx, v, paths...)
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
	return table.WriteHelp(w)
}
