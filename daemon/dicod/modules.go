package dicod

import (
	"cmp"
	"path"
	"slices"
	"strings"
	"sync"

	"github.com/grecs-go/grecs/internal/daemon"
	"github.com/grecs-go/grecs/internal/daemon/inspect"
	"github.com/grecs-go/grecs/tree"
	"github.com/grecs-go/grecs/wordsplit"
)

// This file describes the modules that come with Dico. A module takes parameters in two places:
//
//	load-module d { command "dictorg dbdir=/usr/share/dictd"; }
//	database { name jargon; handler "d database=jargon"; }
//
// The first line makes an instance called d, of the kind dictorg, and gives it the words of its command.
// The second gives that instance the words of a handler.

// A module is what we know of a module that comes with Dico. Any other module may take and add anything.
type module struct {
	strategies, userDBs, converters []string // what it adds to dicod
	scripted                        bool     // it runs a script, which may add anything and reads the handler's words
	databases                       bool     // it can be the handler of a database

	command, handler []parameter // the parameters that it takes in each place
}

// A parameter is a word in a module's command or in a handler.
type parameter struct {
	name    string // it ends in "=" if a value follows
	doc     string
	choices []string // the only values that it takes, if there is such a list
	number  bool     // its value is an integer

	required      bool
	exact         bool // only its name matches; without this, a word that starts with a flag's name does too
	optionalValue bool // it takes a value, but is matched like a flag
	negatable     bool // "no" may come before the name
}

// dictorgFlags are the parameters that dictorg takes both in its command and in a handler.
var dictorgFlags = []parameter{
	{name: "sort", negatable: true, doc: "Sort the index after reading it"},
	{name: "trim-ws", negatable: true, doc: "Remove the blanks at the end of each headword"},
	{name: "show-dictorg-entries", negatable: true, doc: "Let clients look up the 00-database- entries"},
}

// knownModules maps the kind of each module that comes with Dico to its description.
var knownModules = sync.OnceValue(func() map[string]module {
	return map[string]module{
		"dictorg": {
			databases: true,
			command:   append([]parameter{{name: "dbdir=", doc: "The directory of the dictionaries"}}, dictorgFlags...),
			handler: append([]parameter{
				{name: "database=", required: true, doc: "The name of its files, without .index or .dict"},
			}, dictorgFlags...),
		},
		"gcide": {databases: true, handler: []parameter{
			{name: "dbdir=", required: true, doc: "The directory of CIDE.A to CIDE.Z"},
			{name: "idxdir=", doc: "Keep the index here, rather than in dbdir"},
			{name: "index-program=", doc: "Build the index with this program"},
			{name: "index-cache-size=", number: true, doc: "Keep this many pages of the index in memory"},
			{name: "suppress-pr", doc: "Leave out the pronunciations"},
			{name: "debug-lex", doc: "Log each token of an article"},
			{name: "html", doc: "Send articles as HTML (2.12)"},
			{name: "watch", doc: "Notice when the files change (2.12)"},
		}},
		"wordnet": {
			databases: true,
			command: []parameter{
				{name: "wnhome=", doc: "The directory that has WordNet's dict directory"},
				{name: "wnsearchdir=", doc: "The directory of WordNet's files"},
			},
			handler: []parameter{
				{name: "pos=", doc: "Show only this part of speech", choices: []string{
					"all", "noun", "verb", "adj", "adjective", "adv", "adverb", "satellite", "adjsat",
				}},
				{name: "merge-defs", negatable: true, doc: "Give one definition for each part of speech"},
				{name: "hypernym", exact: true, doc: "Show the more general words too"},
				{name: "synonym", exact: true, doc: "Show the synonyms too"},
			},
		},
		"guile": {scripted: true, databases: true, command: []parameter{
			{name: "init-script=", doc: "Load this Scheme file"},
			{name: "init-args=", doc: "The arguments of the script"},
			{name: "init-fun=", doc: "The function that returns the callbacks"},
			{name: "load-path=", optionalValue: true, doc: "Look for Scheme files here too"},
			{name: "debug", negatable: true, doc: "Print stack traces"},
		}},
		"python": {scripted: true, databases: true, command: []parameter{
			{name: "init-script=", doc: "Import this Python module"},
			{name: "root-class=", doc: "The class that serves a database"},
			{name: "load-path=", doc: "Look for Python modules here too"},
		}},
		"outline": {databases: true},
		"virtual": {databases: true},
		"ldap":    {userDBs: []string{"ldap", "ldaps", "ldapi"}},
		"pam":     {userDBs: []string{"pam"}, command: []parameter{{name: "service=", doc: "The name of the PAM service"}}},
		"word": {strategies: []string{"word", "first", "last"}, command: []parameter{
			{name: "word", exact: true, doc: "Add the strategy that matches any word of a headword"},
			{name: "first", exact: true, doc: "Add the strategy that matches its first word"},
			{name: "last", exact: true, doc: "Add the strategy that matches its last word"},
		}},
		"metaphone2": {
			strategies: []string{"metaphone2"},
			command:    []parameter{{name: "size=", number: true, doc: "The length of a phonetic code"}},
		},
		"greek_kbd": {converters: []string{"greek_kbd"}},
		"stratall":  {strategies: []string{"all"}},
		"substr":    {strategies: []string{"substr"}},
		"nprefix":   {strategies: []string{"nprefix"}},
		"pcre":      {strategies: []string{"pcre"}},
	}
})

// An instance is a module as one statement loads it.
type instance struct {
	module
	kind  string // the name of its file without directory or suffix, such as "dictorg"
	known bool   // the kind is one of the knownModules

	version string   // the version of Dico
	lacks   []string // the parameters that only later releases have

	name  string     // what handlers call it
	at    tree.Value // its command, or its name if it has no command
	file  string     // the first word of the command
	words []string   // the other words of the command
	fault fault      // the first mistake in those words
	dbdir string     // the value of dbdir= among those words
}

// newInstance returns the module that is loaded as name by the words of command.
// If there are no words, the name is also the file.
func (r release) newInstance(name string, command []string) instance {
	if len(command) == 0 {
		command = []string{name}
	}

	m := instance{name: name, file: command[0], words: command[1:], version: r.version}
	m.kind = strings.TrimSuffix(path.Base(m.file), path.Ext(m.file))
	m.module, m.known = knownModules()[m.kind]
	m.lacks = r.lacksParameters(m.kind)
	m.fault = m.commandFault()
	m.dbdir = option(m.words, "dbdir")
	return m
}

// instances are the modules that a file loads.
type instances struct {
	all    []instance
	byName map[string]instance // dicod uses the first instance that has a name
	dbdir  string              // all instances of dictorg share the last dbdir=
}

// instancesOf returns the modules that the load-module statements of a tree load.
func (r release) instancesOf(root *tree.Node) instances {
	loaded := instances{byName: map[string]instance{}}
	for n := range inspect.Named(root, "load-module") {
		for name := range n.Value().Items() {
			at := name
			var words []string
			if command := inspect.Last(n, "command"); command != nil {
				at = command.Value()
				words = wordsOf(at.Text())
			}
			m := r.newInstance(name.Text(), words)
			m.at = at

			loaded.all = append(loaded.all, m)
			if _, taken := loaded.byName[m.name]; !taken {
				loaded.byName[m.name] = m
			}
			if m.kind == "dictorg" {
				loaded.dbdir = cmp.Or(m.dbdir, loaded.dbdir)
			}
		}
	}
	return loaded
}

// handlerOf returns the module of a database block, the position of its handler, and the words after the module's name.
func (loaded instances) handlerOf(db *tree.Node) (m instance, at tree.Value, words []string) {
	if n := inspect.Last(db, "handler"); n != nil {
		at = n.Value()
		words = wordsOf(at.Text())
	}
	if len(words) == 0 {
		return instance{}, at, nil
	}
	return loaded.byName[words[0]], at, words[1:]
}

// adds returns the strategies and the types of user-db that dicod has thanks to the instance.
func (m instance) adds() (strategies, userDBs []string) {
	if m.fault.drops {
		return nil, nil
	}

	// With the command "word first last", the module adds only the strategies that are named.
	if m.kind == "word" && len(m.words) > 0 {
		isUnnamed := func(strategy string) bool { return !slices.Contains(m.words, strategy) }
		return slices.DeleteFunc(slices.Clone(m.strategies), isUnnamed), nil
	}
	return m.strategies, m.userDBs
}

// parametersAt returns the words that an editor can offer after the word first, in the command or
// the handler to which the keywords in path lead.
func parametersAt(root *tree.Node, version string, path []string, first string) []daemon.Parameter {
	var m instance
	var parameters []parameter
	switch strings.Join(path, ".") {
	case "load-module.command":
		m = releaseNamed(version).newInstance(first, nil)
		parameters = m.command
	case "database.handler":
		m = releaseNamed(version).instancesOf(root).byName[first]
		parameters = m.handler
	}

	var all []daemon.Parameter
	for _, p := range parameters {
		if slices.Contains(m.lacks, p.name) {
			continue
		}
		if p.choices == nil {
			all = append(all, daemon.Parameter{Word: p.name, Doc: p.doc})
		}
		for _, choice := range p.choices {
			all = append(all, daemon.Parameter{Word: p.name + choice, Doc: p.doc})
		}
	}
	return all
}

// wordsOf splits a command or a handler into words.
func wordsOf(command string) []string {
	words, _ := wordsplit.Split(command, wordsplit.Options{}) // the load reports bad quotes
	return words
}

// option returns the value of the last NAME=VALUE among the words, or "".
func option(words []string, name string) string {
	value := ""
	for _, word := range words {
		if rest, ok := strings.CutPrefix(word, name+"="); ok {
			value = rest
		}
	}
	return value
}
