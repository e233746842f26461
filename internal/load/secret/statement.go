package secret

import (
	"slices"
	"strings"

	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/internal/text/lexical"
	"github.com/grecs-go/grecs/internal/text/source"
)

// This file finds the end of a secret statement, which is the second step that scan.go describes.
//
// A ';' does not prove that the statement has ended, since it may be the very mistake: "password hun;ter2;".
// It only makes the statement look complete. The statement ends where something else visibly starts,
// which scanLine decides within a line, and startsOther at the start of each further line.

// A statement is what is known so far of the secret statement that is being scanned.
type statement struct {
	isBlock       bool // what follows its '{' is secret too
	depth         int  // the number of open parentheses, and of open braces if isBlock is set; negative after a stray ')'
	looksComplete bool // the last thing in it, blanks and comments aside, would end a statement
}

// opens reports whether c starts a list or a secret block within the statement.
func (st *statement) opens(c byte) bool {
	return c == '(' || (c == '{' && st.isBlock)
}

// closes reports whether c ends a list or a secret block within the statement. A ')' always
// counts. A '}' counts only if something is open, since otherwise it ends the enclosing block:
//
//	login { password hunter2 }
func (st *statement) closes(c byte) bool {
	return c == ')' || (c == '}' && st.depth > 0)
}

// statementEnd returns the offset at which the text after a secret keyword is certainly something else.
// The keyword is name, and runs from start to off. trustQuotes says that its line has balanced quotes.
//
// If the statement runs to the end of the text, the result is one more than the
// text's length, so that an error at the very end counts as within the secret.
func (s *scanner) statementEnd(name string, start, off int, trustQuotes bool) int {
	st := statement{isBlock: s.secrets.Blocks[name]}
	blanks, _ := source.Indent(s.text, start)
	indent := source.Width(blanks)

	for {
		end, foundOther := s.scanLine(&st, off, trustQuotes)
		if foundOther {
			return end
		}
		if end == len(s.text) {
			return end + 1
		}

		// The line has ended. Does the next line that is not blank go on with the statement?
		next := lexical.Skip(s.text, end+1, lexical.Space)
		isDeeper := next < len(s.text) && source.Width(source.LineIndent(s.text, next)) > indent
		if s.startsOther(st, next, isDeeper) && !s.splitsKeyword(end) {
			return end + 1
		}

		off = next
		trustQuotes = hasBalancedQuotes(s.text[next:source.LineEnd(s.text, next)])
	}
}

// scanLine updates st for the text from off to the end of its line, and returns that end. If the line opens
// a here-document, it returns the end of that. If another statement starts on the line, it stops before
// that statement, and foundOther is true. trustQuotes says that the line has balanced quotes.
func (s *scanner) scanLine(st *statement, off int, trustQuotes bool) (end int, foundOther bool) {
	quoted := false
	for off < len(s.text) && s.text[off] != '\n' {
		// An escaped quote neither opens nor closes a string. But in "a\\", the first
		// backslash escapes the second, and so the quote after them does close the string.
		rest := s.text[off:]
		if strings.HasPrefix(rest, `\"`) || (quoted && strings.HasPrefix(rest, `\\`)) {
			off += 2
			continue
		}

		c := s.text[off]
		switch {
		case c == '"':
			quoted = !quoted
			st.looksComplete = false

		case c == '<' && (!quoted || !trustQuotes):
			// The lines of a here-document are secret, even if they look like statements.
			// A stray quote before it must not keep us from seeing that:
			//
			//	password "a <<EOT
			//	user hunter2;
			//	EOT;
			st.looksComplete = true
			return s.heredocEnd(off), false

		case quoted || c == ' ' || c == '\t':
			// Blanks change nothing, and nor does the punctuation in a string:
			//
			//	password "(<; port ";

		case st.looksComplete && (c == '#' || c == '/'):
			// A comment after the statement is hidden with it, but opens nothing. Before
			// the ';', a '#' may be a part of the secret, so there the scan goes on.
			//
			//	password hunter2; # (see the wiki
			return source.LineEnd(s.text, off), false

		case st.opens(c):
			// Within a list or a secret block, a ';' does not end the statement:
			//
			//	tokens (a; hunter2);
			//	keys { main a; spare hunter2; }
			st.depth++
			st.looksComplete = false

		case st.closes(c):
			// A block is complete at its last '}', but a list still needs a ';'.
			st.depth--
			st.looksComplete = c == '}' && st.depth == 0

		default:
			// A ';' or a brace may end the statement. A '{' does so if only the tag is secret.
			// If a quote is missing, the character may well have been meant as part of a string.
			isTerminator := c == ';' || c == '{' || c == '}'
			st.looksComplete = isTerminator && st.depth <= 0 && trustQuotes
			if st.looksComplete && s.otherKeywordFollows(off+1) {
				return off + 1, true
			}
		}
		off++
	}
	return off, false
}

// otherKeywordFollows reports whether the text at off is blanks, and then a keyword that is not secret.
// With no blank, the word may be the rest of a secret that lacks its quotes:
//
//	password hunter2; port 80;
//	password hunter2;port;
func (s *scanner) otherKeywordFollows(off int) bool {
	word := lexical.SkipBlanks(s.text, off)
	return word > off && s.secrets.IsOther(s.wordAt(word))
}

// heredocEnd returns the end of the here-document at off. If that is
// malformed or not closed, all the rest of the text may be a part of it.
func (s *scanner) heredocEnd(off int) int {
	doc, ok := lexical.ParseHeredoc(s.text, off)
	if !ok {
		return len(s.text)
	}

	for line := doc.Body; line < len(s.text); line = source.NextLine(s.text, line) {
		end := source.LineEnd(s.text, line)
		if doc.Ends(doc.Trim(s.text[line:end])) {
			return end
		}
	}
	return len(s.text)
}

// startsOther reports whether the line whose text starts at off is no part of the statement st.
// isDeeper says that the line is indented more than the statement's keyword.
func (s *scanner) startsOther(st statement, off int, isDeeper bool) bool {
	if off == len(s.text) {
		return true
	}

	// A secret block goes on while its braces are open. In case they are lost, indentation counts too:
	//
	//	keys
	//	    main hunter2;
	if st.isBlock && (st.depth > 0 || isDeeper) {
		return false
	}

	// A keyword of the table starts another statement, even if it is a little misspelled. This needs no ';'
	// before it, since several languages have none. It may be in a path or a section: ".user" or "[user]".
	if s.text[off] == '.' || s.text[off] == '[' {
		off++
	}
	word := s.wordAt(off)
	isKeyword := slices.Contains(s.secrets.Names, word) || s.secrets.IsOther(word)
	if isKeyword || report.Nearest(word, s.secrets.Others) != "" {
		return true
	}

	// Anything else is taken for an unknown statement only if ours looks complete, and the line does
	// not look like more of it. After "password a;", each of these lines may be a stray value:
	//
	//	hunter2;
	//	"hunter2"
	//	<<EOT
	isLoneWord := strings.HasPrefix(s.text[off+len(word):], ";")
	opensString := strings.HasPrefix(s.text[off:], `"`) || strings.HasPrefix(s.text[off:], "<")
	return st.looksComplete && !isDeeper && !isLoneWord && !opensString
}

// splitsKeyword reports whether the line break at off is in the middle of a secret keyword. Here, "pass"
// has been scanned as more of the pin statement, and "word" would pass for a misspelling of port:
//
//	pin = 1234
//	pass
//	word = hunter2
func (s *scanner) splitsKeyword(off int) bool {
	start := lexical.SkipBlanks(s.text, source.LineStart(s.text, off))
	_, end := s.keywordAt(start, s.wordEnd(start))
	return start < off && end > off
}
