// Package wordsplit splits a command line into words, as the wordsplit function of
// libgrecs does for GNU daemons.
//
// Blanks and newlines separate words. Single quotes are literal; double quotes allow
// escapes and variables. The escapes are C's, and before any other character a backslash
// is dropped. Other shell syntax is ordinary text: no command is run and no glob is expanded.
//
// If [Options.Lookup] is set, references to variables are expanded:
//
//	$NAME, ${NAME}   the value
//	${NAME-text}     text if NAME is not set, and otherwise the value
//	${NAME=text}     the same, and text is also assigned to NAME
//	${NAME+text}     text if NAME is set
//	${NAME?text}     the value, with text as a warning if NAME is not set
//
// With a colon before the operator, as in ${NAME:-text}, an empty variable counts as not set.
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
	Offset  int // in bytes, counted from 0
	Message string
}

// Error returns the message with its column.
func (e *Error) Error() string { return fmt.Sprintf("%s at column %d", e.Message, e.Offset+1) }

// TextOffset returns e.Offset. It lets a loader place the error within the value that holds the text.
func (e *Error) TextOffset() int { return e.Offset }

// Split returns the words of text. Any error is an [*Error].
func Split(text string, opts Options) ([]string, error) {
	s := splitter{variables: variables{Options: opts, text: text}}
	if err := s.read(0, len(text), unquoted); err != nil {
		return nil, err
	}
	if s.inWord || opts.NoSplit {
		s.endWord()
	}
	return s.words, nil
}

// A Command is a command line in a configuration. An unclosed quote makes the load fail, with its
// position in the file.
type Command string

// UnmarshalText sets c to text. It returns an [*Error] if a quote in text is not closed.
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

// A quoting is the kind of quotes that a piece of text is in.
type quoting uint8

const (
	unquoted quoting = iota
	doubleQuoted
	quotedDefault // the text of "${NAME:-text}", in which more quotes only group
)

// A splitter reads a text from left to right, and gathers its words.
type splitter struct {
	variables
	words  []string // the words that are finished
	word   []byte   // the word so far
	inWord bool     // a word has begun, though it may be empty, as after ""
}

// add appends text to the current word. It begins a word even if text is empty.
func (s *splitter) add(text string) {
	s.word = append(s.word, text...)
	s.inWord = true
}

// endWord finishes the current word. The word is cut at its first NUL, as it would be in C.
func (s *splitter) endWord() {
	word, _, _ := strings.Cut(string(s.word), "\x00")
	s.words = append(s.words, word)
	s.word = s.word[:0]
	s.inWord = false
}

// addSplit adds text in which blanks separate words.
func (s *splitter) addSplit(text string) {
	for i := range len(text) {
		isBlank := text[i] == ' ' || text[i] == '\t' || text[i] == '\n'
		if !isBlank || s.NoSplit {
			s.add(text[i : i+1])
		} else if s.inWord {
			s.endWord()
		}
	}
}

// read adds the text from off up to end, which is in the given kind of quotes.
func (s *splitter) read(off, end int, in quoting) error {
	for off < end {
		var err error
		c := s.text[off]
		switch {
		case c == '\\':
			off = s.escape(off, end)
		case c == '$' && s.Lookup != nil:
			off, err = s.expand(off, end, in)
		case c == '"' || (c == '\'' && in != doubleQuoted):
			off, err = s.quoted(off, end)
		case in == unquoted:
			s.addSplit(s.text[off : off+1])
			off++
		default:
			s.add(s.text[off : off+1])
			off++
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// quoted adds the string whose opening quote is at open, and returns the offset after its closing quote.
func (s *splitter) quoted(open, end int) (int, error) {
	closing, err := s.closingQuote(open, end, 0)
	if err != nil {
		return end, err
	}

	if s.text[open] == '\'' {
		s.add(s.text[open+1 : closing])
		return closing + 1, nil
	}
	s.add("") // even "" is a word
	return closing + 1, s.read(open+1, closing, doubleQuoted)
}

// escape adds what the backslash at off and the text after it stand for, and returns the offset after them.
func (s *splitter) escape(off, end int) int {
	rest := s.text[off+1 : end]
	switch {
	case s.PlainEscapes && rest != "" && (rest[0] == '\\' || rest[0] == '"'):
		s.add(rest[:1])
	case s.PlainEscapes:
		s.add(s.text[off:min(off+2, end)])
	case rest == "": // a backslash at the end is dropped
		s.add("")
	default:
		decoded, length := cEscape(rest)
		s.add(decoded)
		return off + 1 + length
	}
	return min(off+2, end)
}

// cEscape decodes the escape at the start of rest, which is the text after a backslash and is not empty.
// It returns what the escape stands for, and how many bytes of rest it takes.
func cEscape(rest string) (decoded string, length int) {
	first := rest[0]
	if i := strings.IndexByte("abfnrtv", first); i >= 0 {
		return "\a\b\f\n\r\t\v"[i : i+1], 1
	}
	isHex := first == 'x' || first == 'X'
	if !isHex && !isDigit(first) {
		return rest[:1], 1
	}

	// A number takes up to three bytes, as in \101 and \x41.
	digits := "01234567"
	start := 0
	if isHex {
		digits = "0123456789abcdef"
		start = 1
	}
	value := 0
	for length = start; length < min(3, len(rest)); length++ {
		digit := strings.Index(digits, strings.ToLower(rest[length:length+1]))
		if digit < 0 {
			break
		}
		value = value*len(digits) + digit
	}

	// With no valid digit, as in \8 or \xz, the backslash stays.
	if length == start {
		return `\` + rest[:1], 1
	}
	return string([]byte{byte(value)}), length
}

// ForShell prepares a script for "sh -c", as Direvent's "option shell" needs. The result assigns
// a shell variable for each name in the script that lookup knows, and then has the script unchanged.
// So `cat "$file"` may become
//
//	file='a.png'; cat "$file"
//
// A value is therefore never shell code, wherever its reference stands. As with any variable, the shell
// splits the value and expands its globs unless the reference is in double quotes.
func ForShell(script string, lookup func(name string) (string, bool)) string {
	var assignments strings.Builder
	seen := map[string]bool{}

	// Every name counts, with or without a '$' before it, since $((code+1)) refers to a variable too.
	for off := 0; off < len(script); {
		name := script[off:nameEnd(script, off)]
		if name == "" {
			off++
			continue
		}
		off += len(name)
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
