package preproc

import (
	"slices"
	"strings"
	"sync/atomic"

	"github.com/grecs-go/grecs/internal/load/engine"
	"github.com/grecs-go/grecs/internal/text/lexical"
	"github.com/grecs-go/grecs/internal/text/m4"
)

// Skipping restricted m4 when the include path has a pp-setup, as it does wherever Dico is
// installed. Only m4 can tell what a setup does, so it is asked once, and its answer is kept.
// That spares an editor one process at each keystroke.

// A setupEffect is what m4 is left with after it has read a setup.
type setupEffect struct {
	program, setup string
	quotes         m4.Quotes

	macros m4.Macros // nil if the setup does more than define macros, or has other quotes or comments
}

// lastSetup caches the latest answer.
var lastSetup atomic.Pointer[setupEffect]

var dumpedMacro = lexical.Regexp(`(?m)^(\w+):\t`)

// leavesUnchanged reports whether restricted m4 is certain to print the input as it is.
func (f *filter) leavesUnchanged() bool {
	if f.job.Goal == engine.Preprocess { // -E shows the setup's blank lines too
		return false
	}
	if f.ownSetup || len(f.job.Filter.Defines) > 0 || f.quotes.MayChange(f.input.String(), nil) {
		return false
	}
	program, err := f.findRestrictable()
	if err != nil {
		return false
	}
	f.program = program
	effect := lastSetup.Load()
	if effect == nil || effect.program != f.program || effect.setup != f.setup || effect.quotes != f.quotes {
		effect = &setupEffect{f.program, f.setup, f.quotes, f.setupMacros()}
		if f.job.Ctx.Err() == nil {
			lastSetup.Store(effect)
		}
	}
	return effect.macros != nil && !f.quotes.MayChange(f.input.String(), effect.macros)
}

// setupMacros returns every macro that m4 has after the setup. It returns nil if the setup
// prints anything or reads a file, or if m4 then scans a sample otherwise than package m4 does.
func (f *filter) setupMacros() m4.Macros {
	const separator = "grecs__dump"
	sample := strings.NewReplacer("[", string(f.quotes[0]), "]", string(f.quotes[1])).Replace
	stdout, stderr, err := f.ask(f.program,
		"define(`grecs__dumpdef', defn(`dumpdef'))"+preludeWithout(slices.Concat(unsafeBuiltins, readingBuiltins))+
			f.setup+sample("\n[a]/*[b]*/[c]/[d]*[e]#[f]grecs__errprint(["+separator+"\n])grecs__dumpdef\n"))
	dump, quiet := strings.CutPrefix(stderr, separator+"\n")
	if err != nil || !quiet || strings.TrimSpace(stdout) != sample("a/*[b]*/c/d*e#f") {
		return nil
	}
	macros := m4.Macros{}
	for _, match := range dumpedMacro().FindAllStringSubmatch(dump, -1) {
		macros[match[1]] = true
	}
	return macros
}
