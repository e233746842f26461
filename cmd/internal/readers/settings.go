package readers

import (
	"cmp"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/grecs-go/grecs/cmd/internal/settings"
	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/include"
	"github.com/grecs-go/grecs/internal/daemon"
	"github.com/grecs-go/grecs/internal/load/engine"
	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/keywords"
)

// applySettings fills in the options that were not given from the nearest .grecs.conf. It returns the main
// file, which is the named one unless the settings make that a fragment.
func (f *File) applySettings(name string) (main place, err error) {
	o, main := &f.options, place{name: name}
	path := filepath.Join(o.Flags.Root, name)
	absolute, err := filepath.Abs(path)
	if err != nil {
		return main, err
	}
	dir, all, err := cmp.Or(o.Settings, new(settings.Finder)).Find(absolute)
	relative, _ := filepath.Rel(dir, absolute) // it is below the directory
	rule := all.Apply(settings.Rule{}, relative)
	f.covered = rule.Globs != nil
	if err != nil || !f.covered {
		return main, err
	}
	isFragment := rule.Main != "" && !settings.Names(dir, rule.Main, absolute)
	if isFragment && settings.IsGlob(dir, rule.Main) {
		rule.Main, err = f.chooseIncluder(name, absolute, dir, rule)
		if err != nil {
			return main, err
		}
	}
	holder := absolute // the file that the root directory has to hold
	if isFragment {
		chosen := rule.Main
		rule = all.Apply(all.Apply(settings.Rule{}, filepath.Clean(chosen)), relative)
		rule.Main, holder = chosen, settings.Under(dir, chosen)
	}
	rule.Root = settings.RootOf(dir, rule.Root, holder)
	if working, err := os.Getwd(); err == nil && !filepath.IsAbs(path) {
		dir, _ = filepath.Rel(working, dir) // both are absolute
	}
	if o.InOwnDir {
		o.Flags.Dir = dir
	}
	if rule.Root != "" && o.Flags.Root == "" && !o.NoRoot {
		o.Flags.Root, f.showRoot = settings.Under(dir, rule.Root), true
		main = placeInRoot(o.Flags.Root, path, dir)
	}
	if isFragment {
		f.Fragment, f.fragment = path, main
		f.fragmentSyntaxOnly = o.namesNoKeywords()
		f.Input.RegularOnly = true // settings must not make a check wait on a pipe
		main = placeInRoot(o.Flags.Root, settings.Under(dir, rule.Main), dir)
	}
	return main, f.applyRule(rule, dir)
}

func (f *File) applyRule(rule settings.Rule, dir string) (err error) {
	o := &f.options
	if o.namesNoKeywords() && rule.Schema.Value != "" {
		f.SchemaFile = settings.Under(dir, rule.Schema.Value)
	}
	syntaxGiven := o.Syntax != ""
	o.adopt(rule, dir)
	if err := o.adoptM4(rule); err != nil && !syntaxGiven {
		return err
	}
	if f.SchemaFile != "" {
		o.Flags.Keywords, err = readSchema(o.Snapshot, f.SchemaFile, rule.Schema.Span)
	}
	return err
}

// placeInRoot returns the name that a file has inside a root directory, which may be empty.
func placeInRoot(root, path, settingsDir string) place {
	if root == "" {
		return place{name: path}
	}
	absoluteRoot, _ := filepath.Abs(root) // the working directory has been found once already
	absolute, _ := filepath.Abs(path)
	inside, err := filepath.Rel(absoluteRoot, absolute)
	if err != nil || !filepath.IsLocal(inside) {
		return place{name: path, err: report.FileErrorf(path,
			"%s sets the root directory to %s, but this file is not inside it", filepath.Join(settingsDir, settings.Name), root)}
	}
	return place{name: "/" + filepath.ToSlash(inside)}
}

// adopt takes the include path, the syntax and the daemon from a rule of the settings in dir.
func (o *Options) adopt(rule settings.Rule, dir string) {
	o.Flags.IncludeDirs = slices.Clip(o.Flags.IncludeDirs)
	for _, name := range rule.IncludeDirs {
		if o.Flags.Root == "" {
			name = settings.Under(dir, name)
		}
		o.Flags.IncludeDirs = append(o.Flags.IncludeDirs, name)
	}
	o.Ignore = slices.Clip(o.Ignore)
	for _, code := range rule.Ignore {
		o.Ignore = append(o.Ignore, string(code))
	}
	o.Standalone = o.Standalone || *cmp.Or(rule.Standalone, new(false))
	o.MissingIncludes = cmp.Or(o.MissingIncludes, rule.MissingIncludes)
	switch {
	case !o.namesNoKeywords():
	case daemon.OtherSyntax(daemon.Lookup(string(rule.Daemon)), o.Syntax) != nil:
		o.Daemon = daemon.None
	default:
		o.Daemon = string(rule.Daemon)
	}
	if o.Syntax == "" {
		o.Syntax, o.Program = string(rule.Syntax.Value), rule.Program
	}
}

// adoptM4 applies the settings restricted-m4 and define. Only --m4 and --preprocessor lift the restriction.
func (o *Options) adoptM4(rule settings.Rule) error {
	var defines []string
	for _, d := range rule.Defines {
		if !slices.Contains(o.Undefines, string(d.Value.Name)) {
			defines = append(defines, string(d.Value.Name)+"="+d.Value.Value)
		}
	}
	setting := rule.RestrictedM4
	if strings.HasPrefix(o.Syntax, "cond") {
		o.Variables, defines = append(defines, o.Variables...), nil
	} else if rule.Defines != nil && !setting.Span.IsValid() {
		setting = keywords.At[bool]{Value: true, Span: rule.Defines[0].Span}
	}
	language, _ := o.Language() // Resolve reports a wrong one
	switch {
	case !setting.Span.IsValid() || o.NoPreprocessor:
		return nil
	case !setting.Value && !o.Flags.RunsFilter():
		o.NoPreprocessor = true
		return nil
	case language.Preprocess == nil:
		return diag.Errorf(setting.Span, "the %s syntax has no macros: write restricted-m4 no; for its files", language.Name)
	case setting.Value:
		o.Flags.RestrictedM4 = true
	}
	o.Flags.Defines = append(defines, o.Flags.Defines...)
	return nil
}

type schemaKey string

func readSchema(snapshot *engine.Snapshot, name string, at diag.Span) (*keywords.Table, error) {
	return engine.Once(snapshot, schemaKey(name), func() (*keywords.Table, error) {
		help, _, err := new(include.Files).Read(name, engine.Limits{}.WithDefaults().Bytes)
		if err != nil {
			return nil, diag.Errorf(at, "cannot read the schema: %w", err)
		}
		return keywords.ParseHelp(name, []byte(help))
	})
}
