// Package grecs reads configuration files in the syntax of grecs, the C library
// behind GNU Dico, Direvent and Pies.
//
//	pidfile /run/app.pid;
//	server web {
//	    listen (:80, /run/web.sock);
//	}
//	#include conf.d/*.conf
//
// [Load] fills a struct, [ParseFile] returns a tree, and a [Loader] adds options.
// Package keywords describes the struct tags.
//
// The error for a bad configuration is a [diag.List] of every mistake found. Its text has one
// "file:line.column: message" line for each mistake; [diag.Print] adds the source lines and hints.
package grecs

import (
	"bytes"
	"context"
	"embed"
	"fmt"
	"slices"

	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/load/engine"
	"github.com/grecs-go/grecs/internal/load/mailsyntax"
	"github.com/grecs-go/grecs/internal/load/pathsyntax"
	"github.com/grecs-go/grecs/internal/load/pipeline"
	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/internal/text/lexical"
	"github.com/grecs-go/grecs/internal/text/source"
	"github.com/grecs-go/grecs/keywords"
	"github.com/grecs-go/grecs/preproc"
	"github.com/grecs-go/grecs/tree"
)

// Load reads the file at path and its includes, checks them against the struct that v points to,
// and fills that struct. v may also point to a map[string]any. On any error the struct is left
// exactly as it was.
//
// Load discards the warnings of a file that has no error. To get them, set [Loader.Warn] and call [Loader.Load].
func Load(path string, v any) error {
	return new(Loader).Load(context.Background(), path, v)
}

// Unmarshal is like [Load], but for the text src in memory. It reads no file: #include is an error.
// It also discards warnings; see [Loader.Warn].
func Unmarshal(src []byte, v any) error {
	return new(Loader).Unmarshal(context.Background(), src, v)
}

// ParseFile reads the file at path and its includes into a tree, and returns the tree's root.
func ParseFile(path string) (*tree.Node, error) {
	return new(Loader).ParseFile(context.Background(), path)
}

// Marshal returns v, a struct or a pointer to one, as configuration text. [Unmarshal] loads that
// text to an equal struct. Marshal fails if the struct holds a value that loading would refuse.
//
// Marshal reads no file. If a hook of the struct tries to read one, as with [ReadFileFrom], then
// Marshal does not report the errors of hooks and validators, and only a load will find them.
func Marshal(v any) ([]byte, error) {
	table, err := keywords.For(v)
	if err != nil {
		return nil, err
	}

	var text bytes.Buffer
	if err := table.Encode(&text, v); err != nil {
		return nil, err
	}
	if err := checkOutput(table, text.Bytes()); err != nil {
		return nil, fmt.Errorf("grecs: the text for this %T would not load: %w", v, err)
	}
	return text.Bytes(), nil
}

// checkOutput returns the errors that loading text with table would give, as far as that needs no other file.
func checkOutput(table *keywords.Table, text []byte) error {
	const name = "output"
	needsFile := false
	checker := Loader{
		Keywords: table,
		FS:       embed.FS{}, // empty, so that no hook can read a file
		Visit:    func(string) { needsFile = true },
	}
	_, err := checker.Parse(context.Background(), name, text)
	if !needsFile {
		return err
	}

	// What a hook has refused, and whatever is about another file, may be due to the missing file.
	mayNeedFile := func(d diag.Diagnostic) bool {
		return d.Code == string(code.Rejected) || d.Span.Start().File() != name
	}
	return report.Deliver(slices.DeleteFunc(diag.From(err), mayNeedFile), nil)
}

// m4Setup is what m4 reads first, unless there is a pp-setup file on the include path.
//
//go:embed pp-setup.m4
var m4Setup string

// language returns the grecs language, as the libgrecs of Dico 2.11 has it.
func language() engine.Language {
	return engine.Language{
		Name:         "grecs",
		Flavor:       lexical.Grecs,
		Portable:     true,
		Recovers:     true,
		Preprocess:   runPreprocessor,
		ExpandOutput: pipeline.ExpandVariables,
		Scan:         scan,
		Parse:        parse,
	}
}

// runPreprocessor is the Preprocess stage of the grecs language.
func runPreprocessor(job *engine.Job, text *source.Text) *source.Text {
	return preproc.Run(job, text, m4Setup)
}

// Syntax2024 returns the variant of grecs that Dico 2.12 and Direvent 5.5 read. Unquoted values may
// contain more characters, and "//" and "/*" start a comment within them. It has the directives
// #warning, #error and #abend, and m4 runs on each file separately.
func Syntax2024() Syntax {
	return Syntax(engine.ModifiedGrecs(func(l *engine.Language) {
		l.Name = "grecs-2024"
		l.Flavor = lexical.Grecs2024
	}))
}

// PathSyntax returns the syntax of the output of grecs-lint --dump=path, which has one statement per line:
//
//	.server="web".port: 80
//
// Consecutive lines whose paths start alike go into the same blocks. Repeated
// statements are all kept; [tree.Reduce] merges them.
func PathSyntax() Syntax {
	return Syntax(engine.Wrap(engine.Language{Name: "path", Parse: pathsyntax.Parse}))
}

// MailutilsSyntax returns the variant of grecs that GNU Mailutils and Mailfromd read. It has
// no preprocessor: "include FILE;" is a statement.
//
// program is the name of the program that reads the file. Only its "program NAME { }" blocks
// apply, and including a directory reads the file of that name in it. If program is empty, all
// program blocks stay in the tree, and including a directory adds nothing.
func MailutilsSyntax(program string) Syntax {
	return Syntax(engine.ModifiedGrecs(func(l *engine.Language) {
		*l = mailsyntax.Language(program, *l)
	}))
}
