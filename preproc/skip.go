package preproc

import (
	"slices"
	"strings"
	"sync/atomic"

	"github.com/grecs-go/grecs/internal/load/engine"
	"github.com/grecs-go/grecs/internal/text/lexical"
	"github.com/grecs-go/grecs/internal/text/m4"
)

// This file skips restricted m4 when the include path has a pp-setup, as it does wherever Dico is
// installed. Only m4 can tell what a setup does, so it is asked once, and its answer is kept.
// That spares an editor one process at each keystroke.

// A setupEffect is what m4 is left with after it has read a setup.
type setupEffect struct {
	// These say which question was asked.
	program, setup string
	quotes         m4.Quotes

	macros m4.Macros // nil if the setup does more than define macros, or has other quotes or comments
}

// lastSetup caches the latest answer.
var lastSetup atomic.Pointer[setupEffect]

// dumpedMacro matches the start of an entry in the output of dumpdef. Its group is the macro's name.
var dumpedMacro = lexical.Regexp(`(?m)^(\w+):\t`)

// leavesUnchanged reports whether restricted m4 is certain to print the input as it is.
func (f *filter) leavesUnchanged() bool {
	if f.job.Goal == engine.Preprocess { // -E shows the setup's blank lines too
		return false
	}

	// runFilter has dealt with the embedded setup. A define may change what a setup does. And m4 need
	// not be asked if it would change the input whatever the setup defines.
	if f.embeddedSetup || len(f.job.Filter.Defines) > 0 || f.quotes.MayChange(f.input.String(), nil) {
		return false
	}

	program, err := f.findRestrictable()
	if err != nil {
		return false
	}
	f.program = program

	macros := f.cachedSetupMacros()
	return macros != nil && !f.quotes.MayChange(f.input.String(), macros)
}

// cachedSetupMacros is setupMacros, but does not ask m4 the same question twice in a row.
func (f *filter) cachedSetupMacros() m4.Macros {
	last := lastSetup.Load()
	if last != nil && last.program == f.program && last.setup == f.setup && last.quotes == f.quotes {
		return last.macros
	}

	macros := f.setupMacros()
	if f.job.Ctx.Err() == nil { // a canceled run says nothing about the setup
		lastSetup.Store(&setupEffect{program: f.program, setup: f.setup, quotes: f.quotes, macros: macros})
	}
	return macros
}

// setupMacros returns every macro that m4 has after the setup. It returns nil if the setup prints
// anything or reads a file, or if it leaves m4 with other quotes or comments than package m4 assumes.
func (f *filter) setupMacros() m4.Macros {
	// The sample shows that the quotes are removed, and that only /* */ makes a comment.
	const (
		sample         = "[a]/*[b]*/[c]/[d]*[e]#[f]"
		expandedSample = "a/*[b]*/c/d*e#f"
		separator      = "grecs__dump"
	)
	withQuotes := strings.NewReplacer("[", string(f.quotes[0]), "]", string(f.quotes[1])).Replace

	// The setup may rename dumpdef, so it is copied first. The prelude makes reading a file print a message.
	beforeSetup := "define(`grecs__dumpdef', defn(`dumpdef'))" +
		preludeWithout(slices.Concat(unsafeBuiltins, readingBuiltins))
	afterSetup := withQuotes("\n" + sample + "grecs__errprint([" + separator + "\n])grecs__dumpdef\n")
	stdout, stderr, err := f.ask(f.program, beforeSetup+f.setup+afterSetup)

	dump, setupWasQuiet := strings.CutPrefix(stderr, separator+"\n")
	if err != nil || !setupWasQuiet || strings.TrimSpace(stdout) != withQuotes(expandedSample) {
		return nil
	}

	macros := m4.Macros{}
	for _, match := range dumpedMacro().FindAllStringSubmatch(dump, -1) {
		macros[match[1]] = true
	}
	return macros
}
