package main

import (
	"fmt"
	"strings"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/dialect/cond"
	"github.com/grecs-go/grecs/dialect/inn"
	"github.com/grecs-go/grecs/dialect/stack"
)

func (o *options) chooseSyntax() (grecs.Syntax, error) {
	switch *o.syntax {
	case "path":
		return grecs.PathSyntax(), nil
	case "inn":
		if o.inherit {
			return inn.InheritedSyntax(), nil
		}
		return inn.Syntax(), nil
	case "cond":
		external, err := variables(o.read.TakeDefines())
		return cond.Syntax(external), err
	case "cond+grecs":
		external, err := variables(o.read.TakeDefines())
		return cond.GrecsSyntax(external), err
	case "stack":
		return stack.Syntax(stack.Limits{}, stack.Standard()), nil
	}
	return grecs.Syntax{}, nil
}

// variables reads -D options as cond's external variables. A name alone is True.
func variables(defines []string) (cond.Variables, error) {
	external := cond.Variables{}
	for _, define := range defines {
		name, text, valued := strings.Cut(define, "=")
		if !valued {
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
