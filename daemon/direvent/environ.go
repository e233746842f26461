package direvent

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/grecs-go/grecs/internal/text/shellglob"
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
	visible   Macros // those that the statements of a block still see
}

// lookUp is for the command, in which a macro comes before a variable.
func (e *environment) lookUp(name string) (string, bool) {
	if value, set := e.macros[name]; set {
		return value, true
	}
	value, set := e.variables[name]
	return value, set
}

// lookUpVisible is for the statements, to which the macros are variables like any other.
func (e *environment) lookUpVisible(name string) (string, bool) {
	if value, set := e.visible[name]; set {
		return value, true
	}
	value, set := e.variables[name]
	return value, set
}

func (e *environment) set(name, value string) {
	delete(e.visible, name)
	e.variables[name] = value
}

func (e *environment) remove(isRemoved func(name, value string) bool) {
	maps.DeleteFunc(e.variables, isRemoved)
	maps.DeleteFunc(e.visible, isRemoved)
}

func (e *environment) list() []string {
	list := make([]string, 0, len(e.variables))
	for _, name := range slices.Sorted(maps.Keys(e.variables)) {
		list = append(list, name+"="+e.variables[name])
	}
	return list
}

func newEnvironment(list []string, macros Macros) *environment {
	e := &environment{variables: map[string]string{}, macros: macros, visible: maps.Clone(macros)}
	for _, variable := range list {
		name, value, _ := strings.Cut(variable, "=")
		e.variables[name] = value
	}
	return e
}

// Environment returns the environment of a watcher's command for an event, sorted.
// inherited is direvent's own, as from os.Environ. Each macro is added to that as
// DIREVENT_NAME; the global blocks act on the result, and then the watcher's. The one-line
// form comes last, and expands only the macros, as in direvent 5.2.
func (c *Config) Environment(w *Watcher, inherited []string, macros Macros) ([]string, error) {
	e := newEnvironment(inherited, macros)
	if err := releases[0].applyAll(e, c, w.environStatements()); err != nil {
		return nil, err
	}
	return e.list(), nil
}

// An environStatement is a block, or else the items of the one-line form.
type environStatement struct {
	Environ
	items []string
}

func statementsOf(blocks []Environ) (statements []environStatement) {
	for _, block := range blocks {
		statements = append(statements, environStatement{Environ: block})
	}
	return statements
}

func (w *Watcher) environStatements() []environStatement {
	return append(statementsOf(w.Environ), environStatement{items: w.EnvironItems})
}

// applyAll applies the global statements, and then those of a watcher.
func (r Release) applyAll(e *environment, c *Config, own []environStatement) error {
	for name, value := range e.macros {
		e.variables["DIREVENT_"+strings.ToUpper(name)] = value
	}
	if err := r.apply(e, statementsOf(c.Environ)); err != nil {
		return err
	}
	return r.apply(e, own)
}

// apply applies the statements of one place. Clearing comes first, whichever of them asks for it.
func (r Release) apply(e *environment, statements []environStatement) error {
	uncleared := maps.Clone(e.variables)
	clears, kept := false, []string(nil)
	for _, s := range statements {
		clears = clears || s.Clear || s.Keep != nil || s.clearsAll()
		kept = append(kept, s.Keep...)
		if s.clearsAll() {
			kept = append(kept, macroNames...)
		}
		if s.clearsAll() && s.items[0] == "-" {
			kept = append(kept, "DIREVENT_*")
		}
	}
	e.remove(func(name, value string) bool {
		return clears && !slices.ContainsFunc(kept, func(pattern string) bool { return selects(pattern, name, value) })
	})
	for _, s := range statements {
		if err := cmp.Or(e.applySteps(s.Steps), r.applyItems(e, s, uncleared)); err != nil {
			return err
		}
	}
	return nil
}

func (s environStatement) clearsAll() bool {
	return len(s.items) > 0 && (s.items[0] == "-" || s.items[0] == "--")
}

// selects reports whether a glob, or NAME=VALUE, stands for a variable.
func selects(pattern, name, value string) bool {
	if strings.Contains(pattern, "=") {
		return pattern == name+"="+value
	}
	return shellglob.Match(pattern, name)
}

func (e *environment) applySteps(steps []Step) error {
	opts := wordsplit.Options{NoSplit: true, Lookup: e.lookUpVisible, Assign: e.set}
	for _, step := range steps {
		var err error
		switch name, value, _ := strings.Cut(step.Text, "="); step.Action {
		case "unset":
			e.remove(func(name, value string) bool { return selects(step.Text, name, value) })
		case "set":
			value, err = expand(value, opts)
			e.set(name, value)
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

// applyItems applies the one-line form. uncleared has the variables as they were before any clearing.
func (r Release) applyItems(e *environment, s environStatement, uncleared map[string]string) error {
	items := s.items
	if s.clearsAll() {
		items = items[1:]
	}
	opts, addsTo := wordsplit.Options{NoSplit: true, Lookup: e.lookUpVisible}, e.variables
	if r.ownMacros {
		opts.PlainEscapes, opts.Lookup = true, e.macros.lookUp
		addsTo = uncleared
		if !s.clearsAll() {
			addsTo = maps.Clone(e.variables)
		}
	}
	for _, item := range items {
		name, text, valued := strings.Cut(item, "=")
		text, prepends := strings.CutPrefix(text, "+")
		value, err := expand(text, opts)
		if err != nil {
			return err
		}
		name, appends := strings.CutSuffix(name, "+")
		inherited, wasSet := uncleared[name]
		switch removed, removes := strings.CutPrefix(name, "-"); {
		case removes:
			e.remove(func(name, old string) bool { return name == removed && (!valued || old == value) })
		case valued:
			old, had := addsTo[name]
			e.set(name, joined(old, value, had, appends, prepends))
		case wasSet:
			e.set(name, inherited)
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
