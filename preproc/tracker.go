package preproc

import (
	"strings"

	"github.com/grecs-go/grecs/internal/text/lexical"
	"github.com/grecs-go/grecs/internal/text/source"
)

// A state is the kind of token that is open at some point of a text, usually the start of a line.
type state uint8

// These are the states. A comment is a /* */ comment, since no other kind outlasts its line.
const (
	betweenTokens state = iota
	inComment
	inString
	inHeredoc
)

// A tracker follows strings, comments and here-documents, to tell whether a line that looks like a
// directive is a directive. It is a small lexer that finds no errors and keeps no tokens.
type tracker struct {
	flavor    lexical.Flavor
	exact2024 bool // the result of Job.Exact2024
	beforeM4  bool // the text has yet to go through m4

	state         state
	heredoc       lexical.Heredoc // the opening line, if state is inHeredoc
	opened        source.Span     // where the latest comment or here-document began
	closedHeredoc bool            // the last line ended a here-document
}

// advance moves over the whole lines of text from start up to end.
func (t *tracker) advance(text *source.Text, start, end int) {
	data := text.String()
	if start < end && t.staysBetweenTokens(data[start:end]) {
		return
	}

	for start < end {
		lineEnd := source.LineEnd(data, start)
		t.closedHeredoc = false
		if t.state == inHeredoc {
			t.scanHeredocLine(data[start:lineEnd])
		} else {
			t.scanLine(text, data[:lineEnd], start)
		}
		start = lineEnd + 1
	}
}

// staysBetweenTokens is a quick test that lines leave the tracker as it is. Only "/*", "<<" and a
// backslash in a string open a token that outlasts its line. Three calls of IndexByte are faster
// than one of ContainsAny.
func (t *tracker) staysBetweenTokens(lines string) bool {
	return t.state == betweenTokens && !t.closedHeredoc &&
		strings.IndexByte(lines, '*') < 0 && strings.IndexByte(lines, '<') < 0 && strings.IndexByte(lines, '\\') < 0
}

// includesApply reports whether an #include on the next line is to be followed. It is followed between
// tokens. It is also followed in a here-document that is not raw, except by the daemons of 2024.
func (t *tracker) includesApply() bool {
	return t.state == betweenTokens || (t.state == inHeredoc && !t.heredoc.Raw && !t.exact2024)
}

// scanHeredocLine moves over one line of a here-document, which may be its closing word.
func (t *tracker) scanHeredocLine(line string) {
	line = t.heredoc.Trim(line)

	// A macro's body may end right after the closing word: EOT')
	if quote := strings.IndexAny(line, "']"); t.beforeM4 && quote >= 0 {
		line = line[:quote]
	}

	if t.heredoc.Ends(line) {
		t.state = betweenTokens
		t.closedHeredoc = true
	}
}

// scanLine moves over one line outside a here-document. The line starts at off, and s is text up to
// the line's end.
func (t *tracker) scanLine(text *source.Text, s string, off int) {
	if t.state == inString {
		off = t.skipString(s, off)
	}

	for off < len(s) {
		rest := s[off:]
		switch {
		case t.state == inComment:
			end := strings.Index(rest, "*/")
			if end < 0 {
				return
			}
			t.state = betweenTokens
			off += end + len("*/")

		case rest[0] == '#', strings.HasPrefix(rest, "//"):
			return

		case strings.HasPrefix(rest, "/*"):
			t.state = inComment
			t.opened = text.Span(off, off+len("/*"))
			off += len("/*")

		case rest[0] == '"':
			off = t.skipString(s, off+1)

		case rest[0] == '<':
			if doc, ok := lexical.ParseHeredoc(s, off); ok {
				doc.Loose = t.exact2024
				t.state = inHeredoc
				t.heredoc = doc
				t.opened = text.Span(off, doc.End)
				return
			}
			off++

		default:
			// A word is skipped whole, since the "/*" in /etc/*.conf may be part of it.
			off = max(off+1, t.flavor.WordEnd(s, off))
		}
	}
}

// skipString moves over the rest of a quoted string from off, and returns the offset after it. s ends
// with the line. The string stays open only if a backslash continues it on the next line.
func (t *tracker) skipString(s string, off int) int {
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
