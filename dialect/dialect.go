// Package dialect lets you add a configuration language to grecs.Loader.
//
// You write a parser: a function that scans [Reader.Text], builds statements and blocks in reading
// order, and reports mistakes at byte offsets. For the text
//
//	server alpha { port 80; }
//
// a parser makes these calls to the reader's [Builder]:
//
//	Statement(server), Value(alpha), OpenBlock, Statement(port), Value(80), CloseBlock
//
// The values of a block, such as alpha, are its tag.
//
// [Language.Syntax] turns the parser into a grecs.Syntax. The loader then takes care of encodings,
// line endings, limits, cancellation, listings, structs and schemas. To make a tree without
// reading a file, use [Build].
package dialect

import (
	"context"
	"slices"
	"strings"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/internal/load/engine"
	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/internal/text/shellglob"
	"github.com/grecs-go/grecs/internal/text/source"
	"github.com/grecs-go/grecs/tree"
)

// A Language is a function that reads a file, with the rules for decoding its trees into a struct
// or checking them against a schema.
//
// Where a struct expects a list, a map or a tag, the keywords within a block can supply the items,
// the keys or the tag.
type Language struct {
	// Name is the name of the language, such as "ini".
	Name string

	// Read is the parser, which is called for each file. Blocks that it leaves open end with that file.
	Read func(*Reader)

	// True and False are the words for booleans, in lower case; any case is accepted.
	// If either is empty, the words of grecs are used.
	True, False []string

	// IntegerBooleans makes any integer but 0 true, as in git. It may end in k, m or g.
	IntegerBooleans bool

	// FoldCase makes keywords match in any case, in paths and comparisons too, unless they are quoted.
	FoldCase bool

	// BareTrue makes a keyword with no value true, where a boolean is wanted.
	BareTrue bool
}

// Syntax returns the value of grecs.Loader.Syntax that selects this language.
func (l Language) Syntax() grecs.Syntax {
	spelling := &ast.Spelling{
		True:            ast.Grecs.True,
		False:           ast.Grecs.False,
		IntegerBooleans: l.IntegerBooleans,
		FoldCase:        l.FoldCase,
	}
	if len(l.True) > 0 && len(l.False) > 0 {
		spelling.True = slices.Clone(l.True)
		spelling.False = slices.Clone(l.False)
	}

	parse := func(job *engine.Job, text *source.Text) *ast.Node {
		b := ast.NewBuilder(text, spelling, job)
		b.Expect(estimate(text.String(), job.Limits.Nodes))
		l.readFile(job, b, text, 0)
		return b.Root()
	}
	return grecs.Syntax(engine.Wrap(engine.Language{
		Name:             l.Name,
		Parse:            parse,
		ReshapeForSchema: l.reshape,
		OverrideReshaped: true,
		Recovers:         true,
	}))
}

// estimate guesses how many statements and values text has, so that the tree's arrays can be
// allocated once. If the guess is too low, the array of values is copied, which doubles the memory
// of a large parse. limit is the most statements that the load allows.
func estimate(text string, limit int) (statements, values int) {
	// Assume a statement on each line, unless the lines are too short for that.
	statements = min(strings.Count(text, "\n"), len(text)/8, limit)

	// Take the start of the text as typical. One word of each line is a keyword.
	sample := text[:min(len(text), 4096)]
	words := 0
	for range strings.FieldsSeq(sample) {
		words++
	}
	valuesPerLine := float64(words)/float64(strings.Count(sample, "\n")+1) - 1
	valuesPerLine = min(max(valuesPerLine, 1.5), 3)

	return statements, int(float64(statements) * valuesPerLine)
}

// readFile runs the language's parser on text, and adds the statements to b. depth is the number
// of blocks around the include that names the file, or 0 for a main file.
func (l Language) readFile(job *engine.Job, b *ast.Builder, text *source.Text, depth int) {
	r := Reader{
		Builder:  Builder{job: job, tree: b, text: text, data: text.String(), outerDepth: depth},
		language: l,
	}
	if l.Read == nil {
		r.misuse("the Language has no Read function")
		return
	}

	l.Read(&r)
	r.finish()
}

// Build returns the tree that build makes. The tree has no source file, so messages give name as
// the position. Leave the offsets of its words zero.
func Build(name string, build func(*Builder)) (*tree.Node, error) {
	job := engine.NewJob(context.Background(), engine.Request{})
	text := source.Literal(name, "")
	b := Builder{job: job, tree: ast.NewBuilder(text, ast.Grecs, job), text: text}

	build(&b)
	b.finish()

	if err := job.Log.Finish(nil); err != nil {
		return nil, err
	}
	return (*tree.Node)(b.tree.Root()), nil
}

// A Reader gives a parser the text of one file, a [Builder] for the file's statements, and the
// means to report mistakes and to include other files.
type Reader struct {
	Builder
	language Language
}

// Text returns the file in UTF-8, with "\n" for each line end, and with no NUL.
func (r *Reader) Text() string { return r.data }

// Word returns the text from start up to end as a word.
func (r *Reader) Word(start, end int) Word {
	if !r.checkRange(start, end) {
		return Word{}
	}
	return Word{Text: r.data[start:end], Start: start, End: end}
}

// Errorf reports a mistake in the text from start up to end, with a hint that may be
// empty. Strings among args are cut short if they are long. The last statement is
// then not checked against a struct or a schema.
func (r *Reader) Errorf(start, end int, hint, format string, args ...any) {
	if r.checkRange(start, end) {
		r.job.Log.Errorf(r.text.Span(start, end), code.Syntax, hint, format, clipped(args)...)
		r.tree.Damage()
	}
}

// Warnf is like Errorf, but reports a warning, which does not make the load fail.
func (r *Reader) Warnf(start, end int, hint, format string, args ...any) {
	if r.checkRange(start, end) {
		r.job.Log.Warnf(r.text.Span(start, end), code.Syntax, hint, format, clipped(args)...)
	}
}

// clipped returns a copy of args in which long strings are cut short.
func clipped(args []any) []any {
	args = slices.Clone(args)
	for i, arg := range args {
		if text, ok := arg.(string); ok {
			args[i] = report.Truncate(text)
		}
	}
	return args
}

// Include reads another file of the language into the open block. A relative name is
// tried from the working directory, and then on the include path.
func (r *Reader) Include(name Word) {
	at, ok := r.canInclude(name)
	if !ok {
		return
	}
	if found := r.job.Find(name.Text, at); found != "" {
		r.include(found, at)
	}
}

// IncludeGlob is like Include, but the name may be a shell pattern. The matching files are read in
// order. It is an error if there are none.
func (r *Reader) IncludeGlob(pattern Word) {
	if !shellglob.HasMeta(pattern.Text) {
		r.Include(pattern)
		return
	}
	at, ok := r.canInclude(pattern)
	if !ok {
		return
	}

	names, ok := r.job.Glob(pattern.Text, at)
	if ok && len(names) == 0 {
		r.job.ReportMissing(at, "", "no file matches %s", report.Quote(pattern.Text))
	}
	for i, name := range names {
		// Each file counts against the limit on includes. The first file was counted above.
		if i == 0 || r.job.CanInclude(at) {
			r.include(name, at)
		}
	}
}

// canInclude returns the position of name, and reports whether a file may be included there.
func (r *Reader) canInclude(name Word) (at source.Span, ok bool) {
	if !r.checkRange(name.Start, name.End) || !r.checkNoOpenList() {
		return at, false
	}
	at = r.text.Span(name.Start, name.End)
	return at, r.job.CanInclude(at)
}

// include parses the named file into the open block. at is the position of the include.
func (r *Reader) include(name string, at source.Span) {
	r.job.Include(name, at, engine.ReadPlain, func(text *source.Text) {
		r.tree.Within(text, func() { r.language.readFile(r.job, r.tree, text, r.depth()) })
	})
	r.latest = noStatement
}
