package preproc

import (
	"strings"

	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/internal/text/lexical"
)

// This file handles the '#' lines that only give a message: #warning, #error and #abend, and
// comments that look like a mistyped #include.

// notice handles a line such as #error "message". Before the 2024 syntax, such a line is a comment.
func (e *expander) notice(c *cursor, l hashLine) {
	if e.tracker.state != betweenTokens || e.afterFilter {
		return
	}

	is2024 := e.job.Flavor().Is(lexical.Grecs2024)
	word, message, hasMessage := parseNotice(l.operand)
	if !hasMessage {
		if is2024 {
			e.checkUnquotedNotice(c, l, word)
		}
		return
	}

	log := &e.job.Log
	at := c.span(l)
	if !is2024 {
		// The author of #error "message" expects the load to fail. With a blank after the '#', the
		// line may well be meant as a comment.
		touchesHash := c.text.String()[l.hash+1] == word[0]
		if word != "warning" && touchesHash {
			log.Warnf(at, code.ErrorDirective, "for Dico 2.12 or Direvent 5.5, use --syntax=grecs-2024",
				"#%s is a comment in this syntax, so it does not stop the load", word)
		}
		return
	}

	switch word {
	case "warning":
		log.Warnf(at, code.ErrorDirective, "", "%s", message)
	case "error":
		log.Errorf(at, code.ErrorDirective, "", "%s", message)
	case "abend":
		log.Stopf(at, code.ErrorDirective, "", "%s", message)
	}
}

// parseNotice splits an operand such as `error "message"` into the directive's name and its
// message. hasMessage is false if no quoted string follows the name.
func parseNotice(operand string) (word, message string, hasMessage bool) {
	word, rest := cutWord(operand)
	rest = strings.TrimLeft(rest, " \t")
	if !strings.HasPrefix(rest, `"`) {
		return word, "", false
	}

	message, _, hasMessage = cutQuoted(rest)
	return word, unescape(message), hasMessage
}

// checkUnquotedNotice reports a comment such as "# error handling", which the libgrecs of 2024 takes
// for a malformed directive. word is the first word of the comment.
func (e *expander) checkUnquotedNotice(c *cursor, l hashLine, word string) {
	at := c.span(l)
	libgrecsAccepts := word == "warning" || word == l.operand || endsFile(at)
	if libgrecsAccepts {
		return
	}

	if e.job.Portable {
		e.job.Unportable(at, "a comment that starts with "+report.Quote(word),
			"reads it as a malformed directive", rewordHint)
		e.offerComment(c, l)
		return
	}
	e.job.Log.Warnf(at, code.Unportable, rewordHint,
		"this is a comment here, but libgrecs reads it as a malformed #%s and refuses it", word)
}

// checkSpelling warns if the comment l seems to be a mistyped include, such as #inlcude "file".
func (e *expander) checkSpelling(c *cursor, l hashLine) {
	afterHash := c.text.String()[l.hash+1 : l.end]
	word := afterHash[:lexical.Skip(afterHash, 0, lexical.KeywordPart)]
	meant := intendedDirective(word, strings.TrimLeft(afterHash[len(word):], " \t"))
	if meant == "" {
		return
	}

	e.trackTo(c, l.start)
	if e.tracker.state != betweenTokens {
		return
	}

	at := c.text.Shifted(l.hash, l.hash+1+len(word), c.shift)
	e.job.Log.Warnf(at, code.MisspeltDirective, "if it is meant as a comment, put a space after the '#'",
		"this line is a comment, so nothing is included; did you mean '#%s'?", meant)
	e.job.Log.AttachFix(at, at, "#"+meant, uncertainFix)
}

// intendedDirective returns the include directive that word is a typo for. It returns "" if word is
// no such typo, or if operand, the text after word, is not a file's name.
func intendedDirective(word, operand string) string {
	// Every comment comes here, and its length rules most of them out.
	if len(word) < len("include")-1 || len(word) > len("include_once")+2 {
		return ""
	}

	var meant string
	lower := strings.ToLower(word)
	switch {
	case report.Distance(lower, "include_once") <= 2:
		meant = "include_once"
	case report.Distance(lower, "include") <= 1:
		meant = "include"
	default:
		return ""
	}

	op, err := parseInclude(operand)
	if err != nil || word == meant {
		return ""
	}

	// "#includes everything." is English, but "#includes local.conf" is a typo.
	isEnglish := lower == "included" || lower == "includes" || word == "Include"
	looksLikeFile := strings.ContainsAny(strings.TrimRight(op.name, ".")+operand[:1], `"</.*`)
	if isEnglish && !looksLikeFile {
		return ""
	}
	return meant
}
