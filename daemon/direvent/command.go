package direvent

import (
	"strings"
	"unicode/utf8"

	"github.com/grecs-go/grecs/internal/text/lexical"
)

// This file splits a command into words as direvent does, with the faults that package wordsplit leaves out.
//
// As in a shell, pieces that touch are one word. Unlike a shell, direvent then treats the whole word in one
// way, however each piece was quoted:
//
//	a$file      has no quotes      unquoted: $file is expanded, and its value is split at blanks
//	'a'$file    starts with '      singleQuoted: nothing is expanded
//	a'$file'    has other quotes   doubleQuoted: $file is expanded, and the word stays whole

// A quoting says how direvent treats the whole of a word.
type quoting uint8

const (
	unquoted quoting = iota
	doubleQuoted
	singleQuoted
)

// A word is one word of a command, without its quotes.
type word struct {
	Text       string // the whole word, with its escapes and references as they are written
	Unquoted   string // the ASCII characters of Text that are outside quotes, escapes and references
	Expandable string // the parts that are outside single quotes and escapes, where a shell would expand a variable
	Quoting    quoting
}

// splitCommand returns the words of a command whose quotes are closed.
func splitCommand(command string) []word {
	var words []word
	for rest := command; rest != ""; {
		if isBlank(rest[0]) {
			rest = rest[1:]
			continue
		}

		var b wordBuilder
		for rest != "" && !b.endsAt(rest[0]) {
			rest = b.addToken(rest)
		}
		words = append(words, b.word())
	}
	return words
}

// shellWord returns the command of a watcher that has the shell option. direvent reads all of that command as
// one word, blanks included, and never splits the value of a macro in it.
func shellWord(command string) word {
	var b wordBuilder
	for rest := command; rest != ""; {
		rest = b.addToken(rest)
	}

	if b.quoting == unquoted {
		b.quoting = doubleQuoted
	}
	return b.word()
}

// A wordBuilder gathers the tokens of one word.
type wordBuilder struct {
	text, unquoted, expandable strings.Builder // these become the fields of the word

	quoting   quoting
	openQuote byte // the quote that has yet to be closed, or 0
	started   bool // a token has been added, if only a quote
}

// endsAt reports whether the word ends before the character c.
func (b *wordBuilder) endsAt(c byte) bool { return b.openQuote == 0 && isBlank(c) }

// addToken adds the first token of text to the word, and returns the text after that token.
func (b *wordBuilder) addToken(text string) (rest string) {
	token := firstToken(text)

	// A backslash escapes nothing between single quotes. A reference stays
	// one token even there, since direvent may expand it, as in a'$file'.
	if b.openQuote == '\'' && token[0] != '$' {
		token = token[:1]
	}

	switch {
	case b.openQuote == 0 && isQuote(token):
		b.open(token[0])
	case b.openQuote != 0 && token == string(b.openQuote):
		b.openQuote = 0
	default:
		b.write(token)
	}

	b.started = true
	return text[len(token):]
}

// open starts a quoted piece. The first quote in a word decides the quoting of the whole word.
func (b *wordBuilder) open(quote byte) {
	b.openQuote = quote
	if quote == '\'' && !b.started {
		b.quoting = singleQuoted
	} else if b.quoting == unquoted {
		b.quoting = doubleQuoted
	}
}

// write adds a token that neither opens nor closes a quoted piece.
func (b *wordBuilder) write(token string) {
	b.text.WriteString(token)
	if b.openQuote == 0 && len(token) == 1 {
		b.unquoted.WriteString(token)
	}
	if b.openQuote != '\'' && token[0] != '\\' {
		b.expandable.WriteString(token)
	}
}

// word returns the word that has been gathered.
func (b *wordBuilder) word() word {
	return word{
		Text:       b.text.String(),
		Unquoted:   b.unquoted.String(),
		Expandable: b.expandable.String(),
		Quoting:    b.quoting,
	}
}

// commandToken matches an escape such as \", a reference such as $file or ${file}, or any one character.
var commandToken = lexical.Regexp(`(?s)\\.|\$\{[^{}]*\}|\$[A-Za-z_]\w*|.`)

// firstToken returns the commandToken that text starts with. The text must not be empty.
func firstToken(text string) string {
	// The pattern is slow, so it is used only where a token can be longer than a byte.
	if c := text[0]; c == '\\' || c == '$' || c >= utf8.RuneSelf {
		return commandToken().FindString(text)
	}
	return text[:1]
}

// isBlank reports whether c separates words.
func isBlank(c byte) bool { return c == ' ' || c == '\t' || c == '\n' }

// isQuote reports whether token is a single or a double quote.
func isQuote(token string) bool { return token == `"` || token == "'" }

// References returns each reference that direvent expands in the word, as it is written.
func (w word) References() []string {
	if w.Quoting == singleQuoted || !strings.Contains(w.Text, "$") {
		return nil
	}

	var references []string
	for _, token := range commandToken().FindAllString(w.Text, -1) {
		if isReference(token) {
			references = append(references, token)
		}
	}
	return references
}

// isReference reports whether token refers to a variable, as $file does and a lone $ does not.
func isReference(token string) bool {
	return len(token) > 1 && token[0] == '$' && macroName(token) != ""
}

// referenceStart matches a reference up to the end of its variable's name, which it captures.
var referenceStart = lexical.Regexp(`^\$\{?([A-Za-z_]\w*)`)

// macroName returns the name of a reference's variable, such as "file" for ${file:-none}.
func macroName(reference string) string {
	if match := referenceStart().FindStringSubmatch(reference); match != nil {
		return match[1]
	}
	return ""
}
