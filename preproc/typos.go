package preproc

import (
	"strings"

	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/internal/text/lexical"
)

// checkSpelling warns about a comment that seems to be a mistyped include.
func (e *expander) checkSpelling(c *cursor, l hashLine) {
	line := c.text.String()[l.hash+1 : l.end]
	word := line[:lexical.Skip(line, 0, lexical.KeywordPart)]
	meant := intendedDirective(word, strings.TrimLeft(line[len(word):], " \t"))
	if meant == "" {
		return
	}
	e.tracker.advance(c.text, c.tracked, l.start)
	c.tracked = l.start
	if e.tracker.state == betweenTokens {
		at := c.text.Shifted(l.hash, l.hash+1+len(word), c.shift)
		e.job.Log.Warnf(at, code.MisspeltDirective, "if it is meant as a comment, put a space after the '#'",
			"this line is a comment, so nothing is included; did you mean '#%s'?", meant)
		e.job.Log.AttachFix(at, at, "#"+meant, false)
	}
}

// intendedDirective returns the directive that a word is a typo for, if a file's name follows.
func intendedDirective(word, operand string) string {
	if len(word) < len("include")-1 || len(word) > len("include_once")+2 {
		return ""
	}
	meant, lower := "include", strings.ToLower(word)
	if report.Distance(lower, "include_once") <= 2 {
		meant = "include_once"
	} else if report.Distance(lower, meant) > 1 {
		return ""
	}
	op, err := parseInclude(operand)
	isEnglish := lower == "included" || lower == "includes" || word == "Include"
	if err != nil || word == meant ||
		(isEnglish && !strings.ContainsAny(strings.TrimRight(op.name, ".")+operand[:1], `"</.*`)) {
		return ""
	}
	return meant
}
