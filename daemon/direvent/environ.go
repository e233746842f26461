package direvent

import (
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

// ValidateGrecs checks that a set statement has the form NAME=VALUE, and that the text of set or eval can be expanded.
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

// lookUp returns the value of the macro name, and whether that macro is set.
func (m Macros) lookUp(name string) (string, bool) {
	value, set := m[name]
	return value, set
}

// An environment holds the variables of a command while they are being worked out for one event.
type environment struct {
	variables map[string]string
	macros    Macros
	visible   Macros // the macros that no environ statement has removed or replaced
}

// lookUp finds a name that the command refers to. A macro comes before a variable.
func (e *environment) lookUp(name string) (string, bool) {
	if value, set := e.macros[name]; set {
		return value, true
	}
	value, set := e.variables[name]
	return value, set
}

// lookUpVisible finds a name that an environ statement refers to. To those statements, the macros are
// variables like any other, which they can remove or replace.
func (e *environment) lookUpVisible(name string) (string, bool) {
	if value, set := e.visible[name]; set {
		return value, true
	}
	value, set := e.variables[name]
	return value, set
}

// set assigns a variable, which hides any macro of that name from later statements.
func (e *environment) set(name, value string) {
	delete(e.visible, name)
	e.variables[name] = value
}

// remove deletes each variable and visible macro for which isRemoved is true.
func (e *environment) remove(isRemoved func(name, value string) bool) {
	maps.DeleteFunc(e.variables, isRemoved)
	maps.DeleteFunc(e.visible, isRemoved)
}

// list returns the variables as NAME=VALUE, sorted by name.
func (e *environment) list() []string {
	list := make([]string, 0, len(e.variables))
	for _, name := range slices.Sorted(maps.Keys(e.variables)) {
		list = append(list, name+"="+e.variables[name])
	}
	return list
}

// newEnvironment returns an environment that has the macros, and each NAME=VALUE of list.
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

// An environStatement is an environ block, or else the items of the one-line form: environ - "A=1";
type environStatement struct {
	Environ
	items []string
}

// statementsOf returns a statement for each environ block.
func statementsOf(blocks []Environ) (statements []environStatement) {
	for _, block := range blocks {
		statements = append(statements, environStatement{Environ: block})
	}
	return statements
}

// environStatements returns the watcher's environ blocks, and then its one-line form.
func (w *Watcher) environStatements() []environStatement {
	return append(statementsOf(w.Environ), environStatement{items: w.EnvironItems})
}

// applyAll exports each macro as DIREVENT_NAME. It then applies the global statements of c, and last
// the statements in own, which are a watcher's.
func (r Release) applyAll(e *environment, c *Config, own []environStatement) error {
	for name, value := range e.macros {
		e.variables["DIREVENT_"+strings.ToUpper(name)] = value
	}
	if err := r.apply(e, statementsOf(c.Environ)); err != nil {
		return err
	}
	return r.apply(e, own)
}

// apply applies the global statements, or the statements of one watcher. Clearing comes first,
// whichever statement asks for it.
func (r Release) apply(e *environment, statements []environStatement) error {
	uncleared := maps.Clone(e.variables)
	e.clearFor(statements)

	for _, s := range statements {
		if err := e.applySteps(s.Steps); err != nil {
			return err
		}
		if err := r.applyItems(e, s, uncleared); err != nil {
			return err
		}
	}
	return nil
}

// clearFor removes all variables that no statement keeps, if any of the statements asks for clearing.
func (e *environment) clearFor(statements []environStatement) {
	clears := false
	var kept []string // patterns
	for _, s := range statements {
		if s.Clear || s.Keep != nil || s.clearsAll() {
			clears = true
		}
		kept = append(kept, s.Keep...)

		// Both "-" and "--" keep the macros, and "-" keeps their exported copies too.
		if s.clearsAll() {
			kept = append(kept, macroNames...)
			if s.items[0] == "-" {
				kept = append(kept, "DIREVENT_*")
			}
		}
	}
	if !clears {
		return
	}

	e.remove(func(name, value string) bool {
		return !slices.ContainsFunc(kept, func(pattern string) bool { return selects(pattern, name, value) })
	})
}

// clearsAll reports whether s is the one-line form, and starts with "-" or "--".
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

// applySteps applies the set, unset and eval statements of a block.
func (e *environment) applySteps(steps []Step) error {
	opts := wordsplit.Options{NoSplit: true, Lookup: e.lookUpVisible, Assign: e.set}
	for _, step := range steps {
		var err error
		switch step.Action {
		case "unset":
			e.remove(func(name, value string) bool { return selects(step.Text, name, value) })
		case "set":
			name, value, _ := strings.Cut(step.Text, "=")
			value, err = expand(value, opts)
			e.set(name, value)
		default: // eval, which is there for what a text such as ${NAME:=VALUE} assigns
			_, err = expand(step.Text, opts)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// expand expands the references in the text of an environ statement.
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

	opts := wordsplit.Options{NoSplit: true, Lookup: e.lookUpVisible}
	addsTo := e.variables // the values that += and =+ add to
	if r.ownMacros {
		// In direvent 5.2, an item does not see what the items before it have set.
		opts.PlainEscapes = true
		opts.Lookup = e.macros.lookUp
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
		removed, removes := strings.CutPrefix(name, "-")

		switch {
		case removes: // -NAME or -NAME=VALUE
			e.remove(func(name, old string) bool { return name == removed && (!valued || old == value) })
		case valued: // NAME=VALUE, NAME+=VALUE or NAME=+VALUE
			old, had := addsTo[name]
			e.set(name, joined(old, value, had, appends, prepends))
		case wasSet: // NAME, which brings a cleared variable back
			e.set(name, inherited)
		}
	}
	return nil
}

// joined returns a variable's new value. had says whether it has the old value, and appends and prepends
// whether the item is NAME+=VALUE or NAME=+VALUE. With nothing to add to, the separator is
// omitted: PATH+=:/bin then gives /bin.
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
