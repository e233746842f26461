package grecs

import (
	"context"
	"errors"
	"io"
	"io/fs"
	"time"

	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/engine"
	"github.com/grecs-go/grecs/keywords"
	"github.com/grecs-go/grecs/tree"
)

// A Loader reads configurations. The zero value is ready to use, and any number of
// goroutines may use one Loader as long as none changes it.
type Loader struct {
	// IncludeDirs is the include path, as -I gives it.
	IncludeDirs []string

	// StandardDirs ends the include path. include.StandardDirs returns the usual ones.
	StandardDirs []string

	// Root, if set, is a directory that stands for both "/" and the working directory.
	// Nothing outside it is read, except by an external preprocessor.
	Root string

	// FS, if set, is read in place of the operating system's files, in the same
	// way as Root. Only one of the two may be set.
	FS fs.FS

	// Dir, if set, is the directory that relative names start from, in place of the
	// working directory. It has no effect with Root or FS.
	Dir string

	// AllowMissingIncludes makes an included file that does not exist a warning.
	AllowMissingIncludes bool

	// M4 runs "m4 -s" after the built-in preprocessor. m4 can run any command, so
	// set it only for files that you trust.
	M4 bool

	// RestrictedM4 runs m4 without the builtins that run commands or write files. With
	// Root or FS, and in Unmarshal, m4 cannot read files either. A call of such a builtin
	// is an error. M4 and Preprocessor take precedence.
	//
	// It needs GNU m4. Without that, m4's quotes are still removed, and only a text that
	// calls macros is an error.
	RestrictedM4 bool

	// BracketQuotes makes [ and ] m4's quotes, as they are in dicod. A pp-setup
	// file on the include path chooses the quotes for itself.
	BracketQuotes bool

	// DetectM4 is for a file that is probably dicod's. Restricted m4 runs if the text
	// calls macros outside its comments. Whichever m4 runs has [ and ] for quotes,
	// unless the text is written with m4's own.
	DetectM4 bool

	// Preprocessor is a shell command to run in place of m4.
	Preprocessor string

	// Defines are macros for the external preprocessor, each NAME or NAME=VALUE.
	// They imply M4, unless Preprocessor or RestrictedM4 is set.
	Defines []string

	// Env, if set, makes $NAME and ${NAME} stand for variables, and "$$if" lines choose
	// among lines. It is usually os.LookupEnv. A variable's value is data: it is never
	// read as syntax, nor seen by m4.
	Env func(name string) (value string, set bool)

	// NoLineMarkers leaves the #line directives out of what Preprocess writes.
	NoLineMarkers bool

	// NoConcat keeps adjacent quoted strings apart.
	NoConcat bool

	// LibgrecsValues reads booleans and numbers exactly as the C libgrecs does:
	// "Yes" is not a boolean, and "08" and the empty string are numbers.
	LibgrecsValues bool

	// Portable makes an error of whatever the C libgrecs would refuse or read differently.
	Portable bool

	// Syntax is the language of the files. The zero value is grecs.
	Syntax Syntax

	// Keywords, if set, is the table that Load and Unmarshal use in place of the
	// struct's own, and that ParseFile and Parse check the tree against.
	Keywords *keywords.Table

	// Secrets, if set, is a table whose secret keywords are kept out of diagnostics, as
	// those of Keywords or of the struct are. The files are not checked against it, but
	// package edit uses its keywords to notice a missing semicolon.
	Secrets *keywords.Table

	// Check, if set, is given the tree before it is checked against a table or decoded.
	// Its error is reported as that of a keywords.Validator is. If the text has syntax
	// errors, the tree lacks the statements that contain them.
	Check func(root *tree.Node) error

	// Overrides replace statements of the file, each as PATH=VALUE:
	// ".server=web.port=8080". PATH is a pattern, as for tree.Node.Match. They need a keyword table, from the struct or
	// from Keywords, to tell a tag from the value.
	Overrides []string

	// Limits bound the work of one load.
	Limits Limits

	// Waivers applies "grecs-lint: ignore CODE" comments, as the commands do. Without
	// it, Warn still receives the warnings that those comments waive.
	Waivers bool

	// Warn, if set, receives each warning of a load that succeeds. Those of a load
	// that fails are in its error.
	Warn func(diag.Diagnostic)

	// Visit, if set, receives the name of each file before it is looked for or read,
	// and that of each directory, with a final slash, before a glob lists it. The
	// result of a load can change only if one of these does.
	Visit func(name string)
}

// Limits bound the work of one load. A field that is zero has its default.
type Limits struct {
	Bytes            int           // text read, and text after preprocessing: 64 MiB, and at most 1 GiB
	Nodes            int           // statements and values: 10 million, and at most 2^28
	Nesting          int           // blocks and lists within each other: 1,000
	IncludeDepth     int           // files within each other: 100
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

// Load is the function [Load] with the loader's options. v is nil if Keywords was
// not made from a struct.
func (l *Loader) Load(ctx context.Context, path string, v any) error {
	return l.load(ctx, engine.Input{Name: path}, v)
}

// LoadLayers is Load for several files, of which later ones override earlier ones.
//
// A statement replaces an earlier one. Blocks and maps are merged, and so are the
// elements of a slice that have one tag; other repeats add up, as they do within a file.
// Defaults, required keywords, validators and Overrides apply once, at the end.
//
// A file that does not exist is skipped. It is an error, which errors.Is finds to be
// fs.ErrNotExist, if none does.
func (l *Loader) LoadLayers(ctx context.Context, v any, paths ...string) error {
	if len(paths) == 0 {
		return errors.New("grecs: LoadLayers needs at least one file")
	}
	return l.load(ctx, engine.Input{Layers: paths}, v)
}

// Unmarshal is the function [Unmarshal] with the loader's options.
func (l *Loader) Unmarshal(ctx context.Context, src []byte, v any) error {
	return l.load(ctx, engine.Input{Name: "input", Text: string(src), InMemory: true, NoFiles: true}, v)
}

// ParseFile is the function [ParseFile] with the loader's options.
func (l *Loader) ParseFile(ctx context.Context, path string) (*tree.Node, error) {
	return l.parse(ctx, engine.Input{Name: path})
}

// Parse is ParseFile for a main file that is already in memory, and that messages
// call name. Unlike Unmarshal, it follows includes.
func (l *Loader) Parse(ctx context.Context, name string, src []byte) (*tree.Node, error) {
	return l.parse(ctx, engine.Input{Name: name, Text: string(src), InMemory: true})
}

// PreprocessFile writes the text that ParseFile would parse, without parsing it.
// On an error in the files it writes nothing.
func (l *Loader) PreprocessFile(ctx context.Context, w io.Writer, path string) error {
	return l.preprocess(ctx, w, engine.Input{Name: path})
}

// PreprocessLayers is PreprocessFile for the files of LoadLayers, one after another.
func (l *Loader) PreprocessLayers(ctx context.Context, w io.Writer, paths ...string) error {
	if len(paths) == 0 {
		return errors.New("grecs: PreprocessLayers needs at least one file")
	}
	return l.preprocess(ctx, w, engine.Input{Layers: paths})
}

// Preprocess is PreprocessFile for a main file that is already in memory.
func (l *Loader) Preprocess(ctx context.Context, w io.Writer, name string, src []byte) error {
	return l.preprocess(ctx, w, engine.Input{Name: name, Text: string(src), InMemory: true})
}
