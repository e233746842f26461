package check

import (
	"slices"
	"strings"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/engine"
	"github.com/grecs-go/grecs/internal/lazy"
	"github.com/grecs-go/grecs/internal/lexical"
	"github.com/grecs-go/grecs/internal/source"
)

var waiverComment = lazy.Regexp(`^(?:#|//|/\*|;)\s*grecs-lint:\s*ignore\s+([\w-]+(?:\s*,\s*[\w-]+)*)`)

// A waiver is the codes of one comment, and the end of the statement that follows it.
type waiver struct {
	codes      []string
	start, end int
}

// waivers finds those of each file when a warning first asks for them.
type waivers struct {
	syntax grecs.Syntax
	byFile map[*source.File][]waiver
}

func newWaivers(l *grecs.Loader) *waivers {
	return &waivers{syntax: l.Syntax, byFile: map[*source.File][]waiver{}}
}

func (w *waivers) cover(d diag.Diagnostic) bool {
	file, at, _, _ := source.Span(d.Span).InFile()
	if file == nil {
		return false
	}
	all, known := w.byFile[file]
	if !known && strings.Contains(file.Text, "grecs-lint:") {
		if _, hasTokens := engine.Syntax(w.syntax).Editable(); hasTokens {
			all = byTokens(w.syntax, file.Text)
		} else {
			all = byLines(file.Text)
		}
	}
	w.byFile[file] = all
	return slices.ContainsFunc(all, func(one waiver) bool { return one.start <= at && at <= one.end && slices.Contains(one.codes, d.Code) })
}

func codesOf(comment string) []string {
	if m := waiverComment().FindStringSubmatch(comment); m != nil {
		return strings.Fields(strings.ReplaceAll(m[1], ",", " "))
	}
	return nil
}

// byTokens lets each waiver reach to the end of the next statement, block or include.
func byTokens(syntax grecs.Syntax, text string) (all []waiver) {
	open := [][]int{nil} // by depth, the waivers whose statements have not ended
	finish := func(end int) {
		for _, i := range open[len(open)-1] {
			all[i].end = end
		}
		open[len(open)-1] = nil
	}
	observe := func(t engine.Token, spelling string) {
		switch {
		case t.Kind == '{':
			open = append(open, nil)
		case t.Kind == '}' && len(open) > 1:
			finish(t.End)
			open = open[:len(open)-1]
			finish(t.End)
		case t.Kind == ';', t.Kind == engine.Heredoc, t.Kind == engine.LineComment && isInclude(spelling):
			finish(t.End)
		case t.IsComment() && codesOf(spelling) != nil:
			open[len(open)-1] = append(open[len(open)-1], len(all))
			all = append(all, waiver{codesOf(spelling), t.End, len(text)})
		}
	}
	Tokens(syntax, text, observe)
	return all
}

func isInclude(comment string) bool {
	kind, _ := lexical.ParseDirective(comment)
	return comment[0] == '#' && (kind == lexical.Include || kind == lexical.IncludeOnce)
}

// byLines is for the other languages, where a waiver covers the next line.
func byLines(text string) (all []waiver) {
	for off := 0; off < len(text); off = source.NextLine(text, off) {
		end := source.LineEnd(text, off)
		if codes := codesOf(strings.TrimSpace(text[off:end])); codes != nil {
			all = append(all, waiver{codes, end, source.LineEnd(text, source.NextLine(text, off))})
		}
	}
	return all
}
