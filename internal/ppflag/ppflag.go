// Package ppflag registers the preprocessor options that daemons and our own
// commands have in common.
package ppflag

import (
	"errors"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/grecs-go/grecs"
)

// Flags holds what the command line said.
type Flags struct {
	dirs, defines []string
	command       string
	none          bool
}

// Register adds -I, -D, --preprocessor and --no-preprocessor to set.
func Register(set *pflag.FlagSet) *Flags {
	f := new(Flags)
	addDir := func(dir string) error {
		f.dirs = append(f.dirs, dir)
		return nil
	}
	set.FuncP("include-directory", "I", "add `DIR` to the include path", addDir)
	set.Func("include-dir", "", addDir)
	set.Lookup("include-dir").Hidden = true
	set.FuncP("define", "D", "define the macro `NAME[=VALUE]`, and run m4", func(define string) error {
		if define == "" || strings.HasPrefix(define, "=") {
			return errors.New("a name is missing")
		}
		f.defines = append(f.defines, define)
		return nil
	})
	set.StringVar(&f.command, "preprocessor", "", "run the shell `COMMAND` in place of m4")
	set.BoolVar(&f.none, "no-preprocessor", false, "run no external preprocessor, whatever else is said")
	return f
}

// TakeDefines returns the -D options, which Apply then no longer sees.
func (f *Flags) TakeDefines() []string {
	defines := f.defines
	f.defines = nil
	return defines
}

// Apply adds the options to a loader. The command line's folders are searched first.
func (f *Flags) Apply(l *grecs.Loader) {
	l.IncludeDirs = slices.Concat(f.dirs, l.IncludeDirs)
	l.Defines = slices.Concat(l.Defines, f.defines)
	if f.command != "" {
		l.Preprocessor = f.command
	}
	if f.none {
		l.M4, l.Preprocessor, l.Defines = false, "", nil
	}
}
