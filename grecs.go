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
// The error for a bad configuration is a [diag.List] of every mistake found. Its
// text has one "file:line.column: message" line for each; [diag.Print] adds the
// source lines and hints.
package grecs

import (
	"bytes"
	"context"
	_ "embed"
	"fmt"

	"github.com/grecs-go/grecs/internal/engine"
	"github.com/grecs-go/grecs/internal/lexical"
	"github.com/grecs-go/grecs/internal/mailutils"
	"github.com/grecs-go/grecs/internal/pathsyntax"
	"github.com/grecs-go/grecs/internal/pipeline"
	"github.com/grecs-go/grecs/internal/source"
	"github.com/grecs-go/grecs/keywords"
	"github.com/grecs-go/grecs/preproc"
	"github.com/grecs-go/grecs/tree"
)

// Load reads a file and its includes, checks them against the struct that v points
// to, and fills that struct, or a map[string]any. On any error the struct is left exactly as it was.
func Load(path string, v any) error { return new(Loader).Load(context.Background(), path, v) }

// Unmarshal is Load for text in memory. It reads no file: #include is an error.
func Unmarshal(src []byte, v any) error { return new(Loader).Unmarshal(context.Background(), src, v) }

// ParseFile reads a file and its includes into a tree.
func ParseFile(path string) (*tree.Node, error) {
	return new(Loader).ParseFile(context.Background(), path)
}

// Marshal returns text that Unmarshal loads to a struct equal to the one that v is
// or points to. It fails if the struct holds a value that loading would refuse.
func Marshal(v any) ([]byte, error) {
	table, err := keywords.For(v)
	if err != nil {
		return nil, err
	}
	var text bytes.Buffer
	if err := table.Encode(&text, v); err != nil {
		return nil, err
	}
	checker := Loader{Keywords: table}
	if _, err := checker.Parse(context.Background(), "output", text.Bytes()); err != nil {
		return nil, fmt.Errorf("grecs: the text for this %T would not load: %w", v, err)
	}
	return text.Bytes(), nil
}

//go:embed pp-setup.m4
var m4Setup string

// language is grecs, as libgrecs 2.11 has it.
func language() engine.Language {
	return engine.Language{
		Name: "grecs", Flavor: lexical.Grecs, Portable: true, Recovers: true,
		Preprocess: runPreprocessor, ExpandOutput: pipeline.ExpandVariables, Scan: scan, Parse: parse,
	}
}

func runPreprocessor(job *engine.Job, text *source.Text) *source.Text {
	return preproc.Run(job, text, m4Setup)
}

// Syntax2024 is grecs as the libgrecs of Dico 2.12 and Direvent 5.5 has it. Unquoted
// values may hold more characters, "//" and "/*" start a comment within them, there are
// #warning, #error and #abend, and m4 runs on each file alone.
func Syntax2024() Syntax {
	return Syntax(engine.Vary(func(l *engine.Language) { l.Name, l.Flavor = "grecs-2024", lexical.Grecs2024 }))
}

// PathSyntax is the path listing read back in: one statement to a line, as in
//
//	.server="web".port: 80
//
// Neighbouring lines share the blocks that their paths have in common. Repeated
// statements are all kept; tree.Reduce merges them.
func PathSyntax() Syntax {
	return Syntax(engine.Wrap(engine.Language{Name: "path", Parse: pathsyntax.Parse}))
}

// MailutilsSyntax is the variant of grecs that GNU Mailutils and Mailfromd read. It has
// no preprocessor: "include FILE;" is a statement.
//
// program names the program whose "program NAME { }" blocks apply, and whose file is
// read from an included directory. If it is empty, those blocks stay in the tree and a
// directory adds nothing.
func MailutilsSyntax(program string) Syntax {
	return Syntax(engine.Vary(func(l *engine.Language) { *l = mailutils.Language(program, *l) }))
}
