package settings

import (
	"fmt"
	"strings"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/dialect/bind"
	"github.com/grecs-go/grecs/dialect/cond"
	"github.com/grecs-go/grecs/dialect/dhcpd"
	"github.com/grecs-go/grecs/dialect/git"
	"github.com/grecs-go/grecs/dialect/inn"
	"github.com/grecs-go/grecs/dialect/meta1"
	"github.com/grecs-go/grecs/dialect/stack"
)

// SyntaxNames returns the names that --syntax and the setting syntax take.
func SyntaxNames() []string {
	return []string{
		"grecs", "grecs-2024", "mailutils", "bind", "dhcpd", "git", "meta1", "path", "inn", "cond", "cond+grecs", "stack",
	}
}

// SyntaxNamed returns the syntax called name, which is one of [SyntaxNames]. For
// any other name, such as "", it returns the syntax of grecs.
//
// The mailutils syntax reads what applies to program. The cond syntaxes take their
// external variables from defines, and a malformed value there is the only error.
func SyntaxNamed(name, program string, defines []string) (grecs.Syntax, error) {
	switch name {
	case "grecs-2024":
		return grecs.Syntax2024(), nil
	case "mailutils":
		return grecs.MailutilsSyntax(program), nil
	case "bind":
		return bind.Syntax(), nil
	case "dhcpd":
		return dhcpd.Syntax(), nil
	case "git":
		return git.Syntax(), nil
	case "meta1":
		return meta1.Syntax(), nil
	case "path":
		return grecs.PathSyntax(), nil
	case "inn":
		return inn.Syntax(), nil
	case "cond":
		external, err := variables(defines)
		return cond.Syntax(external), err
	case "cond+grecs":
		external, err := variables(defines)
		return cond.GrecsSyntax(external), err
	case "stack":
		return stack.Syntax(stack.Limits{}, stack.Standard()), nil
	}
	return grecs.Syntax{}, nil
}

// variables returns cond's external variables for defines, which are the values
// of -D options. Each is NAME=VALUE, or NAME alone for NAME=True.
func variables(defines []string) (cond.Variables, error) {
	external := cond.Variables{}
	for _, define := range defines {
		name, text, hasValue := strings.Cut(define, "=")
		if !hasValue {
			text = "True"
		}

		value, err := cond.ParseValue(text)
		if err != nil {
			return nil, fmt.Errorf("-D %s: %w", name, err)
		}
		external[name] = value
	}
	return external, nil
}
