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

// A module is what we know of one that comes with Dico. Any other may take and add anything.
type module struct {
	strategies, userDBs, converters []string // that it adds to dicod
	scripted                        bool     // it runs a script, which may add anything and reads the handler's words
	databases                       bool     // it can be the handler of one

	command, handler []parameter // that each of the two takes
}

// A parameter is a word in a module's command or in a handler.
type parameter struct {
	name    string // it ends in "=" if a value follows
	doc     string
	choices []string
	number  bool

	required      bool
	exact         bool // otherwise, a parameter with no value is any word that starts with its name
	optionalValue bool // it is found in that way too
	negatable     bool // "no" may come before the name
}

var dictorgFlags = []parameter{
	{name: "sort", negatable: true, doc: "Sort the index after reading it"},
	{name: "trim-ws", negatable: true, doc: "Remove the blanks at the end of each headword"},
	{name: "show-dictorg-entries", negatable: true, doc: "Let clients look up the 00-database- entries"},
}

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
	kind  string // such as "dictorg"
	known bool

	version string   // of Dico
	lacks   []string // the parameters that only later releases have

	name  string     // that handlers call it
	at    tree.Value // its command, or its name if it has none
	file  string
	words []string // after the file
	fault fault    // of those
	dbdir string   // among those
}

func (r release) newInstance(name string, command []string) instance {
	if len(command) == 0 {
		command = []string{name}
	}
	m := instance{name: name, file: command[0], words: command[1:]}
	m.kind = strings.TrimSuffix(path.Base(m.file), path.Ext(m.file))
	m.module, m.known = knownModules()[m.kind]
	m.version, m.lacks = r.version, r.lacksParameters(m.kind)
	m.fault, m.dbdir = m.commandFault(), option(m.words, "dbdir")
	return m
}

// instances are the modules that a file loads.
type instances struct {
	all    []instance
	byName map[string]instance // dicod uses the first of a name
	dbdir  string              // all instances of dictorg share the last
}

func (r release) instancesOf(root *tree.Node) instances {
	loaded := instances{byName: map[string]instance{}}
	for n := range inspect.Named(root, "load-module") {
		for name := range n.Value().Items() {
			at, words := name, []string(nil)
			if command := inspect.Last(n, "command"); command != nil {
				at, words = command.Value(), wordsOf(command.Value().Text())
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
		at, words = n.Value(), wordsOf(n.Value().Text())
	}
	if len(words) == 0 {
		return instance{}, at, nil
	}
	return loaded.byName[words[0]], at, words[1:]
}

// adds returns the strategies and the types of user-db that dicod has thanks to the instance.
func (m instance) adds() (strategies, userDBs []string) {
	switch {
	case m.fault.drops:
		return nil, nil
	case m.kind == "word" && len(m.words) > 0:
		return slices.DeleteFunc(slices.Clone(m.strategies), func(s string) bool { return !slices.Contains(m.words, s) }), nil
	}
	return m.strategies, m.userDBs
}

func parametersAt(root *tree.Node, version string, path []string, first string) (all []daemon.Parameter) {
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

func wordsOf(command string) []string {
	words, _ := wordsplit.Split(command, wordsplit.Options{}) // the load reports bad quotes
	return words
}

// option returns the value of the last NAME=VALUE among some words.
func option(words []string, name string) (value string) {
	for _, word := range words {
		if rest, ok := strings.CutPrefix(word, name+"="); ok {
			value = rest
		}
	}
	return value
}
