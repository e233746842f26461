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

// waiverComment matches the start of a waiver, in a comment of any of our languages. Its group is the codes:
//
//	# grecs-lint: ignore unknown-escape, suspect-comment
var waiverComment = lexical.Regexp(`^(?:#|//|/\*|;)\s*grecs-lint:\s*ignore\s+([\w-]+(?:\s*,\s*[\w-]+)*)`)

// A waiver is one comment that turns off warnings.
type waiver struct {
	codes      []string
	start, end int // the offsets of the end of the comment, and of the end of the statement after it
}

// Waivers holds the "grecs-lint: ignore CODE" comments of each file, which it reads on demand.
// Such a comment turns off the warnings with that code, in the statement that follows it.
type Waivers struct {
	request *engine.Request

	// byFile has, for each file and code, the ranges in which the code is
	// waived. They are sorted and disjoint, and include both their ends.
	byFile map[*source.File]map[string][]source.Range
}

// NewWaivers returns the Waivers for the files of a request.
func NewWaivers(request *engine.Request) *Waivers {
	return &Waivers{request: request, byFile: map[*source.File]map[string][]source.Range{}}
}

// Cover reports whether a comment, or the request, waives d.
func (w *Waivers) Cover(d diag.Diagnostic) bool {
	if w.request.Ignores(d) {
		return true
	}
	file, offset, _, _ := report.SpanOf(d).InFile()
	if file == nil {
		return false
	}

	if _, known := w.byFile[file]; !known {
		w.byFile[file] = w.read(file)
	}
	ranges := w.byFile[file][d.Code]
	i := sort.Search(len(ranges), func(i int) bool { return ranges[i].End >= offset })
	return i < len(ranges) && ranges[i].Start <= offset
}

// read returns the ranges of file in which each code is waived.
func (w *Waivers) read(file *source.File) map[string][]source.Range {
	if !strings.Contains(file.Text, "grecs-lint:") {
		return nil // most files have no waiver, and need not be scanned
	}

	language := &w.request.Language
	if !language.Editable() {
		return rangesByCode(lineWaivers(file.Text))
	}
	tokens := language.Scan(language.Flavor, source.New(file))
	return rangesByCode(statementWaivers(tokens, file.Text))
}

// rangesByCode returns the ranges that waivers cover, for each code. It joins
// ranges that overlap. The waivers must be in the order of their starts.
func rangesByCode(waivers []waiver) map[string][]source.Range {
	byCode := map[string][]source.Range{}
	for _, w := range waivers {
		for _, code := range w.codes {
			ranges := byCode[code]
			last := len(ranges) - 1
			if last >= 0 && w.start <= ranges[last].End {
				ranges[last].End = max(ranges[last].End, w.end)
			} else {
				byCode[code] = append(ranges, source.Range{Start: w.start, End: w.end})
			}
		}
	}
	return byCode
}

// codesOf returns the codes that a comment waives, or nil if it is no waiver.
func codesOf(comment string) []string {
	match := waiverComment().FindStringSubmatch(comment)
	if match == nil {
		return nil
	}
	return strings.Fields(strings.ReplaceAll(match[1], ",", " "))
}

// statementWaivers returns the waivers among tokens, which are the tokens of text. Each waiver
// reaches to the end of the next statement, block or include, or else to the end of the text.
func statementWaivers(tokens []engine.Token, text string) []waiver {
	var waivers []waiver

	// pending is a stack, with a level for the file and for each open block. A level
	// has the indexes of the waivers in that block whose statement has not ended yet.
	pending := [][]int{nil}
	endStatement := func(end int) {
		top := len(pending) - 1
		for _, i := range pending[top] {
			waivers[i].end = end
		}
		pending[top] = nil
	}

	for _, t := range tokens {
		spelling := text[t.Start:t.End]
		top := len(pending) - 1
		switch {
		case t.Kind == '{':
			pending = append(pending, nil)
		case t.Kind == '}' && top > 0:
			endStatement(t.End) // for a waiver that is last in the block
			pending = pending[:top]
			endStatement(t.End) // for a waiver before the block
		case t.Kind == ';', t.Kind == engine.Heredoc, t.Kind == engine.LineComment && isInclude(spelling):
			endStatement(t.End)
		case t.IsComment():
			if codes := codesOf(spelling); codes != nil {
				pending[top] = append(pending[top], len(waivers))
				waivers = append(waivers, waiver{codes: codes, start: t.End, end: len(text)})
			}
		}
	}
	return waivers
}

// isInclude reports whether what the lexer takes for a comment is #include or #include_once.
func isInclude(comment string) bool {
	kind, _ := lexical.ParseDirective(comment)
	return comment[0] == '#' && (kind == lexical.Include || kind == lexical.IncludeOnce)
}

// lineWaivers returns the waivers of a text whose tokens we cannot get.
// There, a waiver has a line of its own, and covers the next line.
func lineWaivers(text string) []waiver {
	var waivers []waiver
	for off := 0; off < len(text); off = source.NextLine(text, off) {
		end := source.LineEnd(text, off)
		if codes := codesOf(strings.TrimSpace(text[off:end])); codes != nil {
			nextEnd := source.LineEnd(text, source.NextLine(text, off))
			waivers = append(waivers, waiver{codes: codes, start: end, end: nextEnd})
		}
	}
	return waivers
}
