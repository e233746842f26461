package preproc

import (
	"strings"

	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/internal/text/lexical"
)

// notice handles #warning, #error and #abend. Before the 2024 syntax, they are comments.
func (e *expander) notice(c *cursor, l hashLine) {
	word, text := cutWord(l.operand)
	message, quoted := "", false
	text = strings.TrimLeft(text, " \t")
	if strings.HasPrefix(text, `"`) {
		message, _, quoted = cutQuoted(text)
	}
	log, at, known := &e.job.Log, c.span(l), e.job.Flavor().Is(lexical.Grecs2024)
	message = unescape(message)
	switch {
	case e.tracker.state != betweenTokens, e.filtered:
	case !quoted && known && (word == "warning" || word == l.operand || endsFile(at)): // libgrecs accepts these
	case !quoted && known && e.job.Portable:
		e.job.Unportable(at, "a comment that starts with "+report.Quote(word),
			"reads it as a malformed directive", "reword it, or start it with ##")
		e.offerComment(c, l)
	case !quoted && known:
		log.Warnf(at, code.Unportable, "reword it, or start it with ##",
			"this is a comment here, but libgrecs reads it as a malformed #%s and refuses it", word)
	case !quoted, !known && (word == "warning" || c.text.String()[l.hash+1] != word[0]):
	case !known:
		log.Warnf(at, code.ErrorDirective, "for Dico 2.12 or Direvent 5.5, use --syntax=grecs-2024",
			"#%s is a comment in this syntax, so it does not stop the load", word)
	case word == "warning":
		log.Warnf(at, code.ErrorDirective, "", "%s", message)
	case word == "error":
		log.Errorf(at, code.ErrorDirective, "", "%s", message)
	default:
		log.Stopf(at, code.ErrorDirective, "", "%s", message)
	}
}
