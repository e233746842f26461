package engine

import (
	"cmp"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"

	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/include"
	"github.com/grecs-go/grecs/internal/model/schema"
	"github.com/grecs-go/grecs/internal/text/lexical"
	"github.com/grecs-go/grecs/internal/text/source"
	"github.com/grecs-go/grecs/tree"
)

// A Request holds every input of one load, grouped by the stage that reads it.
// Loader.Request fills it from a grecs.Loader, which documents the fields that
// the two share.
type Request struct {
	Input

	Language Language
	Grecs    func() Language // the language that the Syntax of a layer modifies
	Limits   Limits
	Goal     Goal
	Into     any // the value that the goal Decode fills

	Finding
	Preprocessing
	Parsing
	Checking
	Reporting
	Keeping
}

// Finding holds the options that say where files are found, and how they are read.
type Finding struct {
	IncludeDirs []string // the whole include path
	Root, Dir   string
	FS          fs.FS
	Visit       func(name string)

	// Snapshot, if not nil, shares the contents of files and the output of m4 among several loads.
	Snapshot *Snapshot

	// Reloading is Loader.RegularOnly. It has the effect of Input.RegularOnly,
	// but still holds when the request is given another Input.
	Reloading bool

	AllowMissingIncludes bool
}

// Preprocessing holds the options for directives, variables and macros.
type Preprocessing struct {
	Filter Filter
	Env    func(name string) (string, bool)

	Verbatim   bool // skip the preprocessor, so that directives are comments
	SimulateM4 bool // in place of m4, only remove its quotes

	// WarnOfUnexpanded asks for a warning if the text calls m4's builtins, and no filter runs.
	WarnOfUnexpanded bool

	// ReaderWithoutM4 names the program that will read the file, if that program runs no m4. It is then
	// worth a warning if m4 changes a statement.
	ReaderWithoutM4 string
}

// Parsing holds the options that say how a text becomes a tree.
type Parsing struct {
	// Parses, if not nil, shares texts and trees among the loads for the readers of one file.
	Parses *Snapshot

	NoConcat       bool
	LibgrecsValues bool // booleans and numbers are spelled as in the C library
	Portable       bool

	// AsDaemon asks for the very behavior of the daemons' own parsers, even in
	// the rare forms that other loads read more kindly.
	AsDaemon bool

	// These are for a language in which several programs share a file, as the programs of Mailutils do.
	Standalone  bool // the main file is not the shared file, so it has no blocks for programs
	AllPrograms bool // if no program is named, read each program's file in an included directory as a block for it
	MayBeEmpty  bool // accept a file with no statements, even if the daemon refuses it

	QuoteFor lexical.Flavor // further flavors that must be able to read what an edit writes
}

// Checking holds what a tree is checked against, or decoded with.
type Checking struct {
	Overrides []string
	Schema    *schema.Table // nil if the tree is not to be checked
	Check     func(*tree.Node) error

	// AllKeywords, if set, has the keywords of every program that reads the file.
	// It only serves to look keywords up, and nothing is checked against it.
	AllKeywords *schema.Table

	// Exhaustive keeps one error from hiding another, so that two versions of a
	// file can be compared. If errors keep a validator from running, it is run
	// on a copy of the tree without the statements that have them.
	Exhaustive bool

	// CheckMachine runs the daemon's checks of this machine. They follow the rules of
	// MachineRelease if that is set, and otherwise the rules of the release that reads the file.
	CheckMachine   bool
	MachineRelease string
}

// Reporting holds the options that shape the diagnostics.
type Reporting struct {
	Secrets    *schema.Table // marks keywords as secret, in addition to the secret keywords of Schema
	Unenforced *schema.Table // the Schema that Unchecked has set aside; its secrets are still hidden

	Waivers  bool
	Ignore   []string // the codes of warnings to leave out
	SkipLint bool     // nobody will read the warnings of a load that succeeds, so they need not be looked for
	ShowRoot bool     // messages name each file by a path that starts with Root
}

// Keeping says which of the optional fields of the Result to fill.
type Keeping struct {
	KeepTokens     bool // Result.Tokens
	KeepSources    bool // Result.Files, IDs, Texts, Includes and Globs
	KeepVisited    bool // Result.Visited and Indirect
	KeepUnportable bool // Result.Unportable
}

// Unchecked returns the request that reads the same files in the same way, and checks only their syntax.
func (r Request) Unchecked() Request {
	r.Unenforced = cmp.Or(r.Schema, r.Unenforced)
	r.Schema = nil
	r.Check = nil
	r.Portable = false
	r.CheckMachine = false
	return r
}

// IsSiteWide reports whether the main file is read by several programs, as /etc/mailutils.conf is.
// A user's own file such as ~/.mail is not, and nor is a file that is named after the program.
func (r Request) IsSiteWide() bool {
	if !r.AsDaemon || r.Language.ProgramKeyword == "" || r.Standalone {
		return false
	}
	name := filepath.Base(r.Name)
	isUserFile := slices.Contains(r.Language.UserFiles, name)
	isProgramFile := strings.TrimPrefix(name, ".") == r.Language.Program
	return !isUserFile && !isProgramFile
}

// IsShared reports whether the load reads one program's part of a site-wide file.
func (r Request) IsShared() bool { return r.Language.Program != "" && r.IsSiteWide() }

// Offered returns the keywords to offer a user: the schema, without the keywords that the release lacks.
func (r Request) Offered() *schema.Table { return r.Schema.Without(r.Language.Lacks) }

// Ignores reports whether the warning d is to be left out, wherever it is.
func (r *Request) Ignores(d diag.Diagnostic) bool { return slices.Contains(r.Ignore, d.Code) }

// NewFile returns a file with the contents raw, which the load knows by the given name.
func (r *Request) NewFile(name, raw string) *source.File {
	file := &source.File{Name: name, Raw: raw}
	if r.ShowRoot {
		file.Root = r.Root
	}
	return file
}

// SystemPath returns the operating system's name for the file that the load knows by the given name. An error
// means that the file is absent from the root, or outside it. The result is then where the file would be.
func (r *Request) SystemPath(name string) (string, error) {
	if r.Root != "" {
		return source.InRoot(r.Root, name)
	}
	if r.Dir == "" || filepath.IsAbs(name) {
		return name, nil
	}
	// filepath.Join would remove "link/..", which the system resolves by following the link.
	return r.Dir + string(filepath.Separator) + name, nil
}

// Whole returns the position of the named file as a whole, with no line.
func (r *Request) Whole(name string) source.Span { return source.New(r.NewFile(name, "")).Whole() }

// SecretKeywords returns the secret keywords of each of the request's tables that has any.
func (r *Request) SecretKeywords() []*schema.Secrets {
	var all []*schema.Secrets
	for _, table := range slices.Compact([]*schema.Table{r.Schema, r.Unenforced, r.Secrets}) {
		secrets := r.SecretsOf(table)
		if secrets != nil && !slices.Contains(all, secrets) {
			all = append(all, secrets)
		}
	}
	return all
}

// SecretsOf returns the secret keywords of table, or nil if it has none. In a load
// for a daemon, the language's URLs are secret only if they have a password.
func (r *Request) SecretsOf(table *schema.Table) *schema.Secrets {
	secrets := table.Secrets()
	if secrets != nil && r.AsDaemon && r.Language.URLs != nil {
		return secrets.WithURLs(r.Language.URLs)
	}
	return secrets
}

// Input says where the text of a load comes from.
type Input struct {
	Name string // the main file

	// Layers, if not nil, lists the main files in place of Name. Later layers override earlier ones.
	Layers     []Layer
	NeedsLayer bool // it is an error if none of the layers exists

	Text     string // the contents of the main file, if InMemory is set
	InMemory bool

	NoFiles     bool                  // no file may be read, so an include is an error
	RegularOnly bool                  // refuse a main file that can be read only once, such as a pipe
	Overlay     map[include.ID]string // for each file in it, the contents to use in place of what is on disk
	Unsaved     []string              // the absolute names of the files that exist only in the Overlay
}

// A Layer is one of several main files.
type Layer struct {
	Name     string
	Optional bool
	Syntax   Syntax // zero for the language of the request
}

// OptionalLayers returns the input whose layers are the named files. Any of them may be absent, but not all.
func OptionalLayers(names []string) Input {
	input := Input{NeedsLayer: true}
	for _, name := range names {
		input.Layers = append(input.Layers, Layer{Name: name, Optional: true})
	}
	return input
}

// A Goal is the last stage of a load.
type Goal uint8

// The goals.
const (
	Parse      Goal = iota // build the tree, and check it if there is a schema
	Preprocess             // stop at the preprocessed text
	Decode                 // fill Request.Into
)

// A Filter describes the external preprocessor.
type Filter struct {
	M4            bool
	Restricted    bool   // restricted m4; never set with M4 or Command
	Command       string // a shell command to run in place of m4
	Defines       []string
	BracketQuotes bool
	Detect        bool   // let the text decide on the quotes, and on restricted m4
	Memory        uint64 // what m4 may use, in bytes; if 0, it follows from the limit on text
}

// Enabled reports whether an external preprocessor is to run.
func (f *Filter) Enabled() bool {
	return f.M4 || f.Restricted || f.Command != "" || len(f.Defines) > 0
}
