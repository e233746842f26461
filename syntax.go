package grecs

import (
	_ "embed"

	"github.com/grecs-go/grecs/internal/engine"
	"github.com/grecs-go/grecs/internal/lexical"
	"github.com/grecs-go/grecs/internal/mailutils"
	"github.com/grecs-go/grecs/internal/pathsyntax"
	"github.com/grecs-go/grecs/internal/source"
	"github.com/grecs-go/grecs/preproc"
)

//go:embed pp-setup.m4
var m4Setup string

// language is grecs, as libgrecs 2.11 has it.
func language() engine.Language {
	return engine.Language{
		Name: "grecs", Flavor: lexical.Grecs, Portable: true, Recovers: true,
		Preprocess: runPreprocessor, Expand: writeOutVariables, Parse: parse,
	}
}

func runPreprocessor(job *engine.Job, text *source.Text) *source.Text {
	if job.BracketQuotes {
		return preproc.Run(job, text, m4Setup+"m4_changequote([,])m4_dnl\n")
	}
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

// MailutilsSyntax is the relative of grecs that GNU Mailutils and Mailfromd read. It has
// no preprocessor: "include FILE;" is a statement.
//
// program names the program whose "program NAME { }" blocks apply, and whose file is
// read from an included folder. If it is empty, those blocks stay in the tree and a
// folder adds nothing.
func MailutilsSyntax(program string) Syntax {
	return Syntax(engine.Wrap(mailutils.Language(program, parse)))
}
