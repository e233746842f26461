package settings

import (
	"context"
	"os"
	"path/filepath"
	"slices"

	"github.com/grecs-go/grecs/cmd/internal/check"
	"github.com/grecs-go/grecs/cmd/internal/cli"
	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/include"
	"github.com/grecs-go/grecs/internal/engine"
	"github.com/grecs-go/grecs/internal/source"
	"github.com/grecs-go/grecs/keywords"
)

// A Target is the main file to check for some file's sake, and the way to check it.
type Target struct {
	check.Checker
	Main     string // as the loader takes it
	Fragment string // the system's name of the file itself, unless that is Main
	Dir      string // the folder of the settings, if any apply
}

// For returns the target of a file. c holds the command's options, and given reports whether
// the user gave one, which then outranks the settings. With alone, a fragment stands for itself.
func For(file string, c check.Checker, given func(option string) bool, alone bool) (Target, error) {
	t := Target{Checker: c, Main: file}
	if filepath.Base(file) == Name && c.MayGuess {
		var err error
		t.Loader.Keywords, err = keywords.For(new(contents))
		return t, err
	}
	system := filepath.Join(c.Loader.Root, file)
	absolute, err := filepath.Abs(system)
	if err != nil {
		return t, err
	}
	folder, all, err := find(absolute)
	name, _ := filepath.Rel(folder, absolute) // it is below the folder
	r := all.merge(rule{}, name)
	if err != nil || r.Globs == nil {
		return t, err
	}
	t.Dir = folder
	if working, err := os.Getwd(); err == nil && !filepath.IsAbs(system) {
		t.Dir, _ = filepath.Rel(working, folder) // both are absolute
	}
	main := system
	if r.Main != "" && under(folder, r.Main) != absolute {
		r = all.merge(all.merge(rule{}, filepath.Clean(r.Main)), name)
		if t.Partial = alone && !given("daemon") && !given("schema"); !alone {
			t.Fragment, main = system, under(t.Dir, r.Main)
		}
	}
	if err := t.place(r, file, main, given); err != nil {
		return t, err
	}
	return t, t.adopt(r, given)
}

func under(folder, name string) string {
	if filepath.IsAbs(name) {
		return filepath.Clean(name)
	}
	return filepath.Join(folder, name)
}

// place settles the root, the include path and the name of the main file.
func (t *Target) place(r rule, file, main string, given func(string) bool) error {
	if r.Root != "" && !given("root") {
		t.Loader.Root = under(t.Dir, r.Root)
	}
	t.Loader.IncludeDirs = slices.Clip(t.Loader.IncludeDirs)
	for _, dir := range r.IncludeDirs {
		if t.Loader.Root == "" {
			dir = under(t.Dir, dir)
		}
		t.Loader.IncludeDirs = append(t.Loader.IncludeDirs, dir)
	}
	switch {
	case t.Fragment == "" && (t.Loader.Root == "" || given("root")):
		t.Main = file
	case t.Loader.Root == "":
		t.Main = main
	default:
		root, _ := filepath.Abs(t.Loader.Root) // the working folder has been found once
		absolute, _ := filepath.Abs(main)
		inside, err := filepath.Rel(root, absolute)
		if err != nil || !filepath.IsLocal(inside) {
			return diag.Errorf(diag.Span(source.Whole(main)), "%s gives this file the root %s, which it is not inside", filepath.Join(t.Dir, Name), t.Loader.Root)
		}
		t.Main = "/" + filepath.ToSlash(inside)
	}
	return nil
}

// adopt takes the language and the checks from a rule.
func (t *Target) adopt(r rule, given func(string) bool) (err error) {
	if r.MissingIncludes != "" && !given("missing-includes") {
		t.AllowMissing = r.MissingIncludes == "warn"
	}
	if r.Syntax.Value != "" && !given("syntax") && t.Daemon == nil {
		t.Loader.Syntax, _ = cli.SyntaxNamed(string(r.Syntax.Value), r.Program, nil) // only defines can be wrong
		t.MayGuess = t.MayGuess && check.Guessable(string(r.Syntax.Value))
	}
	if given("daemon") || given("schema") {
		return nil
	}
	t.MayGuess = t.MayGuess && r.Daemon == "" && r.Schema.Value == ""
	if daemon := check.DaemonNamed(r.Daemon); daemon != nil && (!given("syntax") || daemon.Reads(t.Loader.Syntax)) {
		t.Daemon = daemon
	}
	if r.Schema.Value == "" {
		return nil
	}
	name := under(t.Dir, r.Schema.Value)
	help, _, err := new(include.Files).Read(name, engine.Limits{}.WithDefaults().Bytes)
	if err != nil {
		return diag.Errorf(r.Schema.Span, "cannot read the schema: %w", err)
	}
	t.Loader.Keywords, err = keywords.ParseHelp(name, []byte(help))
	return err
}

// System returns the system's name for a file of a load whose working folder is dir.
func (t Target) System(dir, name string) string {
	if t.Loader.Root != "" {
		return filepath.Join(t.Loader.Root, filepath.Join("/", name))
	}
	return under(dir, name)
}

// Watch returns the context for checking the target, and a function that afterwards
// returns an error if the fragment was not among the files that were read.
func (t Target) Watch(ctx context.Context) (_ context.Context, unreached func() error) {
	if t.Fragment == "" {
		return ctx, func() error { return nil }
	}
	fragment, _ := os.Stat(t.Fragment) // if it is absent, nothing is the same file
	options, reached := engine.OptionsOf(ctx), false
	also := options.OnInclude
	options.OnInclude = func(at source.Span, name string) {
		info, _ := os.Stat(t.System(t.Loader.Dir, name))
		if reached = reached || os.SameFile(info, fragment); also != nil {
			also(at, name)
		}
	}
	return engine.WithOptions(ctx, options), func() error {
		if reached {
			return nil
		}
		d := diag.Errorf(diag.Span(source.Whole(t.Fragment)), "%s makes this a fragment of %s, which does not include it", Name, t.Main)
		d.Hint = "globs start from the working folder, and other names may need include-dir"
		return d
	}
}
