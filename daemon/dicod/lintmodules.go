package dicod

import (
	"cmp"
	"fmt"
	"path"
	"slices"
	"strconv"
	"strings"

	"github.com/grecs-go/grecs/internal/daemon/inspect"
	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/tree"
)

// A fault is a mistake in the words of a module's command or of a handler. It is zero if there is none.
type fault struct {
	problem, hint string
	drops         bool   // dicod goes on without the module or the database
	word, meant   string // for a typing mistake, what was written and what was probably meant
}

// lintModules warns about the words that Dico's own modules refuse or ignore.
func (k *checker) lintModules() {
	for _, m := range k.modules.all {
		m.fault.warn(m.at, "the module", &k.Findings)
	}
	for db := range inspect.Named(k.root, "database") {
		m, at, words := k.modules.handlerOf(db)
		m.handlerFault(words, k.modules.dbdir).warn(at, "this database", &k.Findings)
	}
	k.lintConverters()
}

// lintConverters warns about each converter that no module adds. It says nothing if a module that
// does not come with Dico is loaded, since that module may add any converter.
func (k *checker) lintConverters() {
	var converters []string
	for _, m := range k.modules.all {
		if !m.known {
			return
		}
		converters = appendNew(converters, m.converters)
	}

	for db := range inspect.Named(k.root, "database") {
		for name := range inspect.Items(inspect.Named(db, "conv")) {
			if k.release.has("database.conv") && !slices.Contains(converters, name.Text()) {
				k.Warnf(name.Span(), code.ModuleParameter, "load the module that adds it, as in load-module greek_kbd;",
					"no loaded module has the converter '%s', so a lookup in this database crashes the connection", name.Text())
			}
		}
	}
}

// warn adds the warning for the fault, unless f is zero. at is the command or the handler, and
// what is the message's name for the thing that dicod drops.
func (f fault) warn(at tree.Value, what string, found *inspect.Findings) {
	if f.problem == "" {
		return
	}
	if f.drops {
		f.problem += ", so dicod drops " + what
	}

	found.Warnf(at.Span(), code.ModuleParameter, f.hint, "%s", f.problem)
	if f.meant != "" {
		found.Offer(inspect.Rewrite(at.Span(), func(written string) string {
			return strings.Replace(written, " "+f.word, " "+f.meant, 1)
		}))
	}
}

// commandFault returns the first mistake in the words of the module's command.
func (m instance) commandFault() fault {
	if !m.known || len(m.words) == 0 {
		return fault{}
	}
	if m.command == nil {
		f := fault{problem: m.kind + " ignores the words of its command", hint: "remove them"}
		if m.databases {
			f.hint = "move them to the handler of each database"
		}
		return f
	}

	f := m.wordsFault(m.words, m.command, m.handler, "the handler of a database")
	f.drops = f.drops && m.kind != "word" // the module word only complains
	return f
}

// handlerFault returns the first mistake in the words that a handler gives to the module.
// dbdir is the directory that all instances of dictorg share.
func (m instance) handlerFault(words []string, dbdir string) fault {
	switch {
	case !m.known || m.scripted || m.kind == "virtual":
		return fault{}
	case !m.databases:
		return fault{problem: m.kind + " serves no database", hint: "name a module such as dictorg", drops: true}
	case m.kind == "outline" && len(words) != 1:
		return fault{problem: "outline needs exactly one file", hint: "write \"" + m.name + " FILE\"", drops: true}
	case m.kind == "outline":
		return fault{}
	}

	f := m.wordsFault(words, m.handler, m.command, "the command in load-module")
	if !f.drops && m.kind == "dictorg" && !path.IsAbs(option(words, "database")) {
		return m.dbdirFault(dbdir)
	}
	return f
}

// dbdirFault says why this instance of dictorg does not find a database with a relative name where its author
// expects it. dbdir is the directory that all instances share.
func (m instance) dbdirFault(dbdir string) fault {
	switch {
	case dbdir == "":
		return fault{
			problem: "the name after database= is relative, and the module's command has no dbdir=",
			hint:    "write the whole path, or load the module with command \"dictorg dbdir=DIR\"",
			drops:   true,
		}
	case m.dbdir != "" && path.Clean(m.dbdir) != path.Clean(dbdir):
		return fault{
			problem: fmt.Sprintf("dicod looks for this in %s, since every dictorg module uses the last dbdir=", dbdir),
			hint:    "write the whole path after database=",
		}
	}
	return fault{}
}

// wordsFault returns the first mistake in the words of a command or a handler, which takes the parameters.
// others are the parameters that belong in the other of those two places, which a hint calls otherPlace.
func (m instance) wordsFault(words []string, parameters, others []parameter, otherPlace string) fault {
	for _, word := range words {
		if f := m.wordFault(word, parameters, others, otherPlace); f.problem != "" {
			f.drops = true
			return f
		}
	}

	for _, p := range parameters {
		if p.required && option(words, strings.TrimSuffix(p.name, "=")) == "" {
			return fault{problem: fmt.Sprintf("%s needs %sNAME", m.kind, p.name), hint: "add it to the handler", drops: true}
		}
	}
	return fault{}
}

// wordFault returns the mistake in one word, such as sort or database=a. The other arguments are as for wordsFault.
func (m instance) wordFault(word string, parameters, others []parameter, otherPlace string) fault {
	name, value, hasValue := strings.Cut(word, "=")
	if hasValue {
		name += "="
	}
	p, found := findParameter(parameters, name)
	_, isOther := findParameter(others, name)

	var f fault
	switch {
	case !found && isOther:
		f.problem = fmt.Sprintf("%s does not take '%s' here", m.kind, name)
		f.hint = "move it to " + otherPlace
	case !found:
		var names []string
		for _, p := range parameters {
			names = append(names, p.name)
		}
		f.problem = fmt.Sprintf("%s has no parameter '%s'", m.kind, name)
		f.hint = "write one of " + strings.Join(names, ", ")

		// A fix must neither add nor remove the "=".
		if meant := report.Nearest(name, names); strings.HasSuffix(meant, "=") == hasValue {
			f.word, f.meant = name, meant
		}
	case slices.Contains(m.lacks, p.name):
		f.problem = fmt.Sprintf("the %s of Dico %s has no '%s'", m.kind, m.version, name)
		f.hint = "remove it, or check for a later release"
	case p.number && !isInteger(value):
		f.problem = fmt.Sprintf("the value of '%s' is not a number", name)
		f.hint = "write a whole number"
	case p.choices != nil && !slices.Contains(p.choices, value):
		f.problem = fmt.Sprintf("%s does not know this value of '%s'", m.kind, name)
		f.hint = "write one of " + strings.Join(p.choices, ", ")
	}
	return f
}

// findParameter returns the parameter that name stands for. name is a word up to and with any "=".
func findParameter(parameters []parameter, name string) (parameter, bool) {
	for _, p := range parameters {
		positive, isNegated := strings.CutPrefix(name, "no")
		if p.matches(name) || (p.negatable && isNegated && p.matches(positive)) {
			return p, true
		}
	}
	return parameter{}, false
}

// matches reports whether a word, up to and with any "=", stands for the parameter.
func (p parameter) matches(name string) bool {
	own, takesValue := strings.CutSuffix(p.name, "=")
	if p.exact || (takesValue && !p.optionalValue) {
		return name == p.name
	}

	// The module looks only at the start of the word, so it takes sortx for sort. It refuses sort=1.
	return name == p.name || (strings.HasPrefix(name, own) && name != own+"=")
}

// isInteger reports whether a module takes text for a number. An empty text counts as 0.
func isInteger(text string) bool {
	_, err := strconv.ParseInt(cmp.Or(text, "0"), 0, 64)
	return err == nil
}
