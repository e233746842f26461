package main

import (
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/grecs-go/grecs/internal/text/lexical"
	"github.com/grecs-go/grecs/internal/text/source"
)

// This file splits the lines of a script into words, as a shell does, but with
// nothing expanded. A line is read as tokens, and adjacent tokens make one word:
//
//	set .info "a b"'c'\ d   # a comment
//
// has the three words set, .info and "a bc d".

// splitLine returns the words of the line of text that starts at off. It also
// returns the offset of the next line, even with an error. A line goes on past a
// newline that is in quotes or follows a backslash.
func splitLine(text string, off int) (words []string, next int, err error) {
	var word strings.Builder
	inWord := false // a word may be empty, as "" is
	endWord := func() {
		if inWord {
			words = append(words, word.String())
		}
		word.Reset()
		inWord = false
	}

	for off < len(text) && text[off] != '\n' {
		token := shellToken(text[off:])
		off += len(token)

		switch token {
		case "\\\n":
			continue // this joins two lines, even within a word
		case " ", "\t":
			endWord()
			continue
		case `"`, "'":
			return nil, len(text), errors.New("a quote is not closed")
		}

		if !inWord && token == "#" {
			return words, source.NextLine(text, off), nil
		}
		if err := checkBare(token, !inWord); err != nil {
			return nil, source.NextLine(text, off), err
		}
		word.WriteString(unquoted(token))
		inWord = true
	}

	endWord()
	return words, off + 1, nil
}

// shellToken returns the quoted string, the escape or the single character that
// text starts with. For a quote that is not closed, it returns just that quote.
func shellToken(text string) string {
	switch text[0] {
	case '\\':
		return text[:min(2, len(text))]
	case '"', '\'':
		return quotedToken(text)
	}
	_, size := utf8.DecodeRuneInString(text)
	return text[:size]
}

// quotedToken is shellToken for a text that starts with a quote.
func quotedToken(text string) string {
	quote := text[0]
	escaped := false
	for i := 1; i < len(text); i++ {
		if text[i] == quote && !escaped {
			return text[:i+1]
		}
		// A backslash escapes the next byte, but only in double quotes.
		escaped = !escaped && quote == '"' && text[i] == '\\'
	}
	return text[:1]
}

// checkBare refuses token if it is a character that a shell would give a meaning,
// or a typographic quote at the start of a word.
func checkBare(token string, startsWord bool) error {
	if token == "(" || token == ")" {
		return fmt.Errorf("'%s' needs quotes, as in a shell; to write a list, use --list", token)
	}
	if len(token) == 1 && strings.ContainsAny(token, `;|&<>\`) {
		return fmt.Errorf("'%s' needs quotes, as in a shell", token)
	}
	if first, _ := utf8.DecodeRuneInString(token); startsWord && lexical.IsTypographicQuote(first) {
		return errors.New("a typographic quote does not make one word of several; use plain quotes")
	}
	return nil
}

// doubleQuoteEscapes undoes the escapes that a shell knows in double quotes.
// Any other backslash stays.
var doubleQuoteEscapes = strings.NewReplacer("\\\n", "", `\"`, `"`, `\\`, `\`, `\$`, `$`, "\\`", "`")

// unquoted returns the text that token adds to its word.
func unquoted(token string) string {
	switch token[0] {
	case '"':
		return doubleQuoteEscapes.Replace(token[1 : len(token)-1])
	case '\'':
		return token[1 : len(token)-1]
	case '\\':
		return token[1:]
	}
	return token
}
