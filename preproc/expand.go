package preproc

import (
	"strings"

	"github.com/grecs-go/grecs/internal/load/engine"
	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/internal/text/lexical"
	"github.com/grecs-go/grecs/internal/text/source"
)

// This file holds the built-in pass. It jumps from one '#' to the next, and copies the text between
// directives to the output in long stretches. A text with no directive is never copied at all.
//
// A line that looks like a directive may lie within a comment, a string or a here-document. A tracker
// tells which, but it has to look at every token, so it catches up only when such a line is found.

// linePrefix starts a line marker as m4 writes it. It is also the only form of #line that counts
// within a here-document.
const linePrefix = "#line "

// These are the values for the last parameter of Log.AttachFix, which becomes diag.Fix.Certain.
const (
	certainFix   = true
	uncertainFix = false
)

// An expander is the state of the built-in pass over a main file and the files that it includes.
type expander struct {
	job     *engine.Job
	out     source.Splicer
	tracker tracker

	perFileSetup string // the embedded setup if the filter runs on each file separately, or else ""
	afterFilter  bool   // this is the second pass, over the filter's output
	globsOpen    int    // how many of the enclosing globs have more files to come
}

// A cursor records how much of one text has been processed.
type cursor struct {
	text    *source.Text // nil if the filter has failed on the text
	copied  int          // the text before this offset has been copied to the output, or dropped
	tracked int          // the tracker has seen the text before this offset
	shift   source.Shift // the effect of the latest #line
}

// A hashLine is a line whose first character, blanks aside, is '#'.
type hashLine struct {
	start, hash, end int // the offsets of the line's start, of its '#' and of its newline
	kind             lexical.Directive
	operand          string // the text after the directive's name
}

// isInclude reports whether l is an #include or an #include_once.
func (l hashLine) isInclude() bool {
	return l.kind == lexical.Include || l.kind == lexical.IncludeOnce
}

// span returns the position of l, from its '#' on.
func (c *cursor) span(l hashLine) source.Span { return c.text.Shifted(l.hash, l.end, c.shift) }

// fromHash returns the text of l, from its '#' on.
func (c *cursor) fromHash(l hashLine) string { return c.text.String()[l.hash:l.end] }

// expand returns the main text with its directives applied. If it has no directives, the result is
// text itself. The result is nil if the filter has failed on it.
func (e *expander) expand(text *source.Text) *source.Text {
	c := e.expandFile(text)
	if c.text == nil {
		return nil
	}
	if c.copied == 0 && e.out.Empty() {
		return c.text
	}

	e.out.Copy(c.text, c.copied, len(c.text.String()), c.shift)
	return e.out.Text(text)
}

// expandFile applies the variables and the directives of one file. It leaves the text after the last
// directive for the caller to copy, from the cursor that it returns.
func (e *expander) expandFile(text *source.Text) cursor {
	var c cursor
	if e.job.Variables == nil || e.afterFilter {
		e.expandPart(&c, text)
		return c
	}

	// A filter that runs on each file needs the file in one part.
	splitAtIncludes := e.perFileSetup == ""
	pass := envPass{job: e.job, text: text, tracker: e.tracker}
	for part := range pass.parts(splitAtIncludes) {
		if c.text != nil { // finish the previous part
			end := len(c.text.String())
			e.trackTo(&c, end)
			e.out.Copy(c.text, c.copied, end, c.shift)
		}
		e.expandPart(&c, part)
	}
	return c
}

// expandPart moves c to text, which is a file or the next part of a file, and applies its directives.
func (e *expander) expandPart(c *cursor, text *source.Text) {
	if e.perFileSetup != "" {
		text = e.filterFile(text)
	}

	*c = cursor{text: text, shift: c.shift} // a #line holds for the rest of its file
	if text != nil {
		e.applyDirectives(c)
	}
}

// filterFile runs the filter on the text of one file. It returns nil if the filter fails, or if the
// output takes the load beyond its limit on text.
func (e *expander) filterFile(text *source.Text) *source.Text {
	output := runFilter(e.job, text, e.perFileSetup)
	if output == nil {
		return nil
	}

	withinLimit := e.job.CountBytes(len(output.String()), output.Whole())
	if !withinLimit {
		return nil
	}
	return output
}

// applyDirectives finds each line of the cursor's text that starts with '#', and acts on it.
func (e *expander) applyDirectives(c *cursor) {
	data := c.text.String()
	for off := 0; !e.job.Log.Stopped(); {
		found := strings.IndexByte(data[off:], '#')
		if found < 0 {
			return
		}
		l := hashLine{hash: off + found}
		l.end = source.LineEnd(data, l.hash)
		off = l.end

		indent, startsLine := source.Indent(data, l.hash)
		if !startsLine { // port 80; # a comment
			if e.job.ChecksPortability() && e.isUnchecked(c, l) {
				e.checkOddIndent(c, l)
			}
			e.checkTrailingInclude(c, l)
			continue
		}

		l.start = l.hash - len(indent)
		l.kind, l.operand = lexical.ParseDirective(data[l.hash:l.end])
		if l.kind == lexical.Unspaced && e.tracker.exact2024 {
			// The daemons of 2024 follow #include<file>. The name alone says which include it is.
			l.kind, _ = lexical.ParseDirective(data[l.hash : l.end-len(l.operand)])
		}

		if l.kind == lexical.Comment && !e.afterFilter {
			e.checkSpelling(c, l)
			e.checkLookalike(c, l)
		}
		if l.kind != lexical.Comment || e.job.ChecksPortability() {
			e.trackTo(c, l.start)
			e.applyDirective(c, l)
		}
	}
}

// trackTo lets the tracker catch up with the cursor's text, as far as the offset end.
func (e *expander) trackTo(c *cursor, end int) {
	e.tracker.advance(c.text, c.tracked, end)
	c.tracked = end
}

// isUnchecked reports whether l has yet to be checked. The first pass has already checked each line
// that the filter left as it was.
func (e *expander) isUnchecked(c *cursor, l hashLine) bool {
	return !e.afterFilter || c.text.MarkAt(l.hash).Expanded
}

// drop copies the text before l to the output, and leaves l itself out.
func (e *expander) drop(c *cursor, l hashLine) {
	e.out.Copy(c.text, c.copied, l.start, c.shift)
	c.copied = min(l.end+1, len(c.text.String()))
	c.tracked = c.copied
}

// applyDirective acts on the line l. The tracker must have reached the start of l.
func (e *expander) applyDirective(c *cursor, l hashLine) {
	if e.job.ChecksPortability() && !e.afterFilter {
		e.checkLine(c, l)
	}

	switch l.kind {
	case lexical.Include, lexical.IncludeOnce:
		e.applyInclude(c, l)
	case lexical.Line, lexical.LineMarker:
		e.renumber(c, l)
	case lexical.Unspaced: // #include<file>
		if e.tracker.state == betweenTokens && e.isUnchecked(c, l) {
			e.job.Log.Warnf(c.span(l), code.BadDirective,
				"put a space before the file name", "this line is a comment, not an include")
		}
	case lexical.Notice:
		e.notice(c, l)
	case lexical.Comment: // left for the lexer
	}
}

// renumber applies a line in either of these forms, which says where the next line comes from:
//
//	#line 7 "file"
//	# 7 "file"
func (e *expander) renumber(c *cursor, l hashLine) {
	op, err := parseLineDirective(l.kind, l.operand)

	// A here-document may hold a marker exactly as m4 writes it. Any other such line is text.
	isMarkerInHeredoc := e.tracker.state == inHeredoc && err == nil &&
		strings.HasPrefix(c.text.String()[l.start:], linePrefix)
	if e.tracker.state != betweenTokens && !isMarkerInHeredoc {
		return
	}
	if err != nil {
		if l.kind == lexical.Line { // without the word "line", it is only a comment
			e.job.Log.Errorf(c.span(l), code.BadDirective,
				`write #line NUMBER "FILE", or "# line" with a space for a comment`, "malformed #line: %v", err)
		}
		return
	}

	e.drop(c, l)
	mark := c.text.MarkAt(l.start)
	shift := source.Shift{File: mark.File, Name: mark.Name, Lines: op.line - mark.Line - 1}
	if op.named {
		shift.Name = op.name
	} else if c.shift.File == mark.File {
		shift.Name = c.shift.Name // the name from an earlier #line still holds
	}
	c.shift = shift
}
