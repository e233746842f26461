package main

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/grecs-go/grecs/internal/text/lexical"
	"github.com/grecs-go/grecs/internal/text/source"
)

var inQuotes = strings.NewReplacer("\\\n", "", `\"`, `"`, `\\`, `\`, `\$`, `$`, "\\`", "`")

// shellToken returns the quoted string, the escape or the one character that a text starts with.
func shellToken(text string) string {
	_, size := utf8.DecodeRuneInString(text)
	if text[0] == '\\' {
		return text[:min(2, len(text))]
	}
	for i := 1; (text[0] == '"' || text[0] == '\'') && i < len(text); i++ {
		if text[i] == text[0] {
			return text[:i+1]
		}
		if text[i] == '\\' && text[0] == '"' {
			i++
		}
	}
	return text[:size]
}

// splitLine returns the words of the line that starts at off, as a shell splits them, and where the next line starts.
func splitLine(text string, off int) (words []string, next int, err error) {
	var word []byte // nil between words
	endWord := func() {
		if word != nil {
			words, word = append(words, string(word)), nil
		}
	}
	for off < len(text) && text[off] != '\n' {
		token := shellToken(text[off:])
		off += len(token)
		switch {
		case token == "\\\n":
		case token == " " || token == "\t":
			endWord()
		case token == "#" && word == nil:
			return words, source.NextLine(text, off), nil
		case token == `"` || token == "'":
			return nil, len(text), errors.New("a quote is not closed")
		default:
			if err := checkBare(token, word == nil); err != nil {
				return nil, source.NextLine(text, off), err
			}
			word = append(slices.Grow(word, 1), unquoted(token)...)
		}
	}
	endWord()
	return words, off + 1, nil
}

// checkBare refuses a character that needs quotes.
func checkBare(token string, startsWord bool) error {
	switch r, _ := utf8.DecodeRuneInString(token); {
	case token == "(" || token == ")":
		return fmt.Errorf("'%s' needs quotes, as in a shell; to write a list, use --list", token)
	case len(token) == 1 && strings.ContainsAny(token, `;|&<>\`):
		return fmt.Errorf("'%s' needs quotes, as in a shell", token)
	case startsWord && lexical.IsTypographicQuote(r):
		return errors.New("a typographic quote does not make one word of several; use plain quotes")
	}
	return nil
}

func unquoted(token string) string {
	switch token[0] {
	case '"':
		return inQuotes.Replace(token[1 : len(token)-1])
	case '\'':
		return token[1 : len(token)-1]
	case '\\':
		return token[1:]
	}
	return token
}
