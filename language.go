package grecs

import (
	_ "embed"

	"github.com/grecs-go/grecs/internal/engine"
	"github.com/grecs-go/grecs/internal/lexical"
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
