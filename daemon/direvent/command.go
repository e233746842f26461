package direvent

import (
	"strings"
	"unicode/utf8"

	"github.com/grecs-go/grecs/internal/text/lexical"
)

// This file reads a command as direvent does, with the faults that package wordsplit leaves out.

// A word is one word of a command, without its quotes.
type word struct {
	Text       string // with its escapes and references as they are written
	Unquoted   string // the parts of Text that are outside quotes, escapes and references
	Expandable string // the parts that are outside single quotes and escapes, where a shell would expand a variable
	Quote      byte   // how direvent treats all of Text: as within ' or ", or with 0 as unquoted
}

// commandToken matches an escape, a reference or any one character.
var commandToken = lexical.Regexp(`(?s)\\.|\$\{[^{}]*\}|\$[A-Za-z_]\w*|.`)

// splitCommand returns the words of a command whose quotes are closed. Pieces that touch are one word, which
// is literal if the first is in single quotes, and otherwise quoted. With shell, all is one word.
func splitCommand(command string, shell bool) (words []word) {
	var text, unquoted, expandable strings.Builder
	var quote, mode byte
	started := shell
	endWord := func() {
		if started {
			words = append(words, word{
				Text: text.String(), Unquoted: unquoted.String(), Expandable: expandable.String(), Quote: mode,
			})
		}
		text.Reset()
		unquoted.Reset()
		expandable.Reset()
		started, mode = false, 0
	}
	for rest := command; rest != ""; {
		t := rest[:1]
		if t == `\` || t == "$" || rest[0] >= utf8.RuneSelf { // the pattern is slow
			t = commandToken().FindString(rest)
		}
		if quote == '\'' && t[0] != '$' {
			t = t[:1] // a backslash is text there
		}
		switch first := rest == command || !started; {
		case t == string(quote) && quote != 0:
			quote = 0
		case quote == 0 && (t == `"` || t == "'"):
			quote = t[0]
			if first {
				mode = quote
			}
			mode = max(mode, '"')
		case quote == 0 && !shell && isBlank(t[0]):
			endWord()
			rest = rest[1:]
			continue
		case quote == 0 && len(t) == 1:
			unquoted.WriteString(t)
			fallthrough
		default:
			text.WriteString(t)
			if quote != '\'' && t[0] != '\\' {
				expandable.WriteString(t)
			}
		}
		started, rest = true, rest[len(t):]
	}
	if shell {
		mode = max(mode, '"')
	}
	endWord()
	return words
}

func isBlank(c byte) bool { return c == ' ' || c == '\t' || c == '\n' }

// References returns each reference that direvent expands in the word, as it is written.
func (w word) References() (references []string) {
	if !strings.Contains(w.Text, "$") {
		return nil
	}
	for _, t := range commandToken().FindAllString(w.Text, -1) {
		if w.Quote != '\'' && isReference(t) {
			references = append(references, t)
		}
	}
	return references
}

func isReference(t string) bool { return len(t) > 1 && t[0] == '$' && macroName(t) != "" }

var referenceStart = lexical.Regexp(`^\$\{?([A-Za-z_]\w*)`)

// macroName returns the name of a reference's variable.
func macroName(reference string) string {
	if match := referenceStart().FindStringSubmatch(reference); match != nil {
		return match[1]
	}
	return ""
}
