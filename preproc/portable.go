package preproc

import (
	"strings"

	"github.com/grecs-go/grecs/internal/text/lexical"
	"github.com/grecs-go/grecs/internal/text/source"
)

// checkLine reports a '#' line that libgrecs takes for something else. Its
// preprocessor looks at each line alone, whatever the line lies within.
func (e *expander) checkLine(c *cursor, l hashLine) {
	if e.job.Flavor().Is(lexical.Grecs2024) {
		e.checkLine2024(c, l)
		return
	}
	line := c.text.String()[l.hash:l.end]
	unportable := func(what, does, hint string) { e.job.Unportable(c.span(l), what, does, hint) }
	word := firstWord(line)
	isInclude := l.kind == lexical.Include || l.kind == lexical.IncludeOnce
	switch {
	case isInclude && e.tracker.state == inComment:
		unportable("#include inside /* */", "follows it", "write ##include")
	case isInclude && !e.tracker.includesApply():
		unportable("#include in a raw here-document or a continued string", "follows it",
			`use a quoted string, with \n for the line ends`)
	case !isInclude && isIncludeWord(word):
		unportable(`a line that starts with "# include"`,
			"reads it as a malformed #include", "reword it, or start it with ##")
	case l.kind == lexical.Notice:
	case isInclude && strings.Contains(c.text.String()[l.start:l.hash], "\f"):
		unportable("#include after a form feed", "may refuse it", "put the form feed on a line of its own")
	default:
		e.checkRenumbering(c, l, word)
	}
}

// checkLine2024 is checkLine for the newer libgrecs. Its lexer reads the directives, so they count
// only between tokens, and only if a newline follows.
func (e *expander) checkLine2024(c *cursor, l hashLine) {
	at, line := c.span(l), c.text.String()[l.hash:l.end]
	isInclude := l.kind == lexical.Include || l.kind == lexical.IncludeOnce
	switch between := e.tracker.state == betweenTokens; {
	case isInclude && !between && e.tracker.includesApply():
		e.job.Unportable(at, "#include in a here-document", "keeps it as text", "use m4_include")
	case !between:
		e.checkRenumbering(c, l, "")
	case isInclude && endsFile(at):
		e.job.Unportable(at, "#include on a last line with no newline", "takes it for a comment",
			"end the file with a newline")
		e.job.Log.AttachFix(at, at.After(), "\n", true)
	case isInclude && strings.Contains(c.text.String()[l.start:l.hash], "\f"):
		e.job.Unportable(at, "#include after a form feed", "takes it for a comment", "put the form feed on a line of its own")
	case isInclude && strings.TrimRight(line, " \t") != line:
		e.job.Unportable(at, "a blank after the name in #include", "refuses it", "remove the blank")
		e.job.Log.AttachFix(at, c.text.Span(l.hash+len(strings.TrimRight(line, " \t")), l.end), "", true)
	case isInclude, l.kind == lexical.Notice, endsFile(at):
	case l.kind == lexical.Unspaced:
		e.job.Unportable(at, "#include with no space before the name", "follows it",
			"add the space, or start the line with ##")
	case strings.HasPrefix(firstWord(line), "include"):
		e.job.Unportable(at, `a comment that starts with "include"`,
			"reads it as a malformed #include", "reword it, or start it with ##")
		e.offerComment(c, l)
	default:
		e.checkRenumbering(c, l, firstWord(line))
	}
}

// endsFile reports whether a line is the last of its file, and has no newline there.
func endsFile(line source.Span) bool {
	file, _, end, exact := line.InFile()
	return exact && end == len(file.Text)
}

// offerComment attaches the fix that makes a line a comment to every libgrecs.
func (e *expander) offerComment(c *cursor, l hashLine) {
	e.job.Log.AttachFix(c.span(l), c.text.Span(l.hash, l.hash), "#", false)
}

func isIncludeWord(word string) bool { return word == "include" || word == "include_once" }

// firstWord returns the word after the '#' that line starts with, as libgrecs cuts it.
func firstWord(line string) string {
	rest := strings.TrimLeft(line[1:], lexical.CSpace)
	return rest[:strings.IndexAny(rest+" ", lexical.CSpace)]
}

// checkOddIndent reports a '#' that starts its line for libgrecs alone.
func (e *expander) checkOddIndent(c *cursor, l hashLine) {
	data := c.text.String()
	before := strings.TrimRight(data[:l.hash], lexical.CSpace)
	if (before == "" || strings.HasSuffix(before, "\n")) && isIncludeWord(firstWord(data[l.hash:l.end])) {
		e.job.Unportable(c.span(l), "#include after a control character", "follows it", "remove the character")
	}
}

func (e *expander) checkRenumbering(c *cursor, l hashLine, word string) {
	text := strings.TrimLeft(c.text.String()[l.hash+1:l.end], " \t")
	op, err := parseLineDirective(l.kind, l.operand)
	switch {
	case e.tracker.state == inComment:
	case e.tracker.state != betweenTokens:
		if l.start == l.hash && strings.HasPrefix(c.text.String()[l.hash:], heredocLine) &&
			(err != nil || e.tracker.state == inString) {
			e.job.Unportable(c.span(l), `text that starts with "#line"`, "drops the line",
				"indent the line, or use a quoted string")
		}
	case l.kind == lexical.Comment && word == "line" && text != word:
		e.job.Unportable(c.span(l), `a comment that starts with "# line"`, "reads it as a malformed #line",
			"reword it, or start it with ##")
	case lexical.IsMarkerOperand(text) && (l.kind == lexical.Comment || err != nil):
		e.job.Unportable(c.span(l), "a comment that starts with a number and a quoted name", "reads it as a malformed #line",
			"start it with ##")
	case l.kind == lexical.Line && err == nil && !isPlainLineOperand(l.operand, op),
		l.kind == lexical.LineMarker && (strings.Contains(l.operand, `\`) || strings.ContainsAny(op.after, `"'`)):
		e.job.Unportable(c.span(l), "this form of #line", "may refuse it", `write only #line NUMBER "FILE"`)
	}
}

func isPlainLineOperand(operand string, op lineOperand) bool {
	_, rest := cutWord(strings.TrimRight(operand, " \t"))
	rest = strings.TrimLeft(rest, " \t")
	if !op.named {
		return rest == ""
	}
	flag, quoted := strings.CutPrefix(rest, lexical.Quote(op.name))
	return (quoted && (flag == "" || flag == " 0" || flag == " 1")) || (rest == op.name && lexical.Spell(rest) == rest)
}

func (e *expander) checkInclude(l hashLine, op includeOperand, at source.Span) {
	quoted := l.operand[0] == '"' || l.operand[0] == '\''
	switch {
	case strings.Trim(op.after, " \t") != "":
		e.job.Unportable(at, "a comment after the name in #include", "refuses it", "move the comment to a line of its own")
	case strings.Contains(l.operand, `\`), strings.ContainsAny(op.name, "\"\f\v\r"),
		strings.ContainsAny(op.name, "'<") && !e.job.Flavor().Is(lexical.Grecs2024),
		!quoted && strings.ContainsAny(op.name, " \t"):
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

// checkNothingIncluded is for a directive that turns out to add no text.
func (e *expander) checkNothingIncluded(at source.Span) {
	if e.job.ChecksPortability() && e.tracker.state == inHeredoc {
		e.job.Unportable(at, "an #include that adds nothing to a here-document",
			"puts a comment into the text", "remove the line")
	}
}

// checkEnd reports an included file whose last line libgrecs runs into the next.
func (e *expander) checkEnd(text *source.Text) {
	data := text.String()
	last := data[source.LineStart(data, len(data)):]
	if last == "" {
		return
	}
	inComment := !e.job.Flavor().Is(lexical.Grecs2024) && (strings.Contains(last, "#") || strings.Contains(last, "//"))
	if e.tracker.state != betweenTokens || e.tracker.justClosed || inComment {
		e.job.Unportable(text.Span(len(data)-1, len(data)),
			"an included file that ends in a comment or a here-document with no newline",
			"runs it into what follows", "end the file with a newline")
	}
}
