package lint

import (
	"sort"
	"strings"

	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/load/engine"
	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/internal/text/lexical"
	"github.com/grecs-go/grecs/internal/text/source"
)

var waiverComment = lexical.Regexp(`^(?:#|//|/\*|;)\s*grecs-lint:\s*ignore\s+([\w-]+(?:\s*,\s*[\w-]+)*)`)

// A waiver is the codes of one comment, and the end of the statement that follows it.
type waiver struct {
	codes      []string
	start, end int
}

// Waivers holds the "grecs-lint: ignore" comments of each file, which it reads on demand.
type Waivers struct {
	request *engine.Request
	byFile  map[*source.File]map[string][]source.Range // for each code, sorted and disjoint
}

// NewWaivers returns the Waivers for the files of a request.
func NewWaivers(request *engine.Request) *Waivers {
	return &Waivers{request: request, byFile: map[*source.File]map[string][]source.Range{}}
}

// Cover reports whether a comment, or the request, waives a diagnostic.
func (w *Waivers) Cover(d diag.Diagnostic) bool {
	if w.request.Ignores(d) {
		return true
	}
	file, at, _, _ := report.SpanOf(d).InFile()
	if file == nil {
		return false
	}
	if _, known := w.byFile[file]; !known {
		w.byFile[file] = w.read(file)
	}
	ranges := w.byFile[file][d.Code]
	i := sort.Search(len(ranges), func(i int) bool { return ranges[i].End >= at })
	return i < len(ranges) && ranges[i].Start <= at
}

// read returns the ranges of a file in which each code is waived, with both ends included.
func (w *Waivers) read(file *source.File) map[string][]source.Range {
	var all []waiver // in order of their starts
	switch {
	case !strings.Contains(file.Text, "grecs-lint:"):
		return nil
	case w.request.Language.Editable():
		all = byTokens(w.request.Language.Scan(w.request.Language.Flavor, source.New(file)), file.Text)
	default:
		all = byLines(file.Text)
	}
	byCode := map[string][]source.Range{}
	for _, one := range all {
		for _, code := range one.codes {
			if ranges := byCode[code]; len(ranges) > 0 && one.start <= ranges[len(ranges)-1].End {
				ranges[len(ranges)-1].End = max(ranges[len(ranges)-1].End, one.end)
			} else {
				byCode[code] = append(ranges, source.Range{Start: one.start, End: one.end})
			}
		}
	}
	return byCode
}

func codesOf(comment string) []string {
	if m := waiverComment().FindStringSubmatch(comment); m != nil {
		return strings.Fields(strings.ReplaceAll(m[1], ",", " "))
	}
	return nil
}

// byTokens lets each waiver reach to the end of the next statement, block or include.
func byTokens(tokens []engine.Token, text string) (all []waiver) {
	open := [][]int{nil} // by depth, the waivers whose statements have not ended
	finish := func(end int) {
		for _, i := range open[len(open)-1] {
			all[i].end = end
		}
		open[len(open)-1] = nil
	}
	for _, t := range tokens {
		switch spelling := text[t.Start:t.End]; {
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
