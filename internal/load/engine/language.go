package engine

import (
	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/internal/text/lexical"
	"github.com/grecs-go/grecs/internal/text/source"
)

// A Stage transforms text. It returns nil after logging an error that leaves nothing to parse.
type Stage func(*Job, *source.Text) *source.Text

// A Language lists the stages from a file's text to its tree, in order.
// Each stage reports to the job's log, and only Parse is required.
type Language struct {
	Name string

	// ProgramKeyword is set if several programs share a file in this language. It opens
	// a block that applies to one of them, as "program" does in "program imap4d { ... }".
	ProgramKeyword string

	// Program is the program whose part of a shared file is read. It may be empty.
	Program string

	// UserFiles lists the names of the files that a user may have for those programs, such as ".mail".
	UserFiles []string

	// SecretsHint says where a secret belongs, since every user can read a shared file.
	SecretsHint string

	// URLs lists the paths of a daemon's statements that are secret only if their URL has a password.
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

	// ReshapeForSchema returns a tree in the form that the job's schema expects. It runs before the tree
	// is checked or decoded. In Mailutils, for example, it drops the blocks that are for other programs.
	ReshapeForSchema func(*Job, *ast.Node) *ast.Node

	// OverrideReshaped says that overrides apply to the result of ReshapeForSchema and
	// not to the parsed tree, since their paths are in the schema's terms.
	OverrideReshaped bool

	// ReshapeResult reshapes a tree that has no errors, before the caller gets it.
	ReshapeResult func(*Job, *ast.Node) *ast.Node

	// Recovers says that Parse marks the statements that have errors, so that the rest can be checked.
	Recovers bool

	// Lacks lists the keywords that a daemon's struct has only for other
	// releases, in the form that schema.Table.Without takes.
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

// A Syntax carries a language through the public API. This package cannot import the grecs language,
// so a Syntax holds a function that modifies that language. The zero Syntax is grecs itself.
type Syntax struct{ change func(*Language) }

// ModifiedGrecs returns the Syntax of the language that change makes of grecs.
func ModifiedGrecs(change func(*Language)) Syntax { return Syntax{change: change} }

// Wrap returns the Syntax of a language that shares no stage with grecs.
func Wrap(language Language) Syntax {
	return ModifiedGrecs(func(l *Language) { *l = language })
}

// Without returns a Syntax like s, whose language has lacks as its Lacks.
func (s Syntax) Without(lacks []string) Syntax {
	return ModifiedGrecs(func(l *Language) {
		*l = s.Language(*l)
		l.Lacks = lacks
	})
}

// IsZero reports whether s is the zero Syntax.
func (s Syntax) IsZero() bool { return s.change == nil }

// Language returns the language that s stands for. The argument is the grecs language.
func (s Syntax) Language(grecs Language) Language {
	if s.change == nil {
		return grecs
	}
	changed := grecs // only this copy escapes to the heap
	s.change(&changed)
	return changed
}
