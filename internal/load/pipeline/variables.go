package pipeline

import (
	"slices"
	"strings"

	"github.com/grecs-go/grecs/internal/load/engine"
	"github.com/grecs-go/grecs/internal/text/lexical"
	"github.com/grecs-go/grecs/internal/text/source"
)

// ExpandVariables returns text in which each variable's value stands in place of its
// placeholder, spelled so that it is still the same data.
func ExpandVariables(job *engine.Job, text *source.Text) *source.Text {
	if job.Variables == nil {
		return text
	}
	tokens := slices.DeleteFunc(job.FileLanguage.Scan(job.Flavor(), text), engine.Token.IsComment)
	var edits []source.Edit
	var before engine.TokenKind // as it is written out
	for i, token := range tokens {
		written := text.String()[token.Start:token.End]
		kind, spelling := token.Kind, written
		switch held := strings.Contains(written, lexical.Placeholder); {
		case kind == engine.Word && (held || (before == engine.Heredoc && tokens[i-1].Kind == engine.Word)):
			joins := before == engine.Quoted || (i+1 < len(tokens) && tokens[i+1].Kind == engine.Quoted)
			kind, spelling = spellWord(job, job.Variables.Resolve(written, nil), before, joins && !job.NoConcat)
		case held && kind == engine.Quoted:
			spelling = job.Variables.Resolve(written, lexical.Escaped)
		case held:
			doc, _ := lexical.ParseHeredoc(written, 0)
			spelling = job.Variables.Resolve(written, doc.Escape)
		}
		if spelling != written {
			edits = append(edits, source.Edit{Start: token.Start, End: token.End, Text: spelling})
		}
		before = kind
	}
	return text.Edited(edits)
}

// spellWord spells one value. If a quoted string would be joined to its neighbour, that
// takes a here-document; and after one of those, a bare word would start a statement.
func spellWord(job *engine.Job, value string, before engine.TokenKind, joins bool) (engine.TokenKind, string) {
	switch {
	case job.FileLanguage.Flavor.IsBare(value) && before != engine.Heredoc:
		return engine.Word, value
	case joins:
		return engine.Heredoc, lexical.ContinuedHeredoc(value) + "\n"
	}
	return engine.Quoted, lexical.Quote(value)
}
