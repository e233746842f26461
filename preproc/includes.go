package preproc

import (
	"cmp"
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

// This file holds the part of the built-in pass that follows #include and #include_once.

// Several diagnostics give these hints.
const (
	noSemicolonHint = "#include takes no semicolon"
	noTildeHint     = "write the whole path, or $HOME with --env"
)

// applyInclude replaces the include directive l with the files that it names, unless it lies where
// directives do not count.
func (e *expander) applyInclude(c *cursor, l hashLine) {
	if !e.tracker.includesApply() {
		return
	}
	if e.afterFilter {
		e.job.Log.Warnf(c.span(l), code.BadDirective, "includes are followed before macros are expanded; use m4_include",
			"this #include came out of the preprocessor and is not followed")
		return
	}

	e.drop(c, l)
	e.include(l, c.span(l))
}

// include appends to the output the files that the directive l names. at is the position of l.
func (e *expander) include(l hashLine, at source.Span) {
	op, err := parseInclude(l.operand)
	if err != nil {
		// A space after the '#' would make a comment here, but libgrecs would still refuse the line.
		hint := `write #include "FILE", or start the line with ## for a comment`
		if strings.TrimSpace(op.after) == ";" {
			hint = noSemicolonHint
		}
		e.job.Log.Errorf(at, code.BadDirective, hint, "malformed #include: %v", err)
		return
	}
	if e.job.Flavor().Is(lexical.Grecs2024) && !strings.ContainsAny(l.operand[:1], `"<`) {
		e.reportUnquotedName(l, op, at)
		return
	}
	if !e.job.CanInclude(at) {
		return
	}

	// In #include $DIR/*.conf, a '*' in the value of DIR is not a wildcard.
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

// reportUnquotedName reports #include file or #include 'file', which the 2024 syntax refuses.
func (e *expander) reportUnquotedName(l hashLine, op includeOperand, at source.Span) {
	quoted := `"` + op.name + `"`
	e.job.Log.Errorf(at, code.BadDirective, "write #include "+report.Truncate(quoted),
		"in this syntax, the file's name needs double quotes or <>")

	needsEscapes := strings.ContainsAny(l.operand, `\"`)
	if !needsEscapes {
		text, _, end := at.Bounds()
		name := text.Span(end-len(l.operand), end-len(op.after))
		e.job.Log.AttachFix(at, name, quoted, certainFix)
	}
}

// includeMatches appends to the output each file that pattern matches.
func (e *expander) includeMatches(pattern string, at source.Span, how engine.Reading) {
	names, ok := e.job.Glob(pattern, at)
	if ok && len(names) == 0 {
		e.checkEmptyGlob(pattern, at)
		e.checkNothingIncluded(at)
	}

	outerGlobs := e.globsOpen
	for i, name := range names {
		// The caller has counted the first file against the limit on includes.
		if i > 0 && !e.job.CanInclude(at) {
			break
		}

		e.globsOpen = outerGlobs
		if i < len(names)-1 {
			e.globsOpen++
		}
		e.includeFile(name, at, how)
	}
	e.globsOpen = outerGlobs
}

// find returns the path of the file that op names, or "" after reporting that there is no such file.
// It looks in the working directory, unless the name is in <>, and then on the include path.
func (e *expander) find(op includeOperand, at source.Span) string {
	if path.IsAbs(op.name) || filepath.IsAbs(op.name) {
		return op.name
	}

	files := e.job.Files
	local := "./" + op.name
	onPath := files.Search(op.name)
	if !op.pathOnly && files.Exists(local) {
		if onPath != "" {
			e.reportShadowed(local, onPath, at)
		}
		return local
	}
	if onPath != "" {
		return onPath
	}
	if _, err := files.Identify(local); err == nil && !op.pathOnly {
		return local // it is a directory, as reading it will say
	}

	// The load may go on without the file, until it appears in any of these places.
	if !op.pathOnly {
		e.job.DependOn(local)
	}
	for _, dir := range files.Dirs {
		e.job.DependOn(path.Join(dir, op.name))
	}
	e.job.ReportMissing(at, e.searchHint(op, at), "cannot find %s in %s", report.Quote(op.name), e.searchedPlaces(op))
	return ""
}

// searchedPlaces lists, for a message, the directories in which find looks for op.
func (e *expander) searchedPlaces(op includeOperand) string {
	dirs := e.job.Files.Dirs
	if !op.pathOnly {
		return report.JoinOr(append([]string{"the working directory"}, dirs...))
	}
	return cmp.Or(report.JoinOr(dirs), "the include path, which is empty")
}

// searchHint returns the likely reason why the file that op names was not found, or "".
func (e *expander) searchHint(op includeOperand, at source.Span) string {
	if hint := e.job.IncludeDirHint(op.name, at); hint != "" {
		return hint
	}
	if e.job.Files.Exists("./" + op.name) {
		return "it is in the working directory, which <> does not search: use quotes, or add -I ."
	}
	if strings.HasSuffix(op.name, ";") {
		return noSemicolonHint
	}
	if strings.HasPrefix(op.name, "~/") {
		return noTildeHint
	}
	return ""
}

// reportShadowed reports that the file local, in the working directory, hides the file onPath, on
// the include path. It reports nothing if they are the same file.
func (e *expander) reportShadowed(local, onPath string, at source.Span) {
	localID, localErr := e.job.Files.Identify(local)
	onPathID, onPathErr := e.job.Files.Identify(onPath)
	if localErr != nil || onPathErr != nil || localID == onPathID {
		return
	}

	const hint = "remove one of the two, write the name in <>, or use an absolute path"
	if e.job.Portable {
		e.job.Unportable(at, "including "+local, "reads "+onPath+" instead", hint)
		return
	}
	e.job.Log.Warnf(at, code.ShadowedInclude, hint,
		"reading %s from the working directory, not %s from the include path", local, onPath)
}

// includeFile appends the named file to the output, with its own directives applied. For
// #include_once, it skips a file that has been read before.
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
		c := e.expandFile(text)
		if c.text == nil {
			return
		}

		e.trackTo(&c, len(c.text.String()))
		if e.job.ChecksPortability() {
			e.checkEnd(c.text)
		}
		keep := e.reportLeftOpen(c.text)
		e.out.Copy(c.text, c.copied, keep, c.shift)
	})
}

// reportLeftOpen reports a comment or a here-document that opens in the included file text, and is
// still open at its end. It returns how many bytes of the file to keep. An open comment is cut off,
// so that it does not swallow the rest of the including file.
func (e *expander) reportLeftOpen(text *source.Text) (keep int) {
	openedIn, openedAt, _ := e.tracker.opened.Bounds()
	if openedIn != text || e.mayBeQuoted(text) {
		return len(text.String())
	}

	if e.tracker.state == inComment {
		e.job.Log.Errorf(e.tracker.opened, code.Unclosed, "end it with */",
			"this comment is still open at the end of its file")
		e.tracker.state = betweenTokens
		return openedAt
	}
	if e.tracker.state == inHeredoc {
		e.job.Log.Warnf(e.tracker.opened, code.Unclosed, "end it in the file where it starts",
			"this here-document runs on past the end of its file")
	}
	return len(text.String())
}

// mayBeQuoted reports whether a comment or a here-document that seems to be open in text may only be
// part of a macro's body, as in m4_define(`OPEN', `/*').
func (e *expander) mayBeQuoted(text *source.Text) bool {
	return e.tracker.beforeM4 && (!e.job.Restricted || strings.Contains(text.String(), m4.BuiltinPrefix))
}
