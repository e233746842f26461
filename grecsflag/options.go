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
	// an option out. For example, {"lint": {Long: "lint", Short: "t"}} gives --lint the letter
	// that it has in dicod.
	Rename map[string]Name

	// Env adds --env, which expands environment variables in the configuration.
	Env bool
}

// A Name is an option's long and short name. Short is one letter, or empty.
type Name struct{ Long, Short string }

// Register adds the standard options to set. It is like [RegisterWith] with the zero Options, but leaves
// out -U, so that the program can use that letter itself.
func Register(set *pflag.FlagSet, base grecs.Loader) *Flags {
	f, _ := RegisterWith(set, base, Options{Rename: map[string]Name{"undefine": {}}}) // these options are valid
	return f
}

// RegisterWith adds the standard options to set. They apply to a copy of base, which holds the program's
// own settings, such as M4 and StandardDirs. It fails only if opts.Rename is not valid.
//
// If set already has an option's long name, the standard option is left out. If set has only its letter,
// the standard option is added without the letter. If the syntax of base has no preprocessor, the
// options for a preprocessor are hidden from the help.
func RegisterWith(set *pflag.FlagSet, base grecs.Loader, opts Options) (*Flags, error) {
	f := &Flags{base: base, set: set, program: set.Name()}
	standard := f.standardOptions(opts)
	if err := checkRenames(standard, opts.Rename); err != nil {
		return nil, err
	}

	standard.VisitAll(func(flag *pflag.Flag) {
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

	// --include-dir is dicod's name for the option. It works even where abbreviations do not.
	if _, renamed := opts.Rename["include-directory"]; !renamed && set.Lookup("include-dir") == nil {
		set.AddFlag(&pflag.Flag{Name: "include-dir", Value: standard.Lookup("include-directory").Value, Hidden: true})
	}
	return f, nil
}

// checkRenames returns an error unless each of renames gives a valid name to an option in standard.
func checkRenames(standard *pflag.FlagSet, renames map[string]Name) error {
	for _, usual := range slices.Sorted(maps.Keys(renames)) {
		if standard.Lookup(usual) == nil {
			return fmt.Errorf("grecsflag: there is no option %s to rename", report.Quote(usual))
		}
		name := renames[usual]
		hasOnlyLetter := name.Long == "" && name.Short != ""
		if hasOnlyLetter || len(name.Short) > 1 {
			return fmt.Errorf("grecsflag: %s needs a long name, and at most one letter", report.Quote(usual))
		}
	}
	return nil
}

// standardOptions returns a flag set of the options under their usual names. They store their values in f.
func (f *Flags) standardOptions(opts Options) *pflag.FlagSet {
	set := pflag.NewFlagSet("", pflag.ContinueOnError)
	set.SortFlags = false

	set.FuncP("include-directory", "I", "add `DIR` to the include path", func(dir string) error {
		f.includeDirs = append(f.includeDirs, dir)
		return nil
	})
	set.FuncP("define", "D", "define a macro, as `NAME[=VALUE]`, and run m4", func(define string) error {
		return f.addMacro(macro{text: define})
	})
	set.FuncP("undefine", "U", "cancel an earlier -D of the macro `NAME`", func(name string) error {
		return f.addMacro(macro{text: name, undefines: true})
	})
	set.StringVar(&f.preprocessor, "preprocessor", "", "run the shell `COMMAND` in place of m4")
	set.BoolVar(&f.noFilter, "no-preprocessor", false, "run no external preprocessor, even if another option asks for one")
	if opts.Env {
		set.BoolVar(&f.env, "env", false, "expand environment variables, and evaluate $$ifdef and similar lines")
	}

	// A syntax with no preprocessor would refuse all the options so far, except for -I.
	if f.base.Request().Language.Preprocess == nil {
		set.VisitAll(func(flag *pflag.Flag) { flag.Hidden = flag.Name != "include-directory" })
	}

	set.BoolVarP(&f.preprocess, "preprocess", "E", false, "print the preprocessed configuration and exit")
	set.BoolVar(&f.lint, "lint", false, "check the configuration and exit")
	set.BoolVar(&f.configHelp, "config-help", false, "describe the configuration file and exit")
	set.StringArrayVar(&f.overrides, "set", nil, "override a statement with `PATH=VALUE`, such as .server=web.port=8080")
	return set
}

// A macro is one -D or -U.
type macro struct {
	text      string // NAME, or for -D also NAME=VALUE
	undefines bool   // the option is -U
}

// addMacro records m, unless it has no name.
func (f *Flags) addMacro(m macro) error {
	if m.text == "" || strings.HasPrefix(m.text, "=") {
		return errors.New("a name is missing")
	}
	f.macros = append(f.macros, m)
	return nil
}

// applyMacros applies each -D and -U to loader in turn. A -U also cancels a definition of the base loader.
func (f *Flags) applyMacros(loader *grecs.Loader) {
	loader.Defines = slices.Clone(loader.Defines) // the base loader shares the slice
	for _, m := range f.macros {
		if m.undefines {
			undefine(loader, m.text)
		} else {
			loader.Defines = append(loader.Defines, m.text)
		}
	}
}

// undefine removes each NAME and NAME=VALUE for the given name from the definitions of loader.
func undefine(loader *grecs.Loader, name string) {
	ranFilter := loader.RunsFilter()
	loader.Defines = slices.DeleteFunc(loader.Defines, func(define string) bool {
		return define == name || strings.HasPrefix(define, name+"=")
	})

	// A definition alone makes m4 run. If the last has gone, the file is still written for m4.
	if ranFilter && !loader.RunsFilter() {
		loader.M4 = true
	}
}
