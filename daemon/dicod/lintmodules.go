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
	word, meant   string // if it is a typing mistake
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

// lintConverters warns about each that no module adds. Any module that does not come with Dico may add them all.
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
	f.drops = f.drops && m.kind != "word" // it only complains
	return f
}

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
	if f := m.wordsFault(words, m.handler, m.command, "the command in load-module"); f.drops || m.kind != "dictorg" {
		return f
	}
	switch {
	case path.IsAbs(option(words, "database")):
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

// wordsFault finds the first mistake in some words. others are the parameters that belong in the other place.
func (m instance) wordsFault(words []string, parameters, others []parameter, otherPlace string) fault {
	var names []string
	for _, p := range parameters {
		names = append(names, p.name)
	}
	for _, word := range words {
		name, value, hasValue := strings.Cut(word, "=")
		if hasValue {
			name += "="
		}
		f := fault{drops: true}
		p, found := findParameter(parameters, name)
		_, isOther := findParameter(others, name)
		switch {
		case !found && isOther:
			f.problem, f.hint = fmt.Sprintf("%s does not take '%s' here", m.kind, name), "move it to "+otherPlace
		case !found:
			f.problem = fmt.Sprintf("%s has no parameter '%s'", m.kind, name)
			f.hint = "write one of " + strings.Join(names, ", ")
			if meant := report.Nearest(name, names); strings.HasSuffix(meant, "=") == hasValue {
				f.word, f.meant = name, meant
			}
		case slices.Contains(m.lacks, p.name):
			f.problem = fmt.Sprintf("the %s of Dico %s has no '%s'", m.kind, m.version, name)
			f.hint = "remove it, or check for a later release"
		case p.number && !isInteger(value):
			f.problem, f.hint = fmt.Sprintf("the value of '%s' is not a number", name), "write a whole number"
		case p.choices != nil && !slices.Contains(p.choices, value):
			f.problem = fmt.Sprintf("%s does not know this value of '%s'", m.kind, name)
			f.hint = "write one of " + strings.Join(p.choices, ", ")
		default:
			continue
		}
		return f
	}
	for _, p := range parameters {
		if p.required && option(words, strings.TrimSuffix(p.name, "=")) == "" {
			return fault{problem: fmt.Sprintf("%s needs %sNAME", m.kind, p.name), hint: "add it to the handler", drops: true}
		}
	}
	return fault{}
}

func findParameter(parameters []parameter, name string) (parameter, bool) {
	for _, p := range parameters {
		if p.matches(name) || (p.negatable && strings.HasPrefix(name, "no") && p.matches(name[len("no"):])) {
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
	return name == p.name || (strings.HasPrefix(name, own) && name != own+"=")
}

func isInteger(text string) bool {
	_, err := strconv.ParseInt(cmp.Or(text, "0"), 0, 64)
	return err == nil
}
