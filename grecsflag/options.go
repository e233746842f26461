package grecsflag

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/internal/model/report"
)

// Options adjusts which command-line options are added, and their names.
type Options struct {
	// Rename maps the usual long name of an option to its new Name. The zero Name leaves
	// an option out. For dicod: {"lint": {Long: "lint", Short: "t"}}.
	Rename map[string]Name

	// Env adds --env, which expands environment variables in the configuration.
	Env bool
}

// A Name is an option's long and short name. Short is one letter, or empty.
type Name struct{ Long, Short string }

// Register is like [RegisterWith] with the zero Options, but leaves out -U, so that the program
// can define that itself.
func Register(set *pflag.FlagSet, base grecs.Loader) *Flags {
	f, _ := RegisterWith(set, base, Options{Rename: map[string]Name{"undefine": {}}}) // these options are valid
	return f
}

// RegisterWith adds the options to set. They apply to a copy of base, which holds the program's
// own settings, such as M4 and StandardDirs.
//
// If set already has one of the long names or letters, the program keeps it, and the standard
// option is added without that name or letter. If the syntax of base has no preprocessor, the
// options for one are hidden from the help.
func RegisterWith(set *pflag.FlagSet, base grecs.Loader, opts Options) (*Flags, error) {
	f := &Flags{base: base, set: set, program: set.Name()}
	ours := f.define(opts.Env)
	for _, usual := range slices.Sorted(maps.Keys(opts.Rename)) {
		switch name := opts.Rename[usual]; {
		case ours.Lookup(usual) == nil:
			return nil, fmt.Errorf("grecsflag: there is no option %s to rename", report.Quote(usual))
		case len(name.Short) > 1, name.Long == "" && name.Short != "":
			return nil, fmt.Errorf("grecsflag: %s needs a long name, and at most one letter", report.Quote(usual))
		}
	}
	ours.VisitAll(func(flag *pflag.Flag) {
		if name, renamed := opts.Rename[flag.Name]; renamed {
			flag.Name, flag.Shorthand = name.Long, name.Short
		}
		if set.ShorthandLookup(flag.Shorthand) != nil {
			flag.Shorthand = ""
		}
		if flag.Name != "" && set.Lookup(flag.Name) == nil {
			set.AddFlag(flag)
		}
	})
	if _, renamed := opts.Rename["include-directory"]; !renamed && set.Lookup("include-dir") == nil {
		set.AddFlag(&pflag.Flag{Name: "include-dir", Value: ours.Lookup("include-directory").Value, Hidden: true})
	}
	return f, nil
}

// define returns the options under their usual names.
func (f *Flags) define(env bool) *pflag.FlagSet {
	set := pflag.NewFlagSet("", pflag.ContinueOnError)
	set.SortFlags = false
	set.FuncP("include-directory", "I", "add `DIR` to the include path", func(dir string) error {
		f.dirs = append(f.dirs, dir)
		return nil
	})
	set.FuncP("define", "D", "define a macro, as `NAME[=VALUE]`, and run m4", func(define string) error {
		return f.addMacro(macro{text: define})
	})
	set.FuncP("undefine", "U", "cancel an earlier -D of the macro `NAME`", func(name string) error {
		return f.addMacro(macro{text: name, undefines: true})
	})
	set.StringVar(&f.command, "preprocessor", "", "run the shell `COMMAND` in place of m4")
	set.BoolVar(&f.noFilter, "no-preprocessor", false, "run no external preprocessor, even if another option asks for one")
	if env {
		set.BoolVar(&f.env, "env", false, "expand environment variables, and evaluate $$ifdef and similar lines")
	}
	if f.base.Request().Language.Preprocess == nil { // the syntax would refuse them
		set.VisitAll(func(flag *pflag.Flag) { flag.Hidden = flag.Name != "include-directory" })
	}
	set.BoolVarP(&f.preprocess, "preprocess", "E", false, "print the preprocessed configuration and exit")
	set.BoolVar(&f.lint, "lint", false, "check the configuration and exit")
	set.BoolVar(&f.help, "config-help", false, "describe the configuration file and exit")
	set.StringArrayVar(&f.overrides, "set", nil, "override a statement with `PATH=VALUE`, such as .server=web.port=8080")
	return set
}

// macro is one -D or -U.
type macro struct {
	text      string
	undefines bool
}

func (f *Flags) addMacro(m macro) error {
	if m.text == "" || strings.HasPrefix(m.text, "=") {
		return errors.New("a name is missing")
	}
	f.macros = append(f.macros, m)
	return nil
}

// applyMacros applies each -D and -U in turn.
func (f *Flags) applyMacros(l *grecs.Loader) {
	l.Defines = slices.Clone(l.Defines)
	for _, m := range f.macros {
		if !m.undefines {
			l.Defines = append(l.Defines, m.text)
			continue
		}
		filtered := l.RunsFilter()
		l.Defines = slices.DeleteFunc(l.Defines, func(define string) bool {
			return strings.HasPrefix(define+"=", m.text+"=")
		})
		l.M4 = l.M4 || (filtered && !l.RunsFilter()) // the file is still written for m4
	}
}
