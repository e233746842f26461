package direvent

import (
	"errors"
	"strings"
	"unicode/utf8"

	"github.com/grecs-go/grecs/internal/lexical"
	"github.com/grecs-go/grecs/wordsplit"
)

// This file reads a command as direvent 5.2 does, with the faults that package wordsplit leaves out.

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

// errOpenQuote means that direvent runs nothing, since it has read a macro's value for quotes.
var errOpenQuote = errors.New("an unquoted macro has a value with a lone quote")

// arguments52 returns the program and the arguments that direvent runs.
func arguments52(command string, shell bool, macros map[string]string) (arguments []string, err error) {
	if shell {
		arguments = []string{"/bin/sh", "-c"}
	}
	for _, w := range splitCommand(command, shell) {
		switch w.Quote {
		case '\'':
			arguments = append(arguments, w.Text)
		case '"':
			arguments = append(arguments, expandMacros(w.Text, macros))
		default:
			fields, err := expandUnquoted(w.Text, command, macros)
			if err != nil {
				return nil, err
			}
			arguments = append(arguments, fields...)
		}
	}
	return arguments, nil
}

// expandMacros decodes the escapes of a text, and its references unless macros is nil. Quotes are text.
func expandMacros(text string, macros map[string]string) string {
	opts := wordsplit.Options{NoSplit: true}
	if macros != nil {
		opts.Lookup = func(name string) (string, bool) {
			value, set := macros[name]
			return value, set
		}
	}
	escaped := commandToken().ReplaceAllStringFunc(text, func(t string) string {
		if t == `"` || t == "'" {
			return `\` + t
		}
		return t
	})
	words, _ := wordsplit.Split(escaped, opts) // a malformed reference gives nothing
	return strings.Join(words, "")
}

// expandUnquoted returns the arguments that an unquoted word becomes.
func expandUnquoted(text, command string, macros map[string]string) (fields []string, err error) {
	add := func(more ...string) {
		if len(fields) > 0 && len(more) > 0 {
			fields[len(fields)-1], more = fields[len(fields)-1]+more[0], more[1:]
		}
		fields = append(fields, more...)
	}
	copied := 0
	for _, at := range append(commandToken().FindAllStringIndex(text, -1), []int{len(text), len(text)}) {
		if t := text[at[0]:at[1]]; t == "" || isReference(t) {
			if copied < at[0] {
				add(expandMacros(text[copied:at[0]], nil))
			}
			more, err := splitValue(expandMacros(t, macros), command)
			if err != nil {
				return nil, err
			}
			add(more...)
			copied = at[1]
		}
	}
	return fields, nil
}

// splitValue reads a macro's value again for blanks, quotes and backslashes. Each blank ends a
// field, even an empty one.
func splitValue(value, command string) (fields []string, err error) {
	for off := 0; off < len(value); off++ {
		start, field := off, ""
		for ; off < len(value) && !isBlank(value[off]); off++ {
			switch c := value[off]; c {
			case '\\':
				off++
				field += value[off:min(off+1, len(value))]
			case '"', '\'':
				end := closingQuote(value, off)
				if end < 0 {
					return nil, errOpenQuote
				}
				field, off = field+value[off+1:end], end
			default:
				field += value[off : off+1]
			}
		}
		if value[start] == '\'' && closingQuote(value, start) == off-1 {
			// direvent takes the text of such a field from the command, at the offsets that it has in the value.
			field = command[min(start+1, len(command)):min(off-1, len(command))]
		}
		fields = append(fields, expandMacros(field, nil))
	}
	return fields, nil
}

// closingQuote returns the offset of the quote that closes the one at open, or -1.
func closingQuote(text string, open int) int {
	for off := open + 1; off < len(text); off++ {
		switch {
		case text[off] == text[open]:
			return off
		case text[off] == '\\' && text[open] == '"':
			off++
		}
	}
	return -1
}
