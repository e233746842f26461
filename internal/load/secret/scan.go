package secret

import (
	"slices"
	"strings"

	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/internal/model/schema"
	"github.com/grecs-go/grecs/internal/text/lexical"
	"github.com/grecs-go/grecs/internal/text/source"
)

// Finding secrets in text that has mistakes. A mistake can break a statement in any way,
// so this does not rely on the parser, and it hides too much rather than too little.

type scanner struct {
	*schema.Secrets
	text string
}

// scan returns the positions of what may be secret keywords, and of the values after them.
func scan(secrets *schema.Secrets, text string) (keywords, values []source.Range) {
	s := scanner{secrets, text}
	for line := 0; line < len(text); {
		end := source.LineEnd(text, line)
		balanced, quoted := hasBalancedQuotes(text[line:end]), false
		for off := line; off < end; {
			word := lexical.Skip(text, off, lexical.KeywordPart)
			if word == off {
				quoted = quoted != (text[off] == '"')
				off++
				if text[off-1] == '\\' && off < end && strings.IndexByte(`"\`, text[off]) >= 0 {
					off++
				}
				continue
			}
			name, keywordEnd := s.keywordAt(off, word)
			if name == "" || (quoted && balanced) {
				off = word
				continue
			}
			valueEnd := s.statementEnd(name, off, keywordEnd, balanced)
			keywords = append(keywords, source.Range{Start: off, End: keywordEnd})
			if !isOpenURL(secrets, text[off:keywordEnd], strings.Trim(text[keywordEnd:min(valueEnd, len(text))], " \t\n\";}")) {
				values = append(values, source.Range{Start: keywordEnd, End: valueEnd})
			}
			off, line = valueEnd, valueEnd
		}
		line = max(line, end+1)
	}
	return keywords, values
}

func hasBalancedQuotes(line string) bool {
	return (strings.Count(line, `"`)-strings.Count(strings.ReplaceAll(line, `\\`, ""), `\"`))%2 == 0
}

// keywordAt returns the secret keyword that the word from start to end may be, and where
// that keyword ends. It allows for a misspelling, and for a lost blank or semicolon on either side.
func (s scanner) keywordAt(start, end int) (name string, keywordEnd int) {
	word := strings.ToLower(s.text[start:end])
	if slices.Contains(s.Names, word) {
		return word, end
	}
	known := s.IsOther(word)
	first := s.startsStatement(start) || (start > 0 && s.startsStatement(start-1) && s.text[start-1] != ' ')
	for _, name := range s.Names {
		switch {
		case !known && strings.HasSuffix(word, name):
			return name, end
		case !first:
			continue
		case !known && strings.HasPrefix(word, name):
			return name, start + len(name)
		case !strings.HasPrefix(name, word):
			continue
		}
		// one character may split the word
		for stop := start + len(name) - 1; stop <= min(start+len(name)+1, len(s.text)); stop++ {
			isBoundary := stop > end && lexical.Skip(s.text, stop, lexical.KeywordPart) == stop
			if isBoundary && report.Distance(strings.ToLower(s.text[start:stop]), name) == 1 {
				return name, stop
			}
		}
	}
	if known || !first {
		return "", 0
	}
	return report.Nearest(word, s.Names), end
}

func (s scanner) startsStatement(off int) bool {
	blanks, first := source.Indent(s.text, off)
	return first || strings.IndexByte(";{}.", s.text[off-len(blanks)-1]) >= 0
}

// A statement is how far a secret statement has been scanned.
type statement struct {
	isBlock  bool // what follows its '{' is secret too
	depth    int  // of parentheses, and of braces if isBlock is set
	complete bool // it seems to have ended
}

// statementEnd returns the offset at which the text after a secret keyword is certainly something else.
func (s scanner) statementEnd(name string, start, off int, balanced bool) int {
	st := statement{isBlock: s.Blocks[name]}
	blanks, _ := source.Indent(s.text, start)
	for indent := source.Width(blanks); ; {
		var ended bool
		off, ended = s.scanLine(&st, off, balanced)
		if ended {
			return off
		}
		if off == len(s.text) {
			return off + 1
		}
		off++
		next := lexical.Skip(s.text, off, lexical.Space)
		deeper := next < len(s.text) && source.Width(source.LineIndent(s.text, next)) > indent
		if s.startsOther(st, next, deeper) && !s.splitsKeyword(off-1) {
			return off
		}
		off, balanced = next, hasBalancedQuotes(s.text[next:source.LineEnd(s.text, next)])
	}
}

// splitsKeyword reports whether the line break at off is in the middle of a secret keyword.
func (s scanner) splitsKeyword(off int) bool {
	start := lexical.SkipBlanks(s.text, source.LineStart(s.text, off))
	_, end := s.keywordAt(start, lexical.Skip(s.text, start, lexical.KeywordPart))
	return start < off && end > off
}

// scanLine scans the rest of a line, and any here-document that it opens. It reports
// whether a known keyword starts another statement there, and stops before it.
func (s scanner) scanLine(st *statement, off int, balanced bool) (end int, ended bool) {
	quoted := false
	for ; off < len(s.text) && s.text[off] != '\n'; off++ {
		switch c := s.text[off]; {
		case strings.HasPrefix(s.text[off:], `\"`):
			off++
		case c == '"':
			quoted, st.complete = !quoted, false
		case c == '<' && (!quoted || !balanced):
			st.complete = true
			return s.heredocEnd(off), false
		case quoted || c == ' ' || c == '\t':
		case st.complete && (c == '#' || c == '/'):
			return source.LineEnd(s.text, off), false
		case c == '(', c == '{' && st.isBlock:
			st.depth, st.complete = st.depth+1, false
		case c == ')', c == '}' && st.depth > 0:
			st.depth--
			st.complete = c == '}' && st.depth == 0
		default:
			st.complete = balanced && st.depth <= 0 && strings.IndexByte(";{}", c) >= 0
			if next := lexical.SkipBlanks(s.text, off+1); st.complete && next > off+1 && s.IsOther(s.wordAt(next)) {
				return off + 1, true
			}
		}
	}
	return off, false
}

// heredocEnd returns the end of the here-document at off, or of the text if that is malformed or not closed.
func (s scanner) heredocEnd(off int) int {
	doc, ok := lexical.ParseHeredoc(s.text, off)
	for line := doc.Body; ok && line < len(s.text); line = source.NextLine(s.text, line) {
		if end := source.LineEnd(s.text, line); doc.Ends(doc.Trim(s.text[line:end])) {
			return end
		}
	}
	return len(s.text)
}

func (s scanner) wordAt(off int) string {
	return strings.ToLower(s.text[off:lexical.Skip(s.text, off, lexical.KeywordPart)])
}

// startsOther reports whether the line whose text starts at off is no part of the statement.
func (s scanner) startsOther(st statement, off int, deeper bool) bool {
	if off == len(s.text) {
		return true
	}
	if st.isBlock && (st.depth > 0 || deeper) {
		return false
	}
	if s.text[off] == '.' || s.text[off] == '[' { // a path, or a section of git's
		off++
	}
	word := s.wordAt(off)
	if slices.Contains(s.Names, word) || s.IsOther(word) || report.Nearest(word, s.Others) != "" {
		return true
	}
	mayBeValue := strings.HasPrefix(s.text[off+len(word):], ";") ||
		strings.HasPrefix(s.text[off:], `"`) || strings.HasPrefix(s.text[off:], "<")
	return st.complete && !deeper && !mayBeValue
}
