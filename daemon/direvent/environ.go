package direvent

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/grecs-go/grecs/internal/shellglob"
	"github.com/grecs-go/grecs/tree"
	"github.com/grecs-go/grecs/wordsplit"
)

// An Environ is an environ block. Clearing comes first, and then the steps in order.
type Environ struct {
	Clear bool     `grecs:",flag" doc:"Start from an empty environment"`
	Keep  []string `grecs:",accumulate,variadic" arg:"pattern" doc:"Clear all but these: globs, or NAME=VALUE"`
	Steps []Step   `grecs:"set|unset|eval" doc:"Set NAME=VALUE; unset a glob or NAME=VALUE; or expand a text for what it assigns"`
}

// A Step is a set, unset or eval statement.
type Step struct {
	Action string `grecs:",keyword"`
	Text   string `grecs:",arg"`
}

// ValidateGrecs checks the form of the text.
func (s *Step) ValidateGrecs(*tree.Node) error {
	if s.Action == "unset" {
		return nil
	}
	if s.Action == "set" && strings.IndexByte(s.Text, '=') <= 0 {
		return errors.New(`write set "NAME=VALUE";`)
	}
	_, err := wordsplit.Split(s.Text, wordsplit.Options{Lookup: Macros{}.lookUp})
	return err
}

// Macros are the variables that describe one event: file, genev_name, genev_code,
// sysev_name, sysev_code and self_test_pid.
type Macros map[string]string

func (m Macros) lookUp(name string) (string, bool) {
	value, set := m[name]
	return value, set
}

// environment is being worked out for one event.
type environment struct {
	variables map[string]string
	macros    Macros
}

func (e *environment) lookUp(name string) (string, bool) {
	if value, set := e.macros[name]; set {
		return value, true
	}
	value, set := e.variables[name]
	return value, set
}

func newEnvironment(list []string, macros Macros) *environment {
	e := &environment{map[string]string{}, macros}
	for _, variable := range list {
		name, value, _ := strings.Cut(variable, "=")
		e.variables[name] = value
	}
	return e
}

// Environment returns the environment of a watcher's command for an event, sorted.
// inherited is direvent's own, as from os.Environ. Each macro is added to that as
// DIREVENT_NAME; the global blocks act on the result, and then the watcher's.
func (c *Config) Environment(w *Watcher, inherited []string, macros Macros) ([]string, error) {
	e := newEnvironment(inherited, macros)
	for name, value := range macros {
		e.variables["DIREVENT_"+strings.ToUpper(name)] = value
	}
	for _, block := range slices.Concat(c.Environ, w.Environ) {
		if err := e.applyBlock(block); err != nil {
			return nil, err
		}
	}
	if err := e.applyItems(w.EnvironItems); err != nil {
		return nil, err
	}
	list := make([]string, 0, len(e.variables))
	for _, name := range slices.Sorted(maps.Keys(e.variables)) {
		list = append(list, name+"="+e.variables[name])
	}
	return list, nil
}

// selects reports whether a glob, or NAME=VALUE, stands for a variable.
func selects(pattern, name, value string) bool {
	if strings.Contains(pattern, "=") {
		return pattern == name+"="+value
	}
	return shellglob.Match(pattern, name)
}

func (e *environment) applyBlock(block Environ) error {
	if block.Clear || block.Keep != nil {
		maps.DeleteFunc(e.variables, func(name, value string) bool {
			return !slices.ContainsFunc(block.Keep, func(pattern string) bool { return selects(pattern, name, value) })
		})
	}
	opts := wordsplit.Options{NoSplit: true, Lookup: e.lookUp, Assign: func(name, value string) {
		e.variables[name] = value
	}}
	for _, step := range block.Steps {
		var err error
		switch name, value, _ := strings.Cut(step.Text, "="); step.Action {
		case "unset":
			maps.DeleteFunc(e.variables, func(name, value string) bool { return selects(step.Text, name, value) })
		case "set":
			value, err = expand(value, opts)
			e.variables[name] = value
		default:
			_, err = expand(step.Text, opts)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func expand(text string, opts wordsplit.Options) (string, error) {
	words, err := wordsplit.Split(text, opts)
	if err != nil {
		return "", fmt.Errorf("environ %q: %w", text, err)
	}
	return strings.Join(words, ""), nil
}

// applyItems applies the one-line form.
func (e *environment) applyItems(items []string) error {
	before := maps.Clone(e.variables)
	if len(items) > 0 && (items[0] == "-" || items[0] == "--") {
		maps.DeleteFunc(e.variables, func(name, _ string) bool {
			return items[0] == "--" || !strings.HasPrefix(name, "DIREVENT_")
		})
		items = items[1:]
	}
	for _, item := range items {
		name, text, valued := strings.Cut(item, "=")
		text, prepends := strings.CutPrefix(text, "+")
		value, err := expand(text, wordsplit.Options{NoSplit: true, PlainEscapes: true, Lookup: e.macros.lookUp})
		if err != nil {
			return err
		}
		name, appends := strings.CutSuffix(name, "+")
		old, had := before[name]
		switch removed, removes := strings.CutPrefix(name, "-"); {
		case removes && (!valued || e.variables[removed] == value):
			delete(e.variables, removed)
		case removes, !valued && !had:
		case !valued:
			e.variables[name] = old
		default:
			e.variables[name] = joined(old, value, had, appends, prepends)
		}
	}
	return nil
}

// joined adds to a variable's value. With nothing to add to, the separator is omitted.
func joined(old, value string, had, appends, prepends bool) string {
	isPunctuation := func(c byte) bool { return strings.IndexByte("!\"#$%&'()*+,-./:;<=>?@[\\]^_`{|}~", c) >= 0 }
	switch {
	case appends && had:
		return old + value
	case prepends && had:
		return value + old
	case appends && value != "" && isPunctuation(value[0]):
		return value[1:]
	case prepends && value != "" && isPunctuation(value[len(value)-1]):
		return value[:len(value)-1]
	}
	return value
}

// Arguments returns the program and the arguments that the watcher runs for an event, given its
// environment. With the shell option, the program is /bin/sh, and each macro is passed as a shell
// variable, so that its value is never run as code.
//
// This is safer than the daemon, which pastes a value into the script, and reads an unquoted one
// again for quotes. The variables in environ are expanded too, as direvent does from 5.3 on;
// direvent 5.2 expands only the macros.
func (w *Watcher) Arguments(environ []string, macros Macros) ([]string, error) {
	if slices.Contains(w.Options, "shell") {
		return []string{"/bin/sh", "-c", wordsplit.ForShell(string(w.Command), macros.lookUp)}, nil
	}
	return w.Command.Split(wordsplit.Options{Lookup: newEnvironment(environ, macros).lookUp, KeepUndefined: true})
}
