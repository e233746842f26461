// Package settings reads .grecs.conf, which says how the files below its directory are checked.
// It has no keyword that could make a check run a command or read the environment.
package settings

import (
	"cmp"
	"context"
	"errors"
	"os"
	"path"
	"path/filepath"
	"reflect"
	"slices"
	"strings"

	"github.com/bmatcuk/doublestar/v4"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/daemon"
	"github.com/grecs-go/grecs/internal/engine"
	"github.com/grecs-go/grecs/internal/pipeline"
	"github.com/grecs-go/grecs/internal/report"
	"github.com/grecs-go/grecs/internal/source"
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
	Globs           []glob              `grecs:",tag,required,variadic" arg:"glob"`
	Daemon          daemonName          `arg:"name" doc:"Check the files as this daemon does"`
	Schema          keywords.At[string] `arg:"file" doc:"Check against this output of --config-help"`
	Syntax          keywords.At[syntax] `arg:"name" doc:"Read this language"`
	Program         string              `arg:"name" doc:"In the mailutils syntax, read what applies to this program"`
	IncludeDirs     []string            `grecs:"include-dir,accumulate" arg:"dir" doc:"Look for included files here"`
	Root            string              `arg:"dir" doc:"Treat this directory as the root directory"`
	Main            string              `arg:"file" doc:"Check these files as part of this file, which includes them"`
	RestrictedM4    keywords.At[bool]   `grecs:"restricted-m4" doc:"Expand macros, with an m4 that cannot run commands or write files"`
	MissingIncludes string              `enum:"error|warn" doc:"What to do if an included file does not exist"`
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

func (d *daemonName) UnmarshalText(text []byte) error { return choose(d, text) }
func (s *syntax) UnmarshalText(text []byte) error     { return choose(s, text) }

func choose[T ~string](name *T, text []byte) error {
	*name = T(text)
	if choices := Choices(reflect.TypeFor[T]()); !slices.Contains(choices, string(text)) {
		return errors.New("write " + report.JoinOr(choices) + report.Suggest(string(text), choices))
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
	}
	return nil
}

// ValidateGrecs checks that the settings go together.
func (r *Rule) ValidateGrecs(*tree.Node) error {
	for _, release := range daemon.Lookup(string(r.Daemon)) {
		switch {
		case r.Schema.Value != "":
			return diag.Errorf(r.Schema.Span, "'daemon' cannot be used with 'schema', since the daemon's keywords are built in")
		case r.Syntax.Value != "" && string(r.Syntax.Value) != release.Syntax():
			return diag.Errorf(r.Syntax.Span, "%s reads the syntax %s", r.Daemon, release.Syntax())
		}
	}
	return nil
}

// Find returns the directory and the contents of the nearest settings above a file, which has an absolute name.
func Find(file string) (dir string, c File, err error) {
	for dir = filepath.Dir(file); ; dir = filepath.Dir(dir) {
		name := filepath.Join(dir, Name)
		if info, err := os.Lstat(name); err == nil {
			if !trusted(info, file) {
				return "", c, diag.Errorf(diag.Span(source.Whole(name)),
					"these settings belong to another user than you, "+
						"root or the owner of %s; change their owner, or use --no-settings", file)
			}
			request := (&grecs.Loader{Dir: dir}).Request()
			request.Input, request.Goal, request.Into = engine.Input{Name: name, RegularOnly: true}, engine.Decode, &c
			err := pipeline.Run(context.Background(), request).Err(nil)
			return dir, c, err
		}
		if dir == filepath.Dir(dir) {
			return "", c, nil
		}
	}
}

// Apply returns r, overridden by each rule that matches a name.
func (c File) Apply(r Rule, name string) Rule {
	for _, later := range c.Rules {
		if !slices.ContainsFunc(later.Globs, func(g glob) bool {
			return doublestar.MatchUnvalidated(string(g), filepath.ToSlash(name))
		}) {
			continue
		}
		if later.Daemon != "" || later.Schema.Value != "" {
			r.Daemon, r.Schema = later.Daemon, later.Schema
		}
		if later.RestrictedM4.Span.IsValid() {
			r.RestrictedM4 = later.RestrictedM4
		}
		r.Globs, r.IncludeDirs = later.Globs, slices.Concat(r.IncludeDirs, later.IncludeDirs)
		r.Syntax, r.Program = cmp.Or(later.Syntax, r.Syntax), cmp.Or(later.Program, r.Program)
		r.Root = cmp.Or(later.Root, r.Root)
		r.Main = cmp.Or(later.Main, r.Main)
		r.MissingIncludes = cmp.Or(later.MissingIncludes, r.MissingIncludes)
	}
	return r
}
