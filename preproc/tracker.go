package preproc

import (
	"strings"

	"github.com/grecs-go/grecs/internal/text/lexical"
	"github.com/grecs-go/grecs/internal/text/source"
)

// state is the kind of token that is open at the start of a line.
type state uint8

const (
	betweenTokens state = iota
	inComment
	inString
	inHeredoc
)

// tracker tracks strings, comments and here-documents, to tell whether a line that looks like a directive
// is one.
type tracker struct {
	flavor     lexical.Flavor
	state      state
	heredoc    lexical.Heredoc
	opened     source.Span // where the comment or here-document began
	justClosed bool        // the last line ended a here-document
	exact      bool        // as Job.Exact2024
	macros     bool        // the text is m4 input
}

// advance moves over the whole lines of text from start up to end.
func (t *tracker) advance(text *source.Text, start, end int) {
	data := text.String()
	if start < end && t.staysBetweenTokens(data[start:end]) {
		return
	}
	for start < end {
		stop := source.LineEnd(data, start)
		t.justClosed = false
		if t.state == inHeredoc {
			t.heredocLine(data[start:stop])
		} else {
			t.line(text, data[:stop], start)
		}
		start = stop + 1
	}
}

// staysBetweenTokens is a quick test for lines that cannot open a comment, a string or a here-document.
func (t *tracker) staysBetweenTokens(lines string) bool {
	return t.state == betweenTokens && !t.justClosed &&
		strings.IndexByte(lines, '*') < 0 && strings.IndexByte(lines, '<') < 0 && strings.IndexByte(lines, '\\') < 0
}

func (t *tracker) includesApply() bool {
	return t.state == betweenTokens || (t.state == inHeredoc && !t.heredoc.Raw && !t.exact)
}

func (t *tracker) heredocLine(line string) {
	line = t.heredoc.Trim(line)
	if end := strings.IndexAny(line, "']"); t.macros && end >= 0 {
		line = line[:end] // a macro's body may end right after the closing word
	}
	if t.heredoc.Ends(line) {
		t.state, t.justClosed = betweenTokens, true
	}
}

// line scans s from off to its end, which is the end of a line.
func (t *tracker) line(text *source.Text, s string, off int) {
	if t.state == inString {
		off = t.stringRest(s, off)
	}
	for off < len(s) {
		switch rest := s[off:]; {
		case t.state == inComment:
			end := strings.Index(rest, "*/")
			if end < 0 {
				return
			}
			t.state, off = betweenTokens, off+end+2
		case rest[0] == '#', strings.HasPrefix(rest, "//"):
			return
		case strings.HasPrefix(rest, "/*"):
			t.state, t.opened = inComment, text.Span(off, off+2)
			off += 2
		case rest[0] == '"':
			off = t.stringRest(s, off+1)
		case rest[0] == '<':
			if doc, ok := lexical.ParseHeredoc(s, off); ok {
				doc.Loose = t.exact
				t.state, t.heredoc, t.opened = inHeredoc, doc, text.Span(off, doc.End)
				return
			}
			off++
		default:
			off = max(off+1, t.flavor.WordEnd(s, off))
		}
	}
}

func (t *tracker) stringRest(s string, off int) int {
	t.state = betweenTokens
	for ; off < len(s) && s[off] != '"'; off++ {
		if s[off] == '\\' {
			off++
			if off == len(s) {
				t.state = inString
			}
		}
	}
	return off + 1
}
