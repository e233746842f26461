// Package wordsplit splits a command line into words, as the wordsplit function of
// libgrecs does for GNU daemons.
//
// Blanks and newlines separate words. Single quotes are literal; double quotes allow
// escapes and variables. The escapes are C's, and before any other character a backslash
// is dropped. Other shell syntax is ordinary text: no command is run and no glob is expanded.
//
// A variable's value is data. It is never read for quotes, escapes or other variables.
package wordsplit

import (
	"fmt"
	"strings"
)

// Options adjusts how a command line is split. The zero value splits as dicod does.
type Options struct {
	// Lookup returns the value of a variable, and whether it is set. If it is nil, '$' is text.
	Lookup func(name string) (string, bool)

	// Assign, if set, receives what ${NAME=text} assigns. Either way, NAME has that
	// value for the rest of the text.
	Assign func(name, value string)

	// Warn, if set, receives the message of a ${NAME?text} whose variable is not set.
	// As in libgrecs, that is not an error.
	Warn func(message string)

	// KeepUndefined leaves a reference to a variable that is not set as it is written,
	// unless it has a default.
	KeepUndefined bool

	// NoSplit makes the whole text one word, with its blanks.
	NoSplit bool

	// PlainEscapes decodes only \\ and \", as the environ statement of Direvent 5.2
	// does. Other backslashes stay.
	PlainEscapes bool
}

// An Error is a mistake at an offset into the text.
type Error struct {
	Offset  int
	Message string
}

func (e *Error) Error() string { return fmt.Sprintf("%s at column %d", e.Message, e.Offset+1) }

// TextOffset lets a loader place the error within the value that holds the text.
func (e *Error) TextOffset() int { return e.Offset }

// Split returns the words of text. The error is an [*Error].
func Split(text string, opts Options) ([]string, error) {
	s := splitter{variables: variables{Options: opts, text: text}}
	if err := s.read(0, len(text), unquoted); err != nil {
		return nil, err
	}
	if s.open || opts.NoSplit {
		s.endWord()
	}
	return s.words, nil
}

// A Command is a command line in a configuration. An unclosed quote makes the load fail, with its
// position in the file.
type Command string

// UnmarshalText checks the quotes.
func (c *Command) UnmarshalText(text []byte) error {
	if _, err := Split(string(text), Options{}); err != nil {
		return err
	}
	*c = Command(text)
	return nil
}

// MarshalText returns the command as it was written.
func (c Command) MarshalText() ([]byte, error) { return []byte(c), nil }

// Split returns the words of the command, as the function [Split] does.
func (c Command) Split(opts Options) ([]string, error) { return Split(string(c), opts) }

// A context is the kind of quoting that a piece of text is in.
type context uint8

const (
	unquoted context = iota
	doubleQuoted
	quotedDefault // the text of "${NAME:-text}", in which more quotes only group
)

type splitter struct {
	variables
	words []string
	word  []byte
	open  bool // a word has begun, though it may be empty
}

func (s *splitter) add(text string) { s.word, s.open = append(s.word, text...), true }

// endWord ends the word, at its first NUL as C would.
func (s *splitter) endWord() {
	word, _, _ := strings.Cut(string(s.word), "\x00")
	s.words, s.word, s.open = append(s.words, word), s.word[:0], false
}

// addSplit adds text in which blanks separate words.
func (s *splitter) addSplit(text string) {
	for i := range len(text) {
		switch c := text[i]; {
		case s.NoSplit || (c != ' ' && c != '\t' && c != '\n'):
			s.add(text[i : i+1])
		case s.open:
			s.endWord()
		}
	}
}

// read handles the text from off up to end.
func (s *splitter) read(off, end int, in context) (err error) {
	for off < end && err == nil {
		switch c := s.text[off]; {
		case c == '\\':
			off = s.escape(off, end)
		case c == '$' && s.Lookup != nil:
			off, err = s.reference(off, end, in)
		case c == '"' || (c == '\'' && in != doubleQuoted):
			off, err = s.quoted(off, end)
		case in == unquoted:
			s.addSplit(s.text[off : off+1])
			off++
		default:
			s.add(s.text[off : off+1])
			off++
		}
	}
	return err
}

func (s *splitter) quoted(open, end int) (int, error) {
	closing, err := s.closingQuote(open, end, 0)
	if err != nil {
		return end, err
	}
	if s.text[open] == '\'' {
		s.add(s.text[open+1 : closing])
		return closing + 1, nil
	}
	s.add("")
	return closing + 1, s.read(open+1, closing, doubleQuoted)
}

// escape decodes the backslash at off and what follows it.
func (s *splitter) escape(off, end int) int {
	rest := s.text[off+1 : end]
	switch {
	case s.PlainEscapes && rest != "" && (rest[0] == '\\' || rest[0] == '"'):
		s.add(rest[:1])
	case s.PlainEscapes:
		s.add(s.text[off:min(off+2, end)])
	case rest == "":
		s.add("")
	default:
		decoded, length := cEscape(rest)
		s.add(decoded)
		return off + 1 + length
	}
	return min(off+2, end)
}

// cEscape returns what the text after a backslash stands for, and how much of it that takes.
func cEscape(rest string) (decoded string, length int) {
	if i := strings.IndexByte("abfnrtv", rest[0]); i >= 0 {
		return "\a\b\f\n\r\t\v"[i : i+1], 1
	}
	digits, start := "01234567", 0
	if rest[0] == 'x' || rest[0] == 'X' {
		digits, start = "0123456789abcdef", 1
	} else if rest[0] < '0' || rest[0] > '9' {
		return rest[:1], 1
	}
	value := 0
	for length = start; length < min(3, len(rest)); length++ {
		digit := strings.Index(digits, strings.ToLower(rest[length:length+1]))
		if digit < 0 {
			break
		}
		value = value*len(digits) + digit
	}
	if length == start {
		return `\` + rest[:1], 1
	}
	return string([]byte{byte(value)}), length
}

// ForShell prepares a script for "sh -c", as Direvent's "option shell" needs. The result assigns
// a shell variable for each name in the script that lookup knows, and then has the script
// unchanged. So a value is never shell code, wherever its reference stands; as with any
// variable, the shell splits it and expands its globs unless the reference is in double quotes.
func ForShell(script string, lookup func(name string) (string, bool)) string {
	var assignments strings.Builder
	seen := map[string]bool{"": true}
	for off := 0; off < len(script); {
		name := script[off:nameEnd(script, off)]
		off += max(len(name), 1)
		if seen[name] {
			continue
		}
		seen[name] = true
		if value, known := lookup(name); known {
			assignments.WriteString(name + "='" + strings.ReplaceAll(value, "'", `'\''`) + "'; ")
		}
	}
	return assignments.String() + script
}
