// Package grecsflag gives a daemon the command-line options that GNU programs
// built on grecs have: -I, -D, -E, --preprocessor, --no-preprocessor, --lint and
// --config-help, and also --set PATH=VALUE.
package grecsflag

import (
	"context"
	"fmt"
	"io"
	"path/filepath"
	"slices"

	"github.com/spf13/pflag"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/internal/ppflag"
	"github.com/grecs-go/grecs/keywords"
)

// Flags holds the options. Its methods are for use once the flag set is parsed.
type Flags struct {
	base                   grecs.Loader
	program                string
	preprocessor           *ppflag.Flags
	overrides              []string
	preprocess, lint, help bool
}

// Register adds the options to set. They will adjust a copy of base, which holds
// the program's own choices, such as M4 and StandardDirs.
func Register(set *pflag.FlagSet, base grecs.Loader) *Flags {
	f := &Flags{base: base, program: set.Name(), preprocessor: ppflag.Register(set)}
	set.BoolVarP(&f.preprocess, "preprocess", "E", false, "print the preprocessed configuration and exit")
	set.BoolVar(&f.lint, "lint", false, "check the configuration and exit")
	set.BoolVar(&f.help, "config-help", false, "describe the configuration file and exit")
	set.StringArrayVar(&f.overrides, "set", nil, "override a statement with `PATH=VALUE`, such as .server=web.port=8080")
	return f
}

// Loader returns a loader that has the options.
func (f *Flags) Loader() *grecs.Loader {
	loader := f.base
	f.preprocessor.Apply(&loader)
	loader.Overrides = slices.Concat(loader.Overrides, f.overrides)
	return &loader
}

// Handle does what -E, --lint or --config-help asks, writing to w. If done is set,
// one of them was given and the program should exit, with a failure if err is set.
// v points to the configuration struct, which --lint fills.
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

func (f *Flags) writeHelp(w io.Writer, v any) (err error) {
	table := f.base.Keywords
	if table == nil {
		if table, err = keywords.For(v); err != nil {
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
