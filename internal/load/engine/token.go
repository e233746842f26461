package engine

import (
	"github.com/grecs-go/grecs/internal/text/lexical"
	"github.com/grecs-go/grecs/internal/text/source"
)

// A Token is a piece of grecs text. A here-document runs from "<<" to its
// closing word, and each of several joined strings is a token of its own.
type Token struct {
	Kind       TokenKind
	Start, End int // byte offsets in the text
}

// A TokenKind is one of the constants below, or for punctuation the character itself, such as ';'.
type TokenKind byte

// The kinds that are not punctuation.
const (
	Word TokenKind = iota
	Quoted
	Heredoc
	LineComment
	BlockComment
)

// IsComment reports whether t is a comment of any form.
func (t Token) IsComment() bool { return t.Kind == LineComment || t.Kind == BlockComment }

// Directive returns the directive that the preprocessor takes t for, or lexical.Comment if t is no directive.
// To the lexer, a line such as "#include x" is only a comment. The token must come from text.
func (t Token) Directive(flavor lexical.Flavor, text *source.Text) lexical.Directive {
	data := text.String()
	_, startsLine := source.Indent(data, t.Start)
	if !startsLine || data[t.Start] != '#' || !flavor.HasDirectives() {
		return lexical.Comment
	}
	kind, _ := lexical.ParseDirective(data[t.Start:t.End])
	return kind
}
