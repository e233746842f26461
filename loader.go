package grecs

import (
	"context"
	"errors"
	"io"
	"io/fs"
	"time"

	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/load/engine"
	"github.com/grecs-go/grecs/keywords"
	"github.com/grecs-go/grecs/tree"
)

// A Loader reads configurations. The zero value is ready to use, and any number of
// goroutines may use one Loader as long as none changes it.
//
// Most programs need only the first five fields. The others come in four groups:
//
//   - where files come from: StandardDirs to AllowMissingIncludes;
//   - macros: M4 to NoLineMarkers;
//   - agreement with the C libraries: NoConcat to Portable;
//   - checks and reports: Keywords to Visit.
type Loader struct {
	// Common options.

	// IncludeDirs lists the directories that are searched for included files, as -I does.
	IncludeDirs []string

	// Warn, if set, receives each warning of a load that succeeds. If the load fails, the warnings are
	// in its error instead.
	Warn func(diag.Diagnostic)

	// Overrides replace statements of the file, each as PATH=VALUE: ".server=web.port=8080". PATH is a
	// pattern, as for tree.Node.Match. Overrides need a keyword table, from the struct or from Keywords,
	// to tell a tag from the value.
	Overrides []string

	// Env, if set, turns on the expansion of $NAME and ${NAME}, and "$$if" conditionals. It is usually
	// os.LookupEnv. A variable's value is data: it is never read as syntax, nor seen by m4.
	Env func(name string) (value string, set bool)

	// Syntax is the language of the files. The zero value is grecs.
	Syntax Syntax

	// Where files come from.

	// StandardDirs are searched after IncludeDirs. include.StandardDirs returns the usual ones.
	StandardDirs []string

	// Root, if set, is a directory that is used as both "/" and the working directory.
	// Nothing outside it is read, except by an external preprocessor.
	Root string

	// FS, if set, is read in place of the operating system's files, in the same
	// way as Root. Root and FS may not both be set.
	FS fs.FS

	// Dir, if set, is the directory that relative names start from, in place of the
	// working directory. It has no effect with Root or FS.
	Dir string

	// RegularOnly refuses a main file that is a pipe or a device. Set it when you load a file
	// again, since a pipe that has been read once gives nothing more.
	RegularOnly bool

	// AllowMissingIncludes reports a missing included file as a warning instead of an error.
	AllowMissingIncludes bool

	// Macros.

	// M4 runs "m4 -s" after the built-in preprocessor. m4 can run any command, so
	// set it only for files that you trust.
	M4 bool

	// RestrictedM4 runs m4 without the builtins that run commands or write files. With
	// Root or FS, and in Unmarshal, m4 cannot read files either. A call of such a builtin
	// is an error. M4 and Preprocessor take precedence.
	//
	// It needs GNU m4. If that is not installed, a file that calls macros is an error. Any other file
	// loads, with m4's quotes removed.
	RestrictedM4 bool

	// BracketQuotes makes [ and ] m4's quotes, as they are in dicod. If there is a pp-setup file on
	// the include path, it sets the quotes instead.
	BracketQuotes bool

	// DetectM4 is for a file that is probably dicod's. Restricted m4 runs if the text calls macros
	// outside its comments. m4, restricted or not, then uses [ and ] as quotes, unless the text uses
	// m4's default quotes.
	DetectM4 bool

	// Preprocessor is a shell command to run in place of m4.
	Preprocessor string

	// Defines are macros for the external preprocessor, each NAME or NAME=VALUE.
	// They imply M4, unless Preprocessor or RestrictedM4 is set.
	Defines []string

	// NoLineMarkers leaves the #line directives out of the output of Preprocess.
	NoLineMarkers bool

	// Agreement with the C libraries.

	// NoConcat reads adjacent quoted strings as separate values instead of joining them.
	NoConcat bool

	// LibgrecsValues reads booleans and numbers exactly as the C libgrecs does:
	// "Yes" is not a boolean, and "08" and the empty string are numbers. With MailutilsSyntax,
	// it reads values and blocks exactly as Mailutils does.
	LibgrecsValues bool

	// Portable reports as an error anything that the C libgrecs would refuse or read differently.
	Portable bool

	// Checks and reports.

	// Keywords, if set, is the table that Load and Unmarshal use in place of the
	// struct's own, and that ParseFile and Parse check the tree against.
	Keywords *keywords.Table

	// Secrets, if set, is a table that marks keywords as secret. Their values are hidden in
	// diagnostics, as the values of the secret keywords in Keywords or in the struct are. The files are
	// not checked against this table, but package edit uses its keywords to notice a missing semicolon.
	Secrets *keywords.Table

	// Check, if set, is given the tree before it is checked against a table or decoded.
	// Its error is reported in the same way as a keywords.Validator's. If the text has syntax
	// errors, the tree lacks the statements that contain them.
	Check func(root *tree.Node) error

	// CheckHost also checks the configuration against this machine, as grecs-lint --check-host does. It
	// applies to the configurations of the packages under daemon. A missing user or group then fails a
	// load, and a missing file draws a warning. It does nothing for a program's own types.
	CheckHost bool

	// Limits bound the work of one load.
	Limits Limits

	// Waivers applies "grecs-lint: ignore CODE" comments, as the commands do. Without
	// it, Warn still receives the warnings that those comments waive.
	Waivers bool

	// Visit, if set, receives the name of each file before it is looked for or read. It also receives
	// the name of each directory, with a final slash, before a glob lists it. These are the files and
	// directories to watch for changes.
	Visit func(name string)
}

// Limits bound the work of one load. A field that is zero has its default, which is given beside it.
type Limits struct {
	Bytes            int           // text read, and text after preprocessing: 64 MiB, and at most 1 GiB
	Nodes            int           // statements and values: 10 million, and at most 2^28
	Nesting          int           // depth of nested blocks and lists: 1,000
	IncludeDepth     int           // depth of nested includes: 100
	Inclusions       int           // files included in all: 100,000
	Diagnostics      int           // errors reported, and warnings: 100 of each
	PreprocessorTime time.Duration // the external preprocessor: 30 seconds
}

// A Syntax is a language that a Loader can read. The zero value is grecs; the
// others come from [Syntax2024], [MailutilsSyntax], [PathSyntax] and the packages
// under dialect.
type Syntax engine.Syntax

// RunsFilter reports whether a load is set to run m4 or another external preprocessor.
func (l *Loader) RunsFilter() bool {
	return l.M4 || l.RestrictedM4 || l.Preprocessor != "" || len(l.Defines) > 0
}

// Load is like the function [Load], but uses the loader's options. Pass nil for v if Keywords was
// not made from a struct.
func (l *Loader) Load(ctx context.Context, path string, v any) error {
	return l.load(ctx, engine.Input{Name: path}, v)
}

// LoadLayers is like LoadAll for optional files. If none exists, the error matches fs.ErrNotExist.
//
// Deprecated: Use [Loader.LoadAll].
func (l *Loader) LoadLayers(ctx context.Context, v any, paths ...string) error {
	if len(paths) == 0 {
		return errors.New("grecs: LoadLayers needs at least one file")
	}
	return l.load(ctx, engine.OptionalLayers(paths), v)
}

// A Layer is one of the files of [Loader.LoadAll].
type Layer struct {
	Path     string // the name of the file
	Optional bool   // the file is skipped if it does not exist
	Syntax   Syntax // the language of the file; the zero value means the Loader's Syntax
}

// LoadAll is like Load, but reads several files. Later files override earlier ones.
//
// A statement replaces an earlier one. Blocks and maps are merged, and so are elements of a slice
// that have the same tag. Other repeated keywords are appended, as they are within one file.
// Defaults, required keywords, validators and Overrides apply once, at the end.
//
// If a file that is not optional is missing, the error matches fs.ErrNotExist. With no layers, or
// only optional ones that are missing, it loads the defaults and Overrides alone.
func (l *Loader) LoadAll(ctx context.Context, v any, layers ...Layer) error {
	return l.load(ctx, inputOf(layers), v)
}

// PreprocessAll is like PreprocessFile, but writes each file that LoadAll would read, in order.
func (l *Loader) PreprocessAll(ctx context.Context, w io.Writer, layers ...Layer) error {
	return l.preprocess(ctx, w, inputOf(layers))
}

// Unmarshal is like the function [Unmarshal], but uses the loader's options.
func (l *Loader) Unmarshal(ctx context.Context, src []byte, v any) error {
	return l.load(ctx, engine.Input{Name: "input", Text: string(src), InMemory: true, NoFiles: true}, v)
}

// ParseFile is like the function [ParseFile], but uses the loader's options.
func (l *Loader) ParseFile(ctx context.Context, path string) (*tree.Node, error) {
	return l.parse(ctx, engine.Input{Name: path})
}

// Parse is like ParseFile, but src holds the text of the main file, which messages call name.
// Unlike Unmarshal, Parse follows includes.
func (l *Loader) Parse(ctx context.Context, name string, src []byte) (*tree.Node, error) {
	return l.parse(ctx, engine.Input{Name: name, Text: string(src), InMemory: true})
}

// PreprocessFile writes to w the text that ParseFile would parse, without parsing it.
// On an error in the files it writes nothing.
func (l *Loader) PreprocessFile(ctx context.Context, w io.Writer, path string) error {
	return l.preprocess(ctx, w, engine.Input{Name: path})
}

// PreprocessLayers is like PreprocessAll for the files that LoadLayers would read.
//
// Deprecated: Use [Loader.PreprocessAll].
func (l *Loader) PreprocessLayers(ctx context.Context, w io.Writer, paths ...string) error {
	if len(paths) == 0 {
		return errors.New("grecs: PreprocessLayers needs at least one file")
	}
	return l.preprocess(ctx, w, engine.OptionalLayers(paths))
}

// Preprocess is like PreprocessFile, but src holds the text of the main file, which messages call name.
func (l *Loader) Preprocess(ctx context.Context, w io.Writer, name string, src []byte) error {
	return l.preprocess(ctx, w, engine.Input{Name: name, Text: string(src), InMemory: true})
}
