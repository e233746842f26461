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
type Portability struct {
	job   *engine.Job
	prev  engine.Token // comments aside
	lists int
}

// NewPortability returns a Portability that reports to the job.
func NewPortability(job *engine.Job) *Portability { return &Portability{job: job} }

// Token checks the next token.
func (c *Portability) Token(text *source.Text, tok engine.Token) {
	if tok.IsComment() {
		return
	}
	spelling, at := text.String()[tok.Start:tok.End], text.Span(tok.Start, tok.End)
	if tok.Kind == '}' || (tok.Kind == engine.Word && lexical.IsKeyword(spelling)) {
		c.End(text)
	}
	switch tok.Kind {
	case engine.Word:
		c.word(spelling, at)
	case engine.Quoted:
		c.quoted(text, tok)
	case engine.Heredoc:
		c.heredoc(text, tok)
	case '(':
		c.lists++
	case ')':
		c.lists--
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

// End checks a statement that ends with no semicolon, as the last one of the text may.
func (c *Portability) End(text *source.Text) {
	if c.prev.Kind == engine.Heredoc && c.lists == 0 {
		closing := source.LineStart(text.String(), c.prev.End)
		c.job.Unportable(text.Span(closing, c.prev.End), "a here-document with no ';' after it",
			"reads the next statement as more values", "put ';' after the closing word")
		c.job.Log.AttachFix(text.Span(closing, c.prev.End), text.Span(c.prev.End, c.prev.End), ";", true)
	}
}

func (c *Portability) word(word string, at source.Span) {
	hint := func() string { return "put it in quotes: " + lexical.Quote(report.Truncate(word)) }
	switch {
	case c.job.Flavor().Is(lexical.Grecs2024):
	case utf8.RuneCountInString(word) < len(word):
		c.job.Unportable(at, "a non-ASCII letter in an unquoted value", "refuses it as a stray character", hint())
	case lexical.SplitsAtStar(word):
		c.job.Unportable(at, "'*' as the second character of an unquoted value", "splits the value in two", hint())
	}
}

func (c *Portability) quoted(text *source.Text, tok engine.Token) {
	if c.job.Flavor().Is(lexical.Grecs2024) {
		return
	}
	data, escapes := text.String(), false
	for off := tok.Start; off < tok.End; off++ {
		if data[off] != '\\' {
			continue
		}
		off++
		if data[off] == '\n' && escapes {
			c.job.Unportable(text.Span(off-1, off), "a continuation after another escape", "drops part of the string",
				`write the string on one line, or as "..." "..."`)
			return
		}
		escapes = true
	}
	if !escapes {
		return
	}
	rest := data[tok.End:]
	if at := strings.IndexAny(rest, "\"\\\n"); at >= 0 && strings.HasPrefix(rest[at:], "\\\n") {
		c.job.Unportable(text.Span(tok.End+at, tok.End+at+1), "a backslash that ends the line of a string with escapes",
			"continues the string on the next line", "remove the backslash")
	}
}

func (c *Portability) heredoc(text *source.Text, tok engine.Token) {
	data := text.String()
	doc, _ := lexical.ParseHeredoc(data, tok.Start)
	at := text.Span(tok.Start, doc.End)
	switch {
	case data[doc.End-1] == '"':
		c.job.Unportable(at, "a here-document's word in quotes", "never finds the end", `write <<\WORD`)
	case !lexical.IsKeyword(doc.Word):
		c.job.Unportable(at, "a here-document's word that is not a valid keyword", "refuses it", "use a word such as EOT")
	case data[doc.End] != '\n':
		c.job.Unportable(at, "a blank or a comment after a here-document's word", "never finds the end",
			"end the line right after the word")
	}
	for off := doc.Body; source.LineEnd(data, off) < tok.End; off = source.NextLine(data, off) {
		line := doc.Trim(data[off:source.LineEnd(data, off)])
		loose := doc
		loose.Loose = c.job.Flavor().Is(lexical.Grecs2024)
		if loose.Ends(line) {
			c.job.Unportable(text.Span(off, source.LineEnd(data, off)), "text after a here-document's word and ';'",
				"ends the here-document here", "move the text to a line of its own")
		} else if rest, ok := strings.CutPrefix(line, doc.Word); ok &&
			strings.Trim(strings.Replace(rest, ";", "", 1), lexical.CSpace) == "" {
			c.job.Unportable(text.Span(off, source.LineEnd(data, off)), "a control character after a here-document's word",
				"ends the here-document here", "remove the character")
		}
	}
	if source.LineEnd(data, tok.End) == len(data) {
		c.job.Unportable(text.Span(tok.End-len(doc.Word), tok.End), "a here-document's last line with no newline",
			"never finds the end", "end the file with a newline")
	}
}
