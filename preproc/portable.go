package preproc

import (
	"strings"

	"github.com/grecs-go/grecs/internal/text/lexical"
	"github.com/grecs-go/grecs/internal/text/source"
)

// This file finds the directives and comments that the C libgrecs reads differently from this package.
// Each call of Job.Unportable says what was found, what libgrecs does with it, and how to write it for both.

// Several checks give these hints.
const (
	rewordHint   = "reword it, or start it with ##"
	formFeedHint = "put the form feed on a line of its own"
)

// checkLine reports the '#' line l if libgrecs takes it for something else. The preprocessor of
// libgrecs looks at each line alone, whatever the line lies within.
func (e *expander) checkLine(c *cursor, l hashLine) {
	if e.job.Flavor().Is(lexical.Grecs2024) {
		e.checkLine2024(c, l)
		return
	}
	if l.kind == lexical.Notice {
		return // it is a comment to both
	}

	word := firstWord(c.fromHash(l))
	switch {
	case l.isInclude() && e.tracker.state == inComment:
		e.job.Unportable(c.span(l), "#include inside /* */", "follows it", "write ##include")
	case l.isInclude() && !e.tracker.includesApply():
		e.job.Unportable(c.span(l), "#include in a raw here-document or a continued string", "follows it",
			`use a quoted string, with \n for the line ends`)
	case l.isInclude() && c.followsFormFeed(l):
		e.job.Unportable(c.span(l), "#include after a form feed", "may refuse it", formFeedHint)
	case !l.isInclude() && isIncludeWord(word):
		e.job.Unportable(c.span(l), `a line that starts with "# include"`, "reads it as a malformed #include", rewordHint)
	default:
		e.checkRenumbering(c, l, word)
	}
}

// followsFormFeed reports whether the indentation of l has a form feed in it.
func (c *cursor) followsFormFeed(l hashLine) bool {
	return strings.Contains(c.text.String()[l.start:l.hash], "\f")
}

// checkLine2024 is checkLine for the libgrecs of 2024. There the lexer reads the directives, so they
// count only between tokens, and only if a newline follows.
func (e *expander) checkLine2024(c *cursor, l hashLine) {
	at := c.span(l)
	if e.tracker.state != betweenTokens {
		if l.isInclude() && e.tracker.includesApply() {
			e.job.Unportable(at, "#include in a here-document", "keeps it as text", "use m4_include")
		} else {
			e.checkRenumberingInText(c, l)
		}
		return
	}
	if l.isInclude() {
		e.checkIncludeLine2024(c, l)
		return
	}

	// A notice has its own check, and a last line with no newline is a comment to both.
	if l.kind == lexical.Notice || endsFile(at) {
		return
	}

	word := firstWord(c.fromHash(l))
	switch {
	case l.kind == lexical.Unspaced:
		e.job.Unportable(at, "#include with no space before the name", "follows it",
			"add the space, or start the line with ##")
	case strings.HasPrefix(word, "include"):
		e.job.Unportable(at, `a comment that starts with "include"`, "reads it as a malformed #include", rewordHint)
		e.offerComment(c, l)
	default:
		e.checkRenumbering(c, l, word)
	}
}

// checkIncludeLine2024 reports the white space around the include l that the libgrecs of 2024 cannot take.
func (e *expander) checkIncludeLine2024(c *cursor, l hashLine) {
	at := c.span(l)
	trimmedEnd := l.hash + len(strings.TrimRight(c.fromHash(l), " \t"))

	switch {
	case endsFile(at):
		e.job.Unportable(at, "#include on a last line with no newline", "takes it for a comment",
			"end the file with a newline")
		e.job.Log.AttachFix(at, at.After(), "\n", certainFix)
	case c.followsFormFeed(l):
		e.job.Unportable(at, "#include after a form feed", "takes it for a comment", formFeedHint)
	case trimmedEnd < l.end:
		e.job.Unportable(at, "a blank after the name in #include", "refuses it", "remove the blank")
		e.job.Log.AttachFix(at, c.text.Span(trimmedEnd, l.end), "", certainFix)
	}
}

// endsFile reports whether a line is the last of its file, and has no newline there.
func endsFile(line source.Span) bool {
	file, _, end, exact := line.InFile()
	return exact && end == len(file.Text)
}

// offerComment attaches the fix that doubles the '#' of l, which makes it a comment to every libgrecs.
func (e *expander) offerComment(c *cursor, l hashLine) {
	e.job.Log.AttachFix(c.span(l), c.text.Span(l.hash, l.hash), "#", uncertainFix)
}

// isIncludeWord reports whether word is the name of an include directive.
func isIncludeWord(word string) bool { return word == "include" || word == "include_once" }

// firstWord returns the word after the '#' that line starts with, as libgrecs cuts it.
func firstWord(line string) string {
	rest := strings.TrimLeft(line[1:], lexical.CSpace)
	if end := strings.IndexAny(rest, lexical.CSpace); end >= 0 {
		return rest[:end]
	}
	return rest
}

// checkOddIndent reports an #include that is indented by a vertical tab or a carriage return. Only
// libgrecs takes these for white space, so only libgrecs follows it.
func (e *expander) checkOddIndent(c *cursor, l hashLine) {
	before := strings.TrimRight(c.text.String()[:l.hash], lexical.CSpace)
	startsLineInC := before == "" || strings.HasSuffix(before, "\n")
	if startsLineInC && isIncludeWord(firstWord(c.fromHash(l))) {
		e.job.Unportable(c.span(l), "#include after a control character", "follows it", "remove the character")
	}
}

// checkRenumbering reports l if libgrecs wrongly takes it for a #line, or if it is a #line that
// libgrecs may refuse. word is the first word after the '#'.
func (e *expander) checkRenumbering(c *cursor, l hashLine, word string) {
	if e.tracker.state != betweenTokens {
		e.checkRenumberingInText(c, l)
		return
	}

	afterHash := strings.TrimLeft(c.fromHash(l)[1:], " \t")
	op, err := parseLineDirective(l.kind, l.operand)
	isOddLine := l.kind == lexical.Line && err == nil && !isPlainLineOperand(l.operand, op)
	isOddMarker := l.kind == lexical.LineMarker &&
		(strings.Contains(l.operand, `\`) || strings.ContainsAny(op.after, `"'`))

	switch {
	case l.kind == lexical.Comment && word == "line" && afterHash != word: // # line up the columns
		e.job.Unportable(c.span(l), `a comment that starts with "# line"`, "reads it as a malformed #line", rewordHint)
	case lexical.IsMarkerOperand(afterHash) && (l.kind == lexical.Comment || err != nil): // #2 "spare" servers
		e.job.Unportable(c.span(l), "a comment that starts with a number and a quoted name", "reads it as a malformed #line",
			"start it with ##")
	case isOddLine || isOddMarker:
		e.job.Unportable(c.span(l), "this form of #line", "may refuse it", `write only #line NUMBER "FILE"`)
	}
}

// checkRenumberingInText is checkRenumbering for a line within a comment, a string or a here-document.
// In the last two, libgrecs drops each line that starts with "#line ". This package drops only a
// well-formed #line, and only in a here-document.
func (e *expander) checkRenumberingInText(c *cursor, l hashLine) {
	if e.tracker.state == inComment || !strings.HasPrefix(c.text.String()[l.start:], linePrefix) {
		return
	}

	_, err := parseLineDirective(l.kind, l.operand)
	if err != nil || e.tracker.state == inString {
		e.job.Unportable(c.span(l), `text that starts with "#line"`, "drops the line",
			"indent the line, or use a quoted string")
	}
}

// isPlainLineOperand reports whether the operand of a #line, which parses to op, has a form that
// libgrecs is certain to accept:
//
//	7
//	7 file
//	7 "file"
//	7 "file" 1
func isPlainLineOperand(operand string, op lineOperand) bool {
	_, rest := cutWord(strings.TrimRight(operand, " \t"))
	rest = strings.TrimLeft(rest, " \t")
	if !op.named {
		return rest == ""
	}

	if flag, isQuoted := strings.CutPrefix(rest, lexical.Quote(op.name)); isQuoted {
		return flag == "" || flag == " 0" || flag == " 1"
	}
	return rest == op.name && lexical.Spell(rest) == rest
}

// checkInclude reports an include that libgrecs would not follow in the same way. op is the parsed
// operand of l, and at is its position.
func (e *expander) checkInclude(l hashLine, op includeOperand, at source.Span) {
	isQuoted := l.operand[0] == '"' || l.operand[0] == '\''
	hasEscape := strings.Contains(l.operand, `\`)
	hasBareBlank := !isQuoted && strings.ContainsAny(op.name, " \t")
	hasOddCharacter := strings.ContainsAny(op.name, "\"\f\v\r") ||
		(strings.ContainsAny(op.name, "'<") && !e.job.Flavor().Is(lexical.Grecs2024))

	switch {
	case strings.Trim(op.after, " \t") != "":
		e.job.Unportable(at, "a comment after the name in #include", "refuses it", "move the comment to a line of its own")
	case hasEscape || hasBareBlank || hasOddCharacter:
		e.job.Unportable(at, "this spelling of a file name", "splits or unquotes it differently",
			"put the name in double quotes, with no backslashes")
	case op.glob && strings.Contains(op.name, "**"):
		e.job.Unportable(at, "** in a glob", "reads it as *", "write one #include for each depth")
	}

	if e.globsOpen > 0 {
		e.job.Unportable(at, "#include in a file found by a glob", "reads the glob's next file too early",
			"include the outer files by name")
	}
}

// checkNothingIncluded is called for an include that turns out to add no text. It reports the include
// if it lies within a here-document.
func (e *expander) checkNothingIncluded(at source.Span) {
	if e.job.ChecksPortability() && e.tracker.state == inHeredoc {
		e.job.Unportable(at, "an #include that adds nothing to a here-document",
			"puts a comment into the text", "remove the line")
	}
}

// checkEnd reports the included file text if libgrecs would run its last line into the line after the
// include. The tracker must have reached the end of text.
func (e *expander) checkEnd(text *source.Text) {
	data := text.String()
	lastLine := data[source.LineStart(data, len(data)):]
	if lastLine == "" {
		return // the file ends with a newline
	}

	mayEndInLineComment := !e.job.Flavor().Is(lexical.Grecs2024) &&
		(strings.Contains(lastLine, "#") || strings.Contains(lastLine, "//"))
	if e.tracker.state != betweenTokens || e.tracker.closedHeredoc || mayEndInLineComment {
		e.job.Unportable(text.Span(len(data)-1, len(data)),
			"an included file that ends in a comment or a here-document with no newline",
			"runs it into what follows", "end the file with a newline")
	}
}
