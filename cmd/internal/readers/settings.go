package readers

// This file applies .grecs.conf to a file, in two steps. matchSettings finds the
// blocks that cover the file. Once Resolve has chosen the main file,
// applySettings fills in the options that the user has not given.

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

// A namedFile holds the names of the file that was passed to Resolve. The
// examples are for "grecs-lint --root=image /etc/a.conf", run in /repo.
type namedFile struct {
	given    string // given is the name as the user wrote it: /etc/a.conf.
	path     string // path opens the file from the working directory: image/etc/a.conf.
	absolute string // absolute opens it from anywhere: /repo/image/etc/a.conf.
}

// A settingsMatch is a file, and the settings that cover it.
type settingsMatch struct {
	file     namedFile
	dir      string        // dir is the absolute name of the directory that holds the settings.
	contents settings.File // contents holds every block of the settings.
	rule     settings.Rule // rule combines the blocks that cover the file.
}

// matchSettings finds the nearest settings above the file called name. It
// returns nil if there are none.
func matchSettings(o Options, name string) (*settingsMatch, error) {
	path := filepath.Join(o.Flags.Root, name)
	absolute, err := filepath.Abs(path)
	if err != nil {
		return nil, err
	}

	finder := cmp.Or(o.Settings, new(settings.Finder))
	dir, contents, err := finder.Find(absolute)
	if err != nil || dir == "" {
		return nil, err
	}

	m := &settingsMatch{
		file:     namedFile{given: name, path: path, absolute: absolute},
		dir:      dir,
		contents: contents,
	}
	m.rule = contents.Apply(settings.Rule{}, m.nameInSettings())
	return m, nil
}

// coversFile reports whether any block of the settings covers the file.
func (m *settingsMatch) coversFile() bool { return m.rule.Globs != nil }

// nameInSettings returns the name of the file as the globs of the settings see
// it, which starts from their directory.
func (m *settingsMatch) nameInSettings() string {
	relative, _ := filepath.Rel(m.dir, m.file.absolute) // the file is below the directory
	return relative
}

// mainFile returns the name or the glob that the settings give as the file's
// main file. It returns "" if the file is a main file itself, as site.conf is with
//
//	files "*.conf" { main site.conf; }
func (m *settingsMatch) mainFile() string {
	if m.rule.Main == "" || settings.Names(m.dir, m.rule.Main, m.file.absolute) {
		return ""
	}
	return m.rule.Main
}

// ruleThrough returns the rule for reading the file through mainFile, or by
// itself if mainFile is "". A glob in the rule's Root is replaced by the match
// that holds the file at which the load starts.
func (m *settingsMatch) ruleThrough(mainFile string) settings.Rule {
	if mainFile == "" {
		rule := m.rule
		rule.Root = settings.RootOf(m.dir, rule.Root, m.file.absolute)
		return rule
	}

	// A fragment has the settings of its main file, overridden by its own.
	mainRule := m.contents.Apply(settings.Rule{}, filepath.Clean(mainFile))
	rule := m.contents.Apply(mainRule, m.nameInSettings())
	rule.Root = settings.RootOf(m.dir, rule.Root, settings.Under(m.dir, mainFile))
	return rule
}

// shownDir returns the directory of the settings as messages are to show it.
// It is relative if the user has named the file by a relative path.
func (m *settingsMatch) shownDir() string {
	working, err := os.Getwd()
	if err != nil || filepath.IsAbs(m.file.path) {
		return m.dir
	}
	relative, _ := filepath.Rel(working, m.dir) // both are absolute
	return relative
}

// withSettings returns f resolved by the settings in match. The parameter
// mainFile is as for applySettings.
func (f File) withSettings(match *settingsMatch, mainFile string) (File, error) {
	main, err := f.applySettings(match, mainFile)
	if err != nil {
		return f, err
	}
	return f.complete(main)
}

// applySettings fills in the options that were not given from the settings in
// match, and returns the location of the main file. If the named file is a
// fragment, mainFile is the settings' name for its main file, and not a glob.
// Otherwise mainFile is "".
func (f *File) applySettings(match *settingsMatch, mainFile string) (location, error) {
	f.settings.match = match
	o := &f.options
	rule := match.ruleThrough(mainFile)
	dir := match.shownDir()
	if o.InOwnDir {
		o.Flags.Dir = dir
	}

	// With --root, the user has given a name inside the root directory. With a
	// root from the settings, the name has yet to be translated.
	namedAt := location{name: match.file.given}
	if rule.Root != "" && o.Flags.Root == "" && !o.NoRoot {
		o.Flags.Root = settings.Under(dir, rule.Root)
		f.settings.setsRoot = true
		namedAt = locateInRoot(o.Flags.Root, match.file.path, dir)
	}

	mainAt := namedAt
	if mainFile != "" {
		mainAt = locateInRoot(o.Flags.Root, settings.Under(dir, mainFile), dir)
		f.Fragment = match.file.path
		f.fragment.location = namedAt
		f.fragment.syntaxOnlyIfAlone = o.namesNoKeywords()
		f.Input.RegularOnly = true // settings must not make a check wait on a pipe
	}
	return mainAt, f.applyRule(rule, dir)
}

// A location is the name that a load has for a file. If the file is outside the
// root directory, err says so. That error is kept until a load is to start at
// the file, since a fragment may be outside the root of its main file.
type location struct {
	name string
	err  error
}

// locateInRoot returns the location of path inside the directory root, which
// may be "". For the root hosts/a, the path hosts/a/etc/x.conf is /etc/x.conf.
// The parameter settingsDir serves only to word the error.
func locateInRoot(root, path, settingsDir string) location {
	if root == "" {
		return location{name: path}
	}

	absoluteRoot, _ := filepath.Abs(root) // the working directory has been found once already
	absolute, _ := filepath.Abs(path)
	inside, err := filepath.Rel(absoluteRoot, absolute)
	if err != nil || !filepath.IsLocal(inside) {
		outside := report.FileErrorf(path, "%s sets the root directory to %s, but this file is not inside it",
			filepath.Join(settingsDir, settings.Name), root)
		return location{name: path, err: outside}
	}
	return location{name: "/" + filepath.ToSlash(inside)}
}

// applyRule takes everything but the root directory and the main file from
// rule, which belongs to the settings in dir.
func (f *File) applyRule(rule settings.Rule, dir string) error {
	o := &f.options
	if o.namesNoKeywords() && rule.Schema.Value != "" {
		f.SchemaFile = settings.Under(dir, rule.Schema.Value)
	}
	userNamedSyntax := o.Syntax != ""

	o.adoptIncludeDirs(rule, dir)
	o.adoptChecks(rule)
	o.adoptLanguage(rule)

	// The settings are not at fault if they have macros, and it is the user who
	// has chosen a syntax without any.
	if err := o.adoptM4(rule); err != nil && !userNamedSyntax {
		return err
	}

	if f.SchemaFile == "" {
		return nil
	}
	var err error
	o.Flags.Keywords, err = readSchema(o.Snapshot, f.SchemaFile, rule.Schema.Span)
	return err
}

// adoptIncludeDirs appends the include directories of rule to the include path.
// They are inside the root directory if there is one, and otherwise start from dir.
func (o *Options) adoptIncludeDirs(rule settings.Rule, dir string) {
	o.Flags.IncludeDirs = slices.Clip(o.Flags.IncludeDirs) // the files of a run share the array
	for _, name := range rule.IncludeDirs {
		if o.Flags.Root == "" {
			name = settings.Under(dir, name)
		}
		o.Flags.IncludeDirs = append(o.Flags.IncludeDirs, name)
	}
}

// adoptChecks applies the settings ignore and missing-includes.
func (o *Options) adoptChecks(rule settings.Rule) {
	o.Ignore = slices.Clip(o.Ignore) // the files of a run share the array
	for _, code := range rule.Ignore {
		o.Ignore = append(o.Ignore, string(code))
	}
	o.MissingIncludes = cmp.Or(o.MissingIncludes, rule.MissingIncludes)
}

// adoptLanguage applies the settings daemon, syntax, program and standalone.
func (o *Options) adoptLanguage(rule settings.Rule) {
	if o.namesNoKeywords() {
		o.Daemon = string(rule.Daemon)
		// --syntax overrides a daemon that reads another syntax.
		if daemon.OtherSyntax(daemon.Lookup(o.Daemon), o.Syntax) != nil {
			o.Daemon = daemon.None
		}
	}
	if o.Syntax == "" {
		o.Syntax = string(rule.Syntax.Value)
		o.Program = rule.Program
	}
	if rule.Standalone != nil && *rule.Standalone {
		o.Standalone = true
	}
}

// adoptM4 applies the settings restricted-m4 and define. It fails if they ask for
// macros in a syntax that has none. Only --m4 and --preprocessor lift the restriction.
func (o *Options) adoptM4(rule settings.Rule) error {
	var defines []string
	for _, define := range rule.Defines {
		name := string(define.Value.Name)
		if !slices.Contains(o.Undefines, name) {
			defines = append(defines, name+"="+define.Value.Value)
		}
	}

	// "define A 1;" sets a variable in the cond syntax. Elsewhere it implies
	// "restricted-m4 yes;". The user's own definitions go last, so they win.
	restricted := rule.RestrictedM4
	if strings.HasPrefix(o.Syntax, "cond") {
		o.Variables = append(defines, o.Variables...)
		defines = nil
	} else if rule.Defines != nil && !restricted.Span.IsValid() {
		restricted = keywords.At[bool]{Value: true, Span: rule.Defines[0].Span}
	}

	isSet := restricted.Span.IsValid()
	if !isSet || o.NoPreprocessor {
		return nil
	}
	if !restricted.Value && !o.Flags.RunsFilter() {
		o.NoPreprocessor = true // "restricted-m4 no;" turns off the daemon's own m4
		return nil
	}

	language, _ := o.Language() // Resolve reports the error later
	if language.Preprocess == nil {
		return diag.Errorf(restricted.Span,
			"the %s syntax has no macros: write restricted-m4 no; for its files", language.Name)
	}
	if restricted.Value {
		o.Flags.RestrictedM4 = true
	}
	o.Flags.Defines = append(defines, o.Flags.Defines...)
	return nil
}

// readSchema returns the table that the help text in the file name describes.
// It reads the file once for each snapshot. If the file cannot be read, the
// error has the position at, which is where the settings name it.
func readSchema(snapshot *engine.Snapshot, name string, at diag.Span) (*keywords.Table, error) {
	type schemaKey string
	return engine.Once(snapshot, schemaKey(name), func() (*keywords.Table, error) {
		help, _, err := new(include.Files).Read(name, engine.Limits{}.WithDefaults().Bytes)
		if err != nil {
			return nil, diag.Errorf(at, "cannot read the schema: %w", err)
		}
		return keywords.ParseHelp(name, []byte(help))
	})
}
