package lint

import (
	"strings"
	"unicode/utf8"

	"github.com/grecs-go/grecs/internal/load/engine"
	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/internal/text/lexical"
	"github.com/grecs-go/grecs/internal/text/source"
)

// Portability finds the tokens of one text that the C libgrecs refuses or reads differently.
// The preprocessor and the reading of files have portability checks of their own.
//
// The lexer calls Token for each token in order, and End after the last.
type Portability struct {
	job       *engine.Job
	prev      engine.Token // the last token that was not a comment
	openLists int
}

// NewPortability returns a Portability that reports to the job.
func NewPortability(job *engine.Job) *Portability { return &Portability{job: job} }

// Token checks tok, the next token of text.
func (c *Portability) Token(text *source.Text, tok engine.Token) {
	if tok.IsComment() {
		return
	}

	// After a here-document, our lexer takes either of these for the end of the statement.
	spelling := text.String()[tok.Start:tok.End]
	if tok.Kind == '}' || (tok.Kind == engine.Word && lexical.IsKeyword(spelling)) {
		c.End(text)
	}

	switch tok.Kind {
	case engine.Word:
		c.checkWord(spelling, text.Span(tok.Start, tok.End))
	case engine.Quoted:
		c.checkQuoted(text, tok)
	case engine.Heredoc:
		c.checkHeredoc(text, tok)
	case '(':
		c.openLists++
	case ')':
		c.openLists--
		if c.prev.Kind == '(' {
			c.job.Unportable(text.Span(c.prev.Start, tok.End), "an empty list", "can crash on it", "leave the statement out")
		}
	case '}':
		if c.prev.Kind == '{' {
			c.job.Unportable(text.Span(c.prev.Start, tok.End), "an empty block", "refuses it",
				"put a statement in it, or leave it out")
		}
	}
	c.prev = tok
}

// End checks a place where a statement may end with no semicolon, such as the end of the text.
// We allow that after a here-document, and libgrecs does not.
func (c *Portability) End(text *source.Text) {
	if c.prev.Kind != engine.Heredoc || c.openLists != 0 {
		return
	}

	end := c.prev.End
	closingLine := text.Span(source.LineStart(text.String(), end), end)
	c.job.Unportable(closingLine, "a here-document with no ';' after it",
		"reads the next statement as more values", "put ';' after the closing word")
	const certain = true
	c.job.Log.AttachFix(closingLine, text.Span(end, end), ";", certain)
}

// checkWord checks an unquoted value. The libgrecs of 2024 has neither of these problems.
func (c *Portability) checkWord(word string, at source.Span) {
	if c.job.Flavor().Is(lexical.Grecs2024) {
		return
	}

	hint := func() string { return "put it in quotes: " + lexical.Quote(report.Truncate(word)) }
	switch {
	case utf8.RuneCountInString(word) < len(word): // café
		c.job.Unportable(at, "a non-ASCII letter in an unquoted value", "refuses it as a stray character", hint())
	case lexical.SplitsAtStar(word): // x*y
		c.job.Unportable(at, "'*' as the second character of an unquoted value", "splits the value in two", hint())
	}
}

// checkQuoted checks a quoted string. Before 2024, libgrecs mishandles
// a backslash at the end of a line if a string on that line has an escape.
func (c *Portability) checkQuoted(text *source.Text, tok engine.Token) {
	if c.job.Flavor().Is(lexical.Grecs2024) {
		return
	}

	// The backslash may be within the string:
	//
	//	a "\t\
	//	x";
	data := text.String()
	hasEscape := false
	for off := tok.Start; off < tok.End; off++ {
		if data[off] != '\\' {
			continue
		}
		if hasEscape && data[off+1] == '\n' {
			c.job.Unportable(text.Span(off, off+1), "a continuation after another escape", "drops part of the string",
				`write the string on one line, or as "..." "..."`)
			return
		}
		hasEscape = true
		off++ // the escaped character may itself be a backslash
	}
	if !hasEscape {
		return
	}

	// Or it may come after the string, even in a comment:
	//
	//	a "\t"; # \
	rest := data[tok.End:]
	if at := strings.IndexAny(rest, "\"\\\n"); at >= 0 && strings.HasPrefix(rest[at:], "\\\n") {
		c.job.Unportable(text.Span(tok.End+at, tok.End+at+1), "a backslash that ends the line of a string with escapes",
			"continues the string on the next line", "remove the backslash")
	}
}

// checkHeredoc checks the opening, the body and the closing line of a here-document.
func (c *Portability) checkHeredoc(text *source.Text, tok engine.Token) {
	data := text.String()
	doc, _ := lexical.ParseHeredoc(data, tok.Start)

	opening := text.Span(tok.Start, doc.End)
	switch {
	case data[doc.End-1] == '"': // <<"EOT"
		c.job.Unportable(opening, "a here-document's word in quotes", "never finds the end", `write <<\WORD`)
	case !lexical.IsKeyword(doc.Word):
		c.job.Unportable(opening, "a here-document's word that is not a valid keyword", "refuses it",
			"use a word such as EOT")
	case data[doc.End] != '\n': // <<EOT # note
		c.job.Unportable(opening, "a blank or a comment after a here-document's word", "never finds the end",
			"end the line right after the word")
	}

	for off := doc.Body; source.LineEnd(data, off) < tok.End; off = source.NextLine(data, off) {
		c.checkBodyLine(text, doc, off)
	}

	if source.LineEnd(data, tok.End) == len(data) {
		c.job.Unportable(text.Span(tok.End-len(doc.Word), tok.End), "a here-document's last line with no newline",
			"never finds the end", "end the file with a newline")
	}
}

// checkBodyLine reports the line of doc that starts at off, if libgrecs takes it for the closing line.
func (c *Portability) checkBodyLine(text *source.Text, doc lexical.Heredoc, off int) {
	end := source.LineEnd(text.String(), off)
	line := doc.Trim(text.String()[off:end])

	// The libgrecs of 2024 ends the here-document at "EOT; more".
	doc.Loose = c.job.Flavor().Is(lexical.Grecs2024)
	if doc.Ends(line) {
		c.job.Unportable(text.Span(off, end), "text after a here-document's word and ';'",
			"ends the here-document here", "move the text to a line of its own")
		return
	}

	// After the word, libgrecs skips whatever C takes for white space, such as a form feed.
	rest, startsWithWord := strings.CutPrefix(line, doc.Word)
	if startsWithWord && strings.Trim(strings.Replace(rest, ";", "", 1), lexical.CSpace) == "" {
		c.job.Unportable(text.Span(off, end), "a control character after a here-document's word",
			"ends the here-document here", "remove the character")
	}
}
