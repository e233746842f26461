// Package settings reads .grecs.conf, which says how the files below its directory are checked.
// It has no keyword that could make a check run a command or read the environment.
package settings

import (
	"cmp"
	"errors"
	"path"
	"path/filepath"
	"reflect"
	"slices"
	"strings"

	"github.com/bmatcuk/doublestar/v4"

	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/daemon"
	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/internal/text/lexical"
	"github.com/grecs-go/grecs/keywords"
	"github.com/grecs-go/grecs/tree"
)

// Name is that of the file.
const Name = ".grecs.conf"

// A File is the contents of a settings file.
type File struct {
	Rules []Rule `grecs:"files,block" doc:"How to check the files that match these globs"`
}

// A Rule is one "files" block.
type Rule struct {
	Globs           []glob                `grecs:",tag,required,variadic" arg:"glob"`
	Daemon          daemonName            `arg:"name" doc:"Check the files as this daemon does; put a list of releases in quotes, with commas"`
	Schema          keywords.At[string]   `arg:"file" doc:"Check against this output of --config-help"`
	Syntax          keywords.At[syntax]   `arg:"name" doc:"Read this language"`
	Program         string                `arg:"name" doc:"In the mailutils syntax, read what applies to this program"`
	Standalone      *bool                 `doc:"In the mailutils syntax, these files are not the site-wide one"`
	IncludeDirs     []string              `grecs:"include-dir,accumulate" arg:"dir" doc:"Look for included files here"`
	Root            string                `arg:"dir" doc:"Treat this directory as the root directory"`
	Main            string                `arg:"file" doc:"Check these files as part of this file, which includes them"`
	RestrictedM4    keywords.At[bool]     `grecs:"restricted-m4" doc:"Expand macros, with an m4 that cannot run commands or write files"`
	Defines         []keywords.At[Define] `grecs:"define" doc:"Define a macro, and expand macros with restricted m4"`
	Ignore          []Code                `grecs:",accumulate,variadic" arg:"code" doc:"Leave out the warnings that have this code"`
	MissingIncludes string                `enum:"error|warn" doc:"What to do if an included file does not exist"`

	at diag.Span
}

// A Define is one "define" statement.
type Define struct {
	Name  macroName `grecs:",arg,required" arg:"name"`
	Value string    `grecs:",arg" arg:"value"`
}

type macroName string

var isMacroName = lexical.Regexp(`^[A-Za-z_]\w*$`)

func (m *macroName) UnmarshalText(text []byte) error {
	if !isMacroName().Match(text) {
		return errors.New("a macro's name has only letters, digits and '_'; write define NAME VALUE")
	}
	*m = macroName(text)
	return nil
}

// A Code is the name of a kind of diagnostic.
type Code string

// UnmarshalText refuses a name that no diagnostic has.
func (c *Code) UnmarshalText(text []byte) error {
	*c = Code(text)
	_, err := CodeNamed(string(text))
	return err
}

// CodeNamed returns the description of a code.
func CodeNamed(name string) (code.Description, error) {
	names := Choices(reflect.TypeFor[Code]())
	if i := slices.Index(names, name); i >= 0 {
		return code.All()[i], nil
	}
	return code.Description{}, errors.New("there is no code " + report.Quote(name) + report.Suggest(name, names))
}

type glob string

func (g *glob) UnmarshalText(text []byte) error {
	*g = glob(path.Clean("/" + string(text))[1:])
	if !doublestar.ValidatePattern(string(*g)) {
		return errors.New("the glob is malformed; check that each [ and { is closed")
	}
	if !strings.Contains(string(text), "/") {
		*g = "**/" + *g
	}
	return nil
}

// These are names from a list.
type (
	daemonName string
	syntax     string
)

func (d *daemonName) UnmarshalText(text []byte) error {
	*d = daemonName(text)
	_, err := daemon.Parse(cmp.Or(string(text), ","))
	return err
}
func (s *syntax) UnmarshalText(text []byte) error {
	*s = syntax(text)
	if names := SyntaxNames(); !slices.Contains(names, string(text)) {
		return errors.New("write " + report.JoinOr(names) + report.Suggest(string(text), names))
	}
	return nil
}

// Choices returns the words that a setting of this type takes, or nil.
func Choices(t reflect.Type) []string {
	switch t {
	case reflect.TypeFor[daemonName]():
		return daemon.Names()
	case reflect.TypeFor[syntax]():
		return SyntaxNames()
	case reflect.TypeFor[Code]():
		var names []string
		for _, d := range code.All() {
			names = append(names, string(d.Code))
		}
		return names
	}
	return nil
}

// ValidateGrecs checks that the settings go together.
func (r *Rule) ValidateGrecs(block *tree.Node) error {
	r.at = block.KeywordSpan()
	if r.Defines != nil && r.RestrictedM4.Span.IsValid() && !r.RestrictedM4.Value {
		return diag.Errorf(r.Defines[0].Span, "'define' has no effect with restricted-m4 no; remove one of the two")
	}
	releases := daemon.Lookup(string(r.Daemon))
	if releases != nil && r.Schema.Value != "" {
		return diag.Errorf(r.Schema.Span, "'daemon' cannot be used with 'schema', since the daemon's keywords are built in")
	}
	if err := daemon.OtherSyntax(releases, string(r.Syntax.Value)); err != nil {
		return diag.Errorf(r.Syntax.Span, "%w", err)
	}
	return nil
}

func (r *Rule) matches(name string) bool {
	return slices.ContainsFunc(r.Globs, func(g glob) bool {
		return doublestar.MatchUnvalidated(string(g), filepath.ToSlash(name))
	})
}

// Apply returns r, overridden by each rule that matches a name.
func (c File) Apply(r Rule, name string) Rule {
	for _, later := range c.Rules {
		if !later.matches(name) {
			continue
		}
		if later.Daemon != "" || later.Schema.Value != "" {
			r.Daemon, r.Schema = later.Daemon, later.Schema
		}
		if later.RestrictedM4.Span.IsValid() {
			r.RestrictedM4 = later.RestrictedM4
		}
		r.Defines, r.Ignore = slices.Concat(r.Defines, later.Defines), slices.Concat(r.Ignore, later.Ignore)
		r.Globs, r.IncludeDirs = later.Globs, slices.Concat(r.IncludeDirs, later.IncludeDirs)
		r.Syntax, r.Program = cmp.Or(later.Syntax, r.Syntax), cmp.Or(later.Program, r.Program)
		r.Standalone = cmp.Or(later.Standalone, r.Standalone)
		r.Root = cmp.Or(later.Root, r.Root)
		r.Main = cmp.Or(later.Main, r.Main)
		r.MissingIncludes = cmp.Or(later.MissingIncludes, r.MissingIncludes)
	}
	return r
}
