package preproc

import (
	"strings"

	"github.com/grecs-go/grecs/internal/lexical"
	"github.com/grecs-go/grecs/internal/source"
)

// locator maps a filter's output back to true positions. The filter got text
// with no markers, so the markers in its output count the lines of that text.
// Without markers, output and input are taken to match line for line.
type locator struct {
	*filter
	out     source.Splicer
	other   *source.File // the file that the filter is reading, unless its input
	others  map[string]*source.File
	line    int32       // the number of the next line there
	follows source.Mark // the origin that needs no new mark
	marks   int
}

func (f *filter) locate(output string) *source.Text {
	l := locator{filter: f, line: 1, others: map[string]*source.File{}}
	for line := range strings.Lines(output) {
		l.take(line)
		if l.marks > f.job.Limits.Nodes {
			f.job.Log.Stopf(f.input.Whole(), "", "%s made more lines than the limit of %d", f.title, f.job.Limits.Nodes)
			return nil
		}
	}
	text := l.out.Text(f.input)
	if at := strings.IndexByte(text.String(), 0); at >= 0 {
		f.job.Log.Errorf(text.Span(at, at+1), "", "NUL byte in the output of %s", f.title)
		return nil
	}
	return text
}

func (l *locator) take(line string) {
	body := strings.TrimSuffix(line, "\n")
	origin := source.Mark{File: l.other, Line: l.line, Expanded: true}
	if l.other != nil {
		origin.Name = l.other.Name
	} else {
		start, end := l.input.Line(int(l.line) - 1)
		origin = l.input.MarkAt(start)
		origin.At, origin.Expanded = 0, body != l.input.String()[start:end]
	}
	// A line that the input has as it is cannot be the filter's own marker.
	if origin.Expanded && l.marker(body) {
		return
	}
	if origin != l.follows {
		l.out.Mark(origin)
		l.marks++
	}
	l.out.Write(line)
	l.line++
	l.follows = origin
	l.follows.Line++
	if !origin.Expanded {
		l.follows.Off += int32(len(line))
	}
}

// marker obeys the line if it is a line marker, and reports whether it is.
func (l *locator) marker(line string) bool {
	if !strings.HasPrefix(line, "#") {
		return false
	}
	kind, operand := lexical.ParseDirective(line)
	if kind != lexical.Line && (kind != lexical.LineMarker || l.job.Command == "") {
		return false
	}
	op, err := parseLineDirective(kind, operand)
	if err != nil {
		return false
	}
	l.line = op.line
	switch {
	case !op.named:
	case isStandardInput(op.name):
		l.other = nil
	default:
		l.other = l.otherFile(l.userName(op.name))
	}
	return true
}

func (l *locator) otherFile(name string) *source.File {
	if l.others[name] == nil {
		l.others[name] = &source.File{Name: name}
		if l.seesOurFiles() && l.job.Files.Visit != nil && name != l.setupAs {
			l.job.Files.Visit(name)
		}
	}
	return l.others[name]
}
