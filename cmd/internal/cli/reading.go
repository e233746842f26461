package cli

import (
	"errors"
	"fmt"
	"strings"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/cmd/internal/check"
	"github.com/grecs-go/grecs/dialect/bind"
	"github.com/grecs-go/grecs/dialect/cond"
	"github.com/grecs-go/grecs/dialect/dhcpd"
	"github.com/grecs-go/grecs/dialect/git"
	"github.com/grecs-go/grecs/dialect/inn"
	"github.com/grecs-go/grecs/dialect/meta1"
	"github.com/grecs-go/grecs/dialect/stack"
	"github.com/grecs-go/grecs/grecsflag"
)

// ReadFlags are the options that say how a configuration is read.
type ReadFlags struct {
	Syntax, Daemon *string
	Schema         string

	missing *string
	command *Command
	shared  *grecsflag.Flags

	root, program          string
	m4, noConcat, portable bool
}

// ReadFlags registers the options that say how a configuration is read.
func (c *Command) ReadFlags() *ReadFlags {
	f := &ReadFlags{command: c}
	f.Daemon = c.Choice("daemon", "", "read and check the files as the daemon `NAME` does:", check.DaemonNames()...)
	f.shared, _ = grecsflag.RegisterWith(c.Flags, grecs.Loader{Warn: c.Warn}, grecsflag.Options{ // these options are valid
		Env: true, Rename: map[string]grecsflag.Name{"preprocess": {}, "lint": {}, "config-help": {}, "set": {}},
	})
	c.Flags.BoolVar(&f.m4, "m4", false, "run m4 after the includes; m4 can run commands")
	c.Flags.BoolVar(&f.noConcat, "no-concat", false, "keep adjacent quoted strings apart")
	c.Flags.StringVar(&f.root, "root", "", "look for FILE and every include, absolute ones too, inside `DIR`")
	f.Syntax = c.Choice("syntax", "grecs", "read the language `NAME`:", SyntaxNames()...)
	f.missing = c.Choice("missing-includes", "error", "for an included file that does not exist, `ACTION` is", "error", "warn")
	c.Flags.StringVar(&f.program, "program", "", "with --syntax=mailutils, read what applies to the program `NAME`")
	return f
}

// loader returns a loader that has the options, or says what is wrong with them.
func (f *ReadFlags) loader() (*grecs.Loader, error) {
	noFilter := f.command.Flags.Lookup("no-preprocessor")
	unfiltered := noFilter.Value.String() == "true"
	_ = noFilter.Value.Set("false") // cond's variables outlast it
	loader := f.shared.Loader()
	loader.M4, loader.NoConcat, loader.Root = loader.M4 || f.m4, f.noConcat, f.root
	var defines []string
	if strings.HasPrefix(*f.Syntax, "cond") {
		defines, loader.Defines = loader.Defines, nil
	}
	if unfiltered {
		loader.M4, loader.Preprocessor, loader.Defines = false, "", nil
	}
	var err error
	loader.Syntax, err = SyntaxNamed(*f.Syntax, f.program, defines)
	preprocessed := loader.Request().Language.Preprocess != nil
	switch {
	case err != nil:
		return nil, err
	case f.command.Flags.Changed("root") && f.root == "":
		return nil, errors.New("--root needs a name that is not empty")
	case f.program != "" && *f.Syntax != "mailutils":
		return nil, errors.New("--program goes with --syntax=mailutils")
	case !preprocessed && loader.RunsFilter():
		return nil, fmt.Errorf("the %s syntax takes no macros or external preprocessor", *f.Syntax)
	case !preprocessed && loader.Env != nil:
		return nil, fmt.Errorf("the %s syntax takes no --env", *f.Syntax)
	}
	return loader, nil
}

// SyntaxNames returns what --syntax takes.
func SyntaxNames() []string {
	return []string{"grecs", "grecs-2024", "mailutils", "bind", "dhcpd", "git", "meta1", "path", "inn", "cond", "cond+grecs", "stack"}
}

// SyntaxNamed returns a syntax by the name that --syntax has for it. program is for
// Mailutils, and defines for cond.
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
