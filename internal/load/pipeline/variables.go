package pipeline

import (
	"slices"
	"strings"

	"github.com/grecs-go/grecs/internal/load/engine"
	"github.com/grecs-go/grecs/internal/text/lexical"
	"github.com/grecs-go/grecs/internal/text/source"
)

// ExpandVariables returns text in which each variable's value stands in place of its placeholder, spelled so
// that it is still the same data. This is the text that -E prints. If $A is "x;y", for example, then
//
//	title $A;
//
// becomes
//
//	title "x;y";
func ExpandVariables(job *engine.Job, text *source.Text) *source.Text {
	if job.Variables == nil {
		return text
	}
	tokens := slices.DeleteFunc(job.FileLanguage.Scan(job.Flavor(), text), engine.Token.IsComment)

	var edits []source.Edit
	var previous engine.TokenKind // the kind of the previous token, as it is written out
	for i, token := range tokens {
		written := text.String()[token.Start:token.End]
		hasVariable := strings.Contains(written, lexical.Placeholder)

		// If the previous word has become a here-document, even a word with no variable needs a new spelling.
		followsNewHeredoc := previous == engine.Heredoc && tokens[i-1].Kind == engine.Word

		kind := token.Kind
		spelling := written
		switch {
		case kind == engine.Word && (hasVariable || followsNewHeredoc):
			nextIsQuoted := i+1 < len(tokens) && tokens[i+1].Kind == engine.Quoted
			wouldJoin := (previous == engine.Quoted || nextIsQuoted) && !job.NoConcat
			kind, spelling = spellWord(job, job.Variables.Resolve(written, nil), previous, wouldJoin)
		case hasVariable && kind == engine.Quoted:
			spelling = job.Variables.Resolve(written, lexical.Escaped)
		case hasVariable: // in a here-document
			doc, _ := lexical.ParseHeredoc(written, 0)
			spelling = job.Variables.Resolve(written, doc.Escape)
		}

		if spelling != written {
			edits = append(edits, source.Edit{Start: token.Start, End: token.End, Text: spelling})
		}
		previous = kind
	}
	return text.Edited(edits)
}

// spellWord returns the kind and the text of a token that stands for value, after a token of the kind previous.
// The argument wouldJoin says that a quoted string in this place would be joined to a neighbouring string.
func spellWord(job *engine.Job, value string, previous engine.TokenKind, wouldJoin bool) (engine.TokenKind, string) {
	// After a here-document, a bare word would start the next statement.
	if job.FileLanguage.Flavor.IsBare(value) && previous != engine.Heredoc {
		return engine.Word, value
	}
	if wouldJoin {
		return engine.Heredoc, lexical.ContinuedHeredoc(value) + "\n"
	}
	return engine.Quoted, lexical.Quote(value)
}
