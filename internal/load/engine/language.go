package engine

import (
	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/internal/text/lexical"
	"github.com/grecs-go/grecs/internal/text/source"
)

// A Stage transforms text. It returns nil after logging an error that leaves nothing to parse.
type Stage func(*Job, *source.Text) *source.Text

// A Language is the stages from a file's text to its tree, in order. Each reports to
// the job's log, and only Parse is required.
type Language struct {
	Name string

	// ProgramKeyword, if set, opens a block that applies to one of the programs that share a file.
	ProgramKeyword string
	// Program is the one whose part of such a file is read, if any.
	Program string
	// UserFiles has the names of the files that users have for such programs.
	UserFiles []string

	// SecretsHint says where a secret belongs, since every user can read a shared file.
	SecretsHint string

	// URLs has the paths of a daemon's statements that are secret only if their URL has a password.
	URLs []string

	// SelectLines drops the lines whose conditions are false.
	SelectLines Stage

	// Preprocess follows includes. Only a language that has it takes variables and filters.
	Preprocess Stage

	// ExpandOutput returns the text that -E prints, if that differs from the text that is parsed.
	ExpandOutput Stage

	// Scan returns the tokens and comments of a text, whatever mistakes it has. Only
	// grecs and its variants have it.
	Scan func(lexical.Flavor, *source.Text) []Token

	// Parse builds the tree.
	Parse func(*Job, *source.Text) *ast.Node

	// ReshapeForSchema reshapes a tree for the job's schema, before it is checked or decoded.
	ReshapeForSchema func(*Job, *ast.Node) *ast.Node

	// OverrideReshaped applies overrides after that, since their paths are in the schema's terms.
	OverrideReshaped bool

	// ReshapeResult reshapes a good tree before the caller gets it.
	ReshapeResult func(*Job, *ast.Node) *ast.Node

	// Recovers says that Parse marks the statements that have errors, so that the rest can be checked.
	Recovers bool

	// Lacks names what a daemon's struct has only for other releases, as schema.Table.Without takes it.
	Lacks []string

	// AnyCR makes every carriage return end a line.
	AnyCR bool

	// Flavor is set for the languages that the grecs lexer reads.
	Flavor lexical.Flavor

	// Portable says that the C libgrecs reads the language, so that portability can be checked.
	Portable bool
}

// Editable reports whether the files of a language can be edited token by token.
func (l Language) Editable() bool { return l.Scan != nil && l.SelectLines == nil }

// Syntax carries a language through the public API. It is a function that modifies the grecs language,
// which this package cannot import. The zero Syntax is grecs itself.
type Syntax struct{ change func(*Language) }

// ModifiedGrecs returns the Syntax of a language that is grecs with some stages changed.
func ModifiedGrecs(change func(*Language)) Syntax { return Syntax{change} }

// Wrap returns the Syntax of a language that shares no stage with grecs.
func Wrap(language Language) Syntax { return ModifiedGrecs(func(l *Language) { *l = language }) }

// Without returns the Syntax whose language also has these Lacks.
func (s Syntax) Without(lacks []string) Syntax {
	return ModifiedGrecs(func(l *Language) {
		*l = s.Language(*l)
		l.Lacks = lacks
	})
}

// IsZero reports whether s is the zero Syntax.
func (s Syntax) IsZero() bool { return s.change == nil }

// Language returns the language of a Syntax, given that of grecs.
func (s Syntax) Language(grecs Language) Language {
	if s.change == nil {
		return grecs
	}
	changed := grecs // only this copy escapes to the heap
	s.change(&changed)
	return changed
}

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

// Directive returns what the preprocessor takes a token of a text for.
func (t Token) Directive(flavor lexical.Flavor, text *source.Text) lexical.Directive {
	data := text.String()
	if _, first := source.Indent(data, t.Start); !first || data[t.Start] != '#' || !flavor.HasDirectives() {
		return lexical.Comment
	}
	kind, _ := lexical.ParseDirective(data[t.Start:t.End])
	return kind
}
