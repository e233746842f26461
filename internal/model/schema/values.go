package schema

import (
	"strings"

	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/internal/model/pathexpr"
	"github.com/grecs-go/grecs/internal/text/source"
)

// ReadValues reads a default or an override, from off to the end of text, as the
// values that args describe. Where one string is expected, the text is that
// string exactly as it is.
func ReadValues(args []Arg, text string, off int) ([]pathexpr.Value, *pathexpr.Error) {
	if len(args) == 1 && !args[0].Variadic {
		isList := args[0].Type.Base().Kind == List && strings.HasPrefix(text[off:], "(")
		if !isList {
			return []pathexpr.Value{{Text: text[off:], Start: off, End: len(text)}}, nil
		}
	}

	s := pathexpr.Scanner{Text: text, Off: off}
	values := s.Values("")
	return values, s.Err
}

// Statement returns a statement that belongs to no file, for the default of a keyword.
// Its values are what ReadValues makes of args and text.
func Statement(keyword string, args []Arg, text string) (*ast.Node, error) {
	values, err := ReadValues(args, text, 0)
	if err != nil {
		return nil, err
	}

	b := ast.NewBuilder(source.Literal("default of "+keyword, text), ast.Grecs, nil)
	b.Begin(b.Store(keyword, 0, 0, false))
	pathexpr.Build(b, values, 0)
	return b.Last(), nil
}
