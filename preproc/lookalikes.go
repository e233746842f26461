package preproc

import (
	"strings"

	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/internal/text/lexical"
	"github.com/grecs-go/grecs/internal/text/source"
)

// This file warns of lines that look like directives and do nothing. An ordinary comment may start in the
// same way, as "#if you need more, raise this" does, so each check asks for a second sign of what was meant.

var (
	// conditional matches the C preprocessor's "#ifdef X", "#ifndef X", "#if 0" and "#if defined(X)".
	conditional = lexical.Regexp(
		`^#(?:ifn?def[ \t]+\w+[ \t]*(?:$|/[*/])|if[ \t]+(?:defined\b|[!(]|(?:\d+|[A-Z_][A-Z0-9_]*)[ \t]*(?:$|[=<>!&|/])))`)

	// endOfConditional matches the line "#endif".
	endOfConditional = lexical.Regexp(`(?m)^[ \t]*#endif\b`)

	// statementLine matches a line that is neither blank nor a comment, or that is an include.
	statementLine = lexical.Regexp(`(?m)^[ \t]*(?:[^#/\s]|#include\b)`)

	// constant matches "#define NAME value". Its groups are the name and the value.
	constant = lexical.Regexp(`^#define[ \t]+([A-Z_][A-Z0-9_]*)(?:\(.*?\))?[ \t]+(\S.*?)[ \t]*$`)

	// literal matches a number, an address, a path or a quoted string, none of which is prose.
	literal = lexical.Regexp(`^(?:[\d/][^\s;]*|".*")$`)
)

// maxLookAhead is how many bytes after a line are searched for the second sign. Without
// a bound, a file with many such lines would take quadratic time.
const maxLookAhead = 64 << 10

// checkLookalike warns if the comment l, which is alone on its line, is meant as a directive.
func (e *expander) checkLookalike(c *cursor, l hashLine) {
	line := c.fromHash(l)
	mayBeDirective := strings.HasPrefix(line, "#i") || strings.HasPrefix(line, "#define")
	if !mayBeDirective || e.job.Filter.Command != "" { // the user's command may be cpp
		return
	}
	e.trackTo(c, l.start)
	if e.tracker.state != betweenTokens {
		return
	}

	data := c.text.String()
	following := data[l.end:min(len(data), l.end+maxLookAhead)]
	switch {
	case conditional().MatchString(line) && guardsStatements(following):
		e.job.Log.Warnf(c.span(l), code.MisspeltDirective, "use m4_ifdef with --restricted-m4, or $$ifdef with --env",
			"this line is a comment, so the statements before #endif always apply")
	case definesConstant(line, following):
		e.job.Log.Warnf(c.span(l), code.MisspeltDirective, "use m4_define with --restricted-m4",
			"this line is a comment, so it defines nothing")
	case e.includesDirectory(line):
		e.job.Log.Warnf(c.span(l), code.MisspeltDirective, "name the files with a glob, as in #include DIR/*.conf",
			"this line is a comment, so nothing is included")
	}
}

// guardsStatements reports whether text, which follows a line such as "#ifdef X", has statements and then an #endif.
func guardsStatements(text string) bool {
	end := endOfConditional().FindStringIndex(text)
	return end != nil && statementLine().MatchString(text[:end[0]])
}

// definesConstant reports whether line is like "#define PORT 80", and not like "#define ACL rules here".
// Either its value is a literal, or a statement in the following text uses its name.
func definesConstant(line, following string) bool {
	match := constant().FindStringSubmatch(line)
	if match == nil {
		return false
	}
	name, value := match[1], match[2]
	if literal().MatchString(value) {
		return true
	}

	isSeparator := func(c rune) bool { return strings.ContainsRune(" \t\n;,(){}", c) }
	for later := range strings.Lines(following) {
		// A word in a comment or a string may be prose too.
		if end := strings.IndexAny(later, `#"/`); end >= 0 {
			later = later[:end]
		}
		for word := range strings.FieldsFuncSeq(later, isSeparator) {
			if word == name {
				return true
			}
		}
	}
	return false
}

// includesDirectory reports whether line is "#includedir DIR", as sudo and MySQL have it, and DIR exists.
func (e *expander) includesDirectory(line string) bool {
	operand, ok := strings.CutPrefix(line, "#includedir")
	if !ok {
		return false
	}
	op, err := parseInclude(strings.TrimLeft(operand, " \t"))
	return err == nil && e.namesAnything(op)
}

// checkTrailingInclude warns if l, which has text before it on its line, is an include of a file that exists:
//
//	port 80; #include local.conf
func (e *expander) checkTrailingInclude(c *cursor, l hashLine) {
	if e.afterFilter || !strings.HasPrefix(c.fromHash(l), "#include") {
		return
	}
	l.kind, l.operand = lexical.ParseDirective(c.fromHash(l))
	op, err := parseInclude(l.operand)
	if !l.isInclude() || err != nil {
		return
	}

	l.start = source.LineStart(c.text.String(), l.hash)
	e.trackTo(c, l.start)
	if e.tracker.state != betweenTokens || !e.followsStatement(c, l) || !e.namesAnything(op) {
		return
	}
	e.job.Log.Warnf(c.span(l), code.MisspeltDirective, "put #include on a line of its own",
		"after a statement or a brace, #include is a comment, so %s is not included", report.Quote(op.name))
}

// followsStatement reports whether the '#' of l starts a comment, and comes right after a ';' or a brace.
// It does not if it is within a string or another comment.
func (e *expander) followsStatement(c *cursor, l hashLine) bool {
	line := source.Literal("", c.text.String()[l.start:l.end])
	tokens := e.job.FileLanguage.Scan(e.job.Flavor(), line)
	if len(tokens) < 2 {
		return false
	}

	previous, last := tokens[len(tokens)-2], tokens[len(tokens)-1]
	endsStatement := previous.Kind == ';' || previous.Kind == '{' || previous.Kind == '}'
	return endsStatement && last.IsComment() && last.Start == l.hash-l.start
}

// namesAnything reports whether an include of op would find a file or a directory.
func (e *expander) namesAnything(op includeOperand) bool {
	if e.job.Files == nil {
		return false
	}

	// The load does not depend on these names, so nobody is told to watch them.
	files := *e.job.Files
	files.Visit = nil
	if op.glob {
		matches, _ := files.Glob(e.job.Ctx, op.name, e.job.Limits.Inclusions)
		return len(matches) > 0
	}
	_, err := files.Identify(op.name)
	return err == nil || files.Search(op.name) != ""
}

// checkEmptyGlob warns if pattern, which has matched nothing, has one of two well-known mistakes.
func (e *expander) checkEmptyGlob(pattern string, at source.Span) {
	if strings.HasSuffix(pattern, ";") {
		e.job.Log.Warnf(at, code.BadDirective, noSemicolonHint,
			"this glob matches nothing, since the semicolon is part of it")
	} else if strings.HasPrefix(pattern, "~/") {
		e.job.Log.Warnf(at, code.GlobFolder, noTildeHint, "this glob matches nothing, since '~' is an ordinary character")
	}
}
