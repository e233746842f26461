package preproc

import (
	"path"
	"path/filepath"
	"strings"

	"github.com/grecs-go/grecs/internal/load/engine"
	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/internal/text/lexical"
	"github.com/grecs-go/grecs/internal/text/m4"
	"github.com/grecs-go/grecs/internal/text/shellglob"
	"github.com/grecs-go/grecs/internal/text/source"
)

// heredocLine starts the only form of #line that counts within a here-document.
const heredocLine = "#line "

// expander is the built-in pass.
type expander struct {
	job       *engine.Job
	out       source.Splicer
	tracker   tracker
	setup     string // for the filter, if it runs on each file alone
	filtered  bool   // the text is an external preprocessor's output
	globsOpen int    // globs that have more files to come
}

// A cursor records how much of one text has been processed.
type cursor struct {
	text            *source.Text
	copied, tracked int
	shift           source.Shift
}

// hashLine is a line whose first character, blanks aside, is '#'.
type hashLine struct {
	start, hash, end int
	kind             lexical.Directive
	operand          string
}

// expand returns the main text with its directives applied, or nil. If it has none, that
// is the text itself.
func (e *expander) expand(text *source.Text) *source.Text {
	c := e.file(text)
	if c.text == nil || (c.copied == 0 && e.out.Empty()) {
		return c.text
	}
	e.out.Copy(c.text, c.copied, len(c.text.String()), c.shift)
	return e.out.Text(text)
}

// file applies the directives of one file. What follows the last is left for the caller
// to copy, from the cursor, which has no text if a filter has failed.
func (e *expander) file(text *source.Text) (c cursor) {
	if e.job.Variables == nil || e.filtered {
		e.part(&c, text)
		return c
	}
	pass := envPass{job: e.job, text: text, tracker: e.tracker}
	for part := range pass.parts(e.setup == "") {
		if c.text != nil { // it ends with an include
			e.tracker.advance(c.text, c.tracked, len(c.text.String()))
			e.out.Copy(c.text, c.copied, len(c.text.String()), c.shift)
		}
		e.part(&c, part)
	}
	return c
}

func (e *expander) part(c *cursor, text *source.Text) {
	if e.setup != "" {
		text = runFilter(e.job, text, e.setup)
		if text != nil && !e.job.CountBytes(len(text.String()), text.Whole()) {
			text = nil
		}
	}
	*c = cursor{text: text, shift: c.shift}
	if text != nil {
		e.directives(c)
	}
}

func (e *expander) directives(c *cursor) {
	data := c.text.String()
	for off := 0; !e.job.Log.Stopped(); {
		found := strings.IndexByte(data[off:], '#')
		if found < 0 {
			return
		}
		l := hashLine{hash: off + found}
		l.end = source.LineEnd(data, l.hash)
		off = l.end
		indent, first := source.Indent(data, l.hash)
		if !first {
			if e.job.ChecksPortability() && e.isNew(c, l) {
				e.checkOddIndent(c, l)
			}
			continue
		}
		l.start = l.hash - len(indent)
		l.kind, l.operand = lexical.ParseDirective(data[l.hash:l.end])
		if l.kind == lexical.Unspaced && e.tracker.exact {
			l.kind, _ = lexical.ParseDirective(data[l.hash : l.end-len(l.operand)])
		}
		if l.kind == lexical.Comment && !e.filtered {
			e.checkSpelling(c, l)
		}
		if l.kind != lexical.Comment || e.job.ChecksPortability() {
			e.tracker.advance(c.text, c.tracked, l.start)
			c.tracked = l.start
			e.directive(c, l)
		}
	}
}

func (c *cursor) span(l hashLine) source.Span { return c.text.Shifted(l.hash, l.end, c.shift) }

// isNew reports whether a line was not already checked before the filter ran.
func (e *expander) isNew(c *cursor, l hashLine) bool {
	return !e.filtered || c.text.MarkAt(l.hash).Expanded
}

// drop copies what precedes the line, and leaves the line itself out.
func (e *expander) drop(c *cursor, l hashLine) {
	e.out.Copy(c.text, c.copied, l.start, c.shift)
	c.copied = min(l.end+1, len(c.text.String()))
	c.tracked = c.copied
}

func (e *expander) directive(c *cursor, l hashLine) {
	if e.job.ChecksPortability() && !e.filtered {
		e.checkLine(c, l)
	}
	switch l.kind {
	case lexical.Include, lexical.IncludeOnce:
		switch {
		case !e.tracker.includesApply():
		case e.filtered:
			e.job.Log.Warnf(c.span(l), code.BadDirective, "includes are followed before macros are expanded; use m4_include",
				"this #include came out of the preprocessor and is not followed")
		default:
			e.drop(c, l)
			e.include(l, c.span(l))
		}
	case lexical.Line, lexical.LineMarker:
		e.renumber(c, l)
	case lexical.Unspaced:
		if e.tracker.state == betweenTokens && e.isNew(c, l) {
			e.job.Log.Warnf(c.span(l), code.BadDirective,
				"put a space before the file name", "this line is a comment, not an include")
		}
	case lexical.Notice:
		e.notice(c, l)
	case lexical.Comment:
	}
}

func (e *expander) renumber(c *cursor, l hashLine) {
	op, err := parseLineDirective(l.kind, l.operand)
	switch {
	case e.tracker.state == inHeredoc && err == nil && strings.HasPrefix(c.text.String()[l.start:], heredocLine):
	case e.tracker.state != betweenTokens:
		return
	case err != nil && l.kind == lexical.LineMarker:
		return
	case err != nil:
		e.job.Log.Errorf(c.span(l), code.BadDirective, `write #line NUMBER "FILE", or "# line" with a space for a comment`,
			"malformed #line: %v", err)
		return
	}
	e.drop(c, l)
	mark := c.text.MarkAt(l.start)
	shift := source.Shift{File: mark.File, Name: mark.Name, Lines: op.line - mark.Line - 1}
	if op.named {
		shift.Name = op.name
	} else if c.shift.File == mark.File {
		shift.Name = c.shift.Name
	}
	c.shift = shift
}

func (e *expander) include(l hashLine, at source.Span) {
	op, err := parseInclude(l.operand)
	if err != nil {
		e.job.Log.Errorf(at, code.BadDirective, `write #include "FILE", or "# include" with a space for a comment`,
			"malformed #include: %v", err)
		return
	}
	if e.job.Flavor().Is(lexical.Grecs2024) && !strings.ContainsAny(l.operand[:1], `"<`) {
		quoted := `"` + op.name + `"`
		e.job.Log.Errorf(at, code.BadDirective, "write #include "+report.Truncate(quoted),
			"in this syntax, the file's name needs double quotes or <>")
		text, _, end := at.Bounds()
		if !strings.ContainsAny(l.operand, `\"`) {
			e.job.Log.AttachFix(at, text.Span(end-len(l.operand), end-len(op.after)), quoted, true)
		}
		return
	}
	if !e.job.CanInclude(at) {
		return
	}
	if op.glob {
		op.name = e.job.Variables.Resolve(op.name, shellglob.Escape)
	} else {
		op.name = e.job.Variables.Resolve(op.name, nil)
	}
	if e.job.ChecksPortability() {
		e.checkInclude(l, op, at)
	}
	how := engine.ReadPlain
	if l.kind == lexical.IncludeOnce {
		how = engine.ReadOnce
	}
	if op.glob {
		e.includeMatches(op.name, at, how)
	} else if name := e.find(op, at); name != "" {
		e.includeFile(name, at, how)
	}
}

func (e *expander) includeMatches(pattern string, at source.Span, how engine.Reading) {
	names, ok := e.job.Glob(pattern, at)
	if ok && len(names) == 0 {
		e.checkNothingIncluded(at)
	}
	outer := e.globsOpen
	for i, name := range names {
		if i > 0 && !e.job.CanInclude(at) {
			break
		}
		e.globsOpen = outer + min(1, len(names)-1-i)
		e.includeFile(name, at, how)
	}
	e.globsOpen = outer
}

// find returns the file that a name stands for, or "" after reporting that
// there is none.
func (e *expander) find(op includeOperand, at source.Span) string {
	files := e.job.Files
	if path.IsAbs(op.name) || filepath.IsAbs(op.name) {
		return op.name
	}
	local, onPath := "./"+op.name, files.Search(op.name)
	switch {
	case !op.pathOnly && files.Exists(local):
		if onPath != "" {
			e.shadowed(local, onPath, at)
		}
		return local
	case onPath != "":
		return onPath
	}
	if _, err := files.Identify(local); err == nil && !op.pathOnly {
		return local // a directory, as reading it will say
	}
	places := report.JoinOr(files.Dirs)
	switch {
	case !op.pathOnly:
		places = report.JoinOr(append([]string{"the working directory"}, files.Dirs...))
	case places == "":
		places = "the include path, which is empty"
	}
	e.job.ReportMissing(at, e.searchHint(op, at), "cannot find %s in %s", report.Quote(op.name), places)
	return ""
}

func (e *expander) searchHint(op includeOperand, at source.Span) string {
	switch hint := e.job.IncludeDirHint(op.name, at); {
	case hint != "":
		return hint
	case e.job.Files.Exists("./" + op.name):
		return "it is in the working directory, which <> does not search: use quotes, or add -I ."
	case strings.HasSuffix(op.name, ";"):
		return "#include takes no semicolon"
	}
	return ""
}

func (e *expander) shadowed(local, onPath string, at source.Span) {
	first, err1 := e.job.Files.Identify(local)
	second, err2 := e.job.Files.Identify(onPath)
	const hint = "remove one of the two, write the name in <>, or use an absolute path"
	switch {
	case err1 != nil || err2 != nil || first == second:
	case e.job.Portable:
		e.job.Unportable(at, "including "+local, "reads "+onPath+" instead", hint)
	default:
		e.job.Log.Warnf(at, code.ShadowedInclude, hint,
			"reading %s from the working directory, not %s from the include path", local, onPath)
	}
}

func (e *expander) includeFile(name string, at source.Span, how engine.Reading) {
	if how == engine.ReadOnce {
		earlier := e.job.PreviousRead(name)
		if earlier == engine.ReadPlain && e.job.ChecksPortability() {
			e.job.Unportable(at, "#include_once of a file that was read in another way", "reads it again, or fails",
				"use #include_once for it everywhere, and never for the main file")
		}
		if earlier != engine.Unread {
			e.checkNothingIncluded(at)
			return
		}
	}
	e.job.Include(name, at, how, func(text *source.Text) {
		c := e.file(text)
		if c.text == nil {
			return
		}
		end := len(c.text.String())
		e.tracker.advance(c.text, c.tracked, end)
		if e.job.ChecksPortability() {
			e.checkEnd(c.text)
		}
		e.out.Copy(c.text, c.copied, e.leftOpen(c.text, end), c.shift)
	})
}

// mayBeQuoted reports whether a comment that seems to be open may only be text in a macro.
func (e *expander) mayBeQuoted(text *source.Text) bool {
	return e.tracker.macros && (!e.job.Restricted || strings.Contains(text.String(), m4.BuiltinPrefix))
}

// leftOpen reports a comment or a here-document that is still open at the end of an included file. It
// returns how much of the file to keep.
func (e *expander) leftOpen(text *source.Text, end int) int {
	opener, start, _ := e.tracker.opened.Bounds()
	if opener != text || e.mayBeQuoted(text) {
		return end
	}
	switch e.tracker.state {
	case inComment:
		e.job.Log.Errorf(e.tracker.opened, code.Unclosed, "end it with */",
			"this comment is still open at the end of its file")
		e.tracker.state = betweenTokens
		return start
	case inHeredoc:
		e.job.Log.Warnf(e.tracker.opened, code.Unclosed, "end it in the file where it starts",
			"this here-document runs on past the end of its file")
	case betweenTokens, inString:
	}
	return end
}
