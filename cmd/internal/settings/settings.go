// Package settings reads .grecs.conf, which says how the files below its directory
// are checked. It has no keyword that could make a check run a command or read
// the environment.
//
//	files "dict/*.conf" {
//	    daemon dicod;
//	    include-dir dict/include;
//	}
//	files "dict/include/*" {
//	    main dict/site.conf;
//	}
//
// Each files block is a [Rule], and covers the files that match its globs. Globs
// and names start from the directory of the settings. A [Finder] finds the nearest
// settings above a file, and [File.Apply] combines their rules that cover it.
// Settings further up do not apply.
//
// The package also has the names of the syntaxes, and links in the daemons, since
// both the settings and the commands' options refer to them.
package settings

import (
	"cmp"
	"path/filepath"
	"slices"

	"github.com/bmatcuk/doublestar/v4"

	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/daemon"
	"github.com/grecs-go/grecs/keywords"
	"github.com/grecs-go/grecs/tree"
)

// Name is the name of a settings file.
const Name = ".grecs.conf"

// A File is the contents of a settings file.
type File struct {
	Rules []Rule `grecs:"files,block" doc:"How to check the files that match these globs"`
}

// A Rule is one files block, or the combination of several that [File.Apply]
// returns. The doc tag of each field says what it means.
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

	// at is the position of the block's keyword, which identifies the block.
	at diag.Span
}

// A Define is one statement of the form "define NAME VALUE;".
type Define struct {
	Name  macroName `grecs:",arg,required" arg:"name"`
	Value string    `grecs:",arg" arg:"value"`
}

// ValidateGrecs checks that the settings in block go together. It also records
// the position of the block.
func (r *Rule) ValidateGrecs(block *tree.Node) error {
	r.at = block.KeywordSpan()

	turnsOffM4 := r.RestrictedM4.Span.IsValid() && !r.RestrictedM4.Value
	if r.Defines != nil && turnsOffM4 {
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

// matches reports whether r covers the file called name, which starts from the
// directory of the settings.
func (r *Rule) matches(name string) bool {
	return slices.ContainsFunc(r.Globs, func(g glob) bool {
		return doublestar.MatchUnvalidated(string(g), filepath.ToSlash(name))
	})
}

// Apply returns base, overridden in order by each rule that covers the file called
// name. The name starts from the directory of the settings. If base is the zero
// Rule, the result has Globs only if a rule covers the file.
func (f File) Apply(base Rule, name string) Rule {
	for _, later := range f.Rules {
		if later.matches(name) {
			base.override(later)
		}
	}
	return base
}

// override replaces the settings of r that later has too. Lists are joined instead.
func (r *Rule) override(later Rule) {
	r.Globs = later.Globs

	// A daemon and a schema both give the keywords, so either replaces the other.
	if later.Daemon != "" || later.Schema.Value != "" {
		r.Daemon = later.Daemon
		r.Schema = later.Schema
	}
	if later.RestrictedM4.Span.IsValid() {
		r.RestrictedM4 = later.RestrictedM4
	}
	r.Syntax = cmp.Or(later.Syntax, r.Syntax)
	r.Program = cmp.Or(later.Program, r.Program)
	r.Standalone = cmp.Or(later.Standalone, r.Standalone)
	r.Root = cmp.Or(later.Root, r.Root)
	r.Main = cmp.Or(later.Main, r.Main)
	r.MissingIncludes = cmp.Or(later.MissingIncludes, r.MissingIncludes)

	r.Defines = slices.Concat(r.Defines, later.Defines)
	r.Ignore = slices.Concat(r.Ignore, later.Ignore)
	r.IncludeDirs = slices.Concat(r.IncludeDirs, later.IncludeDirs)
}
