package engine

import (
	"github.com/grecs-go/grecs/internal/ast"
	"github.com/grecs-go/grecs/internal/source"
)

// A Language is the stages in which a syntax differs from grecs. The zero value
// is grecs itself. Each stage reports to the job's log.
type Language struct {
	Name string

	// AnyCR makes every carriage return end a line.
	AnyCR bool

	// Select runs first, and returns the lines that apply.
	Select func(*Job, *source.Text) *source.Text

	// Parse replaces the preprocessor and the grecs parser.
	Parse func(*Job, *source.Text) *ast.Node

	// Expand returns what "preprocess only" prints for a language that has Parse.
	// Without it, that is the text as it was read.
	Expand func(*Job, *source.Text) *source.Text

	// Fit reshapes a tree for the job's schema, before it is checked or decoded.
	Fit func(*Job, *ast.Node) *ast.Node

	// Present reshapes a good tree before the caller gets it.
	Present func(*Job, *ast.Node) *ast.Node
}

// Syntax carries a Language through the public API without showing its fields.
type Syntax struct{ language Language }

// Wrap returns the Syntax of a language.
func Wrap(language Language) Syntax { return Syntax{language} }

// Language returns the language of a Syntax.
func (s Syntax) Language() Language { return s.language }

// A Token is a piece of grecs text. A here-document runs from "<<" to its
// closing word, and each of several joined strings is a token of its own.
type Token struct {
	Kind       TokenKind
	Start, End int
}

// TokenKind is the character itself for punctuation, else one of the constants.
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
