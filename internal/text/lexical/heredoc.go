package lexical

import (
	"strings"

	"github.com/grecs-go/grecs/internal/text/source"
)

// Heredoc describes the opening line of a here-document, which has one of these forms:
//
//	<<EOT     the lines up to EOT, with their escapes replaced
//	<<-EOT    the same, without the tabs that start each line
//	<<- EOT   the same, without the tabs and spaces that start each line
//	<<\EOT    raw: the lines as they are; a "-" or "- " may come before the backslash
//	<<"EOT"   raw too
type Heredoc struct {
	Word  string // the closing word
	Strip string // the characters taken off the start of each line
	Raw   bool   // escapes and #include are text
	Loose bool   // more text may follow the ';' after the closing word; ParseHeredoc never sets it
	End   int    // the offset after the word on the opening line
	Body  int    // the offset of the next line
}

// ParseHeredoc reads the opening line of a here-document from the "<<" at off. ok is false if there is no
// such line. Only comments may follow the word.
func ParseHeredoc(s string, off int) (doc Heredoc, ok bool) {
	rest, ok := strings.CutPrefix(s[off:], "<<")
	if !ok {
		return doc, false
	}

	if after, found := strings.CutPrefix(rest, "- "); found {
		doc.Strip = " \t"
		rest = after
	} else if after, found := strings.CutPrefix(rest, "-"); found {
		doc.Strip = "\t"
		rest = after
	}

	if after, found := strings.CutPrefix(rest, `"`); found {
		end := strings.IndexAny(after, "\"\n")
		if end < 0 || after[end] != '"' {
			return doc, false
		}
		doc.Raw = true
		doc.Word, rest = after[:end], after[end+1:]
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

		// s may be the whole rest of a file, so the search for "*/" must stop at the end of the line.
		s = s[len("/*"):]
		for !strings.HasPrefix(s, "*/") {
			if s == "" || s[0] == '\n' {
				return false
			}
			s = s[1:]
		}
		s = s[len("*/"):]
	}
}

// Trim takes the indentation off line, as far as the opening line asks.
func (h *Heredoc) Trim(line string) string {
	switch h.Strip {
	case "":
		return line
	case "\t":
		return strings.TrimLeft(line, "\t")
	}
	return line[SkipBlanks(line, 0):]
}

// Ends reports whether line ends the document: it is the closing word, perhaps with a ';' after it.
// line is a result of Trim, and has no newline.
func (h *Heredoc) Ends(line string) bool {
	rest, ok := strings.CutPrefix(line, h.Word)
	if !ok {
		return false
	}
	rest = strings.Trim(rest, " \t")
	return rest == "" || rest == ";" || (h.Loose && rest[0] == ';')
}
