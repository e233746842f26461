package lexical

import (
	"strings"

	"github.com/grecs-go/grecs/internal/text/source"
)

// Heredoc is the opening line of a here-document.
type Heredoc struct {
	Word  string
	Strip string // the characters taken off the start of each line
	Raw   bool   // escapes and #include are text
	Loose bool   // more text may follow the ';' after the closing word
	End   int    // the offset after the word
	Body  int    // the offset of the next line
}

// ParseHeredoc reads the opening line from the "<<" at off.
func ParseHeredoc(s string, off int) (doc Heredoc, ok bool) {
	rest, ok := strings.CutPrefix(s[off:], "<<")
	if !ok {
		return doc, false
	}
	if after, found := strings.CutPrefix(rest, "- "); found {
		rest, doc.Strip = after, " \t"
	} else if after, found := strings.CutPrefix(rest, "-"); found {
		rest, doc.Strip = after, "\t"
	}
	if after, found := strings.CutPrefix(rest, `"`); found {
		end := strings.IndexAny(after, "\"\n")
		if end < 0 || after[end] != '"' {
			return doc, false
		}
		doc.Word, doc.Raw, rest = after[:end], true, after[end+1:]
	} else {
		rest, doc.Raw = strings.CutPrefix(rest, `\`)
		end := Skip(rest, 0, KeywordPart)
		doc.Word, rest = rest[:end], rest[end:]
	}
	doc.End = len(s) - len(rest)
	if doc.Word == "" || !OnlyComments(rest) {
		return doc, false
	}
	doc.Body = source.NextLine(s, doc.End)
	return doc, true
}

// OnlyComments reports whether the first line of s holds nothing but blanks and
// comments that end on it.
func OnlyComments(s string) bool {
	for {
		s = s[SkipBlanks(s, 0):]
		if s == "" || s[0] == '\n' || s[0] == '#' || strings.HasPrefix(s, "//") {
			return true
		}
		if !strings.HasPrefix(s, "/*") {
			return false
		}
		for s = s[2:]; !strings.HasPrefix(s, "*/"); s = s[1:] {
			if s == "" || s[0] == '\n' {
				return false
			}
		}
		s = s[2:]
	}
}

// Trim takes the indentation off a line, as far as the opening line asks.
func (h *Heredoc) Trim(line string) string {
	switch h.Strip {
	case "":
		return line
	case "\t":
		return strings.TrimLeft(line, "\t")
	}
	return line[SkipBlanks(line, 0):]
}

// Ends reports whether a trimmed line, without its newline, ends the document.
func (h *Heredoc) Ends(line string) bool {
	rest, ok := strings.CutPrefix(line, h.Word)
	if !ok {
		return false
	}
	rest = strings.Trim(rest, " \t")
	return rest == "" || rest == ";" || (h.Loose && rest[0] == ';')
}
